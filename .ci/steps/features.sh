#!/usr/bin/env bash
# The library with no feature, and with each one alone. The workspace builds it only with all of them.
set -euo pipefail

for feature in "" checkpoint csv json plot serde; do
    echo "With the features: ${feature:-none}"
    cargo clippy --quiet -p solver --features "$feature" -- -D warnings
    RUSTDOCFLAGS="-D warnings" cargo doc --quiet -p solver --features "$feature" --no-deps
done

# The fuzz targets are outside the workspace, and use the library as any other project does.
cargo check --quiet --manifest-path fuzz/Cargo.toml --target-dir target/fuzz
