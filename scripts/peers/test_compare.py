"""Runs compare.py with the real solver, which $SOLVER names, and with stand-ins for the peers."""

import json
import math
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import compare
import minibex

SOLVER = os.environ.get("SOLVER", str(compare.HERE.parents[1] / "target/release/solver"))
MINIBEX_SYSTEM = "variables x in [0, 9]; constraints x^2 = 2; end"
MINIBEX_OPTIMUM = "variables x in [0, 9];\nminimize (x - 1)^2;"
REALPAVER_SYSTEM = """# A comment, with a comma.
Constants sum = 2.e0, half = PI/2;
Variables x in [1, +inf], y in [-half, half];
Constraints log(x) == sum, pow(y, 2) == 1, y >= 0;
"""


class Arithmetic(unittest.TestCase):
    def test_each_family_counts_once_and_quick_problems_not_at_all(self) -> None:
        times = [("a", 1, 2), ("a", 1, 8), ("b", math.inf, 2.5), ("c", 1, 0.01), ("d", 1, math.inf)]
        rows = [
            compare.Row(compare.Problem(family, Path()), ours, peer, "peer")
            for family, ours, peer in times
        ]
        self.assertEqual(
            compare.summary(rows, limit=10),
            "Finished 3 of 4 problems that a peer finishes, and 1 of 1 that none does.\n"
            "Speed: 1.00x in the geometric mean, 0.25x at worst (problems: 3, families: 2).",
        )


class Translation(unittest.TestCase):
    def test_it_keeps_the_solution(self) -> None:
        command = [SOLVER, "solve", "-", "--format", "minibex", "--json"]
        text = minibex.from_realpaver(REALPAVER_SYSTEM)
        [solution] = json.loads(subprocess.check_output(command, input=text, text=True))[
            "solutions"
        ]
        [(x, _), (y, _)] = solution["box"]
        self.assertAlmostEqual(x, math.exp(2))
        self.assertAlmostEqual(y, 1)

    def test_it_refuses_what_minibex_lacks_or_reads_differently(self) -> None:
        for constraint in ["x/-2*3 == 1", "x^2^3 == 1", "x^(2)^3 == 1", "x == 1 -> x >= 0"]:
            text = f"Variables x in [0, 1]; Constraints {constraint};"
            self.assertIsNone(minibex.from_realpaver(text), constraint)
        self.assertIsNone(minibex.from_realpaver("Variables k binary; Constraints k == 1;"))


class WholeScript(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="with space")))
        self.write("ibex/benchs/solver/Rose.bch", MINIBEX_SYSTEM)
        self.write("ibex/benchs/optim/house.bch", MINIBEX_OPTIMUM)
        self.write("realpaver/benchmarks/Wright.rp", REALPAVER_SYSTEM)

    def write(self, name: str, text: str) -> Path:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return path

    def stand_in(self, name: str, script: str) -> str:
        path = self.write(name, f"#!/bin/sh\n{script}\n")
        path.chmod(0o755)
        return str(path)

    def compare(self, *flags: str) -> subprocess.CompletedProcess[str]:
        checkouts = [str(self.folder / "ibex"), str(self.folder / "realpaver")]
        command = [compare.__file__, *checkouts, "--solver", SOLVER, "--limit", "2", *flags]
        return subprocess.run(command, capture_output=True, text=True, check=False, timeout=60)

    def test_the_fastest_peer_that_finishes_counts(self) -> None:
        broken = self.stand_in("broken", "echo syntax error")
        working = self.stand_in("working", 'touch "$2.cov"; sleep 0.1; echo solving successful!')
        endless = self.stand_in("endless", "sleep 600")
        run = self.compare("--ibex", broken, "--ibex", working, "--realpaver", endless)
        self.assertRegex(run.stdout, r"Rose\.bch .* ibex-2 .*x\nWright\.rp .* ibex-2 .*x\n")
        self.assertIn("Finished 2 of 2 problems that a peer finishes", run.stdout)
        self.assertIn("(problems: 2, families: 2)", run.stdout)
        self.assertIn("ibex-1 failed on Rose.bch, with status 0: syntax error", run.stderr)
        self.assertIn("Kin1.bch is not in the checkouts", run.stderr)
        self.assertEqual(list(self.folder.rglob("*.cov")), [])

    def test_the_table_can_be_plotted(self) -> None:
        failing, silent = self.stand_in("failing", "exit 1"), self.stand_in("silent", "exit 0")
        table = self.compare("--ibex", failing, "--realpaver", silent).stdout
        plot = subprocess.check_output(compare.HERE / "../plot-solved.sh", input=table, text=True)
        for label in ["problems solved, of 2<", ">solver: 2<", ">fastest peer: 1<"]:
            self.assertIn(label, plot)

    def test_optimisation_needs_only_ibex(self) -> None:
        ibexopt = self.stand_in("ibexopt", "echo optimization successful!")
        run = self.compare("--optimisation", "--ibex", ibexopt)
        self.assertRegex(run.stdout, r"speed\nhouse\.bch .* ibex-1 .*x\nFinished 1 of 1 ")

    def test_a_missing_program_is_named(self) -> None:
        run = self.compare("--optimisation", "--ibex", "no/such/program")
        self.assertEqual(run.returncode, 2)
        self.assertIn("`no/such/program` is not a program", run.stderr)
