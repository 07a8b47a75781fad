#!/usr/bin/env bash
# The example programs of the notation find as many proved solutions as there are.
set -euo pipefail

finds() {
    local wanted=$1 output
    shift
    output=$("target/release/$1" "${@:2}")
    echo "$output"
    [[ $(grep -c 'unique$' <<<"$output") == "$wanted" ]]
}

finds 2 two_curves
finds 3 brown 5
finds 1 broyden_banded 100
finds 2 broyden_tridiagonal 20
finds 4 robot_arm
