"""Fit 2D contours, measure the fits, code them in bits, and run whole experiments.

>>> import fractour
>>> square = [(0, 0), (9, 0), (9, 9), (0, 9)]
>>> fractour.fit(square, "polygon", tolerance=1).numbers
8
"""

from ._experiments import Results, run
from ._fits_out import Written, export, fit_files
from ._models import Model, Segment, decode, fit, load
from ._native import VERSION as __version__
from ._native import Failure
from ._outlines import Contour, Outline, descriptors, hausdorff, measure, read

__all__ = [
    "Contour",
    "Failure",
    "Model",
    "Outline",
    "Results",
    "Segment",
    "Written",
    "__version__",
    "decode",
    "descriptors",
    "export",
    "fit",
    "fit_files",
    "hausdorff",
    "load",
    "measure",
    "read",
    "run",
]
