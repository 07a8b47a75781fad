#!/usr/bin/env bash
# Solves through Pyomo, a real client of the AMPL protocol.
set -euo pipefail

tools=$(bash .ci/python-tools.sh)

export SOLVER=${SOLVER:-$PWD/target/release/solver} PYTHONDONTWRITEBYTECODE=1
cd scripts/pyomo
"$tools/bin/ruff" format --no-cache --check
"$tools/bin/ruff" check --no-cache --ignore ANN
"$tools/bin/python" -m unittest
