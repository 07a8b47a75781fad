#!/usr/bin/env bash
# `cargo test` with these arguments, which fails if its filter matches no test.
set -euo pipefail

log=$(mktemp)
trap 'rm -f "$log"' EXIT
cargo test "$@" | tee "$log"
if ! grep -q '^test result: ok\. [1-9]' "$log"; then
    echo "no test ran in: cargo test $*" >&2
    exit 1
fi
