"""The examples of the manual and of the docstrings work when pasted."""

import doctest
import importlib
import pkgutil
import re
from pathlib import Path

import pytest

import solver

ROOT = Path(__file__).parents[2]
EXAMPLES = [
    pytest.param(code, id=f"{page.name}-{number}")
    for page in [ROOT / "README.md", ROOT / "docs" / "python.md"]
    for number, code in enumerate(
        re.findall(r"^```python\n(.*?)^```", page.read_text(), re.M | re.S)
    )
]


@pytest.mark.parametrize("code", EXAMPLES)
def test_an_example_runs(code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "import solver" in code
    exec(code, {"__name__": "__main__"})


def test_the_docstrings_tell_the_truth():
    assert len(EXAMPLES) > 5
    names = [found.name for found in pkgutil.iter_modules(solver.__path__, "solver.")]
    results = [
        doctest.testmod(module, extraglobs={**vars(solver)})
        for module in [solver, *map(importlib.import_module, names)]
    ]
    assert sum(own.failed for own in results) == 0 and sum(own.attempted for own in results) > 8
