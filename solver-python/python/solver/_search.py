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
    """The keyword arguments that every search takes. `None` keeps the default.

    precision: A side this narrow is not split. By default roots are told apart to about eight
        digits.
    gap: Stop optimising when the bounds differ by this share of their size (1e-6).
    absolute_gap: Stop optimising when the bounds differ by this much (1e-9).
    tolerance: Loosen each equation to `abs(left - right) <= tolerance` (0).
    timeout: Stop after this many seconds.
    max_memory: Stop when the boxes take this many bytes.
    max_solutions: Stop once this many solutions are found.
    first: Stop at the first solution.
    sample: Answer with this many proved points, spread over the solutions.
    all_optima: Answer with boxes that hold every global optimum, in place of one best point.
    threads: How many threads to use (all cores). The answer is the same for any number.
    merge: Report neighbouring unknown boxes as one (true).
    holes: Keep the holes that propagation finds (true with logic or whole numbers).
    contractors: Narrow by just these, as the command's `--contractors` does.
    without: Switch these techniques off, as the command's `--without` does.
    """

    precision: float | None
    gap: float | None
    absolute_gap: float | None
    tolerance: float | None
    timeout: float | None
    max_memory: int | None
    max_solutions: int | None
    first: bool | None
    sample: int | None
    all_optima: bool | None
    threads: int | None
    merge: bool | None
    holes: bool | None
    contractors: Sequence[str] | None
    without: Sequence[str] | None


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

        if self._answer is not None:
            return self._answer
        return keep(
            wait(self._stream.finish(), self._progress, salvage=lambda own: Interrupted(keep(own)))
        )
