"""Models from SymPy, which is imported only when it is needed."""

from __future__ import annotations

import functools
import math
import operator
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any

from ._errors import mistake
from ._formula import Constraint, Expr, Var, condition, function, pi
from ._logic import all_of, any_of
from ._model import Model
from ._ufuncs import UFUNCS, exp, ln, select, sqrt


def _fold(name: str) -> Callable[..., Any]:
    return lambda *operands: functools.reduce(UFUNCS[name], operands)


def _reciprocal(name: str) -> Callable[[Any], Expr]:
    return lambda x: 1 / function(name)(x)


_SAME_NAME = "exp sign floor sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh erf erfc"

# What each class of SymPy does to its operands, by the class's name.
OPERATIONS: dict[str, Callable[..., Any]] = {
    **{name: function(name) for name in _SAME_NAME.split()},
    "Add": _fold("add"),
    "Mul": _fold("multiply"),
    "Min": _fold("minimum"),
    "Max": _fold("maximum"),
    "Pow": UFUNCS["power"],
    "Mod": UFUNCS["remainder"],
    "Abs": function("abs"),
    "ceiling": function("ceil"),
    "log": lambda x, base=None: ln(x) if base is None else ln(x) / ln(base),
    "atan2": UFUNCS["arctan2"],
    "sec": _reciprocal("cos"),
    "csc": _reciprocal("sin"),
    "sech": _reciprocal("cosh"),
    "csch": _reciprocal("sinh"),
    "coth": _reciprocal("tanh"),
    "cot": lambda x: UFUNCS["cos"](x) / UFUNCS["sin"](x),
    "gamma": function("gamma"),
    "loggamma": function("ln_gamma"),
    "Heaviside": UFUNCS["heaviside"],
    "Pi": lambda: pi,
    "Exp1": lambda: exp(1),
    "GoldenRatio": lambda: (1 + sqrt(5)) / 2,
    "Infinity": lambda: math.inf,
    "NegativeInfinity": lambda: -math.inf,
    "Equality": UFUNCS["equal"],
    "Unequality": UFUNCS["not_equal"],
    "StrictLessThan": UFUNCS["less"],
    "LessThan": UFUNCS["less_equal"],
    "StrictGreaterThan": UFUNCS["greater"],
    "GreaterThan": UFUNCS["greater_equal"],
    "BooleanTrue": all_of,
    "BooleanFalse": any_of,
    "And": all_of,
    "Or": any_of,
    "Xor": _fold("logical_xor"),
    "Not": UFUNCS["logical_not"],
    "Implies": Constraint.implies,
    "ExprCondPair": lambda value, test: (value, test),
}

# What SymPy may have assumed of a symbol while it simplified, and so must hold.
ASSUMPTIONS = {
    "is_positive": operator.gt,
    "is_negative": operator.lt,
    "is_nonnegative": operator.ge,
    "is_nonpositive": operator.le,
    "is_nonzero": operator.ne,
}
UNENFORCED = [
    "prime",
    "composite",
    "noninteger",
    "irrational",
    "transcendental",
    "imaginary",
    "zero",
]


def from_sympy(
    relations: Any, bounds: Mapping[Any, Any], *, minimize: Any = None, maximize: Any = None
) -> Model:
    """A model from SymPy, with its fractions and `pi` kept exact.

    `relations` is one relation or several; a plain expression is to be zero. `bounds` maps each
    symbol to its `(lo, hi)`. A symbol that is declared `integer` takes whole values, and one that
    is `positive` or the like keeps that sign. A solution can be indexed by the symbols.
    """
    import sympy

    model, reader = Model(), _Reader(sympy)
    if len({str(symbol) for symbol in bounds}) < len(bounds):
        raise mistake("two of the symbols have the same name")
    for symbol, ends in bounds.items():
        reader.declare(model, symbol, ends)
    is_list = isinstance(relations, Iterable) and not isinstance(relations, str)
    for relation in relations if is_list else [relations]:
        if isinstance(relation, bool):
            raise TypeError("in SymPy `a == b` is `True` or `False`: write `sympy.Eq(a, b)`")
        read = reader.read(relation)
        model.add(read if isinstance(read, Constraint) else UFUNCS["equal"](read, 0))
    if minimize is not None:
        model.minimize(reader.read(minimize))
    if maximize is not None:
        model.maximize(reader.read(maximize))
    return model


class _Reader:
    def __init__(self, sympy: Any) -> None:
        self.sympy = sympy
        self.known: dict[Any, Any] = {}

    def declare(self, model: Model, symbol: Any, ends: Any) -> None:
        if not isinstance(symbol, self.sympy.Symbol):
            raise TypeError(f"the keys of `bounds` are SymPy's symbols, and {symbol!r} is none")
        unenforced = [name for name in UNENFORCED if getattr(symbol, f"is_{name}")]
        if unenforced or (symbol.is_algebraic and not symbol.is_integer):
            raise mistake(f"`{symbol}` has an assumption that no constraint can state")
        lo, hi = (self.read(end) if isinstance(end, self.sympy.Basic) else end for end in ends)
        variable: Var = (model.int if symbol.is_integer else model.var)(symbol.name, lo, hi)
        self.known[symbol] = variable
        signs = [test for name, test in ASSUMPTIONS.items() if getattr(symbol, name)]
        model.add(test(variable, 0) for test in signs[:1])
        if symbol.is_even or symbol.is_odd:
            model.add(variable % 2 == int(bool(symbol.is_odd)))

    def read(self, formula: Any) -> Any:
        # With `strict`, a string is refused and never evaluated.
        formula = self.sympy.sympify(formula, strict=True)
        if formula not in self.known:
            self.known[formula] = self._convert(formula)
        return self.known[formula]

    def _convert(self, formula: Any) -> Any:
        kind = type(formula).__name__
        if formula.is_Rational or formula.is_Float:
            exact = self.sympy.Rational(formula)
            return int(exact.p) if exact.q == 1 else Fraction(int(exact.p), int(exact.q))
        if formula.is_Symbol:
            raise mistake(f"the symbol `{formula}` has no bounds; for none, give `(None, None)`")
        is_sympys_own = not isinstance(formula, self.sympy.core.function.AppliedUndef)
        if not is_sympys_own or (kind not in OPERATIONS and kind != "Piecewise"):
            raise mistake(f"`{kind}` is not supported, in `{formula}`")
        operands = [self.read(operand) for operand in formula.args]
        return _piecewise(operands) if kind == "Piecewise" else OPERATIONS[kind](*operands)


def _piecewise(cases: list[tuple[Any, Any]]) -> Expr:
    # Where no case holds, it is undefined.
    result = ln(-1)
    for value, test in reversed(cases):
        result = select(condition(test), value, result)
    return result
