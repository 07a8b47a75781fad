#!/usr/bin/env bash
# The interval kernel against the IEEE 1788 vectors, and against inari and MPFR.
set -euo pipefail

if ! command -v m4 >/dev/null; then
    as_root=()
    [[ $EUID -eq 0 ]] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" apt-get install -y -qq m4
fi

# An enclosure may rest only on a library function whose stated bound is on record.
called=$(grep -rhoP 'pxfm::\K\w+' solver-core/src/number/interval | sort -u)
for function in $called; do
    if ! grep -q "^|.*\`$function\`" docs/intervals.md; then
        echo "docs/intervals.md lists no stated bound for pxfm::$function" >&2
        exit 1
    fi
done

vectors=${IEEE1788_VECTORS:-../shared/ieee1788}
if [[ -n ${IEEE1788_VECTORS:-} || -d ../shared ]]; then
    # The vectors run on the build that users get, with no target CPU set.
    IEEE1788_VECTORS=$(realpath -m "$vectors") \
        bash .ci/run-tests.sh --workspace --test kernel vectors -- --ignored --nocapture
else
    echo "The IEEE 1788 vectors are not beside this checkout, and are skipped"
fi

RUSTFLAGS=-Ctarget-cpu=haswell \
    bash .ci/run-tests.sh -p solver-core --features inari --target-dir target/inari --test kernel oracle
RUSTFLAGS=-Ctarget-cpu=haswell \
    bash .ci/run-tests.sh -p solver-core --features inari --target-dir target/inari --lib interval::special
