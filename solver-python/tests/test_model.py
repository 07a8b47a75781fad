"""What a model can say, and what an answer gives."""

import copy
import json
import pickle
import random
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import solver


def test_whole_numbers_logic_and_arrays_meet():
    model = solver.Model()
    x, y = model.var("x", -10, 10), model.var("y", -10, 10)
    k = model.int("k", 0, 9)
    v = model.vars("v", 3, 0, 1)
    model.add(x**2 + y**2 == k, (y == x**2) | (y <= -3), np.eye(3) @ v == [0.5, 0.25, 0.75])
    model.add((k == 2) | (k == 6))
    answer = model.solve(timeout=10)
    assert answer.status == solver.Status.COMPLETE and f"{answer.status}" == "complete"
    assert [one.whole(k) for one in answer.solutions] == [6, 2, 2, 6]
    last = answer.solutions[-1]
    assert last.proof == "unique" and last[x] == last["x"] and 6 in last[x**2 + y**2]
    assert last.value(v) == pytest.approx([0.5, 0.25, 0.75]) and last[v].shape == (3,)
    assert answer.names[3:] == ["v[0]", "v[1]", "v[2]"] and model["v[1]"] is v[1]


@pytest.mark.parametrize("seed", range(40))
def test_a_planted_solution_is_never_lost(seed):
    draw = random.Random(seed)
    point = [
        Fraction(draw.randint(-30, 30), 10),
        Fraction(draw.randint(-9, 9), 7),
        draw.randint(1, 3),
    ]
    model = solver.Model()
    own = [model.var("x", -4, None), model.var("y", -2, 2), model.int("k", 0, 3)]
    load = Fraction(draw.randint(1, 8), 4)
    parameter = model.param("p", 0, 9)
    model.set_param(parameter, load)
    for sign in (1, -1):
        a, b, power = draw.randint(1, 4), draw.randint(1, 4), draw.randint(1, 3)

        def side(x, y, k, p, a=a, b=b, power=power, sign=sign):
            return a * x**power + sign * b * p * y / k + abs(x - y)

        model.add(side(*own, parameter) == side(*point, load))
    model.add((own[0] <= point[0]) | (own[2] == 0), ~(own[1] > point[1] + 1))
    boxes = pickle.loads(pickle.dumps(model)).solve(precision=1e-3).boxes()
    assert any(
        all(lo <= v <= hi for v, (lo, hi) in zip(point, b.tolist(), strict=True)) for b in boxes
    )


def test_queens():
    model, rows = solver.Model(), np.arange(6)
    queens = model.ints("queen", 6, 0, 5)
    model.add(map(solver.all_different, [queens, queens + rows, queens - rows]))
    assert model.count() == 4


def test_a_table_goes_by_the_names_of_symbols_and_not_their_order(tmp_path):
    (tmp_path / "stock.csv").write_text("metal,size\nsteel,2\nbrass,5\nsteel,9\nlead,1\n")
    read = solver.Relation.read_csv(tmp_path / "stock.csv")
    written = solver.Relation("stock", read.rows, columns=["metal", "size"])
    for stock in (read, written):
        model = solver.Model()
        metal, size = model.symbol("metal", ["tin", "brass", "steel"]), model.int("size", 0, 8)
        model.add(stock(metal, size))
        found = [(one.symbol(metal), one.whole(size)) for one in model.solve().solutions]
        assert found == [("brass", 5), ("steel", 2)]
        model.add(metal != "steel")
        assert model.count() == 1 and list(model.relations) == ["stock"]
    model = solver.Model()
    kind, size = model.row_of("item", written)
    model.add(written("steel", size), size > 2)
    assert model.solve().solutions[0].symbol("item.metal") == "steel" and written.rules()
    with pytest.raises(solver.ModelError, match="takes symbols"):
        written(size, kind)


def test_quantifiers_nest():
    model = solver.Model()
    top = model.var("top", 0, 9)
    model.add(solver.forall("a", 0, 1, lambda a: solver.forall("b", 0, 2, lambda b: a * b <= top)))
    model.add(solver.exists("t", 0, solver.pi, lambda t: [np.sin(t) >= 0.5, t <= top]))
    model.minimize(top)
    answer = model.solve()
    assert 2 in answer.objective and {"a": 1, "b": 2} in answer.best.tightest()


def test_parameters_are_uncertain_or_set_or_swept():
    model = solver.Model()
    a, x = model.param("a", 1, 4), model.var("x", 0)
    model.add(x**2 == a)
    [wide] = model.solve().solutions
    assert wide[x].lo <= 1 and wide[x].hi >= 2
    values = np.linspace(1, 9, 50)
    answers = model.sweep({a: values})
    assert [one.solutions[0].value(x) for one in answers] == pytest.approx(np.sqrt(values))
    assert [one.solutions[0].value(a) for one in answers] == values.tolist()
    assert model.parameters == {"a": solver.Interval(1, 4)}
    model.set_param("a", 9)
    alone = json.loads(model.solve().to_json())["fingerprint"]
    assert json.loads(answers[-1].to_json())["fingerprint"] == alone and wide[a].hi == 4


