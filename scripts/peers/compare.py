#!/usr/bin/env python3
"""Times this solver beside Ibex and RealPaver, on the benchmark files in their own checkouts.

Each line gives a problem, our time, the fastest peer's time and name, and the ratio of the times.
The last lines give the geometric mean. docs/performance.md describes the method.
"""

import argparse
import contextlib
import math
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
import tomllib
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

import minibex

HERE = Path(__file__).resolve().parent
# Below this, a peer's time is mostly that of starting a process, so the problem is not in the mean.
SHORTEST_TIMED_SECONDS = 0.05
PRECISION = "1e-8"
IBEXOPT_DEFAULTS = ["--gap", "1e-3", "--abs-gap", "1e-7", "--tolerance", "1e-8"]

# A program can exit with 0 and not have finished, so its output must say that it did. For
# RealPaver it is enough that the output reports neither an error nor a partial search.
SOLVER_FINISHED = re.compile(r"The search is complete")
IBEX_FINISHED = re.compile(r"successful!|infeasible problem|done! but")
REALPAVER_FINISHED = re.compile(r"\A(?!.*\b(error|partial)\b)", re.DOTALL | re.IGNORECASE)


@dataclass(frozen=True)
class Program:
    """A solver's command line, which lacks only the file."""

    name: str
    command: list[str]
    suffixes: tuple[str, ...]
    finished: re.Pattern[str]


@dataclass(frozen=True)
class Problem:
    family: str
    path: Path


@dataclass(frozen=True)
class Row:
    """The times on one problem. One that was not finished is infinite."""

    problem: Problem
    our_seconds: float
    peer_seconds: float
    peer_name: str

    def speed(self, limit: float) -> float:
        return self.peer_seconds / min(self.our_seconds, limit)

    def line(self, limit: float) -> str:
        """The layout is the one that scripts/plot-solved.sh reads."""
        line = f"{self.problem.path.name:28} {min(self.our_seconds, limit):7.3f} s  "
        if math.isfinite(self.peer_seconds):
            line += f"{self.peer_seconds:7.3f} s  {self.peer_name:10} {self.speed(limit):8.2f}x"
        else:
            line += "no peer finishes"
        return line if math.isfinite(self.our_seconds) else f"{line}  unfinished"


def warn(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr)


def time_run(program: Program, file: Path, limit: float) -> float:
    """The seconds that the whole process takes, or infinity if it fails or passes the limit."""

    def stop() -> None:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)

    start = time.perf_counter()
    with subprocess.Popen(
        [*program.command, str(file)],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        start_new_session=True,
    ) as process:
        # Waiting with a timeout polls, which would add much to a run of a few milliseconds.
        timer = threading.Timer(limit, stop)
        timer.start()
        try:
            printed, _ = process.communicate()
            seconds = time.perf_counter() - start
        finally:
            timer.cancel()
            if process.returncode is None:
                stop()
    if seconds >= limit:
        return math.inf
    output = printed.decode(errors="replace").strip()
    if process.returncode != 0 or not program.finished.search(output):
        status = process.returncode
        warn(f"{program.name} failed on {file.name}, with status {status}: {output[-300:]}")
        return math.inf
    return seconds


def measure(problem: Problem, solver: Program, peers: list[Program], limit: float) -> Row:
    # A peer may write its results beside its input, which must not change the checkout.
    with tempfile.TemporaryDirectory() as folder:
        original = Path(shutil.copyfile(problem.path, Path(folder, problem.path.name)))
        files = [original]
        if original.suffix == ".rp":
            translation = minibex.from_realpaver(original.read_text("utf-8", errors="replace"))
            if translation is None:
                warn(f"{original.name} does not translate to Minibex, so Ibex does not run it")
            else:
                files.append(original.with_suffix(".bch"))
                files[-1].write_text(translation, encoding="utf-8")
        times = [
            (time_run(peer, file, limit), peer.name)
            for peer in peers
            for file in files
            if file.suffix in peer.suffixes
        ]
        peer_seconds, peer_name = min(times, default=(math.inf, ""))
        return Row(problem, time_run(solver, original, limit), peer_seconds, peer_name)


def summary(rows: list[Row], limit: float) -> str:
    def finished(group: list[Row]) -> str:
        return f"{sum(math.isfinite(row.our_seconds) for row in group)} of {len(group)}"

    solved = [row for row in rows if math.isfinite(row.peer_seconds)]
    unsolved = [row for row in rows if math.isinf(row.peer_seconds)]
    counts = (
        f"Finished {finished(solved)} problems that a peer finishes, "
        f"and {finished(unsolved)} that none does."
    )
    families: defaultdict[str, list[float]] = defaultdict(list)
    for row in solved:
        if row.peer_seconds >= SHORTEST_TIMED_SECONDS:
            families[row.problem.family].append(row.speed(limit))
    if not families:
        return f"{counts}\nNo mean: no peer finished a problem that takes it long enough to time."
    speeds = [speed for family in families.values() for speed in family]
    mean = geometric_mean(geometric_mean(family) for family in families.values())
    return (
        f"{counts}\nSpeed: {mean:.2f}x in the geometric mean, {min(speeds):.2f}x at worst "
        f"(problems: {len(speeds)}, families: {len(families)})."
    )


