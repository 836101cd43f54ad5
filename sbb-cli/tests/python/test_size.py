"""Huge and lying files, given to the `sbb` on the path under caps on memory and processor time.

The caps are many times what is needed. They stop work that is not linear in the file.
"""

import json
import resource
import subprocess
import tempfile
import unittest
from pathlib import Path


def header(variables=1, constraints=0, defined=0):
    return (
        f"g3 1 1 0\n{variables} {constraints} 1 0 0\n{constraints} 1\n0 0\n0 1 0\n0 0 0 1\n"
        f"0 0 0 0 0\n0 0\n0 0\n0 0 {defined} 0 0\n"
    )


def run(text, *flags, mebibytes=200):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (mebibytes << 20,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.nl")
        path.write_text(text)
        command = ["sbb", path, "--threads", "1", *flags]
        return subprocess.run(command, capture_output=True, text=True, preexec_fn=cap)


BOUNDS = "b\n0 1 2\n"


class Size(unittest.TestCase):
    def test_lies_and_depth_are_refused(self):
        for text, cause in [
            (header(variables=2_000_000_000), "past the limit"),
            (header(constraints=3_000_000), "too short"),
            (header(defined=2_000_000_000), "past the limit"),
            (header(3_000_000, 3_000_000, 3_000_000) + "\n" * 3_000_100, "cut short"),
            (header() + "O0 0\no54\n2000000000\nv0\n", "too short"),
            (header() + "O0 0\no64\n2000000000\nn0\n", "too short"),
            (header() + "O0 0\n" + "o16\n" * 1_000_000 + "v0\n" + BOUNDS, "nest deeper"),
            ("\0" * 10_000_000, "no lines"),
        ]:
            with self.subTest(cause):
                done = run(text)
                self.assertEqual(done.returncode, 2, done.stderr)
                self.assertIn(cause, done.stderr)

    def test_the_deepest_nesting_and_a_long_chain_of_definitions_are_solved(self):
        count = 20_000
        chain = "".join(f"V{i + 1} 0 0\no15\no0\nv{i}\nn1\n" for i in range(count))
        for text, minimum in [
            (header() + "O0 0\n" + "o15\no0\nn1\n" * 5000 + "v0\n" + BOUNDS, 5001),
            (header(defined=count) + chain + f"O0 0\nv{count}\n" + BOUNDS, count + 1),
        ]:
            done = run(text, "--json", mebibytes=500)
            self.assertEqual(done.returncode, 0, done.stderr)
            answer = json.loads(done.stdout)
            self.assertTrue(answer["lo"] <= minimum <= answer["hi"] < minimum + 1e-3, answer)

    def test_fifty_megabytes_are_read(self):
        count = 1_250_000
        rows = "".join(f"C{i}\no2\nn{i}.25\no41\nv0\n" for i in range(count))
        text = header(constraints=count) + rows + "O0 0\nv0\nr\n" + "1 12345678.5\n" * count + BOUNDS
        self.assertGreater(len(text), 50e6)
        done = run(text, "--check", mebibytes=600)
        self.assertIn(f"constraints {count}", done.stdout, done.stderr)
