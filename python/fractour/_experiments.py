"""Whole experiments."""

import csv
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy
from numpy.typing import NDArray

from . import _native
from ._arguments import MOST_WARNINGS, PathLike, as_json, as_path, existing

Cell = str | int | float | bool | None

_NAMES = {"id", "dataset", "shape", "class", "method", "label", "status", "message", "comparison", "worst_shape"}
_NAME_STARTS = ("label_a", "label_b", "setting", "reference")


def _cell(column: str, text: str) -> Cell:
    if column in _NAMES or column.startswith(_NAME_STARTS):
        # The table guards text from spreadsheets with an apostrophe.
        return text.removeprefix("'")
    if text in ("", "true", "false"):
        return text == "true" if text else None
    for number in (int, float):
        try:
            return number(text)
        except ValueError:
            pass
    return text.removeprefix("'")


def _rows(path: Path) -> list[dict[str, Cell]]:
    with path.open(newline="", encoding="utf-8") as file:
        return [{column: _cell(column, text) for column, text in row.items()} for row in csv.DictReader(file)]


class Results(list[dict[str, Cell]]):
    """The rows of results.csv. `pandas.DataFrame(results)` makes a table of them."""

    def __init__(self, folder: Path) -> None:
        super().__init__(_rows(folder / "results.csv"))
        self.folder = folder

    def table(self, name: str) -> list[dict[str, Cell]]:
        """Another of the report's tables, such as "summary" or "comparisons"."""
        return _rows(self.folder / f"{name}.csv")

    def descriptors(self) -> NDArray[numpy.float64]:
        """The numbers of descriptors.csv, with a row for each row of `table("descriptors")`."""
        return numpy.array([list(row.values())[3:] for row in self.table("descriptors")], dtype=numpy.float64)


def run(
    experiment: PathLike | Mapping[str, Any],
    *,
    out: PathLike | None = None,
    run_code: bool = False,
    fresh: bool = False,
    force: bool = False,
    jobs: int | None = None,
) -> Results:
    """Runs an experiment, or carries on with one, and writes its report.

    A dict has the keys of the file, with paths relative to the working folder. A row that fails has its `status`, and
    gives a warning.
    """
    if isinstance(experiment, Mapping):
        path, document = Path("experiment.toml"), as_json(experiment)
    else:
        path, document = existing(experiment), None
    options = (run_code, fresh, force, jobs or 0)
    folder, remarks = _native.run(path, document, None if out is None else as_path(out), options)
    for remark in remarks[:MOST_WARNINGS]:
        warnings.warn(remark, stacklevel=2)
    return Results(Path(folder))
