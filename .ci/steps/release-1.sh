#!/usr/bin/env bash
# The library's public interface and the command's flags, as release 1 had them, are still there.
set -euo pipefail

bash .ci/run-tests.sh --workspace --test release_1
bash .ci/run-tests.sh --workspace --test command release_1

# The conversions of the `inari` feature.
RUSTFLAGS=-Ctarget-cpu=haswell \
    cargo check -p solver-tests --features inari --target-dir target/inari --test release_1