def test_why_points_to_the_lines():
    model = solver.Model()
    x = model.var("x", 0, 9)
    model.add(x >= 2)
    assert model.why() is None and model.narrow() == {"x": [solver.Interval(2, 9)]}
    model.add(np.sin(x) <= 2)
    model.add(x**2 <= 1)
    first, second = model.why().origins
    assert (first.text, first.filename, second.lineno - first.lineno) == ("x >= 2", __file__, 3)
    assert model.narrow() is None and "x^2 <= 1" in model.explain()


def test_texts_and_files_mix_with_python(tmp_path):
    model = solver.Model.parse("var x in [0, 9];")
    model.vars("m", (1, 2), 0, 9)
    assert model.parse("m[0][0] = x; m[0][1] = 2*x") is model
    model.add(model["x"] ** 2 == 4)
    assert model.solve().midpoints() == pytest.approx(np.array([[2, 2, 4]]))

    (tmp_path / "a.txt").write_text(
        "constants n = 2; variables x in [0, 9]; constraints x = n; end"
    )
    read = solver.Model.read(tmp_path / "a.txt", format="minibex", constants={"n": Fraction(7, 2)})
    (tmp_path / "a.txt").unlink()
    assert pickle.loads(pickle.dumps(read)).solve().midpoints() == pytest.approx(3.5)


def test_a_set_shows_as_its_picture_and_roots_as_a_table(tmp_path):
    name = "<script>$&$</script>"
    model = solver.Model()
    x, y = model.var(name, -2, 2), model.var("y", -2, 2)
    model.add(x**2 + y**2 <= 1)
    disc = model.solve(precision=0.05)
    assert np.pi in disc.volume and len(disc.components()) == 1 and disc._repr_html_() is None
    assert name in [text.strip() for text in ElementTree.fromstring(disc._repr_svg_()).itertext()]
    for file in ("a.svg", "a.csv", "a.json"):
        disc.save(tmp_path / file, axes=[y, x])
    assert len((tmp_path / "a.csv").read_text().splitlines()) > len(disc.solutions)
    assert json.loads((tmp_path / "a.json").read_text())["counts"] == disc.counts

    model.add(x == 0.25, y == 0.5)
    model.symbol("s", ["<b>"])
    point = model.solve()
    table = ElementTree.fromstring(f"<div>{point._repr_html_()}</div>")
    cells = ["".join(cell.itertext()) for row in table.iter("tr") for cell in row]
    assert (cells[1], cells[-1], point._repr_svg_()) == (name, "<b>", None)


def test_pickles_keep_their_variables_and_deep_formulas():
    model = solver.Model()
    x, a = model.vars("x", 3000, 1, 1), model.param("a", 0, 1)
    total = sum(x) + a
    metal = model.symbol("metal", ["tin", "lead"])
    model.add(solver.Relation("r", [["lead"]])(metal), total <= 3009)
    model.add(solver.forall("t", 0, 1, lambda t: t <= x[0]))
    model.set_param(a, 5)
    answer = model.solve()
    again, kept, formula = pickle.loads(pickle.dumps((model, answer, total)))
    assert repr(kept) == repr(answer) == repr(again.solve())
    for solution in (kept.solutions[0], pickle.loads(pickle.dumps(answer.solutions[0]))):
        assert solution.value(total) == solution.value(formula) == 3005
        assert solution.symbol(metal) == "lead"


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, solver.Model.copy])
def test_copies_share_only_what_came_before(duplicate):
    model = solver.Model()
    x = model.int("x", 1, 2)
    other = duplicate(model)
    mine, theirs = model.int("y", 0, 0), other.int("y", 5, 5)
    other.add(x == 1)
    assert (model.count(), other.count()) == (2, 1) and other.solve().solutions[0].whole(
        theirs
    ) == 5
    with pytest.raises(solver.ModelError, match="`y` belongs to another model"):
        other.solve().solutions[0][mine]


def test_formulas_and_intervals_print_readably():
    x = solver.Model().var("x")
    assert repr((-x + 1) ** 2 - (x - 3) / 2 <= np.sin(x)) == "(-x + 1) ** 2 - (x - 3) / 2 <= sin(x)"
    assert repr((x > 0) & ~(x == 1)) == "(x > 0) & ~(x == 1)"
    side = solver.Interval(1.2345, 1.2346)
    assert f"{side:.2f} {side:.1e} {tuple(side)}" == "[1.23, 1.24] [1.2e0, 1.3e0] (1.2345, 1.2346)"


def test_what_was_pickled_in_version_1_still_opens():
    model, answer, total = pickle.loads(Path(__file__).with_name("version-1.pickle").read_bytes())
    for [solution] in (answer, model.solve()):
        assert 6 in solution[total] and solution.symbol("metal") == "lead"
