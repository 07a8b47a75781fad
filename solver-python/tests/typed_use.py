"""Ordinary use, which `mypy --strict` must accept with the types that are asserted here."""

from fractions import Fraction
from typing import assert_type

import numpy as np

import solver


def use() -> None:
    model = solver.Model.parse("var w in [0, 1];")
    x, k, v = model.var("x", 0, Fraction(1, 3)), model.int("k", 0), model.vars("v", 3, 0, 1)
    assert_type(2 * x**2 - abs(k) / 3, solver.Expr)
    assert_type((x == 1) | ~(k <= 2), solver.Constraint)
    model.add(np.sin(x) == k, np.eye(3) @ v <= 1, solver.forall("t", 0, 1, lambda t: t <= x))
    model.minimize(np.sum(v) + np.exp(x))
    answer = model.solve(timeout=10, progress=True)
    assert_type(answer.objective, solver.Interval | None)
    for solution in answer.solutions:
        assert_type(solution[x + k].lo, float)
        assert_type(solution.value("x"), float)
        solution.value(v).sum()
    solver.roots(lambda p: [p[0] - 1], [(0, 2)], precision=1e-6).midpoints()
