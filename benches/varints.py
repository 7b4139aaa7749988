"""The bits of OpenCV's Douglas-Peucker polygon as variable-length integers, which docs/bits.md sets beside fractour's.

    cargo build --release
    python benches/varints.py MASK... [--tolerance 1]

Needs experiments/rivals/requirements.txt.
"""

import argparse
import statistics
import subprocess
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import shapely

PROGRAM = Path(__file__).resolve().parent.parent / "target" / "release" / "fractour"
# For the count of vertices and the size of the picture.
HEADER_BITS = 32


def contour(program: Path, mask: Path) -> Any:
    table = subprocess.run([program, "trace", mask], check=True, capture_output=True, text=True).stdout
    return np.loadtxt(table.splitlines(), delimiter=",", skiprows=1).astype("int32")


def simplified(points: Any, tolerance: float) -> Any:
    """OpenCV's threshold is no guarantee, so it is tightened by 5% at a time."""
    epsilon = tolerance
    while True:
        vertices = cv2.approxPolyDP(points, epsilon, True)[:, 0]
        rings = shapely.LinearRing(points), shapely.LinearRing(vertices)
        if shapely.hausdorff_distance(*rings) <= tolerance + 1e-9:
            return vertices
        epsilon *= 0.95


def bits(vertices: Any) -> int:
    """Each step from the vertex before, or from the origin, with its sign in the lowest bit, at seven bits to a byte."""
    steps = np.diff(vertices, axis=0, prepend=0).ravel().tolist()
    unsigned = (2 * step if step >= 0 else -2 * step - 1 for step in steps)
    return HEADER_BITS + sum(8 * max(1, -(-value.bit_length() // 7)) for value in unsigned)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("masks", nargs="+", type=Path)
    parser.add_argument("--tolerance", type=float, default=1)
    parser.add_argument("--program", type=Path, default=PROGRAM, help="the build that traces")
    arguments = parser.parse_args()
    polygons = [simplified(contour(arguments.program, mask), arguments.tolerance) for mask in arguments.masks]
    numbers = statistics.mean(2 * len(vertices) for vertices in polygons)
    print(f"{numbers:.1f} numbers, {statistics.mean(map(bits, polygons)):.0f} bits")


if __name__ == "__main__":
    main()
