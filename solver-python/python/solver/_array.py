"""Arrays of expressions, and NumPy's protocols for them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from ._formula import Arithmetic, operand
from ._ufuncs import UFUNCS, select

# What a reduction of no elements gives.
IDENTITIES = {"add": 0, "multiply": 1, "logical_and": True, "logical_or": False}


class Array(np.ndarray[Any, np.dtype[Any]]):
    """A NumPy array of expressions or constraints.

    Indexing, slicing, `@`, NumPy's functions and comparisons work on it, element by element.
    """

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return apply_ufunc(ufunc, method, inputs, options)

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        return apply_function(function, arguments, options)

    def dot(self, other: Any, out: Any = None) -> Any:
        """As `np.dot`."""
        return np.dot(self, other, out)


def array(items: object) -> Array:
    """An `Array` of these expressions, numbers or constraints, which may be in nested lists."""
    return np.array(items, dtype=object).view(Array)


def elements(items: object) -> Iterator[object]:
    """What is in nested lists, arrays and generators, in order. A string is one element."""
    if isinstance(items, np.ndarray):
        items = items.ravel().tolist()
    if isinstance(items, list | tuple | Iterator | set | range):
        for item in items:
            yield from elements(item)
    else:
        yield items


def _plain(value: object) -> Any:
    """`value` as something that NumPy will not hand back to us."""
    if isinstance(value, Array):
        return value.view(np.ndarray)
    if isinstance(value, Arithmetic):
        holder = np.empty((), dtype=object)
        holder[()] = value
        return holder
    return value


def _wrapped(result: Any) -> Any:
    if type(result) is np.ndarray and result.dtype == object:
        return result.view(Array) if result.ndim else result[()]
    return type(result)(map(_wrapped, result)) if type(result) in (list, tuple) else result


def elementwise(function: Callable[..., Any], *inputs: object) -> Any:
    """`function` of single expressions, applied to arrays of them as a ufunc is."""
    return _wrapped(np.frompyfunc(function, len(inputs), 1)(*map(_plain, inputs)))


def _exact(value: Any) -> Any:
    """For NumPy's own products, which join objects by their operators: a `Fraction` times a float
    would be rounded.
    """

    def lifted(one: object) -> object:
        return operand(one) if isinstance(one, Fraction | Decimal) else one

    is_array = isinstance(value, np.ndarray | list | tuple)
    return np.frompyfunc(lifted, 1, 1)(np.asarray(value)) if is_array else _plain(value)


def apply_ufunc(ufunc: np.ufunc, method: str, inputs: tuple[Any, ...], options: Any) -> Any:
    """Calls `ufunc`, or one of its methods such as `reduce`, on expressions."""
    name = ufunc.__name__
    options.pop("dtype", None)
    if "out" in options:
        if any(out.dtype != object for out in options["out"]):
            raise TypeError("an array of floats cannot hold expressions: write `a = a + x`")
        options["out"] = tuple(map(_plain, options["out"]))
    if name == "matmul":
        return _wrapped(np.matmul(*map(_exact, inputs), **options))
    if name not in UFUNCS:
        raise TypeError(f"`{name}` cannot be applied to an expression")
    is_scalar = all(isinstance(one, Arithmetic | int | float) for one in inputs)
    if is_scalar and method == "__call__" and not options:
        return UFUNCS[name](*inputs)
    each = np.frompyfunc(UFUNCS[name], ufunc.nin, 1, identity=IDENTITIES.get(name))
    return _wrapped(getattr(each, method)(*map(_plain, inputs), **options))


def _where(test: Any, *branches: Any) -> Any:
    def choose(test: object, then: Any, otherwise: Any) -> Any:
        if isinstance(test, bool | np.bool_):
            return then if test else otherwise
        return select(test, then, otherwise)

    if len(branches) != 2:
        raise TypeError("`np.where` needs both branches, as in `np.where(x > 0, a, b)`")
    return elementwise(choose, test, *branches)


def _norm(x: Any, ord: float | None = None, axis: Any = None, keepdims: bool = False) -> Any:
    sizes = array(x)
    if ord is not None and sizes.ndim > 1 and not isinstance(axis, int):
        raise TypeError("of a matrix of expressions, only the default norm can be taken")
    if ord == np.inf:
        return np.max(abs(sizes), axis=axis, keepdims=keepdims)
    if ord == 1:
        return np.sum(abs(sizes), axis=axis, keepdims=keepdims)
    if ord in (None, 2):
        return np.sqrt(np.sum(sizes**2, axis=axis, keepdims=keepdims))
    raise TypeError("the norm of expressions must be of order 1, 2 or `np.inf`")


def _clip(x: Any, a_min: Any = None, a_max: Any = None) -> Any:
    x = x if a_min is None else np.maximum(x, a_min)
    return x if a_max is None else np.minimum(x, a_max)


def _det(a: Any) -> Any:
    """By minors, since elimination would divide by pivots that may be zero."""
    matrix = array(a)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise TypeError("`np.linalg.det` takes one square matrix of expressions")
    # The minor of the first rows, for each set of as many columns.
    minors: dict[frozenset[int], Any] = {frozenset(): 1}
    for row in matrix:
        larger: dict[frozenset[int], Any] = {}
        for columns, minor in minors.items():
            for column in set(range(len(row))) - columns:
                join = "subtract" if sum(other > column for other in columns) % 2 else "add"
                term = UFUNCS["multiply"](row[column], minor)
                larger[columns | {column}] = UFUNCS[join](larger.get(columns | {column}, 0), term)
        minors = larger
    return minors.popitem()[1]


# NumPy's own versions of these would ask for truth values or for floats.
REPLACEMENTS: dict[Any, Callable[..., Any]] = {
    np.where: _where,
    np.clip: _clip,
    np.linalg.norm: _norm,
    np.linalg.det: _det,
}
PRODUCTS = {np.dot, np.vdot, np.inner, np.tensordot, np.convolve, np.correlate, np.cross, np.outer}


def apply_function(function: Any, arguments: tuple[Any, ...], options: Any) -> Any:
    """Calls one of NumPy's functions that is no ufunc, such as `np.sum` or `np.concatenate`."""
    if function in REPLACEMENTS:
        return _wrapped(REPLACEMENTS[function](*arguments, **options))
    if function.__module__ == "numpy.linalg" and function.__name__ in ("solve", "inv"):
        raise TypeError(
            f"`np.linalg.{function.__name__}` cannot be applied to expressions: declare variables "
            "for its result `x`, and add the constraint `a @ x == b`"
        )
    if function in PRODUCTS:
        arguments = tuple(map(_exact, arguments[:2])) + arguments[2:]
    # This is how an array with no protocol of its own would be treated.
    plain = np.empty(0)
    return _wrapped(plain.__array_function__(function, (np.ndarray,), arguments, options))
