"""A compiled model with the steps that built it, from which it can be built again.

That is how a model is pickled, and how a step with a mistake in it is taken back.
"""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from . import _native
from ._errors import FileError
from ._logic import new_identity
from ._waiting import wait

# Of the form in which a model is pickled. Later releases go on reading each, so the functions and
# the classes that a pickle names must keep their names.
VERSION = 1


class Step(NamedTuple):
    """A call of a method of the compiled model, in one run of declarations."""

    run: int
    method: str
    arguments: tuple[Any, ...]


class Source(NamedTuple):
    """A model file as it was when it was read, and the files beside it that name its variables."""

    run: int
    name: str
    content: bytes
    beside: dict[str, bytes]
    format: str | None
    constants: list[tuple[str, str]]

    def read(self) -> _native.Model:
        """The model in it."""
        if not self.beside:
            return self.read_as(self.name, self.content)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, Path(self.name).name)
            for suffix, content in {path.suffix: self.content, **self.beside}.items():
                path.with_suffix(suffix).write_bytes(content)
            return self.read_as(str(path), None)

    def read_as(self, name: str, content: bytes | None) -> _native.Model:
        """The model in `content` or, without that, in the file `name` and those beside it."""
        return wait(_native.read(self.run, name, content, self.format, self.constants))


class History(NamedTuple):
    """The last step and those before it, so that a copy of a model shares them."""

    step: Step
    earlier: History | None


@dataclass
class State:
    """All that there is to a model."""

    native: _native.Model
    run: int
    source: Source | None = None
    history: History | None = None
    settings: dict[str, _native.Interval] = field(default_factory=dict)

    @staticmethod
    def empty() -> State:
        """That of a model with nothing in it."""
        run = new_identity()
        return State(_native.Model(run), run)

    def copy(self) -> State:
        """A copy, whose new variables will be its own. It takes no time until one is changed."""
        run = new_identity()
        return replace(self, native=self.native.copy(run), run=run, settings=dict(self.settings))

    def take(self, method: str, *arguments: Any) -> None:
        """Takes a step, or leaves the model as it was."""
        try:
            getattr(self.native, method)(*arguments)
            self.history = History(Step(self.run, method, arguments), self.history)
        except BaseException as error:
            # Ctrl-C may come between the step and its record.
            if self.native.is_broken() or isinstance(error, KeyboardInterrupt):
                self._rebuild()
            raise

    def rewind(self, history: History | None) -> None:
        """Takes back the steps since it had this history."""
        if self.history is not history:
            self.history = history
            self._rebuild()

    def set_param(self, name: str, value: _native.Interval) -> None:
        """Only the last value is kept, so that a long sweep leaves no long history."""
        self.native.set_param(name, value)
        self.settings[name] = value

    def _steps(self) -> list[Step]:
        def backwards(history: History | None) -> Iterator[Step]:
            while history:
                step, history = history
                yield step

        return list(backwards(self.history))[::-1]

    def _rebuild(self) -> None:
        native = self.source.read() if self.source else _native.Model(self.run)
        for step in self._steps():
            native = native.copy(step.run)
            getattr(native, step.method)(*step.arguments)
        for name, value in self.settings.items():
            native.set_param(name, value)
        self.native = native.copy(self.run)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (VERSION, self.source, self._steps(), self.settings)


def _restore(version: int, *stored: Any) -> State:
    if version != VERSION:
        raise FileError("a later release of the package pickled this model")
    state = State.empty()
    state.source, steps, state.settings = stored
    for step in steps:
        state.history = History(step, state.history)
    state._rebuild()
    return state
