"""`roots`, `minimize`, NumPy's functions and SymPy."""

import contextlib
import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import scipy.optimize
import scipy.special
import sympy

import solver


def at(point, function):
    """What `function` gives on symbols that are fixed at `point`."""
    model = solver.Model()
    x = model.vars("x", np.shape(point), point, point)
    return model.solve().solutions[0].value(function(x))


def test_roots_takes_a_function_as_fsolve_does():
    def equations(p, radius):
        x, y = p
        residuals = np.zeros_like(p)
        residuals[0] = x**2 + y**2 - radius**2
        residuals[1] = np.exp(x) - 2 * y
        return residuals

    answer = solver.roots(equations, [(-2, 2), (None, None)], args=(1,))
    assert answer.status == "complete" and answer.counts == {"unique": 2}
    assert answer.midpoints().shape == (2, 2) and answer.boxes().shape == (2, 2, 2)
    for point in answer.midpoints():
        assert equations(point, 1) == pytest.approx([0, 0], abs=1e-14)


def test_bounds_come_in_every_usual_form():
    for bounds in [((0, 5),), [(0, np.inf)], np.array([[0.0, 5.0]]), scipy.optimize.Bounds(0, 5)]:
        assert solver.roots(lambda x: x**2 - 4, bounds).midpoints() == pytest.approx(2)
    with pytest.raises(solver.ModelError, match="no starting point"):
        solver.roots(lambda x: x, [1.0, 2.0])
    with pytest.raises(solver.ModelError, match="lower, upper"):
        solver.roots(lambda x: x, ([0, 1], [5, 5]))


def test_a_plain_truth_among_the_results_is_a_condition():
    counts = [len(solver.roots(lambda x, a: [x - 1, a > 0], [(0, 2)], a)) for a in (1, -1)]
    assert counts == [1, 0]


def test_too_many_or_too_few_equations_get_a_warning():
    def rounded(p, total):
        return [p[0] - 0.1, p[1] - 0.2, p.sum() - total]

    with pytest.warns(solver.SolverWarning, match="3 equations for 2 unknowns"):
        assert not solver.roots(rounded, [(0, 1)] * 2, args=0.3001)
    with pytest.warns(solver.SolverWarning, match="is an equation missing"):
        assert len(solver.roots(lambda p: p.sum() - 1, [(0, 1)] * 2, precision=0.1)) > 1


def test_minimize_takes_constraints_and_knows_an_infeasible_model():
    def cost(p):
        return np.sum((p - 1) ** 2)

    answer = solver.minimize(cost, [(-5, 5)] * 2, constraints=lambda p: [p.sum() <= 1])
    assert 0.5 in answer.objective and answer.best.mid == pytest.approx([0.5, 0.5], abs=1e-3)
    none = solver.minimize(cost, [(-5, 5)] * 2, constraints=lambda p: p >= 6)
    assert (none.status, none.objective, none.bound, none.best) == ("complete", None, None, None)


MATRIX = np.array([[0.25, -1.5, 2.0], [0.5, 0.75, -0.125], [3.0, 1.0, 0.375]])
UNARY = """sqrt cbrt exp exp2 expm1 log log2 log10 log1p sign floor ceil sin cos tan arcsin arccos
    arctan sinh cosh tanh arcsinh arctanh absolute fabs negative positive square reciprocal deg2rad
    degrees conjugate"""
SPECIAL = "erf erfc gamma gammaln expit ndtr"
BINARY = """add subtract multiply divide power float_power floor_divide remainder minimum maximum
    arctan2 hypot logaddexp heaviside less less_equal greater greater_equal equal not_equal"""


@pytest.mark.parametrize(
    "function",
    [
        *(getattr(np, name) for name in UNARY.split()),
        *(getattr(scipy.special, name) for name in SPECIAL.split()),
    ],
)
def test_a_function_of_one_number_agrees_with_numpy(function):
    point = np.array([0.3, 0.8])
    assert at(point, function) == pytest.approx(function(point))
    assert at(point, lambda x: function(x[0])) == pytest.approx(function(point[0]))
    mixed = at(point, lambda x: function(solver.array([x[0], 0.8])))
    assert mixed == pytest.approx(function(point))


@pytest.mark.parametrize("function", [getattr(np, name) for name in BINARY.split()])
def test_a_function_of_two_numbers_agrees_with_numpy(function):
    point, other = np.array([0.25, 2.5, 2.0]), np.array([-0.7, 3.0, 2.0])
    assert at(point, lambda x: function(x, other)) == pytest.approx(function(point, other) + 0.0)
    assert at(other, lambda x: function(point, x)) == pytest.approx(function(point, other) + 0.0)


