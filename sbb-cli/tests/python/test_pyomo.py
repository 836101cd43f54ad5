"""Pyomo drives the `sbb` on the path."""

import math
import unittest

import pyomo.environ as pyo
from pyomo.common.errors import ApplicationError
from pyomo.common.log import LoggingIntercept
from pyomo.mpec import Complementarity, complements
from pyomo.opt import TerminationCondition as End


def solve(model, **options):
    results = pyo.SolverFactory("sbb").solve(model, options=options, load_solutions=False)
    if results.solver.termination_condition == End.optimal:
        model.solutions.load_from(results)
    return results


def one_variable(objective, sense=pyo.minimize, **variable):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(**variable)
    model.cost = pyo.Objective(expr=objective(model.x), sense=sense)
    return model


class Answers(unittest.TestCase):
    def ends(self, model, condition, **options):
        results = solve(model, **options)
        self.assertEqual(results.solver.termination_condition, condition, results.solver.message)

    def test_the_solver_is_available(self):
        solver = pyo.SolverFactory("sbb")
        self.assertTrue(solver.available())
        self.assertIsNotNone(solver.version())

    def test_the_global_minimum_is_loaded_from_a_start_in_another_valley(self):
        model = one_variable(lambda x: (x**2 - 1) ** 2 + (x + 1) ** 2 / 10, bounds=(-2, 2), initialize=1)
        model.bestbound = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        pyo.assert_optimal_termination(pyo.SolverFactory("sbb").solve(model))
        self.assertAlmostEqual(model.x.value, -1, places=3)
        self.assertTrue(-1e-6 <= model.bestbound[model.cost] <= 0)

    def test_integers_of_every_group_stay_whole(self):
        # The format sorts variables by where they are nonlinear, and only counts the whole ones.
        model = pyo.ConcreteModel()
        groups = ["both", "constraint", "objective", "linear"]
        model.n = pyo.Var(groups, within=pyo.Integers, bounds=(0, 9))
        model.x = pyo.Var(groups, bounds=(0, 9))
        model.on = pyo.Var(within=pyo.Binary)
        model.limits = pyo.ConstraintList()
        gain = model.on
        for v in (model.n, model.x):
            model.limits.add(v["both"] ** 2 <= 6.25)
            model.limits.add(v["constraint"] ** 2 <= 6.25)
            model.limits.add(v["objective"] <= 2.5)
            model.limits.add(v["linear"] <= 2.5)
            gain += v["both"] ** 2 + v["constraint"] + v["objective"] ** 2 + v["linear"]
        model.limits.add(model.on <= 0.5)
        model.gain = pyo.Objective(expr=gain, sense=pyo.maximize)
        self.ends(model, End.optimal)
        self.assertEqual([model.n[group].value for group in groups] + [model.on.value], [2, 2, 2, 2, 0])
        for group in groups:
            self.assertAlmostEqual(model.x[group].value, 2.5, places=4)

    def test_named_expressions_ranges_equalities_and_if(self):
        model = pyo.ConcreteModel()
        model.x, model.y = pyo.Var(bounds=(-2, 2)), pyo.Var()
        model.radius = pyo.Expression(expr=model.x**2 + model.y**2 + 0.5 * model.x)
        model.ring = pyo.Constraint(expr=(1, model.radius, 4))
        model.line = pyo.Constraint(expr=model.y == model.x)
        toll = pyo.Expr_if(IF=model.x <= 0, THEN=5, ELSE=0)
        model.cost = pyo.Objective(expr=model.radius + abs(model.y) + toll)
        self.ends(model, End.optimal, tolerance=1e-7, threads=1)
        self.assertAlmostEqual(model.y.value, (math.sqrt(8.25) - 0.5) / 4, places=5)

    def test_a_model_without_an_objective_gets_a_point(self):
        model = pyo.ConcreteModel()
        model.x = pyo.Var(bounds=(0, 1))
        model.fixed_point = pyo.Constraint(expr=pyo.cos(model.x) == model.x)
        self.ends(model, End.optimal)
        self.assertAlmostEqual(model.x.value, 0.7390851332, places=7)

    def test_infeasible(self):
        model = one_variable(lambda x: x, bounds=(-5, 5))
        model.never = pyo.Constraint(expr=pyo.sin(model.x) + pyo.cos(model.x) >= 1.5)
        self.ends(model, End.infeasible)
        self.ends(one_variable(lambda x: x, within=pyo.Integers, bounds=(0.2, 0.8)), End.infeasible)

    def test_unbounded(self):
        self.ends(one_variable(lambda x: x, pyo.maximize, bounds=(0, None)), End.unbounded)
        self.ends(one_variable(pyo.log, bounds=(0, 1)), End.unbounded)

    def test_a_time_limit_loads_the_best_point(self):
        model = pyo.ConcreteModel()
        model.x = x = pyo.Var(range(30), bounds=(-9, 9))
        waves = (pyo.sin(x[i] * x[j] + i) for i in range(30) for j in range(i))
        model.cost = pyo.Objective(expr=sum(waves))
        with LoggingIntercept():
            results = pyo.SolverFactory("sbb").solve(model, options={"time_limit": 1})
        self.assertEqual(results.solver.termination_condition, End.maxIterations)
        self.assertIn("time limit", results.solver.message)
        self.assertLess(pyo.value(model.cost), 0)


class Refusals(unittest.TestCase):
    def refuses(self, model, cause, **options):
        with LoggingIntercept() as log, self.assertRaises(ApplicationError):
            solve(model, **options)
        self.assertIn(cause, log.getvalue())

    def test_an_unknown_option(self):
        self.refuses(one_variable(lambda x: x, bounds=(0, 1)), 'no option "speed"', speed=11)

    def test_special_ordered_sets(self):
        model = pyo.ConcreteModel()
        model.x = pyo.Var([1, 2, 3], bounds=(0, 1))
        model.cost = pyo.Objective(expr=-sum(model.x.values()))
        model.one = pyo.SOSConstraint(var=model.x, sos=1)
        self.refuses(model, "SOS")

    def test_complementarity(self):
        model = one_variable(lambda x: x, bounds=(0, None))
        model.y = pyo.Var()
        model.pair = Complementarity(expr=complements(model.x + model.y >= 1, model.y >= 0))
        self.refuses(model, "complementarity")
