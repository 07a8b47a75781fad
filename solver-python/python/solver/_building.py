"""The half of `Model` that declares and states."""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Iterable, Sequence
from typing import Any, Literal, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._array import Array, array, elements
from ._errors import Error, ModelError, mistake, outside, unknown_name, warn
from ._formula import Constraint, Expr, Number, Operand, Param, Var, condition, operand
from ._logic import new_identity
from ._native import Interval, Program
from ._relation import Relation
from ._state import State

End: TypeAlias = Expr | Number | None
Ends: TypeAlias = End | Sequence[Any] | NDArray[Any]
Shape: TypeAlias = SupportsIndex | Sequence[SupportsIndex]
# Inside the class, `int` is the method.
Whole: TypeAlias = int

# The limit of a model file. A slip such as `10**10` would otherwise take all memory.
MOST_VARIABLES = 4_000_000


class Building:
    """Variables, and the constraints on them."""

    def __init__(self) -> None:
        self._adopt(State.empty())

    def var(self, name: str, lo: End = None, hi: End = None) -> Var:
        """Adds a real variable from `lo` to `hi`. `None` or an infinity means no bound."""
        return self._declare("real", [name], [(lo, hi)])[0]

    def int(self, name: str, lo: End = None, hi: End = None) -> Var:
        """Adds a variable that takes the whole values from `lo` to `hi`, both included."""
        return self._declare("whole", [name], [(lo, hi)])[0]

    def vars(self, name: str, shape: Shape, lo: Ends = None, hi: Ends = None) -> Array:
        """Adds an array of real variables, called `name[0]` and so on. The ends may be arrays."""
        return self._declare_array("real", name, shape, (lo, hi))

    def ints(self, name: str, shape: Shape, lo: Ends = None, hi: Ends = None) -> Array:
        """Adds an array of whole variables. See `vars`."""
        return self._declare_array("whole", name, shape, (lo, hi))

    def symbol(self, name: str, symbols: Iterable[str]) -> Var:
        """Adds a variable over these strings. Compare it with one of them, as `metal == "tin"`."""
        if isinstance(symbols, str):
            raise TypeError("give the symbols as a list of strings")
        self._take("declare_symbol", name, list(symbols))
        return self._variables[-1]

    def row_of(self, name: str, relation: Relation) -> list[Var]:
        """Adds a variable `name.column` for each column, and requires that they form a row."""
        self._take("declare_row", name, relation._table(relation._coding))
        return self._newest(len(relation.columns))

    def param(self, name: str, lo: Expr | Number, hi: Expr | Number | None = None) -> Param:
        """Adds a number that is `lo` or, with `hi`, is known only to lie between the two.

        Each proof holds for every value in the range. `set_param` and `sweep` give it other values.
        """
        if name in self.parameters:
            raise mistake(f"the model has a parameter called `{name}` already")
        identity = new_identity()
        ends = [operand(lo), operand(lo if hi is None else hi)]
        self._take("declare_parameter", identity, name, Program.of(ends))
        return Param("parameter", (), (identity, name))

    def add(self, *constraints: object) -> None:
        """Requires these of every solution.

        Each is a constraint, a list or an array of them, or a text in the solver's own notation,
        which may use the names of the model's variables.
        """
        before = self._state.history
        try:
            for is_text, group in itertools.groupby(elements(constraints), _is_text):
                if is_text:
                    for text in group:
                        self._state.take("parse", text)
                else:
                    self._take_here("add", Program.of(list(map(condition, group))))
        except BaseException:
            self._state.rewind(before)
            raise
        self._catch_up()

    def minimize(self, objective: Operand) -> None:
        """Asks for the least value of `objective`. A model has at most one objective."""
        self._take("optimize", "minimize", _objective(objective))

    def maximize(self, objective: Operand) -> None:
        """Asks for the greatest value of `objective`. A model has at most one objective."""
        self._take("optimize", "maximize", _objective(objective))

    def set_param(self, parameter: Param | str, value: Number | Interval) -> None:
        """Gives a parameter another value or range. One that is no float is enclosed by two."""
        self._state.set_param(self._name_of(parameter), enclosure(value))

    def set_start(self, variable: Var | str, value: float) -> None:
        """Suggests where the local solver starts. That never changes what is proved."""
        self._take("set_start", self._handle(variable), value)

    def set_precision(self, variable: Var | str, width: float) -> None:
        """Gives one real variable its own width below which it is not split."""
        self._take("set_precision", self._handle(variable), width)

    def set_depth(self, depth: Whole) -> None:
        """Keeps each real domain so far as whole cells of its range, halved `depth` times."""
        self._take("set_depth", depth)

    def set_propagation(self, method: Literal["automatic", "rules", "inclusion", "table"]) -> None:
        """Chooses how the relations so far narrow. Every choice finds the same solutions."""
        self._state.take("set_propagation", method)

    @property
    def variables(self) -> list[Var]:
        """The variables, in the order declared."""
        return list(self._variables)

    @property
    def parameters(self) -> dict[str, Interval]:
        """The present range of each parameter."""
        return dict(self._state.native.parameters())

    @property
    def relations(self) -> dict[str, Relation]:
        """The relations that the model declares or uses."""
        return {own.name: own for own in map(Relation._of, self._state.native.relations())}

    def __getitem__(self, name: str) -> Var:
        """The first variable with this name, such as `"x"` or `"v[2]"`."""
        if name not in self._by_name:
            raise unknown_name(name)
        return self._by_name[name]

    def __getstate__(self) -> State:
        return self._state

    def __setstate__(self, state: State) -> None:
        self._adopt(state.copy(), len(state.native.warnings(0)))

    def _adopt(self, state: State, warnings_given: Whole = 0) -> None:
        self._state = state
        self._variables: list[Var] = []
        self._by_name: dict[str, Var] = {}
        self._warnings = warnings_given
        self._catch_up()

    def _take(self, method: str, *arguments: object) -> None:
        self._take_here(method, *arguments)
        self._catch_up()

    def _take_here(self, method: str, *arguments: object) -> None:
        """Takes a step at the user's own line."""
        caller = outside()[0]
        try:
            self._state.take(method, caller, *arguments)
        except ModelError as error:
            raise ModelError(error.message, (*caller, 1)) from None

    def _newest(self, count: Whole) -> list[Var]:
        return self._variables[len(self._variables) - count :]

    def _catch_up(self) -> None:
        """Learns the variables that the compiled model has gained, and passes on its warnings."""
        native = self._state.native
        added = [Var("variable", (), own) for own in native.variables(len(self._variables))]
        self._variables += added
        for variable in added:
            self._by_name.setdefault(variable.name, variable)
        for message, place in native.warnings(self._warnings):
            self._warnings += 1
            warn(message if place == (*outside()[0], 1) else str(Error(message, place)))

    def _declare(self, kind: str, names: list[str], ranges: Iterable[Any]) -> list[Var]:
        ends = [
            endless if end is None else operand(end)
            for pair in ranges
            for end, endless in zip(pair, (-math.inf, math.inf), strict=True)
        ]
        self._take("declare", kind, names, Program.of(ends))
        return self._newest(len(names))

    def _declare_array(self, kind: str, name: str, shape: Shape, ends: tuple[Ends, Ends]) -> Array:
        sizes = tuple(map(operator.index, shape if isinstance(shape, Sequence) else [shape]))
        if min(sizes, default=-1) < 0 or math.prod(sizes) > MOST_VARIABLES:
            raise mistake(f"`{name}` cannot have the shape {sizes}: the most is {MOST_VARIABLES}")
        try:
            lo, hi = (np.broadcast_to(np.array(end, dtype=object), sizes).flat for end in ends)
        except ValueError:
            raise mistake(f"the bounds of `{name}` do not fit its shape {sizes}") from None
        suffixes = ([f"[{index}]" for index in range(size)] for size in sizes)
        names = [name + "".join(path) for path in itertools.product(*suffixes)]
        variables = np.empty(len(names), dtype=object)
        variables[:] = self._declare(kind, names, zip(lo, hi, strict=True))
        return array(variables.reshape(sizes))

    def _handle(self, variable: Var | str) -> object:
        return (variable if isinstance(variable, Var) else self[variable])._data

    def _name_of(self, parameter: Param | str) -> str:
        if isinstance(parameter, str):
            return parameter
        if not isinstance(parameter, Param) or not self._state.native.has_parameter(
            parameter._data[0]
        ):
            raise mistake(f"`{parameter}` is no parameter of this model")
        return parameter.name


def _is_text(item: object) -> bool:
    return isinstance(item, str)


def _objective(objective: object) -> Program:
    if isinstance(objective, Constraint):
        raise TypeError("an objective is an expression; give a constraint to `add`")
    if isinstance(objective, np.ndarray) and objective.size != 1:
        raise TypeError("an objective is one expression, not an array; try `np.sum`")
    single = objective.item() if isinstance(objective, np.ndarray) else objective
    return Program.of([operand(single)])


def enclosure(value: Number | Interval) -> Interval:
    """The tightest interval around a value for a parameter."""
    if isinstance(value, Interval):
        return value
    if not math.isfinite(value):
        raise mistake(f"a parameter must be finite, not {value}")
    return Interval(value, value)
