#!/usr/bin/env bash
# Solves one model in parts as a Slurm job array, and merges them in a job that follows it.
# Run it again to go on after any stop. The answer is written to FOLDER/merge.log and result.json.
#
# usage: slurm.sh MODEL FOLDER PARTS [FLAGS OF sbatch ...]
set -euo pipefail
model=$1 folder=$2 parts=$3
solver=${SOLVER:-solver}

[[ -e $folder/part-1.checkpoint ]] || "$solver" split "$model" --parts "$parts" --into "$folder"

# A part that was split again is left to its own parts.
list=$(mktemp "$folder/array-XXXXXX.txt")
for part in "$folder"/part-*.checkpoint; do
    [[ -e ${part%.checkpoint}.1.checkpoint ]] || echo "$part"
done >"$list"

# At its time limit Slurm sends SIGTERM, on which the solver saves its part.
array=$(sbatch --parsable --requeue --array="1-$(wc -l <"$list")" --output="$folder/task-%a.log" \
    "${@:4}" /dev/stdin "$solver" "$model" "$list" <<'JOB'
#!/bin/sh
part=$(sed -n "${SLURM_ARRAY_TASK_ID}p" "$3")
exec "$1" solve "$2" --threads "${SLURM_CPUS_PER_TASK:-1}" --resume "$part" --checkpoint "$part"
JOB
)

sbatch --dependency="afterany:${array%%;*}" --output="$folder/merge.log" \
    "${@:4}" /dev/stdin "$solver" "$model" "$folder" <<'JOB'
#!/bin/sh
exec "$1" merge "$2" "$3" --output "$3/result.json"
JOB
