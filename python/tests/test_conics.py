"""Arcs from Python."""

import fractour
import numpy
import pytest


def test_an_arcs_weight_puts_its_middle_on_the_circle():
    angles = numpy.linspace(0, 2 * numpy.pi, 600, endpoint=False)
    model = fractour.fit(50 * numpy.c_[numpy.cos(angles), numpy.sin(angles)], "arc", tolerance=0.05, best=True)
    assert {segment.kind for segment in model.rings[0]} == {"arc"}
    for (start, control, end), weight in zip(model.control_points, model.weights, strict=True):
        middle = ((start + end) / 2 + weight * control) / (1 + weight)
        assert numpy.hypot(*middle) == pytest.approx(50, abs=0.051)
