"""Expressions and constraints, as trees that a model takes in when they are added."""

from __future__ import annotations

import numbers
import sys
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, NoReturn, TypeAlias

import numpy as np

from ._errors import mistake
from ._native import Interval, Program
from ._tree import COMPARISONS, Formula

Number: TypeAlias = float | Fraction | Decimal | np.integer[Any] | np.floating[Any]

# Larger whole numbers go to the compiled part as digits.
LARGEST_PLAIN_WHOLE = 2**53

NO_TRUTH = """a constraint has no truth value until the model is solved. In place of
  `0 <= x <= 1`, `and`, `or`, `not`     write `(0 <= x) & (x <= 1)`, `&`, `|`, `~`
  `a if x > 0 else b`                   write `np.where(x > 0, a, b)`
  `max(x, 0)`, `min(x, 0)`              write `np.maximum(x, 0)`, `np.minimum(x, 0)`
  `a <= 1` or `np.maximum(a, 0)`,       write `solver.array(a)` for `a`
      where `np.array` made `a`"""
NO_NUMBER = """an expression has no value until the model is solved. In place of
  `math.sin(x)`                         write `np.sin(x)`
  `np.zeros(n)`, `np.eye(n)` to fill    write `solver.array(np.zeros(n))` or `np.zeros_like(x)`
  `float(x)` after solving              write `solution.value(x)`
Code that works only on floats, such as `np.interp` and most of SciPy, cannot take expressions."""
NEEDS_BRACKETS = (
    "`&`, `|` and `~` join constraints, and bind tighter than a comparison: write "
    "`(x > 0) & (y < 1)`, with the brackets"
)


def as_operand(value: object) -> Formula | float | None:
    """What stands for `value` in a tree, exactly. It is `None` if that is no number."""
    if type(value) is int:
        return value if abs(value) <= LARGEST_PLAIN_WHOLE else as_operand(Decimal(value))
    if type(value) is float or isinstance(value, Formula):
        return value
    if isinstance(value, numbers.Integral | np.bool_):
        return as_operand(int(value))
    if isinstance(value, Decimal):
        return Expr("decimal", (), str(value)) if value.is_finite() else float(value)
    if isinstance(value, numbers.Rational):
        return _quotient(int(value.numerator), int(value.denominator))
    if isinstance(value, float | np.floating):
        is_double = not np.isfinite(value) or value == float(value)
        return float(value) if is_double else as_operand(Fraction(*value.as_integer_ratio()))
    if isinstance(value, Interval):
        return Expr("interval", (), value)
    if isinstance(value, numbers.Complex):
        raise TypeError("the solver has only real numbers: write the two parts apart")
    return None


def _quotient(numerator: int, denominator: int) -> Expr:
    if denominator <= LARGEST_PLAIN_WHOLE:
        return Expr("/", (operand(numerator), denominator))
    # Each part is enclosed in floats, so both are scaled down in case they would overflow.
    parts, scale = (Decimal(numerator), Decimal(denominator)), Decimal(denominator).adjusted()
    return Expr("/", tuple(Expr("decimal", (), f"{part}e-{scale}") for part in parts))


def operand(value: object) -> Formula | float:
    """As `as_operand`, where nothing else will do."""
    found = as_operand(value)
    if found is None:
        raise TypeError(f"expected a number or an expression, not {type(value).__name__}")
    return found


def condition(value: object) -> Constraint:
    """`value`, which must be a constraint or a truth value."""
    if isinstance(value, Constraint):
        return value
    if isinstance(value, bool | np.bool_):
        return Constraint("and" if value else "or", ())
    if isinstance(value, Expr):
        raise TypeError("an expression is no constraint: compare it, as in `x + y == 1`")
    raise TypeError(f"expected a constraint, not {type(value).__name__}")


def check_comparable(values: list[Any]) -> None:
    """The numbers that symbols stand for mean nothing outside their own list."""
    kinds = {one.symbols if isinstance(one, Var) else () for one in values}
    if len(kinds) > 1:
        raise mistake(f"a variable over {max(kinds)} can be compared only with those symbols")


def function(name: str) -> Callable[[Operand], Expr]:
    """The function of one number that the compiled part knows by this name."""
    return lambda value: Expr(name, (operand(value),))


