"""The one pass gives the pixels that Matplotlib's own `savefig` gives."""

import io

import numpy as np
import pytest
from matplotlib.image import imread

from bionomic.display.canvas import render
from bionomic.display.style import panels, styled

GRID = np.add.outer(np.arange(6.0), np.arange(8.0))
MARKS = {
    "line": lambda panel: panel.plot(range(8), GRID[0] ** 2, "o-", linewidth=12),
    "bars": lambda panel: panel.bar(range(8), GRID[1]),
    "band": lambda panel: panel.fill_between(range(8), GRID[0], GRID[5], alpha=0.5),
    "dots": lambda panel: panel.scatter(GRID, GRID**2, s=900, c=GRID),
    "mesh": lambda panel: panel.pcolormesh(GRID),
    "rasterised": lambda panel: panel.pcolormesh(GRID, rasterized=True),
    "image": lambda panel: panel.imshow(GRID, aspect="auto"),
    "shaded": lambda panel: panel.pcolormesh(GRID, shading="gouraud"),
    "text": lambda panel: panel.text(0.1, 0.3, "Cod $5", size=90, weight="bold"),
}


def figure_with(mark):
    figure, (panel,) = panels(height=2)
    MARKS[mark](panel)
    panel.set(xlabel="Year", ylabel="Catch (t)", title="A title")
    return figure


def ink(png):
    """By blocks of 13 pixels, so that a shift of one hardly counts."""
    pixels = 1 - imread(io.BytesIO(png))[..., :3]
    return pixels.reshape(20, 13, 76, 13, 3).mean(axis=(1, 3))


@pytest.mark.parametrize("mark", MARKS)
def test_the_png_shows_what_savefig_shows(mark):
    saved = io.BytesIO()
    with styled():
        files = render(figure_with(mark))
        figure_with(mark).savefig(saved, format="png", dpi=130)
    ours, expected = ink(files[".png"]), ink(saved.getvalue())
    assert expected.mean() > 0.04
    assert np.abs(ours - expected).sum() < 0.15 * expected.sum()
    assert b"Catch (t)" in files[".svg"]
    if mark in ("image", "rasterised"):
        assert b"<image" in files[".svg"]
