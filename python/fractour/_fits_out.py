"""Fits of many shapes, written in the formats of other tools."""

import os
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import _native
from ._arguments import MOST_WARNINGS, PathLike, as_json, as_path, existing, with_options


@dataclass(frozen=True)
class Written:
    """What `fit_files` or `export` wrote. Each failure names a shape that has no fit in the output."""

    path: Path
    shapes: int
    numbers: int
    failures: list[str]


def _written(output: PathLike, outcome: tuple[int, int, list[str], list[str]]) -> Written:
    shapes, numbers, doubts, failures = outcome
    for remark in (failures + doubts)[:MOST_WARNINGS]:
        warnings.warn(remark, stacklevel=3)
    return Written(as_path(output), shapes, numbers, failures)


def fit_files(
    inputs: PathLike | Iterable[PathLike],
    method: str,
    output: PathLike,
    *,
    to: str | None = None,
    jobs: int | None = None,
    force: bool = False,
    **keys: Any,
) -> Written:
    """Fits every shape of some files and folders, and writes the fits, as `fractour fit` does.

    `to` is the format, such as "coco". The keywords are a method's keys and a dataset's reading keys.
    """
    paths = [as_path(inputs)] if isinstance(inputs, (str, os.PathLike)) else [as_path(path) for path in inputs]
    target = (os.path.expanduser(output), to, jobs or 0, force)
    return _written(output, _native.fit_files(paths, method, as_json(with_options(keys)), target))


def export(
    report: PathLike,
    output: PathLike,
    *,
    to: str | None = None,
    jobs: int | None = None,
    force: bool = False,
    **keys: Any,
) -> Written:
    """Writes one setting's fits from a report's folder, with no refitting, as `fractour export` does.

    The keywords pick the setting: `label`, `method`, `dataset` and any of a method's keys.
    """
    target = (os.path.expanduser(output), to, jobs or 0, force)
    return _written(output, _native.export(existing(report), as_json(with_options(keys)), target))