def _arithmetic(sign: str) -> tuple[Callable[[Any, Any], Expr], Callable[[Any, Any], Expr]]:
    """The methods for `self sign other` and for `other sign self`."""

    def forward(self: Formula, other: object) -> Any:
        right = other if isinstance(other, Formula) else as_operand(other)
        return NotImplemented if right is None else Expr(sign, (self, right))

    def reflected(self: Formula, other: object) -> Any:
        left = as_operand(other)
        return NotImplemented if left is None else Expr(sign, (left, self))

    return forward, reflected


def _comparison(sign: str) -> Callable[[Any, Any], Constraint]:
    def compare(self: Expr, other: object) -> Any:
        if isinstance(other, np.ndarray):
            return NotImplemented
        # `NotImplemented` would make `x == "1"` plain `False`, and the model unsolvable.
        return Constraint(sign, (self, operand(self._counterpart(other))))

    return compare


def _method(name: str) -> Callable[..., Expr]:
    """On a plain array of objects, `np.sin` calls each element's `sin`, and so on."""

    def method(*operands: object) -> Any:
        from ._ufuncs import UFUNCS

        return UFUNCS[name](*operands)

    return method


class Arithmetic(Formula):
    """What counts as a number. A constraint does, as 1 where it holds and 0 elsewhere."""

    __slots__ = ()

    __add__, __radd__ = _arithmetic("+")
    __sub__, __rsub__ = _arithmetic("-")
    __mul__, __rmul__ = _arithmetic("*")
    __truediv__, __rtruediv__ = _arithmetic("/")

    def __reduce__(self) -> tuple[Any, ...]:
        # `pickle` recurses, and a sum that grew in a loop is too deep for it.
        return _tree_of, (Program.of([self]),)

    def __bool__(self) -> NoReturn:
        raise TypeError(NO_TRUTH)

    def __float__(self) -> NoReturn:
        raise TypeError(NO_NUMBER)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        from ._array import apply_ufunc

        return apply_ufunc(ufunc, method, inputs, options)

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        from ._array import apply_function

        return apply_function(function, arguments, options)


class Expr(Arithmetic):
    """An expression, made from variables by operators and by NumPy's functions.

    A `float` in it stands for exactly that double, and a `Fraction` or a `Decimal` for its exact
    value. An `Interval` is a number that is known only to lie in that range. To compare
    expressions gives a `Constraint`.
    """

    __slots__ = ()

    __pow__, _power_of = _arithmetic("**")
    __eq__ = _comparison("==")  # type: ignore[assignment]
    __ne__ = _comparison("!=")  # type: ignore[assignment]
    __lt__ = _comparison("<")
    __le__ = _comparison("<=")
    __gt__ = _comparison(">")
    __ge__ = _comparison(">=")
    __hash__ = object.__hash__

    sqrt, cbrt, fabs, hypot = map(_method, ["sqrt", "cbrt", "fabs", "hypot"])
    exp, exp2, expm1 = map(_method, ["exp", "exp2", "expm1"])
    log, log2, log10, log1p = map(_method, ["log", "log2", "log10", "log1p"])
    sin, cos, tan, sinh, cosh, tanh = map(_method, ["sin", "cos", "tan", "sinh", "cosh", "tanh"])
    arcsin, arccos, arctan, arctan2 = map(_method, ["arcsin", "arccos", "arctan", "arctan2"])
    arcsinh, arccosh, arctanh = map(_method, ["arcsinh", "arccosh", "arctanh"])
    deg2rad, rad2deg, radians, degrees = map(_method, ["deg2rad", "rad2deg", "radians", "degrees"])
    conjugate = _method("conjugate")

    def __rpow__(self, base: Operand) -> Expr:
        # Before Python 3.13, `Fraction.__pow__` rounds itself to a float and then tries again.
        if sys._getframe(1).f_globals.get("__name__") == "fractions":
            raise TypeError("`**` would round a `Fraction` here: write `np.power(fraction, x)`")
        return self._power_of(base)

    def __neg__(self) -> Expr:
        return Expr("negate", (self,))

    def __pos__(self) -> Expr:
        return self

    def __abs__(self) -> Expr:
        return Expr("abs", (self,))

    def __floor__(self) -> Expr:
        return Expr("floor", (self,))

    def __ceil__(self) -> Expr:
        return Expr("ceil", (self,))

    def __floordiv__(self, other: Operand) -> Expr:
        return (self / other).__floor__()

    def __rfloordiv__(self, other: Operand) -> Expr:
        return (other / self).__floor__()

    def __mod__(self, other: Operand) -> Expr:
        return self - self // other * other

    def __rmod__(self, other: Operand) -> Expr:
        return other - other // self * self

    def __and__(self, other: object) -> NoReturn:
        raise TypeError(NEEDS_BRACKETS)

    __rand__ = __or__ = __ror__ = __and__

    def __invert__(self) -> NoReturn:
        raise TypeError(NEEDS_BRACKETS)

    def __xor__(self, other: object) -> NoReturn:
        raise TypeError("in Python a power is written `x**2`, not `x^2`")

    __rxor__ = __xor__

    def _counterpart(self, other: object) -> object:
        """What `other` stands for in a comparison with this."""
        if isinstance(self, Var) or isinstance(other, Var):
            check_comparable([self, other])
        return other


