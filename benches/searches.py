"""Measures what docs/methods.md and docs/speed.md say of the searches, on any shapes.

    cargo build --release
    python benches/searches.py looser SHAPES...       # how often a looser tolerance costs clearly more
    python benches/searches.py contained SHAPES...    # how often a setting loses to one that it contains
    python benches/searches.py beside PROGRAM FILE    # an experiment's time and results, beside another build

SHAPES are folders, files or globs. It needs GNU time.
"""

import argparse
import csv
import itertools
import statistics
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path

PROGRAM = Path(__file__).resolve().parent.parent / "target" / "release" / "fractour"
OPTIMAL = 'segmentation = "optimal"'
FREE = f'{OPTIMAL}\nknots = "free"'
PARABOLAS = "dx = 0.25\ndy = 0.25"
NEEDED = 'filter = "least-squares"\ndetails = "needed"'
CODED = "coded = true"

# Each setting is a kind, and its other keys.
SETTINGS = {
    "polygon": ("polygon", ""),
    "polygon, optimal": ("polygon", OPTIMAL),
    "polygon, free": ("polygon", FREE),
    "bezier": ("bezier", ""),
    "bezier, optimal": ("bezier", OPTIMAL),
    "bezier, free": ("bezier", FREE),
    "chaikin": ("chaikin", ""),
    "chaikin, douglas-peucker": ("chaikin", 'segmentation = "douglas-peucker"'),
    "chaikin, optimal": ("chaikin", OPTIMAL),
    "fractal": ("fractal-interpolation", ""),
    "fractal, optimal": ("fractal-interpolation", OPTIMAL),
    "parabolas": ("fractal-interpolation", PARABOLAS),
    "parabolas, free": ("fractal-interpolation", f'{FREE}\n{PARABOLAS}\nmiddle = "chosen"'),
    "reverse-chaikin": ("reverse-chaikin", ""),
    "reverse-chaikin, least-squares": ("reverse-chaikin", 'filter = "least-squares"'),
    "reverse-chaikin, needed": ("reverse-chaikin", NEEDED),
    "fourier": ("fourier", ""),
    "polygon, greedy bits": ("polygon", CODED),
    "polygon, bits": ("polygon", f"{OPTIMAL}\n{CODED}"),
    "bezier, bits": ("bezier", f"{OPTIMAL}\n{CODED}"),
    "chaikin, greedy bits": ("chaikin", CODED),
    "chaikin, bits": ("chaikin", f"{OPTIMAL}\n{CODED}"),
    "parabolas, bits": ("fractal-interpolation", f"{OPTIMAL}\n{PARABOLAS}\n{CODED}"),
    "reverse-chaikin, bits": ("reverse-chaikin", f"{NEEDED}\n{CODED}"),
}
# The wider setting, and one that it contains.
CONTAINED = [
    ("polygon, optimal", "polygon"),
    ("polygon, free", "polygon, optimal"),
    ("bezier, optimal", "bezier"),
    ("bezier, optimal", "polygon, optimal"),
    ("bezier, free", "bezier, optimal"),
    ("bezier, free", "polygon, free"),
    ("chaikin, optimal", "chaikin"),
    ("chaikin, optimal", "chaikin, douglas-peucker"),
    ("fractal, optimal", "fractal"),
    ("parabolas, free", "parabolas"),
    ("reverse-chaikin, needed", "reverse-chaikin, least-squares"),
    ("polygon, bits", "polygon, greedy bits"),
    ("bezier, bits", "polygon, bits"),
    ("chaikin, bits", "chaikin, greedy bits"),
]
NEAR_TOLERANCES = [0.95, 1, 1.05, 1.2, 1.7, 1.9, 2, 2.3, 2.7, 3.2, 3.8, 4, 6.5, 7, 8]

Row = dict[str, str]
# By setting and shape: the vertices or bytes at each tolerance.
Costs = dict[str, dict[str, list[int]]]


def run(program: Path, experiment: Path) -> tuple[list[Row], list[float]]:
    """The rows of one run into an empty folder, and its seconds, CPU seconds and peak megabytes."""
    with tempfile.TemporaryDirectory() as out:
        command = ["time", "--format=%e %U %S %M", str(program), "run", str(experiment), "--out", out, "--quiet"]
        done = subprocess.run(command, check=False, stderr=subprocess.PIPE, text=True)
        if done.returncode != 0:
            raise SystemExit(done.stderr)
        seconds, user, system, kilobytes = map(float, done.stderr.split()[-4:])
        with open(Path(out) / "results.csv", encoding="utf-8") as results:
            return list(csv.DictReader(results)), [seconds, user + system, kilobytes / 1024]


