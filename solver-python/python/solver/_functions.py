"""Roots and minima of ordinary functions, for those who come from SciPy."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, Unpack

import numpy as np
from numpy.typing import NDArray

from ._answer import Answer
from ._array import Array, elements
from ._errors import mistake, warn
from ._formula import Condition, Constraint, operand
from ._model import Model
from ._search import Options
from ._waiting import Watcher

Bounds: TypeAlias = Sequence[Any] | NDArray[Any]


def roots(
    function: Callable[..., object],
    bounds: Bounds,
    args: object = (),
    *,
    progress: Watcher = False,
    **options: Unpack[Options],
) -> Answer:
    """Finds every point within `bounds` at which all that `function` returns is zero.

    `bounds` has a pair `(lo, hi)` for each unknown, in which `None` means no bound. `function` is
    called once, as `function(x, *args)`, on an array of symbols. It may use NumPy, but cannot
    branch on `x` with `if`: use `np.where`. Among its results may be constraints, such as
    `x[0] <= x[1]`. The keyword arguments are those of `Options`.

    >>> roots(lambda x: x**2 - 2, [(-5, 5)]).midpoints().round(6).tolist()
    [[-1.414214], [1.414214]]
    """
    model, x = _unknowns(bounds)
    results = list(elements(_returned(function(x, *_tuple(args)))))
    equations = [operand(one) for one in results if not isinstance(one, Condition)]
    model.add(
        [Constraint("==", (side, 0)) for side in equations],
        [one for one in results if isinstance(one, Condition)],
    )
    answer = model.solve(progress=progress, **options)
    sizes = f"there are {len(equations)} equations for {len(x)} unknowns"
    if len(equations) > len(x) and answer.status == "complete" and not answer.counts:
        warn(
            f"{sizes}, and they have no exact common root. If their numbers are rounded or "
            "measured, drop the extra equations, give a `tolerance`, or `minimize` their squares"
        )
    elif len(equations) == len(results) < len(x) and answer.is_set:
        warn(f"{sizes}, so the boxes cover a set of roots: is an equation missing?")
    return answer


def minimize(
    function: Callable[..., Any],
    bounds: Bounds,
    args: object = (),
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
    model.minimize(_returned(function(x.copy(), *_tuple(args))))
    if constraints is not None:
        if not callable(constraints):
            raise TypeError("`constraints` is a function, such as `lambda x: [x[0] + x[1] <= 1]`")
        model.add(_returned(constraints(x, *_tuple(args))))
    return model.solve(progress=progress, **options)


def _returned(result: Any) -> Any:
    if result is None:
        raise TypeError("the function returned `None`: is its `return` missing?")
    return result


def _tuple(args: object) -> tuple[object, ...]:
    """As in SciPy, anything but a tuple is one argument."""
    return args if isinstance(args, tuple) else (args,)


def _unknowns(bounds: Any) -> tuple[Model, Array]:
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
    ends = np.array(bounds, dtype=object)
    advice = "give a list with a pair `(lo, hi)` for each unknown, such as `[(-5, 5)]` for one"
    if ends.ndim < 2:
        raise mistake(f"`bounds` is no starting point: {advice}")
    # With two unknowns, the `(lower, upper)` of `least_squares` has the shape of two pairs.
    is_lower_and_upper = isinstance(bounds, tuple) and not isinstance(bounds[0], tuple)
    if ends.shape[1:] != (2,) or (is_lower_and_upper and len(bounds) == 2):
        raise mistake(f"`bounds` is not `(lower, upper)`: {advice}")
    model = Model()
    return model, model.vars("x", len(ends), ends[:, 0], ends[:, 1])
