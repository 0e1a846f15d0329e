import pytest

from bionomic.fits.drifting_catchability.estimator import ESTIMATOR
from bionomic.fits.drifting_catchability.figures import draw
from bionomic.fits.frames import fit_frames
from bionomic.report.results import Results
from bionomic.report.style import render, styled
from bionomic.tables.frames import to_csv
from simulated_fleets import Truth, simulate


def plots(folder, series):
    methods = {"drift": "drifting_catchability"}
    fits = {"drift": ESTIMATOR.fit(series, ESTIMATOR.settings(), 1)}
    for name, frame in fit_frames(fits, list(methods.values())).items():
        (folder / f"{name}.csv").write_bytes(to_csv(frame))
    return list(draw(Results(folder, "", {"biomass": "t", "effort": "day"}, methods, {})))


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
