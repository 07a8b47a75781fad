"""Waits for work on another thread, with an eye on Ctrl-C and on its progress."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from ._native import Interval

if TYPE_CHECKING:
    from ._native import Job

T = TypeVar("T")

# Python handles Ctrl-C only between two waits, and a stop may take as long as a second wait.
# Together they stay under 0.2 s.
WAIT_SECONDS = 0.025
STOP_SECONDS = 0.1
# A line that changed more often could not be read.
WAITS_PER_REPORT = 8


@dataclass(frozen=True)
class Progress:
    """How far a search has come."""

    nodes: int
    """The boxes visited."""
    solutions: int
    """The boxes found, before any are merged."""
    pending: int
    """The boxes waiting."""
    fraction: float
    """A guess at the share that is done, from 0 to 1."""
    objective: Interval | None
    """Encloses the optimum, if the model has an objective."""

    def __str__(self) -> str:
        bounds = "" if self.objective is None else f", optimum in {self.objective}"
        counts = f"{self.nodes:,} nodes, {self.solutions:,} found, {self.pending:,} pending"
        return f"{self.fraction:4.0%}, {counts}{bounds}"


Watcher: TypeAlias = Callable[[Progress], object] | bool


class _Line:
    """Shows progress on one line of standard error, which each report overwrites."""

    def __init__(self) -> None:
        self.length = 0

    def __call__(self, progress: Progress | str) -> None:
        text = str(progress)
        print(f"\r{text:{self.length}}", end="" if text else "\r", file=sys.stderr, flush=True)
        self.length = len(text)


def wait(
    job: Job[T],
    progress: Watcher = False,
    *,
    salvage: Callable[[T], BaseException] | None = None,
    patience: float = STOP_SECONDS,
) -> T:
    """The result of `job`, which is cancelled if an exception ends the wait.

    After Ctrl-C, `salvage` makes the exception from a result that comes within `patience` seconds.
    """
    line = _Line()
    watcher = line if progress is True else progress
    try:
        return _result(job, watcher or None)
    except KeyboardInterrupt:
        job.cancel()
        while salvage and patience > 0:
            if result := job.wait(WAIT_SECONDS):
                raise salvage(result[0]) from None
            patience -= WAIT_SECONDS
        raise
    except BaseException:
        job.cancel()
        raise
    finally:
        if line.length:
            line("")


def _result(job: Job[T], watcher: Callable[[Progress], object] | None) -> T:
    waits = 0
    while not (result := job.wait(WAIT_SECONDS)):
        waits += 1
        if watcher and waits % WAITS_PER_REPORT == 0 and (figures := job.progress()):
            watcher(Progress(*figures))
    return result[0]
