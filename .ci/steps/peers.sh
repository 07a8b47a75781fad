#!/usr/bin/env bash
# Lints, type-checks and tests the script that compares the solver with Ibex and RealPaver.
set -euo pipefail

tools=$(bash .ci/python-tools.sh)

export SOLVER=${SOLVER:-$PWD/target/release/solver} PYTHONDONTWRITEBYTECODE=1
cd scripts/peers
"$tools/bin/ruff" format --no-cache --check
"$tools/bin/ruff" check --no-cache
"$tools/bin/mypy" --strict --cache-dir "$tools/mypy-cache" .
"$tools/bin/python" -m unittest
