"""Times the package: a small model, a large one, and how soon Ctrl-C is obeyed."""

import os
import signal
import statistics
import threading
import time
from collections.abc import Callable

import numpy as np

import solver


def small() -> None:
    """Builds and solves the model of `CircleAndParabola` in the library's `sweep` benchmark."""
    model = solver.Model()
    x, y = model.var("x", -3.2, 3.2), model.var("y", -10, 10)
    model.add(x**2 + y**2 == 1.5, y == x**2)
    model.solve().midpoints()


def small_by_roots() -> None:
    """The same, from a function."""
    solver.roots(
        lambda p: [p[0] ** 2 + p[1] ** 2 - 1.5, p[1] - p[0] ** 2], [(-3.2, 3.2), (-10, 10)]
    )


def broyden_banded(n: int = 10_000) -> solver.Model:
    """Builds Broyden's banded system in a plain loop."""
    model = solver.Model()
    x = model.vars("x", n, -100, 100)
    for i in range(n):
        band = sum(x[j] * (1 + x[j]) for j in range(max(0, i - 5), min(n, i + 2)) if j != i)
        model.add(x[i] * (2 + 5 * x[i] ** 2) + 1 == band)
    return model


def seconds(work: Callable[[], object], runs: int) -> float:
    """The median time of `work`."""
    times = []
    for _ in range(runs):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def delay_of_ctrl_c(model: solver.Model, after: float) -> float:
    """How long after the signal `KeyboardInterrupt` comes."""
    timer = threading.Timer(after, os.kill, (os.getpid(), signal.SIGINT))
    started = time.perf_counter()
    timer.start()
    try:
        model.solve(precision=1e-9)
        timer.join()
    except KeyboardInterrupt:
        pass
    return time.perf_counter() - started - after


def main() -> None:
    """Prints the times."""
    print(f"a small model, built and solved: {seconds(small, 2000) * 1e6:.0f} µs")
    print(f"the same by `roots`: {seconds(small_by_roots, 2000) * 1e6:.0f} µs")
    print(f"Broyden banded, n = 10,000, built: {seconds(broyden_banded, 5):.2f} s")
    waves, ball = solver.Model(), solver.Model()
    x = waves.vars("x", 12, -100, 100)
    waves.add(np.sin(x * np.roll(x, 1)) == np.cos(x.sum() + np.arange(12)) / 2)
    ball.add(np.sum(ball.vars("x", 3, -2, 2) ** 2) <= 1)
    for name, model in [("roots", waves), ("a paving", ball), ("Broyden", broyden_banded(50_000))]:
        delay = max(delay_of_ctrl_c(model, after) for after in (0.02, 0.1, 0.3, 1.5))
        print(f"Ctrl-C, {name}: at most {delay:.3f} s")


if __name__ == "__main__":
    main()
