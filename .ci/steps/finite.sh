#!/bin/bash
# Runs the generated CHR programs in SWI-Prolog, and the examples of relations and geometry.
set -euo pipefail

if ! command -v swipl >/dev/null; then
  as_root=()
  if [ "$(id -u)" -ne 0 ]; then as_root=(sudo); fi
  "${as_root[@]}" apt-get update -q
  "${as_root[@]}" apt-get install -qy --no-install-recommends swi-prolog-nox
fi
bash .ci/run-tests.sh --workspace --test finite -- --ignored

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
bin=target/release

echo 'relation swap { (0, 1), (1, 0), (2, 2) };' >"$scratch/swap.model"
"$bin/solver" rules "$scratch/swap.model" swap --inclusion --chr >"$scratch/swap.pl"
swipl --on-warning=status -g 'X :: [0, 1], swap(X, Y), domain(Y, [0, 1])' -t halt "$scratch/swap.pl"

for example in adder kleene waltz allen sudoku catalogue solids robot; do
  "$bin/$example" >/dev/null
done
"$bin/solids" --method splitting tetrahedron octahedron
"$bin/solids" --method paper
