"""`Model`, and all that can be asked of one."""

from __future__ import annotations

import errno
import math
import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self, Unpack

from . import _native
from ._answer import Answer, File
from ._building import Building, enclosure
from ._conflict import Conflict, Origin
from ._errors import FileError, Interrupted, OptionError, warn
from ._formula import Number, Param
from ._logic import new_identity
from ._native import Interval
from ._search import Options, Search
from ._solution import Solved
from ._state import Source, State
from ._waiting import STOP_SECONDS, Watcher, wait

# One byte more than the readers take, so that they refuse a larger file before it fills memory.
FILE_BYTES = (256 << 20) + 1
# A mistyped count would otherwise fill memory with names before the search could refuse it.
MOST_PARTS = 1_000_000


class _Parse(staticmethod):  # type: ignore[type-arg]
    """`Model.parse(text)` makes a model from the solver's own notation, and returns it.

    On a model, `model.parse(text)` adds to that one, and returns it.
    """

    def __get__(self, model: Any, owner: Any = None) -> Callable[[str], Model]:
        def parse(text: str) -> Model:
            if not isinstance(text, str):
                raise TypeError("`parse` takes a text; for a file, use `Model.read`")
            target: Model = owner() if model is None else model
            target.add(text)
            return target

        parse.__doc__ = self.__doc__
        return parse


