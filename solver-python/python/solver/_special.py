"""The functions that NumPy lacks. Those of `scipy.special` work on expressions too."""

from typing import Any

from ._array import elementwise
from ._formula import function


def erf(x: Any) -> Any:
    """The error function, of an expression or of each in an array."""
    return elementwise(function("erf"), x)


def erfc(x: Any) -> Any:
    """`1 - erf(x)`, which keeps its digits for a large `x`."""
    return elementwise(function("erfc"), x)


def gamma(x: Any) -> Any:
    """The gamma function. It is undefined unless `x` is positive."""
    return elementwise(function("gamma"), x)


def ln_gamma(x: Any) -> Any:
    """The natural logarithm of the gamma function. It is undefined unless `x` is positive."""
    return elementwise(function("ln_gamma"), x)
