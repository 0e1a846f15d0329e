import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from bionomic import read_data
from bionomic.data.figures import draw
from bionomic.data.standard_effort import standardise
from bionomic.display.style import styled
from written import results_of

STOCK, POWER = np.linspace(100, 40, 12)[:, np.newaxis], np.array([1, 0.1, 4])


@pytest.mark.parametrize("seed", range(5))
def test_it_is_the_regression_on_year_and_fleet(seed):
    rng = np.random.default_rng(seed)
    effort = rng.uniform(1, 9, (12, 3)) * (rng.random((12, 3)) < [1, 0.7, 0.7])
    catch = effort * STOCK * POWER * rng.lognormal(0, 0.3, effort.shape)
    found, (year, fleet) = standardise(catch, effort), np.nonzero(effort)
    assert found.fleet == catch.sum(axis=0).argmax()
    design = np.hstack([np.eye(12)[year], np.delete(np.eye(3), found.fleet, axis=1)[fleet]])
    effects = np.exp(np.linalg.lstsq(design, np.log(catch[year, fleet] / effort[year, fleet]))[0])
    assert_allclose([*found.rate, *np.delete(found.power, found.fleet)], effects)


def test_a_fleet_that_never_overlaps_the_others_is_not_compared():
    effort = np.array([[1, 0], [1, 0], [0, 1.0]])
    found = standardise(5 * effort, effort)
    assert_allclose([*found.rate, *found.power], [5, 5, np.nan, 1, np.nan])


def read(growth, creep=1.0, **keys):
    """The weak fleet's effort grows by `growth` in all, and its power by `creep`."""
    effort = np.column_stack([np.full(12, 10.0), np.linspace(10, 10 * growth, 12)])
    power = np.column_stack([np.ones(12), 0.5 * np.geomspace(1, creep, 12)])
    rows = {"year": np.repeat(range(2000, 2012), 2), "gear": ["trawl", "line"] * 12}
    rows |= {"catch": (effort * power * STOCK).ravel(), "effort": effort.ravel()}
    return read_data(pd.DataFrame(rows), **keys)


@pytest.mark.parametrize(
    ("growth", "keys", "standardised"),
    [
        (3.3, {}, False),
        (3.7, {}, True),
        (3.7, {"standardise": False}, False),
        (1, {"standardise": True}, True),
    ],
)
def test_the_sum_gives_way_once_it_is_out_by_a_fifth(growth, keys, standardised):
    # Summed over standard effort is (1 + g) / (1 + g/2), whose range is a fifth of its mean at 3.5.
    data = read(growth, **keys)
    assert ("fleet_power" in data.tables) == standardised
    assert data.notes["message"].str.contains("was standardised").any() == standardised
    rate = data.tables["totals"]["cpue"] / STOCK[:, 0]
    assert np.allclose(rate, rate[0]) == standardised


def test_power_and_trend_are_tabled_and_drawn_and_a_creep_is_warned_of(tmp_path):
    plain, creeping = read(1, standardise=True), read(1, creep=1.8, standardise=True)
    power = plain.tables["fleet_power"]
    assert_allclose(power["power"], [1, 0.5])
    assert_allclose(power["trend"], np.expm1(np.polyfit(range(12), np.log(STOCK[:, 0]), 1)[0]))
    assert "warning" not in set(plain.notes["kind"])
    assert "`line` gains 5.5% a year" in " ".join(creeping.notes["message"])
    with styled():
        plots = list(draw(results_of(tmp_path, plain.tables, {})))
    assert [plot.name for plot in plots] == ["data", "fleet_power"]
