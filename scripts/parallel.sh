#!/usr/bin/env bash
# Solves one model in parts with GNU parallel. Run it again to go on after any stop.
#
# usage: parallel.sh MODEL FOLDER PARTS [FLAGS OF parallel ...]
#
# With --sshlogin and --workdir it uses other machines that share the folder.
set -euo pipefail
model=$1 folder=$2 parts=$3
solver=${SOLVER:-solver}

[[ -e $folder/part-1.checkpoint ]] || "$solver" split "$model" --parts "$parts" --into "$folder" >&2

# A part that was split again is left to its own parts. A failed job shows in the merge.
for part in "$folder"/part-*.checkpoint; do
    [[ -e ${part%.checkpoint}.1.checkpoint ]] || printf '%s\0' "$part"
done | parallel --null --quote "${@:4}" \
    "$solver" solve "$model" --threads 1 --quiet --resume {} --checkpoint {} >/dev/null || true

"$solver" merge "$model" "$folder" --output "$folder/result.json"
