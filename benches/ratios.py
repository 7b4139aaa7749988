"""Measures the speed ratios of docs/speed.md, each side by side on this machine.

    cargo build --release
    python benches/ratios.py [--experiment FILE --against COMMAND]

Needs numpy, scipy and GNU time.
"""

import argparse
import json
import statistics
import subprocess
import tempfile
import time
import timeit
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = ROOT / "target" / "release" / "fractour"
PAPER_KINDS = ("bezier", "chaikin", "fractal-interpolation", "reverse-chaikin")
TABLES_ONLY = "[[render]]\niterations = { from = 0, to = 6 }\n[output]\nplates = false\n"


def run(experiment: Path, *flags: str) -> tuple[float, float]:
    """The seconds and the peak megabytes of one run into an empty folder."""
    with tempfile.TemporaryDirectory() as out:
        # A direct child's peak memory would start at that of this process.
        command = ["time", "--format=%M", str(PROGRAM), "run", str(experiment), "--out", out, "--quiet", *flags]
        start = time.perf_counter()
        done = subprocess.run(command, check=False, stderr=subprocess.PIPE, text=True)
        seconds = time.perf_counter() - start
    if done.returncode != 0:
        raise SystemExit(done.stderr)
    return seconds, int(done.stderr.split()[-1]) / 1024


def compare(name: str, slow: tuple[Path, str], fast: tuple[Path, str], rounds: int = 5) -> None:
    """Alternates two runs, each an experiment and its thread count, and prints their medians."""
    pairs = [[run(experiment, "--jobs", jobs)[0] for experiment, jobs in (slow, fast)] for _ in range(rounds)]
    long, short = (statistics.median(side) for side in zip(*pairs))
    print(f"{name}: {long:.3f} s against {short:.3f} s, ratio {long / short:.2f}", flush=True)


def wavy(count: int, height: float, waves: int) -> Any:
    angle = np.arange(count) * 2 * np.pi / count
    radius = 1000 + 200 * np.sin(5 * angle) + height * np.sin(waves * angle)
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])


def distance() -> None:
    a, b = wavy(10_000, 0, 7), wavy(10_000, 2, 31)
    trees = statistics.median(timeit.repeat(lambda: (cKDTree(a).query(b), cKDTree(b).query(a)), number=1, repeat=50))
    bench = ["cargo", "bench", "--quiet", "--bench", "stages", "--", "ten-thousand-points"]
    subprocess.run(bench, cwd=ROOT, check=True, capture_output=True)
    estimates = json.loads((ROOT / "target/criterion/ten-thousand-points/new/estimates.json").read_text())
    ours = estimates["median"]["point_estimate"] / 1e9
    print(f"distance: cKDTree {1e3 * trees:.2f} ms against {1e3 * ours:.3f} ms, ratio {trees / ours:.1f}", flush=True)


def scaling(work: Path) -> None:
    def experiment(name: str, shapes: Path, kinds: tuple[str, ...], tolerances: list[float]) -> Path:
        method = f"[[method]]\nkind = {list(kinds)}\ntolerance = {tolerances}\n"
        (work / name).write_text(f"[[dataset]]\npath = '{shapes}'\n{method}{TABLES_ONLY}")
        return work / name

    # The larger contour is ten times as large and has ten times the teeth, so it needs ten times the segments.
    for scale in (1, 10):
        points = wavy(20_000 * scale, 8 / scale, 150 * scale) * scale
        np.savetxt(work / f"{scale}.csv", points, delimiter=",", header="x,y", comments="", fmt="%.4f")
        (work / f"copies{scale}").mkdir()
        for leaf in (ROOT / "datasets" / "leaves").glob("*.png"):
            for copy in range(scale):
                (work / f"copies{scale}" / f"{leaf.stem}-{copy}.png").write_bytes(leaf.read_bytes())
    for kind in PAPER_KINDS:
        small, large = (experiment(f"{scale}.toml", work / f"{scale}.csv", (kind,), [1]) for scale in (1, 10))
        compare(f"ten times the points, {kind}", (large, "1"), (small, "1"))
    few, many = (experiment(f"copies{scale}.toml", work / f"copies{scale}", PAPER_KINDS, [2]) for scale in (1, 10))
    compare("ten times the shapes", (many, "2"), (few, "2"), 3)
    print(f"peak memory: {run(many)[1]:.0f} MB against {run(few)[1]:.0f} MB")
    leaves = experiment("leaves.toml", work / "copies1", PAPER_KINDS, [2]).read_text()
    for draws in (2, 20):
        (work / f"draws{draws}.toml").write_text(f"{leaves}\n[[perturb]]\nnoise = 0.5\ndraws = {draws}\n")
    shaken, more_shaken = work / "draws2.toml", work / "draws20.toml"
    compare("ten times the perturbations", (more_shaken, "2"), (shaken, "2"), 3)
    print(f"peak memory: {run(more_shaken)[1]:.0f} MB against {run(shaken)[1]:.0f} MB")
    compare("two threads, many shapes", (many, "1"), (many, "2"), 3)
    settings = experiment("settings.toml", work / "1.csv", PAPER_KINDS, [0.5, 0.75, 1, 1.5, 2, 3, 4, 6])
    compare("two threads, one shape", (settings, "1"), (settings, "2"), 15)


def against(experiment: Path, command: str) -> None:
    """Alternates the other program with ours, so that a slow spell of the machine falls on both."""
    rounds = []
    for _ in range(5):
        start = time.perf_counter()
        subprocess.run(command, shell=True, check=True, stdout=subprocess.DEVNULL)
        rounds.append((time.perf_counter() - start, run(experiment)[0]))
    theirs, ours = (statistics.median(side) for side in zip(*rounds))
    ratios = [long / short for long, short in rounds]
    spread = f"rounds from {min(ratios):.3g} to {max(ratios):.3g}"
    print(f"{experiment.name}: {theirs:.2f} s against {ours:.3f} s, ratio {theirs / ours:.3g}, {spread}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--experiment", type=Path, help="time only this experiment, beside another program")
    parser.add_argument("--against", help="the shell command that does the same sweep")
    arguments = parser.parse_args()
    if (arguments.experiment is None) != (arguments.against is None):
        parser.error("--experiment and --against go together")
    if arguments.experiment:
        return against(arguments.experiment, arguments.against)
    seconds, megabytes = sorted(run(ROOT / "experiments" / "leaves.toml") for _ in range(3))[1]
    print(f"leaves.toml: {seconds:.2f} s, {megabytes:.0f} MB", flush=True)
    with tempfile.TemporaryDirectory() as work:
        scaling(Path(work))
    distance()


if __name__ == "__main__":
    main()
