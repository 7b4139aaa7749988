"""Four ways to simplify a polygon. Each returns vertices, which fractour counts and can code."""

from typing import Any

import cv2
import numpy
import shapely
from simplification.cutil import simplify_coords_vw
from skimage.measure import approximate_polygon


def as_ring(points: Any, closed: bool) -> Any:
    return numpy.vstack([points, points[:1]]) if closed else points


def opencv(points: Any, closed: bool, epsilon: float) -> Any:
    return cv2.approxPolyDP(points.astype("float32"), epsilon, closed)


def scikit_image(points: Any, closed: bool, epsilon: float) -> Any:
    return approximate_polygon(as_ring(points, closed), epsilon)


def shapely_simplify(points: Any, closed: bool, epsilon: float) -> Any:
    line = shapely.LineString(as_ring(points, closed))
    return shapely.get_coordinates(line.simplify(epsilon, preserve_topology=False))


def visvalingam_whyatt(points: Any, closed: bool, area: float) -> Any:
    return simplify_coords_vw(as_ring(points, closed), area)
