import numpy as np
import pytest
from scipy.integrate import solve_ivp

from bionomic.analyses.paths.approach import NEAR, Bioeconomics, best_plan, target, value
from bionomic.analyses.paths.entry_exit import estimate_entry_rate, focus_threshold, open_access
from bionomic.stock.growth import growth

YELLOWFIN = Bioeconomics(1.2883, 351224.4, 1.372e-5, 1.0, 1300.0, 3000.0, 0.1)
OPEN = 3000 / (1300 * 1.372e-5)


def plain_rates(fishery, entry_rate):
    r, K, q, shape, price, cost, discount_rate = fishery

    def rates(t, state):
        stock, effort, _ = state
        profit = (price * q * stock - cost) * effort
        change = growth(stock, r, K, shape) - q * effort * stock
        return change, entry_rate * profit, np.exp(-discount_rate * t) * profit

    return rates


def test_yellowfin_is_a_focus_above_the_threshold():
    assert focus_threshold(YELLOWFIN) == pytest.approx(4.7248e-5, rel=2e-5)


@pytest.mark.parametrize("shape", [0.0, 1.0, 3.0])
def test_the_threshold_is_where_eigenvalues_turn_complex(shape):
    fishery = YELLOWFIN._replace(shape=shape)
    rest = np.array([OPEN, fishery.growth_rate(OPEN) / fishery.q, 1])
    for factor in (0.99, 1.01):
        rates = plain_rates(fishery, factor * focus_threshold(fishery))
        jacobian = [np.subtract(rates(0, rest + d), rates(0, rest - d))[:2] for d in np.eye(3)[:2]]
        assert np.iscomplex(np.linalg.eigvals(jacobian)).any() == (factor > 1)


@pytest.mark.parametrize(("shape", "entry_rate"), [(1.0, 1e-3), (0.0, 2e-4), (2.0, 1e-5)])
def test_path_agrees_with_a_second_solver(shape, entry_rate):
    fishery, time = YELLOWFIN._replace(shape=shape), np.linspace(0, 300, 60001)
    start = fishery.K, 500, 0
    rates = plain_rates(fishery, entry_rate)
    stock, effort, worth = solve_ivp(rates, (0, 300), start, "DOP853", time, rtol=1e-10).y
    cycle = open_access(fishery, fishery.K, 500.0, entry_rate)
    np.testing.assert_allclose(cycle.at(time), np.array([stock, effort])[..., np.newaxis], 1e-4)
    assert cycle.value.present(0.1) == pytest.approx(worth[-1], rel=1e-5)
    assert cycle.lowest_stock == pytest.approx(stock.min(), rel=1e-4)
    assert cycle.years_to_settle == pytest.approx(
        time[np.abs(stock / OPEN - 1) > 0.01][-1], abs=0.01
    )


def test_open_access_ends_where_rent_is_nil_and_never_beats_the_optimum():
    random = np.random.default_rng(5)
    r, z, stock, effort, entry_rate = 10 ** random.uniform([-1, -0.7, -2, -2, -1], 0, (60, 5)).T
    fishery = Bioeconomics(r, 1.0, 1.0, random.choice([0.0, 1.0, 2.0], 60), 1.0, 0.9 * z, 0.05)
    cycle = open_access(fishery, stock, effort, entry_rate)
    assert cycle.stock[-1] == pytest.approx(0.9 * z, rel=NEAR / 2)
    assert min(cycle.stock.min(), cycle.effort.min()) >= 0
    best = value(fishery, stock, best_plan(fishery, stock, 0.0, cycle.effort.max(axis=0)))
    assert np.all(best.above(cycle.value, 0.05) > 0)


def test_the_optimal_tax_leads_to_the_optimum():
    best, effort = map(float, target(YELLOWFIN))
    cycle = open_access(YELLOWFIN, 1e5, 6e4, 1e-4, 1300 - 3000 / (YELLOWFIN.q * best))
    assert (cycle.stock[-1, 0], cycle.effort[-1, 0]) == pytest.approx((best, effort), rel=1e-4)


@pytest.mark.parametrize("entry_rate", [1e-11, 1e-4, 1e-2])
def test_undiscounted_rent_is_what_built_the_fleet(entry_rate):
    cycle = open_access(YELLOWFIN._replace(discount_rate=0.0), 3e5, 1e4, entry_rate)
    built = YELLOWFIN.growth_rate(OPEN) / YELLOWFIN.q - 1e4
    assert cycle.value.present(0.0) == pytest.approx(built / entry_rate, rel=1e-4)


def test_cycles_too_fast_to_follow_give_the_first_trough_and_no_more():
    cycle = open_access(YELLOWFIN, 2e5, 5e4, 1e4)
    assert not cycle.finished
    assert np.isnan([cycle.value.present(0.1), cycle.years_to_settle]).all()
    assert np.isnan(cycle.at(np.array([30.0]))).all()
    # With no time for growth to matter, X - X_open ln X is the same at both extremes.
    lowest = cycle.lowest_stock[0]
    assert lowest - 2e5 == pytest.approx(OPEN * np.log(lowest / 2e5), rel=1e-6)


def test_entry_rate_is_recovered_from_a_simulated_fleet():
    rates = plain_rates(YELLOWFIN, 1e-4)
    stock, effort, _ = solve_ivp(rates, (0, 19), (3.5e5, 2e3, 0), t_eval=range(20), rtol=1e-8).y
    catch = YELLOWFIN.q * effort * stock
    effort[7], effort[12] = np.nan, 0
    estimate = estimate_entry_rate(catch, effort, np.array([1300.0]), np.array([3000.0]))
    assert estimate.value == pytest.approx(1e-4, rel=0.01)
    assert np.isnan(estimate_entry_rate(catch[:3], effort[:3], np.ones(1), np.ones(1))).all()


def test_effort_that_ignores_profit_rarely_gives_an_entry_rate():
    random = np.random.default_rng(3)
    found = 0
    for _ in range(400):
        effort, cpue = np.exp(np.cumsum(random.normal(0, 0.1, (2, 15)), axis=1))
        found += estimate_entry_rate(cpue * effort, effort, np.ones(1), np.ones(1)).lower[0] > 0
    assert 2 <= found <= 20
