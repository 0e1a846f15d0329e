from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

import bionomic
from bionomic.fits.fit import History
from bionomic.simulation.start import NO_SHOCKS, opening_state, random_shocks
from bionomic.simulation.step import State, fish
from bionomic.stock.parameters import Parameters
from places import ROOT

STOCK = Parameters(r=0.4, K=1000.0, q=0.01, shape=1.0, stock=600.0)


def run(p, catch, years):
    """Each year's opening stock, and what fishing made of it."""
    state, shocks, found = State(p.stock, p.productivity), random_shocks(1, p.count), []
    for _ in range(years):
        found.append((state.stock, year := fish(p, state, catch, next(shocks))))
        state = year.after
    return found


def test_the_start_is_the_latest_stock_moved_on_by_the_known_catch():
    history = History(np.array([2020]), np.array([600.0]), np.array([196.0]), np.ones(1))
    assert opening_state(STOCK, history, NO_SHOCKS).stock == pytest.approx(500)
    assert opening_state(STOCK, history, NO_SHOCKS, initial_stock=30).stock == 30
    assert opening_state(STOCK, None, NO_SHOCKS).stock == 1000


def test_a_catch_below_msy_settles_at_the_upper_root():
    stock, year = run(STOCK, 84.0, 200)[-1]
    assert stock == pytest.approx(700)
    assert not year.after.collapsed


def test_a_fast_stock_supplies_more_than_its_opening_size_without_collapse():
    # MSY is 589, from a stock of 368.
    fox = Parameters(r=1.6, K=1000.0, q=0.01, shape=0.0, stock=400.0)
    stock, year = run(fox, 500.0, 50)[-1]
    assert year.landings == pytest.approx(1.6 * stock * np.log(1000 / stock))
    assert not year.after.collapsed


def test_one_year_of_process_error_is_lognormal():
    stock, _ = run(replace(STOCK, process_sd=np.full(40_000, 0.2)), 146.0, 2)[1]
    for level in (500, 730):
        expected = norm.cdf(np.log(550 / level) / 0.2)
        assert np.mean(stock >= level) == pytest.approx(expected, abs=0.007)


def test_good_and_bad_years_persist_as_the_fit_has_them():
    p = replace(STOCK, process_sd=np.full(40_000, 0.1), persistence=0.8, productivity=-0.2)
    shocks = np.array([np.log(year.after.stock / year.left) for _, year in run(p, 0.0, 30)])
    assert shocks[:3].mean(axis=1) == pytest.approx([-0.16, -0.128, -0.1024], abs=0.002)
    assert shocks[-1].std() == pytest.approx(0.1, rel=0.02)
    assert np.corrcoef(shocks[-2:])[0, 1] == pytest.approx(0.8, abs=0.01)


def test_a_stock_that_starts_below_the_level_has_collapsed_although_it_recovers():
    stock, year = run(replace(STOCK, stock=90.0), 0.0, 20)[-1]
    assert stock > 900
    assert year.after.collapsed


@pytest.mark.parametrize("method", ["calibrated", "state_space"])
def test_advice_projection_and_paths_agree_on_the_start_and_the_risk(method):
    fit = bionomic.estimate(bionomic.read_data(ROOT / "data/tuna/yellowfin.csv"), method)
    advice = bionomic.analyse("advice", fit)
    rules = advice["rules"].set_index("rule").loc[["no_fishing", "same_catch"]]
    projected = bionomic.analyse("projection", fit, catch=list(rules["first_catch"]), years=20)
    risks = projected["projection_summary"]["p_collapse"]
    assert list(rules["p_collapse"]) == pytest.approx(list(risks), abs=0.07)
    paths = bionomic.analyse("paths", fit, price=1300, cost=2000, start="next_year")
    first, start = projected["projection"].iloc[0], paths["path_inputs"].iloc[0]
    assert start["start_year"] == first["year"] == advice["advice"]["year"].item()
    # The paths start from the fit's point, and the projection gives the median of its draws.
    assert start["start_stock"] == start["next_stock"] == pytest.approx(first["stock"], rel=0.2)


@pytest.mark.parametrize("shape", [0.0, 1.0, 5.0])
def test_catch_is_cut_to_the_stock_which_is_never_negative(shape):
    random = np.random.default_rng(2)
    r, stock = random.uniform(0, [4, 3000], (500, 2)).T
    catch = np.array([[0.0], [100], [900], [1e9]])
    p = Parameters(r=r, K=1000.0, q=0.01, shape=shape, stock=stock, process_sd=0.3)
    for stock, year in run(p, catch, 30):
        cut = year.after.cut
        assert np.all((year.landings >= 0) & (stock >= 0))
        assert np.all((year.landings <= stock)[cut])
        assert np.all(cut[year.landings < catch])
        assert np.all(year.after.collapsed[cut])
        assert not cut[0].any()
