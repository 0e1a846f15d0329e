import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from bionomic.analyses.paths.approach import Bioeconomics
from bionomic.analyses.reserve.model import best_open_share, fish, least_open_share
from bionomic.stock.growth import growth, msy, stock_msy
from bionomic.stock.steady_state import hold, optimal_stock

SHAPES = [0.0, 1e-9, 0.2, 1.0, 2.0, 20.0]


def fishery(theta, shape=1.0):
    return Bioeconomics(r=0.3, K=1e5, q=1e-4, shape=shape, price=100.0, cost=1e3 * theta)


def searched_rent(stock, share):
    """The most rent from a search over steady stocks, with no use of the first-order condition."""
    r, K, q, shape, price, cost, _ = stock

    def loss(x):
        return -growth(x, r, K, shape) * (price - cost / (q * share * x))

    return max(-minimize_scalar(loss, bounds=(1e-6 * K, K), options={"xatol": 1e-9 * K}).fun, 0)


@pytest.mark.parametrize("shape", SHAPES)
def test_rent_is_the_most_that_any_steady_stock_gives(shape):
    for share in (1.0, 0.5, 0.11, 0.05):
        stock = fishery(0.1, shape)
        assert fish(stock, share).rent == pytest.approx(searched_rent(stock, share), rel=1e-8)


@pytest.mark.parametrize("shape", SHAPES)
def test_a_reserve_is_mey_with_less_catchability(shape):
    share = np.geomspace(1.0001e-9, 1, 400)
    r, K, q, _, price, cost, _ = stock = fishery(1e-9, shape)
    mey = optimal_stock(r, K, q * share, price, cost, 0.0, shape)
    found, expected = fish(stock, share), hold(mey, r, K, q * share, price, cost, shape)
    for name in ("stock", "harvest", "effort", "rent"):
        np.testing.assert_allclose(getattr(found, name), getattr(expected, name), rtol=1e-7)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_low_stock_grows_as_much_from_below_the_msy_stock(shape):
    z = np.concatenate([[0], np.geomspace(1e-14, 0.5, 300), 1 - np.geomspace(1e-10, 0.5, 100)])
    r, K, *_ = stock = fishery(z, shape)
    found = fish(stock, 1.0)
    np.testing.assert_allclose(growth(found.low_stock, r, K, shape), found.harvest, rtol=1e-9)
    assert np.all(found.low_stock <= stock_msy(K, shape) * (1 + 1e-12))


@pytest.mark.parametrize("shape", SHAPES)
def test_best_size_agrees_with_numerical_maximisation(shape):
    generator = np.random.default_rng(1)
    theta, delta, rate = 10 ** generator.uniform([-8, -5, -5], [-0.01, 1, 1], (300, 3)).T
    delta[:30] = 0
    stock = fishery(theta, shape)

    def value(log_share):
        return fish(stock, np.exp(log_share)).rent / (delta + rate * np.exp(log_share))

    low, high = np.log(theta), np.zeros(theta.size)
    for _ in range(45):
        left, right = (2 * low + high) / 3, (low + 2 * high) / 3
        rising = value(left) < value(right)
        low, high = np.where(rising, left, low), np.where(rising, high, right)
    best = best_open_share(stock, delta, rate)
    np.testing.assert_allclose(best, np.exp(low), rtol=1e-3)
    assert np.all(value(np.log(best)) >= value(low) * (1 - 1e-12))
    assert 0 < np.mean(best == 1) < 1


def test_the_general_route_meets_the_schaefer_formula():
    theta = np.geomspace(1e-40, 0.9, 50)
    general = best_open_share(fishery(theta, 1 + 1e-13), 0.05, 0.02)
    printed = (3 * 0.02 * theta + np.sqrt(9 * 0.02**2 * theta**2 + 8 * theta * 0.05 * 0.02)) / 0.04
    np.testing.assert_allclose(general, np.minimum(printed, 1), rtol=1e-11)


@pytest.mark.parametrize("shape", [0.0, 1.0])
def test_free_fishing_takes_msy_from_any_open_share(shape):
    stock = fishery(0.0, shape)
    assert best_open_share(stock, 0.05, 0.02) == least_open_share(stock) == 0
    assert best_open_share(stock, 0.05, 0.0) == 1
    in_the_limit = fish(stock, 0.0, vanishing=True)
    assert in_the_limit.harvest == pytest.approx(msy(0.3, 1e5, shape))
    assert in_the_limit.effort == np.inf
    assert fish(stock, 0.0) == (0, 0, 0, 1e5, 0)


@pytest.mark.parametrize("change", [{"cost": 1e3}, {"cost": 1e9}, {"price": 0.0}, {"r": 0.0}])
def test_a_fishery_that_never_pays_needs_no_reserve(change):
    stock = fishery(0.1)._replace(**change)
    assert best_open_share(stock, 0.05, 0.02) == least_open_share(stock) == 1
    assert fish(stock, 1.0) == (0, 0, 0, 1e5, 0)
