#!/usr/bin/env bash
# The command beyond `cargo test`: the verifier, the GNU parallel recipe, and a clean install.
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

(
    export RUSTFLAGS=-Ctarget-cpu=haswell CARGO_TARGET_DIR=target/inari
    verifying=(-p solver-check -p solver-cli --features inari)
    cargo clippy "${verifying[@]}" --all-targets -- -D warnings
    bash .ci/run-tests.sh "${verifying[@]}" --test verify
    bash .ci/run-tests.sh "${verifying[@]}" --test command verify
    export RUSTDOCFLAGS="-D warnings $RUSTFLAGS"
    bash .ci/run-tests.sh "${verifying[@]}" --doc
    cargo doc "${verifying[@]}" --no-deps
)
target/inari/debug/solver verify "$work/a b.model" "$work/the parts/result.json"

scripts/check-install.sh
