"""Fitting, and what it gives."""

from typing import Any, NamedTuple

import numpy
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import PathLike, as_json, as_path, existing, with_options
from ._outlines import Outline, native_of, wrapped


class Segment(NamedTuple):
    """A piece of a limit curve. `kind` is "line", "bezier", "chaikin", "arc", "conic", "fractal" or "self-similar"."""

    kind: str
    points: NDArray[numpy.float64]


class Model:
    """A fitted curve, from `fit`, `load` or `decode`. A notebook draws it.

    `segments`, `numbers`, `bits`, `fit_hausdorff` and `crossings` are the columns of a run. The last two are None
    unless it comes from `fit`, and `bits` is None unless it is coded.
    """

    def __init__(self, native: _native.Model, fit_hausdorff: float | None = None, crossings: int | None = None) -> None:
        self._native = native
        self.segments, self.numbers, self.bits = native.cost()
        self.fit_hausdorff, self.crossings = fit_hausdorff, crossings

    def render(self, *, seed: int = 0, repeat: int = 1, **keys: Any) -> Outline:
        """Draws the model. The keywords are a render's keys, such as `iterations`."""
        return wrapped(self._native.render(as_json(keys), seed, repeat))

    @property
    def coefficients(self) -> NDArray[numpy.float64] | None:
        """A Fourier series' a, b, c and d, with a row for each harmonic after the centre's. Rings follow each other."""
        rings = self._native.coefficients()
        return None if rings is None else numpy.concatenate(rings)

    @property
    def rings(self) -> list[list[Segment]]:
        """The limit curve's segments, in a list for each ring or open curve."""
        return [[Segment(kind, numpy.array(points)) for kind, points in ring] for ring in self._native.rings()]

    @property
    def control_points(self) -> list[NDArray[numpy.float64]]:
        """An (n, 2) array for each segment. Rings follow each other."""
        return [segment.points for ring in self.rings for segment in ring]

    @property
    def weights(self) -> list[float | None]:
        """For each of `control_points`, the middle point's weight if the segment is an arc or a conic."""
        return self._native.weights()

    def to_bytes(self) -> bytes:
        """A coded model as the bytes of a .ftr file."""
        return self._native.file("ftr")

    def to_json(self) -> str:
        return self._native.file("json").decode()

    def save(self, path: PathLike) -> None:
        """Writes a .json, .bez, .ch or .ftr file; or exports an .svg path, or the maps as .csv."""
        self._native.save(as_path(path))

    def _repr_svg_(self) -> str:
        return self._native.svg().decode()

    def __reduce__(self) -> tuple[Any, ...]:
        file = self.to_json().encode() if self.bits is None else self.to_bytes()
        return decode, (file,), {"fit_hausdorff": self.fit_hausdorff, "crossings": self.crossings}

    def __repr__(self) -> str:
        bits = "" if self.bits is None else f", {self.bits} bits"
        parts = "segments" if self.coefficients is None else "harmonics"
        return f"<fractour.Model: {self.segments} {parts}, {self.numbers} numbers{bits}>"


def fit(contour: Outline | ArrayLike, method: str, *, closed: bool = True, **keys: Any) -> Model:
    """Fits one contour. The keywords are a method's keys, and `closed` is for plain points.

    It raises `Failure` if the target cannot be met.
    """
    return Model(*_native.fit(native_of(contour, closed), method, as_json(with_options(keys))))


def load(path: PathLike, *, partial: bool = False) -> Model:
    """Reads a model file. With `partial`, a progressive .ftr file may be cut short."""
    return Model(_native.load(existing(path), partial))


def decode(file: bytes, *, partial: bool = False) -> Model:
    """The same from the bytes of a .ftr or a .json file."""
    return Model(_native.decode(bytes(file), partial))
