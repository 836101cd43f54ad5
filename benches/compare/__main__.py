"""Runs sbb, SCIP and MAiNGO on a set of problems, and checks that their answers agree.

    pip install -r benches/compare/requirements.txt
    python3 benches/compare paper
    python3 benches/compare FOLDER --relative-tolerance 1e-4

`paper` is the instances in tests/support/instances, which sbb solves through the macro. A folder
holds .nl files, which the `sbb` program solves. Each run adds its set to report.md in the output
folder, and draws its performance profile there. The exit status is 1 if answers disagree.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

# Before any solver loads its linear algebra.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
sys.dont_write_bytecode = True

import report
import solvers

ROOT = Path(__file__).resolve().parents[2]
SETTINGS = ("tolerance", "relative_tolerance", "time_limit", "scip")


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("benches/compare", description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add = parser.add_argument
    add("problems", help="`paper`, or a folder of .nl files")
    add("--tolerance", type=float, default=1e-6, metavar="T", help="the gap that settles a problem (1e-6)")
    add("--relative-tolerance", type=float, default=0.0, metavar="R", help="also accept this share of the best value (0)")
    add("--time-limit", type=float, default=5.0, metavar="SECONDS", help="for each solve (5)")
    add("--only", metavar="NAMES", help="names with commas between them, or a file with one on each line")
    add("--peers", nargs="+", choices=solvers.PEERS, default=list(solvers.PEERS))
    add("--scip", action="append", default=[], metavar="KEY=VALUE", help="a parameter for SCIP")
    add("--jobs", type=int, default=1, help="solves at once, each on one thread (1)")
    add("--title", help="the name of the set in the report (that of the folder)")
    add("--output", type=Path, default=ROOT / "target/compare", metavar="FOLDER", help="(target/compare)")
    args = parser.parse_args()
    if args.problems != "paper" and not Path(args.problems).is_dir():
        parser.error(f"{args.problems} is no folder")
    if not (args.tolerance >= 0 and 0 <= args.relative_tolerance < 1 and args.time_limit > 0 and args.jobs > 0):
        parser.error("a tolerance, the time limit or the number of jobs is out of range")
    return args


def build(*target: str) -> str:
    """The path of a program of this checkout. Naming a benchmark and the program each time gives the
    dependencies the same features, so that the library is built once."""
    command = ["cargo", "build", "--release", "--message-format=json-render-diagnostics", *target]
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True)
    if done.returncode:
        sys.exit("the build failed")
    artifacts = map(json.loads, done.stdout.splitlines())
    return next(one["executable"] for one in artifacts if one.get("executable") and one["target"]["name"] == target[-1])


def chosen(names: list[str], only: str | None) -> list[str]:
    if only is not None:
        lines = Path(only).read_text().splitlines() if os.path.isfile(only) else only.split(",")
        wanted = [line.strip() for line in lines if line.strip() and not line.startswith("#")]
        if missing := sorted(set(wanted) - set(names)):
            sys.exit(f"there is no problem named {', '.join(missing)}")
        names = wanted
    return names or sys.exit("there is no .nl file to solve")


def problems(args: argparse.Namespace, settings: dict, scratch: Path) -> dict:
    """For each name, its .nl file and the call that has sbb solve it."""
    if args.problems != "paper":
        files = {file.stem: file.resolve() for file in sorted(Path(args.problems).glob("*.nl"))}
        names, program = chosen(list(files), args.only), build("--bench", "reading", "--bin", "sbb")
        return {name: (files[name], partial(solvers.by_program, program, files[name], settings)) for name in names}
    import paper

    bench = build("--bin", "sbb", "--bench", "instances")
    listed = json.loads(subprocess.run([bench, "--list"], check=True, stdout=subprocess.PIPE).stdout)
    return {
        name: (paper.write(name, listed, scratch), partial(solvers.by_macro, bench, name, settings))
        for name in chosen(list(listed["instances"]), args.only)
    }


def main() -> int:
    args = arguments()
    settings = {key: getattr(args, key) for key in SETTINGS}
    versions = {peer: solvers.version(peer, settings) for peer in args.peers}
    args.output.mkdir(parents=True, exist_ok=True)

    def run(name: str) -> dict:
        file, ours = found[name]
        answers = {"sbb": ours()} | {peer: solvers.by_peer(peer, file, settings) for peer in args.peers}
        print(report.line(name, answers), file=sys.stderr, flush=True)
        return answers

    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(args.jobs) as pool:
        found = problems(args, settings, Path(scratch))
        answers = dict(zip(found, pool.map(run, found)))

    stem = Path(args.problems).resolve().name
    results = {"title": args.title or stem, "settings": settings, "versions": versions, "answers": answers}
    (args.output / f"{stem}.json").write_text(json.dumps(results, indent=1))
    (args.output / f"{stem}.svg").write_text(report.profile(answers))
    sets = sorted(args.output.glob("*.json"), key=os.path.getmtime)
    text = report.markdown([json.loads(path.read_text()) for path in sets])
    (args.output / "report.md").write_text(text)
    print(text, end="")
    return int(bool(report.disagreements(results)))


if __name__ == "__main__":
    sys.exit(main())
