#!/usr/bin/env bash
# Runs the core's tests on an emulated 64-bit Arm processor, and then any command that is given,
# with SOLVER naming the command's Arm build.
#
# usage: scripts/check-arm.sh [COMMAND ...]
#
# It needs Debian's qemu-user, gcc-aarch64-linux-gnu and libc6-dev-arm64-cross, and Rust's library
# for the target: from `rustup target add`, or conda-forge's rust-std-aarch64-unknown-linux-gnu.
set -euo pipefail
cd "$(dirname "$0")/.."

target=aarch64-unknown-linux-gnu
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=qemu-aarch64
export QEMU_LD_PREFIX=/usr/aarch64-linux-gnu

# The IEEE 1788 vectors run too, if this variable names their folder.
cargo test --release --target "$target" -p solver-core --lib --test kernel \
    -- ${IEEE1788_VECTORS:+--include-ignored}

if (($# > 0)); then
    cargo build --release --target "$target" -p solver-cli
    built=$PWD/target/$target/release
    printf '#!/bin/sh\nexec qemu-aarch64 "%s" "$@"\n' "$built/solver" >"$built/emulated"
    chmod +x "$built/emulated"
    SOLVER=$built/emulated "$@"
fi