def costs(program: Path, shapes: list[str], labels: list[str], tolerances: list[float]) -> Costs:
    text = f"[[dataset]]\npath = {[str(Path(path).absolute()) for path in shapes]}\n"
    for label in labels:
        kind, keys = SETTINGS[label]
        text += f'[[method]]\nlabel = "{label}"\nkind = "{kind}"\n{keys}\ntolerance = {tolerances}\n'
    # Subdivision draws on all of reverse Chaikin's details, so its row counts them all.
    for algorithm, is_reverse in (("deterministic", False), ("subdivision", True)):
        methods = [label for label in labels if label.startswith("reverse") == is_reverse]
        text += f'[[render]]\nalgorithm = "{algorithm}"\niterations = 0\nmethods = {methods}\n' if methods else ""
    text += '[output]\nplates = false\nmetrics = ["hausdorff"]\n'
    with tempfile.TemporaryDirectory() as work:
        experiment = Path(work) / "experiment.toml"
        experiment.write_text(text)
        rows, _ = run(program, experiment)
    found: Costs = defaultdict(lambda: defaultdict(list))
    for row in rows:
        found[row["label"]][row["shape"]].append(int(row["bits"]) // 8 if row["bits"] else int(row["numbers"]) // 2)
    return found


def print_shares(outcomes: dict[str, list[bool]]) -> None:
    outcomes["all"] = [outcome for some in outcomes.values() for outcome in some]
    for name, some in outcomes.items():
        print(f"{name:60} {sum(some):4} of {len(some):5}  {100 * sum(some) / len(some):.2f}%")


def looser(program: Path, shapes: list[str], labels: list[str]) -> None:
    """Counts the pairs of tolerances, 3% to 25% apart, whose looser one costs over 3% and over one unit more."""
    pairs = [
        (tight, loose)
        for tight, loose in itertools.combinations(range(len(NEAR_TOLERANCES)), 2)
        if 1.03 <= NEAR_TOLERANCES[loose] / NEAR_TOLERANCES[tight] <= 1.25
    ]
    outcomes = {}
    for label, by_shape in costs(program, shapes, labels, NEAR_TOLERANCES).items():
        outcomes[label] = [
            cost[loose] > max(1.03 * cost[tight], cost[tight] + 1)
            for cost in by_shape.values()
            for tight, loose in pairs
        ]
    print_shares(outcomes)


def contained(program: Path, shapes: list[str], labels: list[str]) -> None:
    pairs = [pair for pair in CONTAINED if pair[0] in labels]
    found = costs(program, shapes, sorted({label for pair in pairs for label in pair}), [1, 2, 4, 8])
    outcomes = {}
    for wide, narrow in pairs:
        outcomes[f"{wide} > {narrow}"] = [
            ours > theirs for shape, cost in found[wide].items() for ours, theirs in zip(cost, found[narrow][shape])
        ]
    print_shares(outcomes)


def series_means(rows: list[Row]) -> dict[str, float]:
    """Each series' mean cost at a tolerance, or its mean error at a cost. A fit's last row has its whole cost."""
    fits: dict[str, dict[tuple[str, ...], float]] = defaultdict(dict)
    for row in rows:
        target = next(key for key in ("tolerance", "max_numbers", "max_bits", "budget", "levels") if row.get(key))
        measure = "fit_hausdorff" if target != "tolerance" else "bits" if row["bits"] else "numbers"
        # Rows of reverse Chaikin count only the details that they draw.
        value = 2 * float(row["segments"]) if measure == "numbers" and "reverse" in row["method"] else row[measure]
        name = f"{row['label']}, {target} {row[target]}: {measure}"
        fits[name][row["shape"], row["dx"], row["dy"]] = float(value)
    return {name: statistics.mean(values.values()) for name, values in fits.items()}


def beside(program: Path, other: Path, experiment: Path, rounds: int) -> None:
    """The two take turns, so that a slow spell of the machine falls on both."""
    runs = [[run(each, experiment) for each in (other, program)] for _ in range(rounds)]
    theirs, ours = (series_means(rows) for rows, _ in runs[0])
    for name, value in ours.items():
        print(f"{name:70} {theirs[name]:9.2f} {value:9.2f} {100 * (value / theirs[name] - 1):+6.1f}%")
    for index, name in enumerate(("seconds", "CPU seconds", "megabytes")):
        before, after = (statistics.median(pair[side][1][index] for pair in runs) for side in (0, 1))
        print(f"{name:70} {before:9.2f} {after:9.2f}  ratio {before / after:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("measure", choices=["looser", "contained", "beside"])
    parser.add_argument("paths", nargs="+")
    parser.add_argument("--program", type=Path, default=PROGRAM, help="the build to measure")
    parser.add_argument("--only", default="", help="only the settings whose name has this text")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    if arguments.measure == "beside":
        other, experiment = map(Path, arguments.paths)
        return beside(arguments.program, other, experiment, arguments.rounds)
    measure = looser if arguments.measure == "looser" else contained
    measure(arguments.program, arguments.paths, [label for label in SETTINGS if arguments.only in label])


if __name__ == "__main__":
    main()
