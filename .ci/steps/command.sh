#!/usr/bin/env bash
# The command beyond `cargo test`: verify, the GNU parallel recipe, and a clean install.
set -euo pipefail

if ! command -v parallel >/dev/null || ! command -v m4 >/dev/null; then
    as_root=()
    [[ $EUID -eq 0 ]] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" apt-get install -y -qq --no-install-recommends m4 parallel
fi

export SOLVER=$PWD/target/release/solver
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
echo 'var x, y in [-30, 30]; sin(x*y/4 + x) = 0.3*sin(y); sin(2*y - x) = 0.2*sin(3*x);' >"$work/a b.model"
whole=$("$SOLVER" solve "$work/a b.model" | grep ' boxes: ')
joined=$(scripts/parallel.sh "$work/a b.model" "$work/the parts" 16 | grep ' boxes: ')
echo "whole: $whole in parts: $joined"
[[ $whole == "$joined" ]]

RUSTFLAGS=-Ctarget-cpu=haswell \
    bash .ci/run-tests.sh -p solver-cli --features inari --target-dir target/inari --test command verify
target/inari/debug/solver verify "$work/a b.model" "$work/the parts/result.json"

scripts/check-install.sh
