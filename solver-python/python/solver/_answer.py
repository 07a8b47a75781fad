"""The result of a search."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from html import escape
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import OptionError
from ._formula import Var
from ._native import Interval
from ._solution import Proof, Solution, Solved

File: TypeAlias = str | os.PathLike[str]

# A notebook shows this much of an answer, which fits on a screen.
SHOWN_ROWS = 30
SHOWN_COLUMNS = 12


class Status(StrEnum):
    """How a search ended. Each member equals its name in the command's JSON."""

    COMPLETE = "complete"
    """It finished, or found as many solutions as were asked for."""
    LIMIT = "limit"
    """It stopped early, and `Answer.reason` says why."""
    INTERRUPTED = "interrupted"
    """It was cancelled."""


@dataclass(frozen=True)
class Component:
    """A connected part of a curve, a surface or a region of solutions."""

    hull: list[Interval]
    """The smallest box around it."""
    boxes: int
    """How many boxes cover it."""
    is_proved: bool
    """Whether some point of it is proved to be a solution."""
    freedom: int | None
    """In how many directions it seems to extend."""


class Answer:
    """What a search found.

    Every solution lies in one of its `solutions` or, if the search stopped early, in one of its
    `pending()` boxes. It can be counted, indexed and looped over as its `solutions` can, and so is
    false if it lists none. In a notebook it shows as a table, or as a picture if it is a set.
    """

    def __init__(self, native: _native.Answer, solved: Solved) -> None:
        self._native = native
        self._solved = solved

    @property
    def status(self) -> Status:
        """How the search ended."""
        return Status(self._native.status()[0])

    @property
    def reason(self) -> str | None:
        """Why it ended early: `enough`, `timeout`, `memory`, `unbounded` or `stalled`."""
        return self._native.status()[1]

    @cached_property
    def solutions(self) -> list[Solution]:
        """The boxes found, sorted. With an objective: the best one, or those of `all_optima`."""
        return [Solution(one, self._solved) for one in self._native.solutions(None)]

    @property
    def counts(self) -> dict[Proof, int]:
        """How many boxes have each proof, with those that a `Search` handed out."""
        return {Proof(proof): count for proof, count in self._native.counts() if count}

    @property
    def names(self) -> list[str]:
        """The names of the variables, in the order of the columns of `midpoints()`."""
        return [name for _, _, name, _ in self._solved.state.native.variables(0)]

    @property
    def objective(self) -> Interval | None:
        """Encloses the optimum. It is `None` without an objective, or without a feasible point.

        It is within the gap only if the status is `complete`.
        """
        bounds, best = self._native.optimum()
        return bounds if best else None

    @property
    def bound(self) -> Interval | None:
        """As `objective`, but there too if the search stopped before it found a feasible point."""
        return self._native.optimum()[0]

    @property
    def best(self) -> Solution | None:
        """The best point that was proved feasible, if the model has an objective and any was."""
        best = self._native.optimum()[1]
        return best and Solution(best, self._solved)

    @property
    def is_set(self) -> bool:
        """Whether the boxes cover a curve, a surface or a region, and not single solutions."""
        return self._native.is_set()

    @property
    def volume(self) -> Interval:
        """Encloses the volume of the set of solutions."""
        return self._native.volume()

    @property
    def nodes(self) -> int:
        """How many boxes were visited."""
        return self._native.search()[0]

    @property
    def seconds(self) -> float:
        """How long the search took."""
        return self._native.search()[1]

    @property
    def tolerance(self) -> float:
        """By how much each equation was loosened. It is 0 for the exact model."""
        return self._native.search()[2]

    @property
    def part(self) -> str | None:
        """The name of the part, if this answers only one part of a split search."""
        return self._native.search()[3]

    def midpoints(self) -> NDArray[np.float64]:
        """The middle of each box, in an array of shape (solutions, variables)."""
        listed, _, sides = self._native.sizes()
        return _floats(self._native.midpoints(), listed, sides)

    def boxes(self) -> NDArray[np.float64]:
        """The two ends of each side, in an array of shape (solutions, variables, 2)."""
        listed, _, sides = self._native.sizes()
        return _floats(self._native.boxes(), listed, sides, 2)

    def pending(self) -> NDArray[np.float64]:
        """The boxes not yet searched, in the form of `boxes()`."""
        _, pending, sides = self._native.sizes()
        return _floats(self._native.pending(), pending, sides, 2)

    def components(self) -> list[Component]:
        """The connected parts of a set of solutions, the largest first."""
        return [Component(*part) for part in self._native.components(self._solved.model())]

    def to_json(self) -> str:
        """The result as the command writes it."""
        return self._native.json(self._solved.model())

    def to_svg(self, axes: Sequence[str | Var] | None = None) -> str:
        """A picture of the boxes along one or two variables, by default the first two."""
        chosen = [axes] if isinstance(axes, str | Var) else axes
        names = None if chosen is None else [str(axis) for axis in chosen]
        return self._native.svg(self._solved.model(), names)

    def save(self, path: File, axes: Sequence[str | Var] | None = None) -> None:
        """Writes a `.json` result, a `.csv` table of the boxes, or an `.svg` picture."""
        match Path(path).suffix.lower():
            case ".json":
                self._native.save(self._solved.model(), path)
            case ".csv":
                self._native.save_csv(self._solved.model(), path)
            case ".svg":
                Path(path).write_text(self.to_svg(axes), encoding="utf-8")
            case _:
                raise OptionError(f"cannot write {path}: end its name in .json, .csv or .svg")

    def __len__(self) -> int:
        return self._native.sizes()[0]

    def __iter__(self) -> Iterator[Solution]:
        return iter(self.solutions)

    def __getitem__(self, index: int) -> Solution:
        return self.solutions[index]

    def __repr__(self) -> str:
        return str(self._native)

    def __reduce__(self) -> tuple[Any, ...]:
        return Answer, (self._native, self._solved)

    def _repr_svg_(self) -> str | None:
        return self.to_svg() if self.is_set else None

    def _repr_html_(self) -> str | None:
        if self.is_set:
            return None
        listed, _, sides = self._native.sizes()
        variables = self._solved.state.native.variables(0)[:SHOWN_COLUMNS]
        more = ["…"] * (sides > SHOWN_COLUMNS)
        rows = [_row("th", ["proof", *(name for _, _, name, _ in variables), *more])]
        for solution in self._native.solutions(SHOWN_ROWS):
            values = [
                symbols[int(side.lo)] if symbols and side.width == 0 else str(side)
                for (*_, symbols), side in zip(variables, solution.bounds(), strict=False)
            ]
            rows.append(_row("td", [solution.proof(), *values, *more]))
        rest = f"<p>and {listed - SHOWN_ROWS} more</p>" if listed > SHOWN_ROWS else ""
        table = f"<table>{''.join(rows)}</table>" if listed else ""
        return f"<p>{escape(repr(self).splitlines()[0])}</p>{table}{rest}"


def _floats(packed: bytes, *shape: int) -> NDArray[np.float64]:
    return np.frombuffer(packed, dtype=np.float64).reshape(shape).copy()


def _row(tag: str, cells: list[str]) -> str:
    # A notebook would take the text between two dollar signs for mathematics.
    texts = (escape(cell).replace("$", "<span>$</span>") for cell in cells)
    return f"<tr>{''.join(f'<{tag}>{text}</{tag}>' for text in texts)}</tr>"
