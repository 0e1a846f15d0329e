"""The reserve's figures and its section of the report, from tables on disk."""

from dataclasses import replace

import numpy as np
import pytest

from bionomic.analyses.engine import Engine
from bionomic.analyses.reserve.analysis import ANALYSIS, ReserveSettings
from bionomic.analyses.reserve.figures import draw, draw_across
from bionomic.analyses.reserve.report import section
from bionomic.display.canvas import render
from bionomic.display.style import styled
from bionomic.fits.fit import Check, Fit
from bionomic.stock.parameters import Parameters
from written import results_of

POINT = Parameters(r=0.01, K=1e6, q=1e-7, shape=1.0)
SURE = Fit((), POINT)
UNSURE = Fit((), POINT, replace(POINT, q=np.geomspace(5e-8, 2e-7, 50)))
FAILED = Fit((Check("source", "fail", np.nan, "No estimate."),))


def results(folder, fit=SURE, **keys):
    settings = ReserveSettings(**{"price": 10_000, "cost": 50, "collapse_rate": 0.02} | keys)
    engine = Engine(ANALYSIS, settings, {"f": fit}, 1, False)
    frames = engine.solve() | engine.illustrate()
    units = {"biomass": "t", "effort": "hour", "money": "AUD"}
    return results_of(folder, frames, {"f": "given"}, {"reserve": settings.model_dump()}, units)


@pytest.mark.parametrize(
    ("keys", "answer"),
    [
        ({"size": 1}, "41.9% of the grounds. Expected value is then 339 million AUD, against 322"),
        ({"fit": UNSURE}, "41.9% of the grounds (95% interval"),
        ({"cost": 150, "fit": UNSURE}, "allows a best size of up to"),
        ({"cost": 300}, "best to have no reserve"),
        ({"cost": 1e-9}, "closes over 99.9%"),
        ({"cost": 0}, "rises towards 500 million AUD"),
        ({"cost": 0, "discount_rate": 0}, "rises without limit"),
        ({"collapse_rate": 0}, "the best size is 0. The value is 451 million AUD"),
        ({"collapse_rate": 0, "discount_rate": 0}, "value is infinite"),
        ({"price": 1}, "no steady fishing pays"),
    ],
)
def test_the_answer_fits_the_case(tmp_path, keys, answer):
    made = section(results(tmp_path, **keys))
    assert answer in made.answers[0]
    assert not set("–∞") & set("".join(made.answers + made.paragraphs))


def test_a_grid_adds_a_figure_of_what_moves_the_best_size(tmp_path):
    with styled():
        objectives, best_size = draw(results(tmp_path, UNSURE, cost=[100, 50, 25]))
    assert "41.9%" in objectives.caption
    _, best = best_size.figure.axes[0].lines
    assert best.get_ydata() == pytest.approx([0.607, 0.4194, 0.1272], abs=1e-4)


@pytest.mark.parametrize("keys", [{"cost": 0}, {"collapse_rate": 0}])
def test_infinite_values_can_be_drawn(tmp_path, keys):
    with styled():
        (plot,) = draw(results(tmp_path, discount_rate=0, **keys))
        assert b"nan" not in render(plot.figure)[".svg"]


def test_fisheries_are_compared_without_those_whose_fit_failed(tmp_path):
    cases = {"sure": {}, "unsure": {"fit": UNSURE}, "dear": {"price": 1}, "lost": {"fit": FAILED}}
    fisheries = [results(tmp_path / name, **keys) for name, keys in cases.items()]
    with styled():
        (plot,) = draw_across(fisheries)
        assert not [*draw(fisheries[2]), *draw(fisheries[3]), *draw_across(fisheries[2:])]
    labels = [text.get_text() for text in plot.figure.axes[0].texts]
    assert labels == ["41.9%", "41.9%", "fishing never pays"]
    assert not section(fisheries[3]).answers
