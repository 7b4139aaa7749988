#!/bin/sh
# Submits an experiment as a Slurm array of shards, and a merge job that waits for them.
#
#   cluster/slurm.sh EXPERIMENT OUT SHARDS [SBATCH_OPTION...]
#
# The experiment, its shapes and OUT must be on a file system that all nodes share. Set FRACTOUR if
# the program is not on their PATH. Submitting again computes only what is missing.
set -eu

if [ $# -lt 3 ]; then
    echo "usage: $0 EXPERIMENT OUT SHARDS [SBATCH_OPTION...]" >&2
    exit 2
fi
export FRACTOUR="${FRACTOUR:-fractour}" FRACTOUR_EXPERIMENT="$1" FRACTOUR_OUT="$2" FRACTOUR_SHARDS="$3"
shift 3

"$FRACTOUR" run "$FRACTOUR_EXPERIMENT" --out "$FRACTOUR_OUT" --dry-run
mkdir -p "$FRACTOUR_OUT/logs"

array=$(sbatch --parsable --job-name=fractour --array="1-$FRACTOUR_SHARDS" --output="$FRACTOUR_OUT/logs/shard-%A-%a.txt" "$@" <<'JOB'
#!/bin/sh
exec "$FRACTOUR" run "$FRACTOUR_EXPERIMENT" --out "$FRACTOUR_OUT" \
    --shard "$SLURM_ARRAY_TASK_ID/$FRACTOUR_SHARDS" --jobs "${SLURM_CPUS_PER_TASK:-1}"
JOB
)

# The merge runs however the shards end: a shard with a failed shape exits 1, and merge names any that is missing.
merge=$(sbatch --parsable --job-name=fractour-merge --dependency="afterany:${array%%;*}" --output="$FRACTOUR_OUT/logs/merge-%j.txt" "$@" <<'JOB'
#!/bin/sh
exec "$FRACTOUR" merge "$FRACTOUR_EXPERIMENT" --out "$FRACTOUR_OUT" --jobs "${SLURM_CPUS_PER_TASK:-1}"
JOB
)
echo "Submitted the shards as job ${array%%;*} and the merge as job ${merge%%;*}."
