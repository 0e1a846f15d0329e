import numpy as np
import pytest

from bionomic.display.style import styled
from bionomic.fits import estimator
from bionomic.fits.figures import draw
from bionomic.fits.frames import fit_frames
from simulated_indices import series_of, simulated
from written import results_of


def drawn(folder, series, **fits):
    methods = {name: keys.pop("method") for name, keys in fits.items()}
    chosen = {name: estimator(method) for name, method in methods.items()}
    fitted = {name: x.fit(series, x.settings(**fits[name]), 1) for name, x in chosen.items()}
    results = results_of(folder, fit_frames(fitted, list(methods.values())), methods)
    with styled():
        plots = {plot.name: plot.figure for plot in draw(results)}
        for figure in plots.values():
            figure.draw_without_rendering()
    return fitted, plots


def test_a_fisherys_fits_share_four_figures(tmp_path):
    fitted, plots = drawn(
        tmp_path,
        simulated(),
        bayes={"method": "state_space"},
        _likelihood={"method": "observation_error", "bootstrap": 0},
    )
    assert list(plots) == ["index_fit", "kobe", "retrospective", "priors"]
    kobe = plots["kobe"]
    assert [text.get_text() for text in kobe.legends[0].texts] == ["bayes", "_likelihood"]
    ends = [line.get_xdata()[0] for line in kobe.axes[1].lines if line.get_marker() != "None"]
    assert ends == pytest.approx([x.tables["stock"]["stock_over_msy"][-1] for x in fitted.values()])


def test_a_failed_fit_draws_nothing(tmp_path):
    flat = series_of(np.ones(20), cpue=np.ones(20))
    assert not drawn(tmp_path, flat, dynamic={"method": "observation_error"})[1]


def test_a_series_too_short_to_peel_has_no_retrospective(tmp_path):
    short = simulated(0.001, rates=np.array([0.3, 0.4, 0.1, 0.0, 0.1]))
    plots = drawn(tmp_path, short, dynamic={"method": "observation_error", "bootstrap": 20})[1]
    assert list(plots) == ["index_fit", "kobe"]
