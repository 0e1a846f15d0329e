import pytest

from bionomic.display.canvas import render
from bionomic.display.style import styled
from bionomic.fits.drifting_catchability.estimator import ESTIMATOR
from bionomic.fits.drifting_catchability.figures import draw
from bionomic.fits.frames import fit_frames
from simulated_fleets import Truth, simulate
from written import results_of


def plots(folder, series):
    methods = {"drift": "drifting_catchability"}
    fits = {"drift": ESTIMATOR.fit(series, ESTIMATOR.settings(), 1)}
    return list(draw(results_of(folder, fit_frames(fits, list(methods.values())), methods)))


def test_effort_is_drawn_against_the_estimated_stock(tmp_path):
    series, stock, _ = simulate(Truth(), years=12, closed=(4,))
    with styled():
        (plot,) = plots(tmp_path, series)
        render(plot.figure)
    (path,) = plot.figure.axes[0].lines
    assert path.get_xdata() == pytest.approx(stock)
    assert path.get_ydata() == pytest.approx(series.effort)


def test_a_failed_fit_draws_nothing(tmp_path):
    assert not plots(tmp_path, simulate(Truth(), years=4)[0])
