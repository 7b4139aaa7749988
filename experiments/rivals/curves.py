"""Three ways to fit curves. No segments say a spline's or a series' cost, so those two report their own."""

import warnings
from typing import Any

import numpy
import potrace
import pyefd
from scipy.interpolate import splev, splprep
from skimage.draw import polygon2mask


def scipy_spline(points: Any, closed: bool, smoothing: float) -> dict[str, Any]:
    """A cubic smoothing spline. `smoothing` is the mean squared distance."""
    if closed:
        points = numpy.vstack([points, points[:1]])
    with warnings.catch_warnings():
        # It warns where it misses its own aim. fractour measures the result in any case.
        warnings.simplefilter("ignore")
        spline, _ = splprep(points.T, s=smoothing * len(points), per=closed)
    knots, coefficients, degree = spline
    inner_knots = len(knots) - 2 * (degree + 1)
    control_points = len(coefficients[0]) - (degree if closed else 0)
    curve = numpy.transpose(splev(numpy.linspace(0, 1, 2 * len(points)), spline))
    return {"curve": curve[:-1] if closed else curve, "numbers": 2 * control_points + inner_knots}


def elliptic_fourier(points: Any, closed: bool, order: int) -> dict[str, Any]:
    if not closed:
        raise ValueError("Fourier descriptors need a closed contour")
    ring = numpy.vstack([points, points[:1]])
    coefficients = pyefd.elliptic_fourier_descriptors(ring, order=order)
    curve = pyefd.reconstruct_contour(coefficients, pyefd.calculate_dc_coefficients(ring), 2 * len(points))
    return {"curve": curve[:-1], "numbers": 4 * order + 2}


def potrace_curves(points: Any, closed: bool, opttolerance: float) -> list[dict[str, Any]]:
    """Potrace traces a mask, so a contour of pixels is filled first. It follows the pixels' outer edges."""
    corner = points.min(axis=0) - 1
    x, y = numpy.rint(points - corner).astype(int).T
    mask = polygon2mask((y.max() + 2, x.max() + 2), numpy.column_stack([y, x]))
    mask[y, x] = True
    outline = max(potrace.Bitmap(~mask).trace(opttolerance=opttolerance), key=len)

    def place(point: Any) -> list[float]:
        return [point.x + corner[0] - 0.5, point.y + corner[1] - 0.5]

    segments, at = [], place(outline.start_point)
    for part in outline.segments:
        end = place(part.end_point)
        if part.is_corner:
            segments += [[at, place(part.c)], [place(part.c), end]]
        else:
            segments.append([at, place(part.c1), place(part.c2), end])
        at = end
    return [{"kind": "bezier", "points": control_points} for control_points in segments]
