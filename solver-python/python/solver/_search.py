"""The options of a search, and a search that hands out its solutions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Self, TypedDict

from . import _native
from ._answer import Answer
from ._errors import Interrupted
from ._solution import Solution, Solved
from ._waiting import Watcher, wait


class Options(TypedDict, total=False):
    """The keyword arguments that every search takes. `None` keeps the default."""

    precision: float | None
    """A side this narrow is not split. By default roots are told apart to about eight digits."""
    gap: float | None
    """Stop optimising when the bounds differ by this share of their size (1e-6)."""
    absolute_gap: float | None
    """Stop optimising when the bounds differ by this much (1e-9)."""
    tolerance: float | None
    """Loosen each equation to `abs(left - right) <= tolerance` (0)."""
    timeout: float | None
    """Stop after this many seconds."""
    max_memory: int | None
    """Stop when the boxes take this many bytes."""
    max_solutions: int | None
    """Stop once this many solutions are found."""
    first: bool | None
    """Stop at the first solution."""
    sample: int | None
    """Answer with this many proved points, spread over the solutions."""
    all_optima: bool | None
    """Answer with boxes that hold every global optimum, in place of one best point."""
    threads: int | None
    """How many threads to use (all cores). The answer is the same for any number."""
    merge: bool | None
    """Report neighbouring unknown boxes as one (true)."""
    holes: bool | None
    """Keep the holes that propagation finds (true with logic or whole numbers)."""
    contractors: Sequence[str] | None
    """Narrow by just these, as the command's `--contractors` does."""
    without: Sequence[str] | None
    """Switch these techniques off, as the command's `--without` does."""


class Search:
    """A search under way. As an iterator it gives each solution when it is found, unsorted.

    With an objective it gives each better point. It works only while you wait for the next, though
    its timeout counts all the time.
    """

    def __init__(self, stream: _native.Stream, solved: Solved, progress: Watcher) -> None:
        self._stream = stream
        self._solved = solved
        self._progress = progress
        self._answer: Answer | None = None

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Solution:
        while not (taken := self._stream.take()):
            wait(self._stream.search_on(), self._progress)
        if taken[0] is None:
            raise StopIteration
        return Solution(taken[0], self._solved)

    def cancel(self) -> None:
        """Stops the search, from any thread. What is left will be pending in its answer."""
        self._stream.cancel()

    def finish(self) -> Answer:
        """Runs to the end. The answer counts the solutions handed out, and lists only the rest."""

        def keep(native: _native.Answer) -> Answer:
            self._answer = Answer(native, self._solved)
            return self._answer

        return self._answer or keep(
            wait(self._stream.finish(), self._progress, salvage=lambda own: Interrupted(keep(own)))
        )
