"""A rigorous constraint solver: every solution, each in a tiny box with a proof.

`roots` and `minimize` take ordinary functions that use NumPy. `Model` has named variables, whole
numbers, logic, tables, quantifiers and parameters, and reads model files.

>>> import numpy as np
>>> answer = roots(lambda p: [p[0]**2 + p[1]**2 - 1, np.exp(p[0]) - 2*p[1]], [(-2, 2), (-2, 2)])
>>> answer.status, [solution.proof for solution in answer.solutions]
(<Status.COMPLETE: 'complete'>, [<Proof.UNIQUE: 'unique'>, <Proof.UNIQUE: 'unique'>])
"""

from . import _native
from ._answer import Answer, Component, Status
from ._array import Array, array
from ._conflict import Conflict, Origin
from ._errors import (
    Error,
    FileError,
    InternalError,
    Interrupted,
    ModelError,
    OptionError,
    SolverWarning,
    UndecidedError,
    UnknownNameError,
)
from ._formula import Constraint, Expr, Param, Var, pi
from ._functions import minimize, roots
from ._logic import all_different, all_of, any_of, exists, forall
from ._model import Model
from ._native import Interval
from ._relation import Relation
from ._search import Options, Search
from ._solution import Proof, Solution
from ._special import erf, erfc, gamma, ln_gamma
from ._sympy import from_sympy
from ._waiting import Progress

__version__: str = _native.VERSION

__all__ = [
    "Answer",
    "Array",
    "Component",
    "Conflict",
    "Constraint",
    "Error",
    "Expr",
    "FileError",
    "InternalError",
    "Interrupted",
    "Interval",
    "Model",
    "ModelError",
    "OptionError",
    "Options",
    "Origin",
    "Param",
    "Progress",
    "Proof",
    "Relation",
    "Search",
    "Solution",
    "SolverWarning",
    "Status",
    "UndecidedError",
    "UnknownNameError",
    "Var",
    "all_different",
    "all_of",
    "any_of",
    "array",
    "erf",
    "erfc",
    "exists",
    "forall",
    "from_sympy",
    "gamma",
    "ln_gamma",
    "minimize",
    "pi",
    "roots",
]

# Tracebacks and pickles then name the classes as users do, and not by private modules.
for _name in __all__:
    if isinstance(globals()[_name], type) and _name != "Interval":
        globals()[_name].__module__ = __name__
