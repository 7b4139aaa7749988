#!/bin/sh
# Submits an experiment as a Slurm array of shards, and a merge job that waits for them.
#
#   cluster/slurm.sh EXPERIMENT OUT SHARDS [--run-code] [SBATCH_OPTION...] [-- MERGE_OPTION...]
#
# The merge gets the shards' options but for --array, and then its own, which override them.
# The experiment, its shapes and OUT must be on a file system that all nodes share. Set FRACTOUR if
# the program is not on their PATH. Submitting again computes only what is missing.
set -eu

export FRACTOUR_RUN_CODE=""
for option do
    shift
    if [ "$option" = --run-code ]; then FRACTOUR_RUN_CODE=$option; else set -- "$@" "$option"; fi
done
if [ $# -lt 3 ]; then
    echo "usage: $0 EXPERIMENT OUT SHARDS [--run-code] [SBATCH_OPTION...] [-- MERGE_OPTION...]" >&2
    exit 2
fi
export FRACTOUR="${FRACTOUR:-fractour}" FRACTOUR_EXPERIMENT="$1" FRACTOUR_OUT="$2" FRACTOUR_SHARDS="$3"
shift 3

plan=$("$FRACTOUR" run "$FRACTOUR_EXPERIMENT" --out "$FRACTOUR_OUT" --dry-run)
printf '%s\n' "$plan"
if [ -z "$FRACTOUR_RUN_CODE" ] && printf '%s\n' "$plan" | grep -q '^With --run-code'; then
    echo "error: the experiment would execute the code above; if you trust it, add --run-code" >&2
    exit 2
fi
mkdir -p "$FRACTOUR_OUT/logs"

submit_shards() {
    is_for_merge=false
    for option do
        shift
        if [ "$option" = -- ]; then is_for_merge=true; fi
        $is_for_merge || set -- "$@" "$option"
    done
    sbatch --parsable --job-name=fractour --array="1-$FRACTOUR_SHARDS" --output="$FRACTOUR_OUT/logs/shard-%A-%a.txt" "$@" <<'JOB'
#!/bin/sh
exec "$FRACTOUR" run "$FRACTOUR_EXPERIMENT" --out "$FRACTOUR_OUT" $FRACTOUR_RUN_CODE \
    --shard "$SLURM_ARRAY_TASK_ID/$FRACTOUR_SHARDS" --jobs "${SLURM_CPUS_PER_TASK:-1}"
JOB
}

# The merge runs however the shards end: a shard with a failed shape exits 1, and merge names any that is missing.
submit_merge() {
    is_array_value=false
    for option do
        shift
        if $is_array_value; then is_array_value=false; continue; fi
        case $option in
            --array | -a) is_array_value=true ;;
            --array=* | -a?* | --) ;;
            *) set -- "$@" "$option" ;;
        esac
    done
    sbatch --parsable --job-name=fractour-merge --output="$FRACTOUR_OUT/logs/merge-%j.txt" "$@" --dependency="afterany:${array%%;*}" <<'JOB'
#!/bin/sh
exec "$FRACTOUR" merge "$FRACTOUR_EXPERIMENT" --out "$FRACTOUR_OUT" --jobs "${SLURM_CPUS_PER_TASK:-1}"
JOB
}

array=$(submit_shards "$@")
merge=$(submit_merge "$@")
echo "Submitted the shards as job ${array%%;*} and the merge as job ${merge%%;*}."
