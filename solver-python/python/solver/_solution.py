"""One box of an answer, and what is proved of it."""

from __future__ import annotations

from collections.abc import Sequence
from enum import StrEnum
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._array import array
from ._errors import mistake, unknown_name
from ._formula import Arithmetic, Var, operand
from ._native import Interval
from ._state import State


class Proof(StrEnum):
    """What is proved of a box. Each member equals its name in the command's JSON."""

    UNKNOWN = "unknown"
    """Nothing: the box could be neither refuted nor proved."""
    BOUNDARY = "boundary"
    """The equations have a solution in the box, which may lie just outside a bound."""
    EXISTS = "exists"
    """The box holds at least one solution."""
    UNIQUE = "unique"
    """The box holds exactly one solution, and no other box claims it."""
    INNER = "inner"
    """Every point of the box is a solution."""


class Solved:
    """A model as it was when it was solved."""

    def __init__(self, state: State, settings: dict[str, Interval] | None = None) -> None:
        """`settings` are those of one turn of a sweep, whose turns share `state`."""
        self.state = state
        self._settings = settings

    def model(self) -> _native.Model:
        """The compiled model, with the parameters as they were."""
        if self._settings:
            self.state = self.state.copy()
            for name, value in self._settings.items():
                self.state.set_param(name, value)
            self._settings = None
        return self.state.native

    def variable(self, name: str) -> Var:
        """The first variable with this name."""
        handle = self.state.native.variable(name)
        if handle is None:
            raise unknown_name(name)
        return Var("variable", (), handle)


class Solution:
    """A box, with an `Interval` for each variable, and what is proved of it.

    `solution[x]` encloses the values that `x` takes on the box. `x` may be a variable, its name,
    any expression, or an array of expressions. `value`, `whole` and `symbol` give plain values.
    """

    __slots__ = ("_native", "_solved")

    def __init__(self, native: _native.Solution, solved: Solved) -> None:
        self._native = native
        self._solved = solved

    @property
    def proof(self) -> Proof:
        """What is proved of the box."""
        return Proof(self._native.proof())

    @property
    def doubt(self) -> str | None:
        """Why nothing is proved, for an unknown box, and what may help."""
        doubt = self._native.doubt()
        return doubt and f"{doubt[0]}. {doubt[1]}"

    @property
    def bounds(self) -> list[Interval]:
        """One interval for each variable, in the order declared."""
        return self._native.bounds()

    @property
    def mid(self) -> NDArray[np.float64]:
        """The middle of the box: one float for each variable, in the order declared."""
        return np.array([side.mid for side in self.bounds])

    @property
    def residuals(self) -> list[Interval]:
        """By how much each redundant equation that the proof left out may miss."""
        return self._native.residuals()

    @overload
    def __getitem__(self, quantity: str | Arithmetic) -> Interval: ...
    @overload
    def __getitem__(self, quantity: NDArray[Any] | Sequence[Arithmetic]) -> NDArray[Any]: ...
    def __getitem__(self, quantity: object) -> Interval | NDArray[Any]:
        if isinstance(quantity, int | np.integer):
            raise TypeError("index by a variable or its name, or use `solution.bounds[i]`")
        if not isinstance(quantity, np.ndarray | list | tuple):
            return self._enclose([quantity])[0]
        quantities = array(quantity)
        ranges = np.empty(quantities.size, dtype=object)
        ranges[:] = self._enclose(quantities.ravel().tolist())
        return ranges.reshape(quantities.shape)

    @overload
    def value(self, quantity: str | Arithmetic) -> float: ...
    @overload
    def value(self, quantity: NDArray[Any] | Sequence[Arithmetic]) -> NDArray[np.float64]: ...
    def value(self, quantity: Any) -> float | NDArray[np.float64]:
        """The middle of `solution[quantity]`: a float, or an array of floats for an array."""
        ranges: Interval | NDArray[Any] = self[quantity]
        if isinstance(ranges, Interval):
            return ranges.mid
        return np.array([side.mid for side in ranges.flat]).reshape(ranges.shape)

    def whole(self, quantity: str | Arithmetic) -> int:
        """The value as an `int`. It raises `ModelError` unless that is one whole number."""
        side = self[quantity]
        if side.lo != side.hi or not side.lo.is_integer():
            raise mistake(f"`{quantity}` is {side} here, which is not one whole number")
        return int(side.lo)

    def symbol(self, variable: str | Var) -> str:
        """The value of a variable over symbols."""
        variable = self._solved.variable(variable) if isinstance(variable, str) else variable
        if not variable.symbols:
            raise mistake(f"`{variable.name}` is not over symbols")
        return variable.symbols[self.whole(variable)]

    def tightest(self) -> list[dict[str, float]]:
        """The values at which each `forall` comes nearest to failing. They are not proved."""
        return [dict(case) for case in self._native.tightest(self._solved.model())]

    def __repr__(self) -> str:
        return f"<Solution {self}>"

    def __str__(self) -> str:
        return str(self._native)

    def __reduce__(self) -> tuple[Any, ...]:
        return Solution, (self._native, self._solved)

    def _enclose(self, quantities: list[object]) -> list[Interval]:
        def formula(quantity: object) -> Any:
            # A symbol of SymPy stands for the variable of its name.
            if isinstance(quantity, str) or getattr(quantity, "is_Symbol", False):
                return self._solved.variable(str(quantity))
            return operand(quantity)

        # The solution itself knows the values that the parameters had.
        program = _native.Program.of(list(map(formula, quantities)))
        return self._native.enclose(self._solved.state.native, program)
