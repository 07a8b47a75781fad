"""Roots and minima of ordinary functions, for those who come from SciPy."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, Unpack

import numpy as np
from numpy.typing import NDArray

from ._answer import Answer
from ._array import Array, elements
from ._errors import mistake
from ._formula import Constraint, Expr, Var, operand
from ._model import Model
from ._search import Options
from ._waiting import Watcher

Bounds: TypeAlias = Sequence[Any] | NDArray[Any]


def roots(
    function: Callable[..., object],
    bounds: Bounds,
    args: Sequence[object] = (),
    *,
    progress: Watcher = False,
    **options: Unpack[Options],
) -> Answer:
    """Finds every point within `bounds` at which all that `function` returns is zero.

    `bounds` has a pair `(lo, hi)` for each unknown, in which `None` means no bound. `function` is
    called once, as `function(x, *args)`, on an array of symbols. If `bounds` is one pair, `x` is
    one symbol. It may use NumPy, but cannot branch on `x` with `if`: use `np.where`. Among its
    results may be constraints, such as `x[0] <= x[1]`.

    >>> roots(lambda x: x**2 - 2, (-5, 5)).midpoints().round(6).tolist()
    [[-1.414214], [1.414214]]
    """
    model, x = _unknowns(bounds)
    results = list(elements(_returned(function(x, *args))))
    model.add(
        one if isinstance(one, Constraint) else Constraint("==", (operand(one), 0))
        for one in results
    )
    return model.solve(progress=progress, **options)


def minimize(
    function: Callable[..., Any],
    bounds: Bounds,
    args: Sequence[object] = (),
    *,
    constraints: Callable[..., object] | None = None,
    progress: Watcher = False,
    **options: Unpack[Options],
) -> Answer:
    """Finds the global minimum of `function` within `bounds`. Both are as for `roots`.

    `constraints` is called as `function` is, and returns constraints such as `[x[0] + x[1] <= 1]`.

    >>> answer = minimize(lambda x: (x[0] - 1)**2 + np.cos(x[1]), [(-5, 5), (0, 5)])
    >>> -1 in answer.objective, answer.best.mid.round(2).tolist()
    (True, [1.0, 3.14])
    """
    model, x = _unknowns(bounds)
    # Either function may change the array that it is given.
    own: Var | Array = x.copy() if isinstance(x, Array) else x
    model.minimize(_returned(function(own, *args)))
    if constraints is not None:
        if not callable(constraints):
            raise TypeError("`constraints` is a function, such as `lambda x: [x[0] + x[1] <= 1]`")
        model.add(_returned(constraints(x, *args)))
    return model.solve(progress=progress, **options)


def _returned(result: Any) -> Any:
    if result is None:
        raise TypeError("the function returned `None`: is its `return` missing?")
    return result


def _unknowns(bounds: Any) -> tuple[Model, Var | Array]:
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
    model, ends = Model(), np.array(bounds, dtype=object)
    is_flat = all(end is None or np.isscalar(end) or isinstance(end, Expr) for end in ends.flat)
    if ends.shape == (2,) and is_flat:
        return model, model.var("x", *ends)
    if ends.ndim != 2 or ends.shape[1] != 2:
        raise mistake("`bounds` is no starting point: give a pair `(lo, hi)` for each unknown")
    return model, model.vars("x", len(ends), ends[:, 0], ends[:, 1])