@pytest.mark.parametrize(
    "function",
    [
        lambda m: m @ MATRIX[0] + MATRIX @ m[:, 1],
        lambda m: np.dot(m.T, m)[::2, 1:],
        lambda m: [np.sum(m), m.prod(), np.mean(m), np.max(m), m.min(), np.trace(m), np.var(m)],
        lambda m: np.sum(m, axis=0) * np.max(m, axis=1),
        lambda m: [np.linalg.norm(m), np.linalg.norm(m[0], 1), np.linalg.norm(m[0], np.inf)],
        lambda m: [np.linalg.det(m), np.linalg.det(m[:2, :2]), np.sum(m > 0.5), np.sum(m[:0])],
        lambda m: np.cross(m[0], m[1]) + np.linalg.norm(m, axis=1),
        lambda m: np.where((m > 0) & ~(m >= 2), np.sqrt(abs(m)), -m),
        lambda m: np.clip(m, 0, 1) + m.clip(max=0.5) + np.outer(m[0], m[1]),
        lambda m: np.concatenate([np.diff(m[0]), np.cumsum(m[1]), np.roll(m[2], 1), [1.0]]) ** 2,
        lambda m: np.stack([m[0], m[1]]) > 0.3,
        lambda m: [np.all(m > -2), np.any(m > 4), np.all(m > 0), (m > 2).any()],
        lambda m: np.polyval([1, -2, 3], m[0]) + np.polyval(m[1], 2.0),
        lambda m: np.sin(np.array([m[0, 0], m[1, 1]])) + np.exp([m[0, 1], m[2, 2]]),
        lambda m: [2 ** m[0, 0], 7 % m[0, 2], -7 // m[0, 2], math.floor(m[0, 1]), sum(m[0])],
    ],
)
def test_array_functions_agree_with_numpy(function):
    assert at(MATRIX, function) == pytest.approx(np.asarray(function(MATRIX), dtype=float))


def test_numbers_are_exact():
    def is_solved(left, right):
        model = solver.Model()
        x = model.int("x", 1, 1)
        model.add(x * left == right)
        return "unique" in model.solve().counts

    assert is_solved(Fraction(1, 10), Decimal("0.1")) and not is_solved(Fraction(1, 10), 0.1)
    assert is_solved(2**70, 2.0**70) and not is_solved(np.float32(0.1), 0.1)
    assert is_solved(-(10**30), Decimal("-1E+30")) and not is_solved(10**30 + 1, 10**30)
    model = solver.Model()
    model.var("x", 0, 0)
    solution = model.solve().solutions[0]
    assert 0 in solution[np.sin(solver.pi)] and solution[solver.pi].width > 0
    # Numbers among expressions are not rounded on their way.
    third = solution[(solver.array([1, model["x"]]) / 3)[0]]
    assert Fraction(third.lo) < Fraction(1, 3) < Fraction(third.hi)


def test_a_fraction_is_never_rounded_in_silence():
    tenth, ones = Fraction(1, 10), np.ones(2)
    for product in (lambda a: ones @ a, lambda a: np.dot(ones, a), lambda a: a.dot(ones)):
        [root] = solver.roots(lambda x, f=product: f(solver.array([x[0], tenth])) - 0.1, [(-1, 1)])
        assert Fraction(0.1) - tenth in root["x[0]"]
    assert tenth in solver.Interval(tenth, tenth) and tenth not in solver.Interval(0.1, 0.1)
    long = Fraction(10**400 + 1, 3 * 10**400)
    assert long in solver.roots(lambda x: x - long, [(0, 1)])[0]["x[0]"]
    with contextlib.suppress(TypeError):
        assert "0.1" not in repr(tenth**solver.pi)


def test_sympy_keeps_fractions_and_pi_exact():
    x, y = sympy.symbols("x y")
    relations = [sympy.Eq(sympy.sin(x), sympy.Rational(1, 2)), y - sympy.pi / 6 + x, x > 1]
    [solution] = solver.from_sympy(relations, {x: (0, sympy.pi), y: (None, None)}).solve().solutions
    assert solution.proof == "unique" and solution.value(x) == pytest.approx(5 * math.pi / 6)
    assert solution.value("y") == pytest.approx(-2 * math.pi / 3)


def test_sympy_has_logic_pieces_assumptions_and_objectives():
    x, n = sympy.Symbol("x", positive=True), sympy.Symbol("n", odd=True)
    pieces = sympy.Piecewise((x**2, x < 2), (6 - x, x < 5))
    model = solver.from_sympy([pieces - n, (n > 2) | (n < 0)], {x: (-9, 9), n: (-9, 9)})
    assert model.solve().midpoints() == pytest.approx(np.array([[math.sqrt(3), 3], [3, 3]]))
    best = solver.from_sympy([], {x: (0, 9)}, minimize=x + 4 / x).solve()
    assert 4 in best.objective


def test_sympy_refuses_what_it_cannot_mean():
    x, y = sympy.symbols("x y")
    for relation, error, text in [
        (x + y, solver.ModelError, "`y` has no bounds"),
        (sympy.besselj(0, x), solver.ModelError, "besselj"),
        (sympy.Function("sin")(x), solver.ModelError, "not supported"),
        (x == 1, TypeError, "sympy.Eq"),
        ("x - 1", sympy.SympifyError, "x - 1"),
    ]:
        with pytest.raises(error, match=text):
            solver.from_sympy(relation, {x: (0, 1)})
    with pytest.raises(solver.ModelError, match="assumption"):
        solver.from_sympy([], {sympy.Symbol("p", prime=True): (0, 9)})
