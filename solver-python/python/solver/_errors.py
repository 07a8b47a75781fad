"""The package's exceptions and warnings."""

from __future__ import annotations

import sys
import warnings
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from ._answer import Answer

Place: TypeAlias = tuple[str | None, int, int]
Caller: TypeAlias = tuple[str, int]


class Error(Exception):
    """The base of the package's own exceptions.

    `message` is the cause. `filename`, `lineno` and `column` say where it is: in your Python
    source, in a model file, or in a text, which has no `filename`. They are `None` if it has no
    place.
    """

    filename: str | None
    lineno: int | None
    column: int | None

    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(message, place)
        self.message = message
        self.filename, self.lineno, self.column = place or (None, None, None)

    def __str__(self) -> str:
        if self.lineno is None:
            return self.message
        column = f":{self.column}" if self.column != 1 else ""
        return f"{self.filename or '<text>'}:{self.lineno}{column}: {self.message}"


class ModelError(Error, ValueError):
    """A mistake in a model. The step that raised it has left the model unchanged."""


class UnknownNameError(Error, KeyError):
    """No variable has this name."""


class OptionError(Error, ValueError):
    """A setting makes no sense, or does not go with the model."""


class FileError(Error, ValueError):
    """A file is not what it should be. One that cannot be opened raises `OSError` instead."""


class UndecidedError(Error):
    """An exact count was asked for, and the search could not decide it."""


class InternalError(Error, RuntimeError):
    """A fault in the solver itself. Please report it, with the model."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a search. `answer` holds what it had found, and what was still pending.

    After a sweep, `answers` has one for each value that was begun, and `answer` is the last.
    """

    def __init__(self, *answers: Answer) -> None:
        super().__init__()
        self.answers = list(answers)
        self.answer = answers[-1]


class SolverWarning(UserWarning):
    """Something is doubtful, but is no mistake."""


def outside() -> tuple[Caller, int]:
    """The nearest line on the stack that is not of this package, and its level for a warning."""
    frame, level = sys._getframe(1), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    # A file's name need not be valid Unicode, and Rust's strings must be.
    return (frame.f_code.co_filename.encode(errors="replace").decode(), frame.f_lineno), level


def mistake(message: str) -> ModelError:
    """An error at the user's own line."""
    return ModelError(message, (*outside()[0], 1))


def unknown_name(name: str) -> UnknownNameError:
    """The error for a name that no variable has."""
    return UnknownNameError(f"the model has no variable `{name}`")


def warn(message: str) -> None:
    """Warns at the user's own line."""
    warnings.warn(message, SolverWarning, stacklevel=outside()[1])
