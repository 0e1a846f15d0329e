import numpy as np
import pytest

from bionomic.analyses.paths.approach import Bioeconomics
from bionomic.analyses.paths.demand import MONOPOLIST, PLANNER, best_path
from bionomic.stock.growth import growth
from bionomic.stock.steady_state import optimal_stock
from dynamic_programme import solve

YELLOWFIN = Bioeconomics(1.2883, 351224.4, 1.372e-5, 1.0, 2200.0, 3000.0, 0.1)
MINE = Bioeconomics(0.0, 1e6, 1e-5, 1.0, 2000.0, 0.0, 0.1)
# Impatient, with cheap fishing and a small market: there is a low and a high steady state.
TWO_STATES = Bioeconomics(0.2, 1.0, 1.0, 1.0, 1.0, 0.02, 0.3)


def programmed(fishery, stock, steepness, top):
    r, K, q, shape, choke_price, cost, discount_rate = fishery
    levels = np.linspace(0, top, 8001)
    grown = growth(levels, r, K, shape)
    margin = choke_price - cost / (q * np.maximum(levels, 1e-9 * K))

    def choose(up, down):
        wanted = np.maximum((margin - np.array([up, down])) / steepness, 0)
        rising = np.minimum(wanted[0], np.maximum(grown, 0))
        harvest = np.array([rising, np.maximum(wanted[1], grown)]) * (levels > 0)
        flow, drift = (margin - steepness * harvest / 2) * harvest, grown - harvest
        best = np.argmax(flow + drift * np.where(drift > 0, up, down), 0), np.arange(levels.size)
        return flow[best], drift[best]

    return np.interp(stock, levels, solve(levels, choose, discount_rate))


@pytest.mark.parametrize(("power", "stock"), [(PLANNER, 255_051), (MONOPOLIST, 291_510)])
def test_yellowfin_steady_states(power, stock):
    path = best_path(YELLOWFIN, 126445.7, 0.01, power)
    assert path.long_run_stock == pytest.approx(stock, abs=1)
    assert path.stock[0] == pytest.approx(126445.7)


@pytest.mark.parametrize(("power", "years"), [(PLANNER, 11.9829), (MONOPOLIST, 18.4141)])
def test_hotelling(power, years):
    path = best_path(MINE, 1e6, 0.01, power)
    assert path.years_to_settle == pytest.approx(years, abs=1e-4)
    marginal = 2000 - power * 0.01 * path.harvest
    assert marginal == pytest.approx(2000 * np.exp(0.1 * (path.time - years)), rel=1e-5)
    assert path.at(MINE, np.array([30.0])) == (0, 0)


@pytest.mark.parametrize("power", [PLANNER, MONOPOLIST])
@pytest.mark.parametrize(
    ("fishery", "depletion", "slope"),
    [
        (YELLOWFIN, 0.1, 0.01),
        (YELLOWFIN, 1.5, 0.01),
        (YELLOWFIN._replace(shape=0.0), 0.3, 0.001),
        (YELLOWFIN._replace(shape=3.0, cost=0.0), 0.9, 0.01),
        (YELLOWFIN._replace(cost=12000.0), 2, 0.01),
        (MINE._replace(cost=5000.0), 1, 0.01),
        (TWO_STATES, 0.1, 20),
        (TWO_STATES, 0.3, 20),
        (TWO_STATES, 0.6, 20),
        (TWO_STATES._replace(cost=0.0), 0.2, 25),
        (TWO_STATES._replace(cost=0.0), 0.5, 25),
        (TWO_STATES._replace(cost=0.0, discount_rate=0.2), 0.5, 5),
    ],
)
def test_value_agrees_with_dynamic_programming(fishery, depletion, slope, power):
    stock = depletion * fishery.K
    path = best_path(fishery, stock, slope, power)
    worth = (path.surplus if power == PLANNER else path.rent).present(fishery.discount_rate)
    top = max(stock, fishery.K)
    assert worth == pytest.approx(programmed(fishery, stock, slope * power, top), rel=1e-3)


def test_the_start_decides_between_steady_states():
    low, high = (best_path(TWO_STATES, stock, 25.0, PLANNER) for stock in (0.05, 0.9))
    assert low.ends == high.ends == 2
    assert low.long_run_stock < 0.2 < 0.6 < high.long_run_stock


def test_flat_demand_gives_the_fixed_price_optimum():
    r, K, q, _, price, cost, discount_rate = YELLOWFIN
    path = best_path(YELLOWFIN, 1e5, 1e-8, PLANNER)
    assert path.long_run_stock == pytest.approx(
        optimal_stock(r, K, q, price, cost, discount_rate), 1e-5
    )


def test_without_growth_or_discounting_there_is_no_best_path():
    assert best_path(MINE._replace(discount_rate=0.0), 1e6, 0.01, PLANNER) is None
