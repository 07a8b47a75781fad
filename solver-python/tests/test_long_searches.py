"""Streaming, progress, interruption, checkpoints and the command."""

import json
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import solver

COMMAND = Path(sys.executable).with_name("solver")


def waves(end):
    model = solver.Model()
    model.add(np.sin(model.var("x", 1, end)) == 0)
    return model


def endless():
    model = solver.Model()
    x = model.vars("x", 12, -100, 100)
    model.add(np.sin(x * np.roll(x, 1)) == np.cos(x.sum() + np.arange(12)) / 2)
    return model


def test_a_search_yields_solutions_and_counts_them():
    search = waves(1000).search()
    taken = [next(search).value("x") for _ in range(10)]
    answer = search.finish()
    assert answer.counts == {"unique": 318} and list(search) == [] and search.finish() is answer
    assert sorted([*taken, *answer.midpoints().flat]) == pytest.approx(np.pi * np.arange(1, 319))
    assert len(list(waves(1000).search())) == 318


def test_python_runs_on_while_a_search_does():
    search, answers = endless().search(), []
    worker = threading.Thread(target=lambda: answers.append(search.finish()))
    worker.start()
    # If a search held the interpreter's lock, this could never end.
    assert waves(10).count() == 3
    search.cancel()
    worker.join()
    assert answers[0].status == "interrupted" and len(answers[0].pending()) > 0


def test_ctrl_c_raises_and_keeps_the_work(tmp_path):
    seen = []

    def press(progress):
        seen.append(progress)
        signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt) as caught:
        endless().solve(progress=press, checkpoint=tmp_path / "a.checkpoint")
    stopped = caught.value.answer
    assert stopped.status == "interrupted" and stopped.nodes >= seen[0].nodes > 0
    resumed = endless().solve(resume=tmp_path / "a.checkpoint", timeout=0)
    assert (resumed.status, resumed.reason) == ("limit", "timeout")
    assert resumed.nodes >= stopped.nodes and resumed.pending().shape[1:] == (12, 2)


def test_progress_can_be_a_line(capsys):
    endless().solve(progress=True, timeout=1)
    assert "nodes" in capsys.readouterr().err


def test_a_checkpoint_is_never_replaced_by_another_search(tmp_path):
    file = tmp_path / "a.checkpoint"
    assert len(waves(100).solve(checkpoint=file, resume=True, max_solutions=5).solutions) == 5
    with pytest.raises(FileExistsError):
        waves(100).solve(checkpoint=file)
    with pytest.raises(solver.FileError, match="another model"):
        waves(99).solve(checkpoint=file, resume=True)
    assert len(waves(100).solve(checkpoint=file, resume=True).solutions) == 31


def test_parts_merge_into_the_whole_answer(tmp_path):
    model = waves(10000)
    parts = model.split(3, tmp_path / "parts")
    with pytest.warns(solver.SolverWarning, match="unfinished"):
        assert model.merge(parts).status != "complete"
    assert [model.solve(checkpoint=part, resume=True).part for part in parts] == ["1", "2", "3"]
    assert model.merge(parts).counts == {"unique": 3183}


def test_the_command_comes_with_the_package(tmp_path):
    file = tmp_path / "a b.model"
    file.write_text("var x in [1, 100]; sin(x) = 0;")
    solver.Model.read(file).solve(checkpoint=tmp_path / "saved", max_solutions=5)
    words = [COMMAND, "solve", file, "--json", "--resume", tmp_path / "saved"]
    assert json.loads(subprocess.check_output(words))["counts"] == {"unique": 31}
    assert subprocess.run([COMMAND, "solve"], capture_output=True, check=False).returncode == 2
