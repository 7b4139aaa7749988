#!/bin/sh
# Installs the rivals, and runs them beside fractour's own methods. It needs Python 3.11 or later.
#
#   experiments/rivals/run.sh [SHAPES]
#
# SHAPES is a folder, in place of the bundled leaves. The report is reports/rivals/index.html. The
# exit code is 1 if a tool misses a tolerance on some shape, as potrace does.
set -eu
root=$(cd "$(dirname "$0")/../.." && pwd)
shapes=$(cd "${1:-$root/datasets/leaves}" && pwd)
work=$root/target/rivals

python3 -m venv "$work/python"
"$work/python/bin/pip" install --quiet --disable-pip-version-check -r "$root/experiments/rivals/requirements.txt"
cp "$root"/experiments/rivals/*.py "$work"
ln -sfn "$shapes" "$work/shapes"
sed 's|^path = .*|path = "shapes"|' "$root/experiments/rivals/rivals.toml" > "$work/rivals.toml"
PATH=$work/python/bin:$PATH exec cargo run --release --manifest-path "$root/Cargo.toml" -- run "$work/rivals.toml" --run-code
