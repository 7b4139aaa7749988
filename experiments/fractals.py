"""Prints the tables of docs/fractals.md from a report of fractals.toml.

Usage: python experiments/fractals.py reports/fractals
"""

import csv
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from statistics import median

Row = dict[str, str]
ORDINARY = ("polygon", "bezier")


def read(path: Path) -> list[Row]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def print_table(title: str, headings: Sequence[str], lines: Iterable[Sequence[str]]) -> None:
    print(f"\n{title}\n")
    for cells in [headings, ["---"] * len(headings), *lines]:
        print(f"| {' | '.join(cells)} |")


def by_label(rows: Iterable[Row]) -> dict[str, dict[str, Row]]:
    """Each label's rows that did not fail, by shape."""
    series: dict[str, dict[str, Row]] = {}
    for row in rows:
        shapes = series.setdefault(row["label"], {})
        if row["status"] == "ok":
            shapes[row["shape"]] = row
    return series


def print_costs(rows: Iterable[Row], shapes: Sequence[Row], cost: str) -> None:
    series = by_label(rows)

    def line(shape: Row) -> list[str]:
        costs = [int(fits[shape["shape"]][cost]) if shape["shape"] in fits else None for fits in series.values()]
        least = min((value for value in costs if value is not None), default=None)
        cells = ["failed" if value is None else f"**{value}**" if value == least else str(value) for value in costs]
        return [shape["shape"], f"{float(shape['box_dimension']):.2f}", *cells]

    print_table(f"Stored {cost} at equal error", ["Shape", "Box dimension", *series], map(line, shapes))


def print_roughness(rows: Sequence[Row], shapes: Sequence[Row]) -> None:
    own = {shape["shape"]: float(shape["box_dimension"]) for shape in shapes}

    def dimension_gap(row: Row) -> float:
        return float(row["box_dimension"]) - own[row["shape"]]

    def length_gap(row: Row) -> float:
        return float(row["length_ratio"]) - 1

    def nearer(fits: dict[str, Row], rivals: Sequence[dict[str, Row]], gap: Callable[[Row], float]) -> int:
        return sum(
            all(abs(gap(row)) < abs(gap(rival[shape])) for rival in rivals if shape in rival)
            for shape, row in fits.items()
        )

    lines = []
    for dataset in dict.fromkeys(row["dataset"] for row in rows):
        series = by_label(row for row in rows if row["dataset"] == dataset)
        for label, fits in series.items():
            line = [dataset, label, str(len(fits))]
            if fits:
                rivals = [series[name] for name in ORDINARY if name != label]
                line += [
                    f"{median(float(row['hausdorff']) for row in fits.values()):.1f}",
                    f"{median(map(dimension_gap, fits.values())):+.3f}",
                    str(nearer(fits, rivals, dimension_gap)),
                    f"{1 + median(map(length_gap, fits.values())):.3f}",
                    str(nearer(fits, rivals, length_gap)),
                ]
            lines.append(line)
    headings = ["Dataset", "Method", "Shapes", "Hausdorff", "Dimension gap", "Nearer on", "Length ratio", "Nearer on"]
    print_table("Roughness at equal cost", headings, lines)


def main() -> None:
    folder = Path(sys.argv[1])
    results, shapes = read(folder / "results.csv"), read(folder / "shapes.csv")
    at_tolerance = [row for row in results if row["tolerance"]]
    print_costs((row for row in at_tolerance if not row["bits"]), shapes, "numbers")
    print_costs((row for row in at_tolerance if row["bits"]), shapes, "bits")
    print_roughness([row for row in results if row["max_numbers"]], shapes)


if __name__ == "__main__":
    main()
