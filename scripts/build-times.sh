#!/usr/bin/env bash
# Times what a user waits for: the first release build of a new project, and a debug rebuild of a
# crate with 200 constraints.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset CARGO_TARGET_DIR RUSTFLAGS
TIMEFORMAT='%R s elapsed, %U s user, %S s system'

cargo new --quiet --vcs none "$work/user"
cd "$work/user"
cargo add --quiet --path "$root/solver"
cargo fetch --quiet
cp "$root/examples/src/bin/two_curves.rs" src/main.rs
echo 'A new project, in release:'
time cargo build --quiet --release

# Every constraint differs from the others, and changes with the argument.
write_constraints() {
    echo 'use solver::prelude::*;'
    echo 'fn main() { let mut model = Model::new(); let k = 0.5;'
    echo 'let x = model.vars("x", 202, -1.0..=1.0); let y = model.var("y", ..);'
    for i in {1..200}; do
        echo "model.add(constraint!(x[$i]^2 + $1*sin(k*x[$((i - 1))]*y) - exp(y)/($i + y^2) = 0.$i));"
    done
    echo 'model.check().unwrap(); }'
}
write_constraints 2 >src/main.rs
cargo build --quiet
write_constraints 3 >src/main.rs
echo 'Every one of 200 constraints changed, in debug:'
time cargo build --quiet
