"""Solves through Pyomo, which writes the .nl file and reads the .sol file.

$SOLVER names the command.
"""

import math
import os
import re
import subprocess
import sys
import unittest
from pathlib import Path

import pyomo.environ as pyo
from pyomo.opt import TerminationCondition

SOLVER = Path(os.environ["SOLVER"])
MANUAL = Path(__file__).parents[2] / "docs" / "ampl.md"


def solve(model, **options):
    solver = pyo.SolverFactory("asl:solver", executable=str(SOLVER))
    results = solver.solve(model, options=options, load_solutions=False)
    return results, results.solver.termination_condition


class ThroughPyomo(unittest.TestCase):
    def test_the_global_optimum_is_found_from_a_start_beside_a_local_one(self):
        model = pyo.ConcreteModel()
        model.x = pyo.Var(bounds=(-20, 20), initialize=19)
        model.n = pyo.Var(domain=pyo.Integers, bounds=(-5, 5))
        model.distance = pyo.Expression(expr=(model.x - 2 * model.n) ** 2)
        model.near = pyo.Constraint(expr=model.distance <= 400)
        model.cost = pyo.Objective(expr=0.01 * model.distance - pyo.cos(model.x - 6))
        results, ending = solve(model, gap=1e-9)
        self.assertEqual(ending, TerminationCondition.optimal)
        model.solutions.load_from(results)
        self.assertEqual(model.n.value, 3)
        self.assertAlmostEqual(model.x.value, 6, places=3)

    def test_an_infeasible_model_is_said_to_be(self):
        model = pyo.ConcreteModel()
        model.x = pyo.Var([0, 1], bounds=(0, 5))
        model.area = pyo.Constraint(expr=model.x[0] * model.x[1] >= 7)
        model.fence = pyo.Constraint(expr=model.x[0] + model.x[1] <= 5)
        model.cost = pyo.Objective(expr=model.x[0])
        self.assertEqual(solve(model)[1], TerminationCondition.infeasible)

    def test_a_time_limit_still_gives_the_best_point(self):
        model, points = pyo.ConcreteModel(), range(14)
        pairs = [(i, j) for i in points for j in range(i)]
        model.x = pyo.Var(points, [0, 1], bounds=(0, 1))
        model.least = pyo.Var(bounds=(0, 2))

        def apart(model, i, j):
            return sum((model.x[i, k] - model.x[j, k]) ** 2 for k in (0, 1)) >= model.least

        model.apart = pyo.Constraint(pairs, rule=apart)
        model.spread = pyo.Objective(expr=model.least, sense=pyo.maximize)
        results, ending = solve(model, timeout=2)
        self.assertEqual(ending, TerminationCondition.maxIterations)
        model.solutions.load_from(results)
        self.assertTrue(all(row.slack() > -1e-12 for row in model.apart.values()))

    def test_a_square_system_gives_the_root_near_its_start(self):
        for sign in (-1, 1):
            model = pyo.ConcreteModel()
            model.x, model.y = pyo.Var(initialize=sign), pyo.Var(initialize=1)
            model.circle = pyo.Constraint(expr=model.x**2 + model.y**2 == 1)
            model.parabola = pyo.Constraint(expr=model.y == model.x**2)
            results, ending = solve(model)
            self.assertEqual(ending, TerminationCondition.optimal)
            model.solutions.load_from(results)
            self.assertAlmostEqual(model.x.value, sign * math.sqrt((math.sqrt(5) - 1) / 2), 12)

    def test_the_example_of_the_manual_runs(self):
        (example,) = re.findall(r"```python\n(.*?)```", MANUAL.read_text(), re.DOTALL)
        path = f"{SOLVER.parent}{os.pathsep}{os.environ['PATH']}"
        printed = subprocess.check_output(
            [sys.executable, "-c", example], env={**os.environ, "PATH": path}, text=True
        )
        self.assertIn("the global optimum is proved", printed)
        self.assertAlmostEqual(sum(map(float, printed.split()[-2:])), 6.5, places=5)
