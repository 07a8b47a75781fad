"""Each mistake raises a typed exception that says what to do, and changes nothing."""

import math
import pickle
import sys

import numpy as np
import pytest

import solver

model = solver.Model()
x, v = model.var("x", 0, 1), model.vars("v", 2, 0, 1)
foreign = solver.Model().var("z")


def fill_floats():
    np.zeros(2)[0] = x


def leak():
    names = []
    solver.forall("t", 0, 1, lambda t: names.append(t) or t <= x)
    return names[0] <= 1


@pytest.mark.parametrize(
    ("slip", "advice"),
    [
        (lambda: 1 if x > 0 else 0, "np.where"),
        (lambda: 0 <= x <= 1, r"\(0 <= x\) & \(x <= 1\)"),
        (lambda: max(x, 0), "np.maximum"),
        (lambda: math.sin(x), r"np.sin\(x\)"),
        (fill_floats, "np.zeros_like"),
        (lambda: np.array([x, x]) == 0, "solver.array"),
        (lambda: x > 0 & x, "brackets"),
        (lambda: x ^ 2, r"x\*\*2"),
        (lambda: x == "1", "expected a number"),
        (lambda: x + 1j, "only real numbers"),
        (lambda: np.isnan(v), "`isnan` cannot be applied"),
        (lambda: np.linalg.solve(np.eye(2), v), "a @ x == b"),
        (lambda: model.add(x + 1), "compare it"),
        (lambda: model.add(None), "expected a constraint"),
        (lambda: model.minimize(v), "np.sum"),
        (lambda: model.solve(time_out=1), "did you mean `timeout`"),
        (lambda: solver.roots(lambda p: None, [(0, 1)]), "`return` missing"),
    ],
)
def test_a_slip_of_type_says_what_to_write(slip, advice):
    with pytest.raises(TypeError, match=advice):
        slip()


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        (lambda: model.var("y", 2, 1), "range of `y`"),
        (lambda: model.vars("y", 2, [0, 3], 2), r"range of `y\[1\]`"),
        (lambda: model.var("y", 0, x), "range of `y`"),
        (lambda: model.vars("y", 10**10), "cannot have the shape"),
        (lambda: model.vars("y", 2, [1, 2, 3]), "do not fit"),
        (lambda: model.param("p", 0, math.inf), "finite"),
        (lambda: model.symbol("s", []), "one or more symbols"),
        (lambda: model.add(x == 1, x <= math.nan), "NaN"),
        (lambda: model.add(x == solver.pi / 0 + np.log(0 * x)), "zero"),
        (lambda: model.add(x == foreign), "`z` belongs to another model"),
        (lambda: model.add(leak()), "outside the quantifier"),
        (lambda: model.add(solver.forall("t", 0, x, lambda t: t <= 1)), "constant"),
        (lambda: model.add("x >= 0.5", "var y;", x == foreign), "another model"),
        (lambda: model.set_start(x, math.inf), "finite"),
    ],
)
def test_a_mistake_points_to_its_line_and_leaves_the_model_whole(slip, cause):
    before = model.explain()
    with pytest.raises(solver.ModelError, match=cause) as caught:
        slip()
    assert (caught.value.filename, caught.value.lineno) == (__file__, slip.__code__.co_firstlineno)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
    assert (len(model.variables), model.explain()) == (3, before)
    assert model.solve(first=True).solutions[0][x].lo >= 0


@pytest.mark.parametrize(
    "options",
    [
        {"precision": -1},
        {"threads": 0},
        {"timeout": math.nan},
        {"max_solutions": -1},
        {"gap": "a"},
        {"without": ["x"]},
        {"all_optima": True},
        {"resume": True},
    ],
)
def test_a_setting_that_makes_no_sense_is_refused(options):
    with pytest.raises(solver.OptionError):
        model.solve(**options)


def test_files_and_texts_name_their_own_places(tmp_path):
    (tmp_path / "a.model").write_text("var x;\nx = y;")
    with pytest.raises(solver.ModelError, match=r"a\.model:2:5: "):
        solver.Model.read(tmp_path / "a.model")
    with pytest.raises(solver.ModelError, match="<text>:1:5: "):
        model.add("x = = 1")
    with pytest.raises(solver.FileError, match="not a checkpoint"):
        model.solve(resume=tmp_path / "a.model")
    for missing in (solver.Model.read, solver.Relation.read_csv, lambda f: model.solve(resume=f)):
        with pytest.raises(FileNotFoundError, match="none"):
            missing(tmp_path / "none.model")
    with pytest.raises(KeyError, match="no variable `y`"):
        model["y"]


def test_symbols_are_compared_only_with_their_own_kind():
    own = solver.Model()
    a, b = own.symbol("a", ["tin", "lead"]), own.symbol("b", ["lead", "zinc"])
    for slip in (
        lambda: a == b,
        lambda: a == 1,
        lambda: x + 1 == a,
        lambda: solver.all_different(a, b),
    ):
        with pytest.raises(solver.ModelError, match="only with those symbols"):
            slip()


def test_two_parameters_cannot_share_a_name():
    with pytest.raises(solver.ModelError, match="already"):
        solver.Model.parse("param p in [0, 1];").param("p", 2)


def test_a_repeated_name_warns_at_its_line():
    with pytest.warns(solver.SolverWarning, match="two variables are called `x`") as caught:
        model.copy().var("x")
    assert (caught[0].filename, caught[0].lineno) == (__file__, sys._getframe().f_lineno - 1)
