#!/usr/bin/env bash
# The interval kernel against the IEEE 1788 vectors, and against inari and MPFR.
set -euo pipefail

if ! command -v m4 >/dev/null; then
    as_root=()
    [[ $EUID -eq 0 ]] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" apt-get install -y -qq m4
fi

# The vectors run on the build that users get, with no target CPU set.
cargo test --workspace --test kernel vectors -- --nocapture
RUSTFLAGS=-Ctarget-cpu=haswell \
    cargo test -p solver-core --features inari --target-dir target/inari --test kernel oracle