def find_problems(arguments: argparse.Namespace) -> list[Problem]:
    """Looks for each listed file by name, anywhere in the checkout that its suffix belongs to."""
    paths: defaultdict[str, list[Path]] = defaultdict(list)
    for path in [*arguments.ibex_checkout.rglob("*.bch"), *arguments.rp_checkout.rglob("*.rp")]:
        paths[path.name].append(path)
    listed = tomllib.loads((HERE / "problems.toml").read_text(encoding="utf-8"))
    problems = []
    for family, names in listed[arguments.kind].items():
        for name in filter(arguments.only.search, names):
            found = sorted(path for path in paths[name] if kind_of(path) == arguments.kind)
            if not found:
                warn(f"{name} is not in the checkouts, and is left out")
                continue
            if len({path.read_bytes() for path in found}) > 1:
                warn(f"several different files are called {name}; using {found[0]}")
            problems.append(Problem(family, found[0]))
    return problems


def kind_of(path: Path) -> str:
    has_objective = re.search(rb"(?im)^\s*(minimize|objectives)\b", path.read_bytes())
    return "optimisation" if has_objective else "systems"


def programs(arguments: argparse.Namespace) -> tuple[Program, list[Program]]:
    """This solver and its peers, set to the same accuracy. The peers have only one thread."""
    our_flags = ["solve", "--threads", "1", "--precision", PRECISION]
    ibex_flags = [f"--eps-min={PRECISION}"]
    if arguments.kind == "optimisation":
        our_flags, ibex_flags = our_flags + IBEXOPT_DEFAULTS, []
    peers = [
        Program(f"ibex-{number}", command + ibex_flags, (".bch",), IBEX_FINISHED)
        for number, command in enumerate(arguments.ibex, start=1)
    ]
    if arguments.realpaver:
        peers.append(Program("realpaver", arguments.realpaver, (".rp",), REALPAVER_FINISHED))
    return Program("solver", arguments.solver + our_flags, (".bch", ".rp"), SOLVER_FINISHED), peers


def command_line(text: str) -> list[str]:
    words = [text] if shutil.which(text) else shlex.split(text)
    if not words or not shutil.which(words[0]):
        raise argparse.ArgumentTypeError(f"`{text}` is not a program that can be run")
    return words


def checkout(text: str) -> Path:
    if not Path(text).is_dir():
        raise argparse.ArgumentTypeError(f"`{text}` is not a folder")
    return Path(text)


def pattern(text: str) -> re.Pattern[str]:
    try:
        return re.compile(text)
    except re.error as error:
        raise argparse.ArgumentTypeError(f"`{text}` is no regular expression: {error}") from error


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("ibex_checkout", type=checkout, metavar="IBEX_CHECKOUT")
    add("rp_checkout", type=checkout, metavar="REALPAVER_CHECKOUT")
    add(
        "--ibex",
        type=command_line,
        action="append",
        required=True,
        metavar="PROGRAM",
        help="ibexsolve, or ibexopt with --optimisation; repeat it for each build",
    )
    add("--realpaver", type=command_line, metavar="PROGRAM", help="needed for the systems")
    add(
        "--solver",
        type=command_line,
        default=str(HERE.parents[1] / "target/release/solver"),
        metavar="PROGRAM",
        help="our command (default: this checkout's release build)",
    )
    add(
        "--optimisation",
        dest="kind",
        action="store_const",
        const="optimisation",
        default="systems",
        help="run the optimisation problems in place of the systems",
    )
    add("--only", type=pattern, default="", metavar="REGEX", help="only files whose name matches")
    add("--limit", type=float, default=10, metavar="SECONDS", help="for each run (default: 10)")
    arguments = parser.parse_args()
    if arguments.kind == "systems" and not arguments.realpaver:
        parser.error("the systems need --realpaver")
    if not 0 < arguments.limit < threading.TIMEOUT_MAX:
        parser.error("--limit must be a positive number of seconds")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    solver, peers = programs(arguments)
    problems = find_problems(arguments)
    if not problems:
        sys.exit("error: no problem to run; check the checkouts, their order, and --only")
    print(f"{'problem':28} {'solver':>9}  {'peer':>9}  {'fastest':10} {'speed':>9}")
    rows = []
    for problem in problems:
        rows.append(measure(problem, solver, peers, arguments.limit))
        print(rows[-1].line(arguments.limit), flush=True)
    print(summary(rows, arguments.limit))


if __name__ == "__main__":
    main()
