#!/usr/bin/env bash
# Each fuzzer of the acceptance checks, briefly and on fixed seeds.
set -euo pipefail

fuzzers=../shared/fuzz
first_seed=1
cases=250

if [[ ! -d ../shared ]]; then
    echo "The fuzzers are not beside this checkout, and are skipped"
    exit 0
fi

python=python3
if ! "$python" -c 'import mpmath, numpy' 2>/dev/null; then
    python3 -m venv target/fuzz-venv
    python=target/fuzz-venv/bin/python
    "$python" -m pip install --quiet mpmath numpy
fi

log=$(mktemp)
trap 'rm -f "$log"' EXIT
for fuzzer in "$fuzzers"/fuzz_*.py; do
    # A fuzzer exits with 0 whatever it finds, and ends with a line that counts its cases.
    PYTHONDONTWRITEBYTECODE=1 FUZZ_SECONDS=20 "$python" "$fuzzer" "$first_seed" "$cases" | tee "$log"
    if grep -q FAIL "$log" || ! grep -q "'cases': [1-9]" "$log"; then
        echo "$fuzzer found a wrong answer, or ran no case" >&2
        exit 1
    fi
done