class Var(Expr):
    """A variable of one `Model`, and of the copies made of that model afterwards."""

    __slots__ = ()

    @property
    def index(self) -> int:
        """Its place among the model's variables, which is its column in `Answer.midpoints()`."""
        return int(self._data[1])

    @property
    def name(self) -> str:
        """What it is called."""
        return str(self._data[2])

    @property
    def symbols(self) -> tuple[str, ...]:
        """The symbols that it ranges over, if any. They stand for 0, 1, 2 and so on."""
        return tuple(self._data[3])

    def _counterpart(self, other: object) -> object:
        if self.symbols and isinstance(other, str):
            if other not in self.symbols:
                raise mistake(f"`{other}` is no symbol of `{self.name}`, which has {self.symbols}")
            return self.symbols.index(other)
        return super()._counterpart(other)


class Param(Expr):
    """A parameter of one `Model`: a number that is uncertain, or that is set between solves."""

    __slots__ = ()

    @property
    def name(self) -> str:
        """What it is called."""
        return str(self._data[1])


class Constraint(Arithmetic):
    """A condition on variables. `&`, `|` and `~` are and, or and not."""

    __slots__ = ()

    def __and__(self, other: Condition) -> Constraint:
        return self._joined("and", other)

    def __or__(self, other: Condition) -> Constraint:
        return self._joined("or", other)

    __rand__, __ror__ = __and__, __or__

    def __invert__(self) -> Constraint:
        return Constraint("not", (self,))

    def __eq__(self, other: Condition) -> Constraint:  # type: ignore[override]
        """Both hold, or neither does."""
        return self.implies(other) & condition(other).implies(self)

    def __ne__(self, other: Condition) -> Constraint:  # type: ignore[override]
        return ~(self == other)

    __xor__ = __rxor__ = __ne__
    __hash__ = object.__hash__

    def implies(self, conclusion: Condition) -> Constraint:
        """Wherever this holds, so does `conclusion`."""
        return ~self | conclusion

    def _joined(self, operation: str, other: object) -> Constraint:
        if isinstance(other, np.ndarray):
            return NotImplemented  # type: ignore[no-any-return]
        if isinstance(other, Expr):
            raise TypeError(NEEDS_BRACKETS)
        return Constraint(operation, (self, condition(other)))


CONDITIONS = ["and", "or", "not", "all_different", "row", "forall", "exists"]
# The class of a formula by its operation, where that is not `Expr`.
KINDS: dict[str, type[Formula]] = {
    "variable": Var,
    "parameter": Param,
    **dict.fromkeys([*COMPARISONS, *CONDITIONS], Constraint),
}


def _tree_of(program: Program) -> Formula:
    parts: list[Formula] = []
    for operation, listed, data in program.contents()[0]:
        operands = tuple(parts[one[0]] if isinstance(one, tuple) else one for one in listed)
        parts.append(KINDS.get(operation, Expr)(operation, operands, data))
    return parts[-1]


Operand: TypeAlias = Expr | Constraint | Interval | Number
Condition: TypeAlias = Constraint | bool | np.bool_

pi = Expr("pi", ())
"""Exactly π. `np.pi` is a float near it."""
