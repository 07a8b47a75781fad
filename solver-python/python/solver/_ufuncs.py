"""What each of NumPy's and SciPy's functions does to one expression, by the function's name."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from ._formula import Arithmetic, Constraint, Expr, Operand, condition, function, operand, pi

exp, ln, sqrt, erfc = (function(name) for name in ("exp", "ln", "sqrt", "erfc"))


def select(test: object, then: Operand, otherwise: Operand) -> Expr:
    """`then` where `test` holds and `otherwise` elsewhere. The other need not be defined."""
    return Expr("select", (condition(test), operand(then), operand(otherwise)))


def _expression(value: object) -> Expr:
    """An array may hold numbers among its expressions, and those are not to be rounded."""
    return value if isinstance(value, Expr) else Expr("+", (operand(value), 0))


def _of_two(name: str) -> Callable[[Operand, Operand], Expr]:
    return lambda left, right: Expr(name, (operand(left), operand(right)))


def _lifted(method: Callable[..., Any]) -> Callable[..., Any]:
    """`method` on Python's operators, of which the first operand is made an expression."""
    return lambda first, *others: method(_expression(first), *others)


def _arithmetic(sign: str, plain: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    """Whole numbers stay so, since sums start from them. Nothing else is rounded."""
    exact = _of_two(sign)
    return lambda a, b: plain(a, b) if type(a) is type(b) is int else exact(a, b)


def _comparison(forward: Callable[..., Any], reflected: Callable[..., Any]) -> Callable[..., Any]:
    def compare(left: object, right: object) -> Any:
        if isinstance(left, Arithmetic) or not isinstance(right, Arithmetic):
            return forward(left if isinstance(left, Constraint) else _expression(left), right)
        return reflected(right, left)

    return compare


def _logical(method: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *values: method(*map(condition, values))


_SAME_NAME = "sqrt cbrt exp log2 log10 sign floor ceil sin cos tan sinh cosh tanh erf erfc gamma"
_INVERSES = "sin cos tan sinh cosh tanh"
_minimum, _maximum = _of_two("min"), _of_two("max")

UFUNCS: dict[str, Callable[..., Any]] = {
    **{name: function(name) for name in _SAME_NAME.split()},
    **{f"arc{name}": function(f"a{name}") for name in _INVERSES.split()},
    **dict.fromkeys(["absolute", "fabs"], function("abs")),
    **dict.fromkeys(["positive", "conjugate"], lambda x: x),
    **dict.fromkeys(["minimum", "fmin"], _minimum),
    **dict.fromkeys(["maximum", "fmax"], _maximum),
    **dict.fromkeys(["power", "float_power"], _of_two("**")),
    **dict.fromkeys(["deg2rad", "radians"], _lifted(lambda x: x * pi / 180)),
    **dict.fromkeys(["rad2deg", "degrees"], _lifted(lambda x: x * 180 / pi)),
    **dict.fromkeys(["logical_and", "bitwise_and"], _logical(operator.and_)),
    **dict.fromkeys(["logical_or", "bitwise_or"], _logical(operator.or_)),
    **dict.fromkeys(["logical_xor", "bitwise_xor"], _logical(operator.xor)),
    **dict.fromkeys(["logical_not", "invert"], _logical(operator.invert)),
    "add": _arithmetic("+", operator.add),
    "subtract": _arithmetic("-", operator.sub),
    "multiply": _arithmetic("*", operator.mul),
    "divide": _of_two("/"),
    "floor_divide": _lifted(operator.floordiv),
    "remainder": _lifted(operator.mod),
    "negative": function("negate"),
    "square": _lifted(lambda x: x**2),
    "reciprocal": _lifted(lambda x: 1 / x),
    "log": ln,
    "log1p": _lifted(lambda x: ln(1 + x)),
    "exp2": _lifted(lambda x: 2**x),
    "expm1": lambda x: exp(x) - 1,
    "logaddexp": lambda x, y: ln(exp(x) + exp(y)),
    "arctan2": _of_two("atan2"),
    "hypot": _of_two("hypot"),
    "clip": lambda x, lo, hi: _minimum(_maximum(x, lo), hi),
    "heaviside": _lifted(lambda x, at_zero: select(x == 0, at_zero, x > 0)),
    "equal": _comparison(operator.eq, operator.eq),
    "not_equal": _comparison(operator.ne, operator.ne),
    "less": _comparison(operator.lt, operator.gt),
    "less_equal": _comparison(operator.le, operator.ge),
    "greater": _comparison(operator.gt, operator.lt),
    "greater_equal": _comparison(operator.ge, operator.le),
    "gammaln": function("ln_gamma"),
    "expit": _lifted(lambda x: 1 / (1 + exp(-x))),
    "ndtr": _lifted(lambda x: erfc(-x / sqrt(2)) / 2),
}
