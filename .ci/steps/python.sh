#!/usr/bin/env bash
# Builds the wheel, installs it in a fresh environment, and checks what was installed.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
package=$PWD/solver-python
export PYTHONDONTWRITEBYTECODE=1 PIP_DISABLE_PIP_VERSION_CHECK=1

# The workspace must build on a machine that has no Python.
PYO3_NO_PYTHON=1 cargo check --quiet -p solver-python

python3 -m venv "$work/environment"
bin=$work/environment/bin
"$bin/pip" wheel --quiet --no-deps --wheel-dir "$work/wheels" "$package"
"$bin/pip" install --quiet "$work"/wheels/solver-*-abi3-*.whl
(cd "$work" && "$bin/python" -c 'import solver; assert solver.roots(lambda x: x - 1, [(0, 2)]).solutions')
"$bin/pip" install --quiet -r .ci/python-tools.txt pytest==9.2.0 scipy==1.17.1 sympy==1.14.0

cd "$package"
"$bin/ruff" format --no-cache --check
"$bin/ruff" check --no-cache
"$bin/mypy" --strict --cache-dir "$work/mypy" python benches tests/typed_use.py
cd "$work"
"$bin/python" -m mypy.stubtest solver --mypy-config-file "$package/pyproject.toml"
"$bin/pytest" --quiet -p no:cacheprovider "$package/tests"

# Pyomo finds the command that the wheel brought.
cd "$package/../scripts/pyomo"
SOLVER=$bin/solver "$bin/python" -m unittest