class Model(Building):
    """Variables, the constraints on them, and perhaps an objective.

    >>> model = Model()
    >>> x, y = model.var("x", -10, 10), model.var("y", -10, 10)
    >>> model.add(x**2 + y**2 == 25, y == x + 1)
    >>> model.solve().midpoints().round(9).tolist()
    [[-4.0, -3.0], [3.0, 4.0]]

    A mistake raises `ModelError` at once, and leaves the model as it was.
    """

    if TYPE_CHECKING:

        @staticmethod
        def parse(text: str) -> Model:
            """Makes a model from the solver's own notation, or adds that to this model."""

    else:
        parse = _Parse(None)

    @classmethod
    def read(
        cls,
        path: File,
        *,
        format: Literal["model", "minibex", "realpaver", "nl"] | None = None,
        constants: Mapping[str, Number | str] | None = None,
    ) -> Self:
        """Reads a `.model`, Minibex (`.bch`, `.mbx`), RealPaver (`.rp`) or AMPL (`.nl`) file.

        `format` is for a file whose extension does not tell. `constants` replace the file's own,
        as the command's `--set` does. Each is read as it prints, so `0.1` is one tenth.
        """
        path = Path(path)
        is_nl = format == "nl" or (format is None and path.suffix.lower() == ".nl")
        lists = [path.with_suffix(suffix) for suffix in (".col", ".row") if is_nl]
        beside = {own.suffix: _content(own) for own in lists if own.is_file()}
        values = [(name, str(value)) for name, value in (constants or {}).items()]
        source = Source(new_identity(), str(path), _content(path), beside, format, values)
        # With those lists, only the file's own path gives both their names and its own.
        native = source.read_as(source.name, None if beside else source.content)
        model = cls()
        model._adopt(State(native, source.run, source))
        return model

    def solve(
        self,
        *,
        progress: Watcher = False,
        checkpoint: File | None = None,
        checkpoint_interval: float = 60,
        resume: File | bool = False,
        **options: Unpack[Options],
    ) -> Answer:
        """Finds every solution, or the optimum if the model has an objective. See `Options`.

        `progress=True` shows a line on standard error, and a function is called with a `Progress`
        a few times a second. Ctrl-C raises `KeyboardInterrupt`; see `Interrupted`.

        The search is saved in the file `checkpoint`, at intervals and when it stops. `resume=True`
        goes on from that file if it exists, and `resume=path` goes on from another.
        """
        source, solved = _resumed(checkpoint, resume), Solved(self._state.copy())

        def answer(result: tuple[_native.Answer, str | None]) -> Answer:
            if result[1]:
                warn(f"the last checkpoint was not saved: {result[1]}")
            return Answer(result[0], solved)

        job = _native.solve(solved.model(), options, source, checkpoint, checkpoint_interval)
        # A checkpoint is worth waiting for, and a second Ctrl-C ends the wait.
        patience = STOP_SECONDS if checkpoint is None else math.inf
        return answer(
            wait(job, progress, salvage=lambda own: Interrupted(answer(own)), patience=patience)
        )

    def search(self, *, progress: Watcher = False, **options: Unpack[Options]) -> Search:
        """Starts a search that yields each solution when it is found."""
        solved = Solved(self._state.copy())
        return Search(wait(_native.Stream.open(solved.model(), options)), solved, progress)

    def sweep(
        self, values: Mapping[Param | str, Iterable[Number | Interval]], **options: Unpack[Options]
    ) -> list[Answer]:
        """Solves for each value of some parameters, as in `model.sweep({load: [1, 2, 3]})`.

        Several parameters change together, and need equally many values. For small steps, this is
        several times as fast as `set_param` and `solve` in a loop. The model stays as it is.
        """
        names = [self._name_of(parameter) for parameter in values]
        columns = [[enclosure(value) for value in column] for column in values.values()]
        if len({len(column) for column in columns}) != 1:
            raise OptionError("a sweep takes one or more parameters, with equally many values")
        rows, state = list(zip(*columns, strict=True)), self._state.copy()

        def answers(natives: list[_native.Answer]) -> list[Answer]:
            settings = (dict(zip(names, row, strict=True)) for row in rows)
            return [Answer(a, Solved(state, s)) for a, s in zip(natives, settings, strict=False)]

        job = _native.sweep(state.native, options, names, rows)
        return answers(wait(job, salvage=lambda own: Interrupted(*answers(own))) if rows else [])

    def count(self, **options: Unpack[Options]) -> int:
        """Counts the solutions. It raises `UndecidedError` unless each is proved `unique`."""
        return wait(_native.count(self._state.native, options))

    def why(self, **options: Unpack[Options]) -> Conflict | None:
        """Finds constraints that cannot hold together. It is `None` if the model is not refuted."""
        found = wait(_native.why(self._state.native, options))
        if found is None:
            return None
        origins = [Origin(text, filename, lineno) for text, (filename, lineno, _) in found[0]]
        return Conflict(origins, found[1], [dict(case) for case in found[2]])

    def narrow(self) -> dict[str, list[Interval]] | None:
        """The pieces of each variable's range that propagation leaves, with no search.

        It is `None` if that proves that there is no solution.
        """
        domains = wait(_native.narrow(self._state.native))
        names = (variable.name for variable in self._variables)
        return None if domains is None else dict(zip(names, domains, strict=True))

    def explain(self) -> str:
        """Each constraint simplified, with its primitives and its derivatives."""
        return self._state.native.explain()

    def split(self, parts: int, into: File, **options: Unpack[Options]) -> list[Path]:
        """Cuts the search into checkpoints of similar work in the folder `into`, and lists them.

        Run each anywhere by `solve(checkpoint=part, resume=True)`, and then `merge` them.
        """
        if not 1 <= parts <= MOST_PARTS:
            raise OptionError(f"a search cannot be split into {parts} parts")
        files = [Path(into, f"part-{number + 1}.checkpoint") for number in range(parts)]
        for file in files:
            _refuse_to_replace(file, "remove the old parts, or choose another folder")
        Path(into).mkdir(parents=True, exist_ok=True)
        wait(_native.split(self._state.native, options, files))
        return files

    def merge(self, parts: Iterable[File], **options: Unpack[Options]) -> Answer:
        """Joins the parts of a split search. What unfinished parts would cover is pending."""
        solved = Solved(self._state.copy())
        files = [parts] if isinstance(parts, str | os.PathLike) else list(parts)
        native, lacking = wait(_native.merge(solved.model(), options, files))
        if lacking is not None:
            warn(f"the answer is not complete, as parts are missing or unfinished: {lacking}")
        return Answer(native, solved)

    def copy(self) -> Self:
        """A copy. The variables so far belong to both models, and later ones to one only."""
        model = type(self).__new__(type(self))
        model.__setstate__(self._state)
        return model

    def __repr__(self) -> str:
        native = self._state.native
        sizes = f"variables: {len(self._variables)}, constraints: {native.constraint_count()}"
        return f"<Model {sizes}{f', {native.goal()}' if native.goal() else ''}>"


def _content(path: Path) -> bytes:
    with path.open("rb") as file:
        content = file.read(FILE_BYTES)
    if len(content) == FILE_BYTES:
        raise FileError(f"cannot read {path}: it is over the limit of {FILE_BYTES >> 20} MB")
    return content


def _refuse_to_replace(path: File, advice: str) -> None:
    if os.path.lexists(path):
        raise FileExistsError(errno.EEXIST, f"it exists; {advice}", os.fspath(path))


def _resumed(checkpoint: File | None, resume: File | bool) -> File | None:
    """The checkpoint to go on from. No other search's checkpoint is ever replaced."""
    if checkpoint is None:
        if resume is True:
            raise OptionError("`resume=True` needs a `checkpoint`; or give `resume` the file")
        return resume or None
    if resume is True:
        return checkpoint if os.path.lexists(checkpoint) else None
    if not (resume and os.path.realpath(resume) == os.path.realpath(checkpoint)):
        _refuse_to_replace(checkpoint, "go on from it with `resume=True`, or remove it")
    return resume or None
