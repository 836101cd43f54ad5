"""Reads an .nl file for MAiNGO, which has no reader. The format is in Gay, "Writing .nl Files"."""

import math
import operator
import re
import struct
from dataclasses import dataclass, field
from functools import reduce
from pathlib import Path
from types import SimpleNamespace

FUNCTIONS = {15: "fabs", 37: "tanh", 38: "tan", 39: "sqrt", 40: "sinh", 41: "sin", 43: "log", 44: "exp"}
FUNCTIONS |= {45: "cosh", 46: "cos", 49: "atan", 51: "asin", 53: "acos"}
BINARY = {0: operator.add, 1: operator.sub, 2: operator.mul, 3: operator.truediv}
POWERS, LISTS, NEGATE, LOG10, SQUARE, SUM = (5, 76, 78), {11: "min", 12: "max"}, 16, 42, 77, 54
FLOATS = SimpleNamespace(**vars(math), min=min, max=max)


class Unsupported(Exception):
    """The file has something that MAiNGO or this reader lacks."""


@dataclass
class Problem:
    """A function is a tree and a list of linear terms. A tree is a float, a variable's index, or a
    tuple of an operator's code and its operands."""

    integers: set[int]
    bounds: list = field(default_factory=list)
    ranges: list = field(default_factory=list)
    start: dict = field(default_factory=dict)
    maximize: bool = False
    # By segment and number, such as ("C", 0), in the order of the file.
    trees: dict = field(default_factory=dict)
    terms: dict = field(default_factory=dict)

    def evaluate(self, x: list, library) -> tuple:
        """The first objective and the bodies of the constraints, with the functions of `library`."""
        values = dict(enumerate(x))

        def walk(tree):
            if not isinstance(tree, tuple):
                return tree if isinstance(tree, float) else values[tree]
            operands = [walk(operand) for operand in tree[1:]]
            return apply(tree[0], operands, FLOATS if all(isinstance(one, float) for one in operands) else library)

        def value(*key):
            linear = [weight * values[index] for index, weight in self.terms.get(key, ()) if weight]
            return reduce(operator.add, linear, walk(self.trees.get(key, 0.0)))

        for kind, number in self.trees:
            if kind == "V":
                values[number] = value(kind, number)
        return value("O", 0), [value("C", row) for row in range(len(self.ranges))]


def apply(code: int, operands: list, library):
    if code in POWERS or code == SQUARE:
        base, exponent = [*operands, 2.0][:2]
        # Only a power that is known to be whole may have a negative base.
        return library.pow(base, int(exponent) if isinstance(exponent, float) and exponent.is_integer() else exponent)
    if code in FUNCTIONS:
        return getattr(library, FUNCTIONS[code])(*operands)
    if code in LISTS:
        return reduce(getattr(library, LISTS[code]), operands)
    if code == LOG10:
        return library.log(*operands) / math.log(10)
    return -operands[0] if code == NEGATE else reduce(BINARY.get(code, operator.add), operands)


class Text:
    def __init__(self, body: bytes):
        self.words = re.sub("#.*", "", body.decode()).split()[::-1]

    def key(self) -> str:
        word = self.words.pop() if self.words else ""
        if word[1:]:
            self.words.append(word[1:])
        return word[:1]

    def number(self, kind: str):
        return (float if kind == "d" else int)(self.words.pop())

    def name(self) -> str:
        return self.words.pop()


class Binary:
    def __init__(self, body: bytes, order: str):
        self.body, self.order, self.place = body, order, 0

    def take(self, count: int) -> bytes:
        self.place += count
        return self.body[self.place - count : self.place]

    def key(self) -> str:
        return self.take(1).decode()

    def number(self, kind: str):
        return struct.unpack(self.order + kind, self.take(struct.calcsize(kind)))[0]

    def name(self) -> str:
        return self.take(self.number("i")).decode()


def tree(source):
    key = source.key()
    if key in ("n", "s", "l"):
        return float(source.number({"n": "d", "s": "h", "l": "i"}[key]))
    code = source.number("i")
    if key == "v":
        return code
    if key == "o" and (code in FUNCTIONS or code in (NEGATE, LOG10, SQUARE)):
        return code, tree(source)
    if key == "o" and (code in BINARY or code in POWERS):
        return code, tree(source), tree(source)
    if key == "o" and (code in LISTS or code == SUM):
        return code, *[tree(source) for _ in range(source.number("i"))]
    raise Unsupported(f"it lacks the operator {key}{code}")


def side(source) -> tuple[float, float]:
    kind = source.key()
    if kind not in ("0", "1", "2", "3", "4"):
        raise Unsupported("it lacks complementarity")
    lo = source.number("d") if kind in "024" else -math.inf
    return lo, lo if kind == "4" else source.number("d") if kind in "01" else math.inf


def whole_variables(counts: list[list[int]]) -> set[int]:
    """Variables are sorted by where they are nonlinear, and each group ends with its whole ones."""
    (in_constraints, in_objectives, in_both), (binary, integer, *nonlinear) = counts[3][:3], counts[5][:5]
    ends = [in_both, in_constraints, max(in_constraints, in_objectives), counts[0][0]]
    return {index for end, count in zip(ends, [*nonlinear, binary + integer]) for index in range(end - count, end)}


def read(path: Path) -> Problem:
    first, *header, body = path.read_bytes().split(b"\n", 10)
    if first[:1] not in (b"g", b"b"):
        raise Unsupported("the file is neither plain text nor plain binary")
    counts = [[*map(int, line.split(b"#")[0].split()), 0, 0, 0] for line in header]
    source = Text(body) if first[:1] == b"g" else Binary(body, ">" if counts[4][2] == 2 else "<")
    problem = Problem(whole_variables(counts))
    whole = lambda: source.number("i")
    pairs = lambda count, kind="d": [(whole(), source.number(kind)) for _ in range(count)]
    while key := source.key():
        if key in "COV":
            number = whole()
            if key == "O":
                problem.maximize |= whole() == 1 and number == 0
            if key == "V":
                count, _ = whole(), whole()
                problem.terms[key, number] = pairs(count)
            problem.trees[key, number] = tree(source)
        elif key in "JG":
            number = whole()
            problem.terms["C" if key == "J" else "O", number] = pairs(whole())
        elif key == "b":
            problem.bounds = [side(source) for _ in range(counts[0][0])]
        elif key == "r":
            problem.ranges = [side(source) for _ in range(counts[0][1])]
        elif key in "xd":
            (problem.start if key == "x" else {}).update(pairs(whole()))
        elif key in "kK":
            for _ in range(whole()):
                whole()
        elif key == "S":
            kind, count, name = whole(), whole(), source.name()
            if any(value for _, value in pairs(count, "d" if kind & 4 else "i")) and name in ("sos", "sosno"):
                raise Unsupported("it lacks special ordered sets")
        else:
            raise Unsupported(f"it lacks the segment {key}")
    return problem
