#!/bin/sh
# Submits an experiment as a Slurm array of shards, and a merge job that waits for them.
#
#   cluster/slurm.sh EXPERIMENT OUT SHARDS [--run-code] [SBATCH_OPTION...] [-- MERGE_OPTION...]
#
# The merge gets the shards' options but for --array and --dependency, and then its own, which
# override them. --wait waits for the merge. The experiment, its shapes and OUT must be on a file
# system that all nodes share, and relative paths start here, whatever --chdir says. Set FRACTOUR if
# the program is not on the PATH. Submitting again computes only what is missing.
set -eu

fail() {
    printf 'error: %s\n' "$*" >&2
    exit 2
}

# Prints each argument as one word of shell, with a space after it.
quote() {
    for word do
        printf '%s ' "$(printf '%s\n' "$word" | sed "s/'/'\\\\''/g; 1s/^/'/; \$s/\$/'/")"
    done
}

is_absolute() {
    [ "${1#/}" != "$1" ]
}

is_count() {
    case $1 in '' | *[!0-9]*) return 1 ;; esac
    [ "$1" -ge 1 ]
}

# Gives the long name of the options that matter here. sbatch takes any prefix that is unambiguous.
long_name() {
    case ${1%%=*} in
        -a* | --ar | --arr | --arra | --array) echo array ;;
        -d* | --dep | --depe | --depen | --depend | --depende | --dependen | --dependenc | --dependency) echo dependency ;;
        -J* | --j | --jo | --job | --job-*) echo job-name ;;
        --com | --comm | --comme | --commen | --comment) echo comment ;;
        -Q | --qu | --qui | --quie | --quiet) echo quiet ;;
        --te | --tes | --test | --test-*) echo test-only ;;
        -W | --wait) echo wait ;;
        --wr | --wra | --wrap) echo wrap ;;
    esac
}

keep_option() {
    $is_for_merge || shard_options=$shard_options$(quote "$@")
    merge_options=$merge_options$(quote "$@")
}

# Sorts sbatch's options into those for the shards and those for the merge.
read_options() {
    while [ $# -gt 0 ]; do
        option=$1
        shift
        case $option in
            --) is_for_merge=true; continue ;;
            # Short flags can be bundled, as in -Ha1-9.
            -[HOQsvW]?*) rest=${option#??}; set -- "${option%"$rest"}" "-$rest" "$@"; continue ;;
        esac
        name=$(long_name "$option")
        case $name in
            array | dependency | job-name | comment)
                case $option in
                    --*=*) value=${option#*=} ;;
                    -[!-]?*) value=${option#??} ;;
                    *) [ $# -gt 0 ] || fail "$option needs a value"; value=$1; shift ;;
                esac ;;
        esac
        case $name in
            array) $is_for_merge || array=$value ;;
            dependency)
                if $is_for_merge; then merge_dependency=$value; else shard_dependency=$value; fi ;;
            # Free text may look like an option.
            job-name | comment) keep_option "--$name=$value" ;;
            # A quiet sbatch does not print the job's number.
            quiet) ;;
            test-only) is_test=true ;;
            wait) merge_options="$merge_options--wait " ;;
            wrap) fail "$option would replace the job that runs fractour" ;;
            *) keep_option "$option" ;;
        esac
    done
}

# An array is written as 1-9, 1,4,7-9 or 1-9:2, and then perhaps %2. sbatch checks the rest.
check_array() {
    [ -n "$array" ] || fail "--array needs a value"
    for index in $(printf '%s\n' "$array" | sed 's/%.*//; s/:[0-9]*//g; s/[^0-9]/ /g'); do
        if [ "$index" -lt 1 ] || [ "$index" -gt "$shards" ]; then
            fail "the array $array has task $index, but the shards are numbered from 1 to $shards"
        fi
    done
}

# Prints a job that runs fractour with these words of shell. It needs no variable or working folder
# from Slurm, since --export and --chdir change them.
job() {
    echo '#!/bin/sh'
    if ! is_absolute "$experiment" || ! is_absolute "$out"; then printf 'cd %s|| exit\n' "$(quote "$PWD")"; fi
    cat <<JOB
program=$(quote "$program_path")
# A node may keep the program elsewhere on its PATH.
[ -x "\$program" ] || program=$(quote "$program")
exec "\$program" $1 --jobs "\${SLURM_CPUS_PER_TASK:-1}" $(quote "--out=$out" -- "$experiment")
JOB
}

