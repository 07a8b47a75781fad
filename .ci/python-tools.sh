#!/usr/bin/env bash
# Installs the Python tools that the steps share, and prints the folder of their environment.
set -euo pipefail

tools=$PWD/target/python-tools
python3 -m venv "$tools"
"$tools/bin/pip" install --quiet --disable-pip-version-check -r .ci/python-tools.txt >&2
echo "$tools"
