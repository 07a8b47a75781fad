#!/usr/bin/env bash
# Fuzzes the readers, one after another. It needs `cargo install --locked cargo-fuzz`.
#
# usage: scripts/fuzz.sh [SECONDS [TARGET ...]]
set -euo pipefail
cd "$(dirname "$0")/../fuzz"

seconds=${1:-600}
targets=("${@:2}")
((${#targets[@]})) || targets=(minibex realpaver model nl checkpoint mesh scene)

for target in "${targets[@]}"; do
    mkdir -p "corpus/$target"
    # The readers have no unsafe code, so they need no sanitizer, and so no nightly compiler.
    cargo fuzz run --sanitizer none --codegen-units 16 "$target" "corpus/$target" "seeds/$target" -- \
        -max_total_time="$seconds" -timeout=120 -rss_limit_mb=2048 -print_final_stats=1
done
