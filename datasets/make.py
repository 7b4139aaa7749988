"""Makes the files of `fractals/`, and those of `islands/` from a GeoJSON file of named polygons.

Usage: python datasets/make.py [ISLANDS.geojson]

Points are complex numbers, with y up. The README of each folder gives the method.
"""

import cmath
import json
import math
import random
import sys
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

HERE = Path(__file__).parent
EARTH_RADIUS_KM = 6371.0088
FRACTAL_WIDTH = 1000


def write(path: Path, ring: Sequence[complex]) -> None:
    lines = [f"{point.real:.2f},{point.imag:.2f}\n" for point in ring]
    path.write_text("x,y\n" + "".join(lines), newline="\n")


def regular_polygon(corners: int) -> list[complex]:
    """Clockwise, so that the left of an edge is outside, and with a level first edge."""
    first = math.pi / 2 + math.pi / corners
    return [cmath.rect(1, first - math.tau * corner / corners) for corner in range(corners)]


def substitute(ring: list[complex], inner_points: Sequence[complex], levels: int) -> list[complex]:
    """Replaces each edge with the generator that runs from 0 through the inner points to 1."""
    for _ in range(levels):
        ring = [a + (b - a) * point for a, b in pairwise([*ring, ring[0]]) for point in [0, *inner_points]]
    return ring


def koch_generator(degrees: float) -> list[complex]:
    """Four equal edges, of which the middle two rise at this angle to a peak."""
    angle = math.radians(degrees)
    edge = 1 / (2 + 2 * math.cos(angle))
    return [edge, edge + cmath.rect(edge, angle), 1 - edge]


def takagi_ring(weight: float, levels: int) -> list[complex]:
    """A square, each side of which carries the graph of a Takagi-Landsberg function."""

    def height(t: float) -> float:
        return sum(weight**level * abs(2**level * t - round(2**level * t)) for level in range(levels)) / 2

    square = regular_polygon(4)
    steps = [step / 2**levels for step in range(2**levels)]
    return [a + (b - a) * complex(t, height(t)) for a, b in pairwise([*square, square[0]]) for t in steps]


def random_coast(dimension: float, shortest_edge: float, seed: int) -> list[complex]:
    """Koch's construction with a new random generator for each edge, whose ratios r have a sum of r^dimension of 1."""
    chance = random.Random(seed)

    def split(a: complex, b: complex) -> list[complex]:
        if abs(b - a) < shortest_edge:
            return [a]
        first, last = 0.2 + 0.2 * chance.random(), 0.2 + 0.2 * chance.random()
        slope = ((1 - first**dimension - last**dimension) / 2) ** (1 / dimension)
        half_gap = (1 - first - last) / 2
        side = 1 if chance.random() < 0.5 else -1
        peak = complex(first + half_gap, side * math.sqrt(slope**2 - half_gap**2))
        corners = [a + (b - a) * point for point in [0, first, peak, 1 - last, 1]]
        return [point for start, end in pairwise(corners) for point in split(start, end)]

    pentagon = regular_polygon(5)
    return [point for a, b in pairwise([*pentagon, pentagon[0]]) for point in split(a, b)]


def fractals() -> dict[str, list[complex]]:
    gosper_edge = 1 / complex(2.5, -math.sqrt(3) / 2)
    quadratic = [point / 4 for point in [1, 1 + 1j, 2 + 1j, 2, 2 - 1j, 3 - 1j, 3]]
    return {
        "koch-snowflake": substitute(regular_polygon(3), koch_generator(60), 5),
        "quadratic-koch": substitute(regular_polygon(4), quadratic, 4),
        "cesaro": substitute(regular_polygon(4), koch_generator(-70), 5),
        "gosper-island": substitute(regular_polygon(6), [gosper_edge, 1 - gosper_edge], 6),
        "takagi-ring": takagi_ring(0.6, 9),
        "random-coast": random_coast(1.2, 0.006, seed=1),
    }


def framed(ring: list[complex]) -> list[complex]:
    """With the corner of its bounds at the origin, and their longer side FRACTAL_WIDTH."""
    xs, ys = [point.real for point in ring], [point.imag for point in ring]
    scale = FRACTAL_WIDTH / max(max(xs) - min(xs), max(ys) - min(ys))
    return [(point - complex(min(xs), min(ys))) * scale for point in ring]


def project(degrees: Sequence[Sequence[float]]) -> list[complex]:
    """The oblique stereographic projection of a sphere, about the middle of the longitudes and latitudes."""
    longitudes = [math.radians(place[0]) for place in degrees]
    latitudes = [math.radians(place[1]) for place in degrees]
    meridian = (min(longitudes) + max(longitudes)) / 2
    parallel = (min(latitudes) + max(latitudes)) / 2

    def place(longitude: float, latitude: float) -> complex:
        east = math.cos(latitude) * math.sin(longitude - meridian)
        outward = math.cos(latitude) * math.cos(longitude - meridian)
        north = math.cos(parallel) * math.sin(latitude) - math.sin(parallel) * outward
        up = math.sin(parallel) * math.sin(latitude) + math.cos(parallel) * outward
        return complex(east, north) * 2 * EARTH_RADIUS_KM / (1 + up)

    return list(map(place, longitudes, latitudes))


def main() -> None:
    for name, ring in fractals().items():
        write(HERE / "fractals" / f"{name}.csv", framed(ring))
    for source in sys.argv[1:]:
        for island in json.loads(Path(source).read_text())["features"]:
            coast = island["geometry"]["coordinates"][0]
            write(HERE / "islands" / f"{island['properties']['name']}.csv", project(coast[:-1]))


if __name__ == "__main__":
    main()
