"""Writes the instances of tests/support/instances as .nl files for the peers.

The formulas are those of functions.rs, term by term. benches/instances.rs supplies their tables,
the simplices, and a value of each function by which a slip in a formula shows.
"""

import math
from pathlib import Path

import numpy
import pyomo.environ as pyo
from pyomo.environ import cos, exp, sin

PI = math.pi


def example_6(x, _):
    return 0.25 * x[0] ** 2 + x[0] + x[1] + 0.25 * x[0] * x[1] + 0.5 * x[1] ** 2


def portfolio(x, _):
    covariance = [[1.66, 0.34, 0.58, -0.01], [0.34, 0.64, 0.04, -0.01], [0.58, 0.04, 1, 0.01], [-0.01, -0.01, 0.01, 0.1]]
    risk = sum(entry * x[i] * x[j] for i, row in enumerate(covariance) for j, entry in enumerate(row))
    return 10 * risk - sum(mean * share for mean, share in zip([11.5, 9.5, 5, 4], x))


def mccormick(x, _):
    return sin(x[0] + x[1]) + (x[0] - x[1]) ** 2 - 1.5 * x[0] + 2.5 * x[1] + 1


def three_humps(x, _):
    return 2 * x[0] ** 2 - 1.05 * x[0] ** 4 + x[0] ** 6 / 6 + x[0] * x[1] + x[1] ** 2


def six_humps(x, _):
    return (4 - 2.1 * x[0] ** 2 + x[0] ** 4 / 3) * x[0] ** 2 + x[0] * x[1] + (-4 + 4 * x[1] ** 2) * x[1] ** 2


def shubert(x, _):
    return math.prod(sum(k * cos((k + 1) * t + k) for k in range(1, 6)) for t in x)


def goldstein_price(x, _):
    a, b = x
    first = 19 - 14 * a + 3 * a**2 - 14 * b + 6 * a * b + 3 * b**2
    second = 18 - 32 * a + 12 * a**2 + 48 * b - 36 * a * b + 27 * b**2
    return (1 + (a + b + 1) ** 2 * first) * (30 + (2 * a - 3 * b) ** 2 * second)


def wells(x, depths, steepness, centres):
    distances = [sum(s * (t - c) ** 2 for t, s, c in zip(x, *well)) for well in zip(steepness, centres)]
    return sum(depth * exp(-distance) for depth, distance in zip(depths, distances))


def hartmann_3(x, tables):
    steepness = [[3, 10, 30], [0.1, 10, 35]] * 2
    centres = [[0.3689, 0.1170, 0.2673], [0.4699, 0.4387, 0.7470], [0.1091, 0.8732, 0.5547], [0.0381, 0.5743, 0.8828]]
    return -wells(x, tables["DEPTH"], steepness, centres)


def hartmann_6(x, tables):
    return -wells(x, tables["DEPTH"], tables["STEEPNESS"], tables["CENTRE"])


def hartmann_4(x, tables):
    return (1.1 + hartmann_6(x, tables)) / 0.839


def shekel(x, _):
    even, odd = [4, 1, 8, 6, 3, 2, 5, 8, 6, 7], [4, 1, 8, 6, 7, 9, 3, 1, 2, 3.6]
    floors = [0.1, 0.2, 0.2, 0.4, 0.4, 0.6, 0.3, 0.7, 0.5, 0.5]
    return -sum(1 / (sum((t - c) ** 2 for t, c in zip(x, [a, b, a, b])) + floor) for a, b, floor in zip(even, odd, floors))


def michalewicz(x, _):
    return -sum(sin(t) * sin((i + 1) * t**2 / PI) ** 20 for i, t in enumerate(x))


def styblinski_tang(x, _):
    return 0.5 * sum(t**4 - 16 * t**2 + 5 * t for t in x)


def griewank(x, _):
    return sum(t**2 for t in x) / 4000 - math.prod(cos(t / math.sqrt(i + 1)) for i, t in enumerate(x)) + 1


def rosenbrock(x, _):
    return sum(100 * (b - a**2) ** 2 + (a - 1) ** 2 for a, b in zip(x, x[1:]))


def dixon_price(x, _):
    return (x[0] - 1) ** 2 + sum((i + 1) * (2 * x[i] ** 2 - x[i - 1]) ** 2 for i in range(1, len(x)))


def levy(x, _):
    w = [1 + (t - 1) / 4 for t in x]
    inner = sum((t - 1) ** 2 * (1 + 10 * sin(PI * t + 1) ** 2) for t in w[:-1])
    return sin(PI * w[0]) ** 2 + inner + (w[-1] - 1) ** 2 * (1 + sin(2 * PI * w[-1]) ** 2)


def form(x, tables):
    return sum(entry * (x[i] * x[j]) for i, row in enumerate(tables[f"FORM_{len(x)}"]) for j, entry in enumerate(row))


# By the part of an instance's name before any hyphen.
FORMULAS = {
    "EX6": example_6, "UPQP": portfolio, "MC2": mccormick, "THCB2": three_humps, "SHCB2": six_humps,
    "SCH2": shubert, "GP2": goldstein_price, "H3": hartmann_3, "H4": hartmann_4, "H6": hartmann_6,
    "S4": shekel, "MCH5": michalewicz, "ST5": styblinski_tang, "G7": griewank, "RB7": rosenbrock,
    "DP7": dixon_price, "L8": levy, "stqp": form,
}


def facets(x: list, vertices: numpy.ndarray) -> list:
    """What the simplex asks beyond the box around it."""
    if numpy.array_equal(vertices, numpy.eye(len(x))):
        return [sum(x) == 1]
    rows = []
    # Each row gives one barycentric weight as an affine function of x.
    for *normal, offset in numpy.linalg.inv(numpy.vstack([vertices.T, numpy.ones(len(vertices))])).tolist():
        size = max(map(abs, normal))
        terms = [entry / size * variable for entry, variable in zip(normal, x) if abs(entry) > 1e-12 * size]
        if len(terms) > 1:
            rows.append(sum(terms) + offset / size >= 0)
    return rows


def write(name: str, listed: dict, folder: Path) -> Path:
    instance, formula = listed["instances"][name], FORMULAS[name.split("-")[0]]
    here = formula(instance["point"], listed["tables"])
    if not math.isclose(here, instance["value"], rel_tol=1e-9, abs_tol=1e-9):
        raise ValueError(f"{name} is {instance['value']} in Rust, but {here} in paper.py")
    vertices = numpy.array(instance["vertices"])
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(vertices.shape[1]), bounds=lambda _, i: (min(vertices[:, i].tolist()), max(vertices[:, i].tolist())))
    x = list(model.x.values())
    model.objective = pyo.Objective(expr=formula(x, listed["tables"]))
    model.facets = pyo.ConstraintList()
    for row in facets(x, vertices):
        model.facets.add(row)
    path = folder / f"{name}.nl"
    model.write(str(path))
    return path