# Prints the options for a log named by a kind of job and a pattern of its number.
log_options() {
    case $logs in
        # A backslash turns Slurm's patterns off, so these jobs share a log.
        *\\*) quote --open-mode=append "--output=$(printf '%s\n' "$logs" | sed 's/\\/&&/g')/$1.txt" ;;
        *) quote "--output=$(printf '%s\n' "$logs" | sed 's/%/&&/g')/$1-$2.txt" ;;
    esac
}

# Takes a dependency, which may be empty, and options as words of shell. Prints JOB or JOB;CLUSTER.
submit() {
    dependency=$1
    eval "set -- $2"
    if $is_test; then set -- --test-only "$@"; fi
    sbatch --parsable ${dependency:+"--dependency=$dependency"} "$@"
}

submit_shards() (
    # Only the merge is waited for.
    unset SBATCH_WAIT
    job "run $run_code --shard \"\$SLURM_ARRAY_TASK_ID/$shards\"" |
        submit "$shard_dependency" "--job-name=fractour $(quote "--array=$array") $(log_options shard %A-%a) $shard_options"
)

submit_merge() {
    job merge | submit "$merge_dependency" "--job-name=fractour-merge $(log_options merge %j) $merge_options"
}

withdraw_shards() {
    case $submitted in *\;*) set -- "--clusters=${submitted#*;}" ;; esac
    if scancel "$@" "$shard_job"; then
        fail "sbatch refused the merge, so the shards (job $shard_job) are cancelled and nothing is queued;" \
            "correct the options and submit again"
    fi
    fail "sbatch refused the merge, and the shards are still queued as job $shard_job; when they end, run:" \
        "$(quote "$program" merge "--out=$out" -- "$experiment")"
}

run_code=""
for option do
    shift
    if [ "$option" = --run-code ]; then run_code=$option; else set -- "$@" "$option"; fi
done
if [ $# -lt 3 ]; then
    echo "usage: $0 EXPERIMENT OUT SHARDS [--run-code] [SBATCH_OPTION...] [-- MERGE_OPTION...]" >&2
    exit 2
fi
program=${FRACTOUR:-fractour} experiment=$1 out=$2 shards=$3
shift 3
is_count "$shards" || fail "SHARDS must be a whole number from 1 up, and is '$shards'"

array=${SBATCH_ARRAY_INX:-1-$shards}
# It would make the merge an array too.
unset SBATCH_ARRAY_INX
shard_options="" shard_dependency="" merge_options="" merge_dependency="" is_for_merge=false is_test=false
read_options "$@"
check_array

command -v sbatch > /dev/null || fail "sbatch is not on the PATH; run this where Slurm's jobs are submitted"
program_path=$(command -v "$program") || fail "$program is not found; set FRACTOUR to the program's path"
is_absolute "$program_path" || program_path=$PWD/$program_path
logs=$out/logs
is_absolute "$logs" || logs=$PWD/$logs

plan=$("$program" run --dry-run "--out=$out" -- "$experiment")
printf '%s\n' "$plan"
if [ -z "$run_code" ] && printf '%s\n' "$plan" | grep -q '^With --run-code'; then
    fail "the experiment would execute the code above; if you trust it, add --run-code"
fi

if $is_test; then
    submit_shards
    submit_merge
    echo "sbatch accepts the shards and the merge. Nothing is queued."
    exit
fi

# The folder may come from someone else, and Slurm would write through a link.
if [ -L "$logs" ] || { [ -d "$logs" ] && [ -n "$(find "$logs" -type l)" ]; }; then
    fail "$logs is a link or holds one; remove it, or choose another folder"
fi
mkdir -p "$logs"

submitted=$(submit_shards) || fail "sbatch refused the shards, so nothing is queued"
shard_job=${submitted%%;*}
is_count "$shard_job" || fail "sbatch gave no job number for the shards, so no merge is queued; it printed: $submitted"

# The merge runs however the shards end: a shard with a failed shape exits 1, and merge names any that is missing.
merge_dependency=afterany:$shard_job${merge_dependency:+,$merge_dependency}
# With --wait, sbatch ends with the status of a merge that it did submit.
status=0
merge_job=$(submit_merge) || status=$?
merge_job=${merge_job%%;*}
is_count "$merge_job" || withdraw_shards
echo "Submitted the shards ($array of $shards) as job $shard_job and the merge as job $merge_job."
[ "$status" -eq 0 ] || printf 'error: the merge ended with status %s; its log says why\n' "$status" >&2
exit "$status"
