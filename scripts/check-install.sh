#!/usr/bin/env bash
# Installs the command and uses the library from outside the checkout, as a user would: once from
# the packages that `cargo package` makes, and once from a git URL.
set -euo pipefail
cd "$(dirname "$0")/.."

# Builds without optimisation prove the same, and one target folder builds each dependency once.
unset RUSTFLAGS
export CARGO_TARGET_DIR=$PWD/target/install CARGO_PROFILE_DEV_DEBUG=0 CARGO_INCREMENTAL=0
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

mkdir "$work/git" "$work/packages"
git ls-files -z | tar --null --files-from=- -cf - | tar -xf - -C "$work/git"
cd "$work/git"
git init --quiet
git add --all
git -c user.name=check -c user.email= commit --quiet --message=check

# Cargo's own verification would build against the first package of each version that it ever
# unpacked on this machine, which it keeps in its home folder. So the packages are built below.
rm -rf "$CARGO_TARGET_DIR/package"
cargo package --quiet --workspace --no-verify

# Until they are published, a patch tells Cargo where the packages find each other.
cd "$work/packages"
mkdir .cargo
echo '[patch.crates-io]' >.cargo/config.toml
for name in solver-symbolic solver-macros solver-core solver solver-check solver-cli; do
    mkdir "$name"
    tar -xzf "$CARGO_TARGET_DIR/package/$name"-[0-9]*.crate --strip-components=1 -C "$name"
    [[ $name == solver-cli ]] || echo "$name = { path = \"$name\" }" >>.cargo/config.toml
done

two_roots() {
    local output
    output=$("$@")
    echo "$output"
    [[ $(grep -c ': unique' <<<"$output") == 2 ]]
}

# usage: check_project SOURCE OF THE DEPENDENCY ...
check_project() {
    cargo new --quiet --vcs none circle
    cd circle
    cargo add --quiet solver "$@"
    cp "$work/git/examples/src/bin/two_curves.rs" src/main.rs
    two_roots cargo run --quiet
}

echo 'var x, y in [-10, 10]; x^2 + y^2 = 1; y = x^2;' >"$work/circle.model"

cargo install --quiet --debug --root "$work/from-packages" --path solver-cli
two_roots "$work/from-packages/bin/solver" solve "$work/circle.model"
cargo check --quiet --manifest-path solver-check/Cargo.toml
check_project --path ../solver

cd "$work"
cargo install --quiet --debug --root "$work/from-git" --git "file://$work/git" solver-cli
two_roots "$work/from-git/bin/solver" solve "$work/circle.model"
check_project --git "file://$work/git"
