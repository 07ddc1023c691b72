"""Painted pixels must land where the axes say that they lie."""

import io

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

from jointlab.showing.figures import Backdrop
from jointlab.showing.plots import saved


@pytest.mark.parametrize("scale", [1, 2], ids=["as painted", "painted for a denser screen"])
def test_a_backdrop_fills_its_axes_upright_and_nothing_else(scale):
    pixels = np.random.default_rng(0).integers(0, 256, (30, 50, 3), dtype=np.uint8)
    figure = Figure((1, 1), dpi=100, facecolor="white")
    axes = figure.add_axes((0.2, 0.1, 0.5, 0.3))
    axes.set_axis_off()
    axes.add_artist(Backdrop(pixels.repeat(scale, axis=0).repeat(scale, axis=1)))

    expected = np.full((100, 100, 3), 255)
    expected[60:90, 20:70] = pixels
    shown = imread(io.BytesIO(saved(figure, "png", dpi=100)))
    assert np.array_equal(np.rint(255 * shown[..., :3]), expected)
