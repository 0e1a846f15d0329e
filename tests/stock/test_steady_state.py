import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq, minimize_scalar

from bionomic.analyses.policy.model import allocate, instruments
from bionomic.numerics.roots import find_root
from bionomic.stock.growth import growth, marginal_growth, msy, stock_msy
from bionomic.stock.parameters import Parameters
from bionomic.stock.steady_state import (
    hold,
    marginal_stock_effect,
    open_access_stock,
    optimal_stock,
    shadow_price,
)

seeded = settings(derandomize=True, deadline=None, max_examples=150)
shapes = st.sampled_from([0.0, 0.2, 1.0, 3.0])
K, Q, PRICE = 2e5, 1e-5, 1000.0


def plain_growth(stock, r, shape):
    return r * stock * (np.log(K / stock) if shape == 0 else (1 - (stock / K) ** shape) / shape)


@pytest.mark.parametrize("shape", [0, 1e-9, 0.5, 1, 4])
def test_msy_is_the_top_of_the_growth_curve(shape):
    top = minimize_scalar(lambda x: -plain_growth(x, 0.4, round(shape, 6)), bounds=(1, K))
    assert stock_msy(K, shape) == pytest.approx(top.x, rel=1e-6)
    assert msy(0.4, K, shape) == pytest.approx(-top.fun, rel=1e-7)
    assert marginal_growth(stock_msy(K, shape), 0.4, K, shape) == pytest.approx(0, abs=1e-12)


@seeded
@given(st.floats(0.02, 3), st.floats(1e-4, 0.99), st.floats(0, 2), shapes)
def test_the_optimum_has_the_greatest_present_value(r, z, rate, shape):
    cost = z * PRICE * Q * K

    def annuity(stock):
        """The interest on fishing K down to this stock, plus the rent of holding it."""
        windfall = PRICE * (K - stock) - cost / Q * np.log(K / stock)
        return rate * windfall + (PRICE - cost / (Q * stock)) * plain_growth(stock, r, shape)

    best = optimal_stock(r, K, Q, PRICE, cost, rate, shape)
    assert annuity(best) >= annuity(np.geomspace(z * K / 2, K, 2000)).max() * (1 - 1e-12)
    effect = marginal_stock_effect(hold(best, r, K, Q, PRICE, cost, shape), Q, PRICE, cost)
    assert marginal_growth(best, r, K, shape) + effect == pytest.approx(rate, abs=1e-6)


@pytest.mark.parametrize("shape", [0, 1, 2.5])
def test_impatience_takes_the_optimum_from_mey_to_open_access(shape):
    stocks = optimal_stock(0.5, K, Q, PRICE, 400, np.array([0, 0.1, 1, 10, 1e12]), shape)
    assert np.all(np.diff(stocks) < 0)
    assert stocks[-1] == pytest.approx(400 / (PRICE * Q))


def test_the_general_root_agrees_with_schaefers_closed_form():
    cost, rate = np.random.default_rng(1).random((2, 500)) * [[2500], [3]]
    mixed = np.append(np.ones(499), 2)  # one other shape sends all through the root-finder
    general = optimal_stock(0.5, K, Q, PRICE, cost, rate, mixed)
    assert general[:-1] == pytest.approx(
        optimal_stock(0.5, K, Q, PRICE, cost, rate)[:-1], rel=1e-11
    )


@pytest.mark.parametrize("shape", [0, 1, 2])
@pytest.mark.parametrize(("price", "cost"), [(PRICE, 2000), (PRICE, 9000), (0, 5), (0, 0)])
def test_nobody_fishes_what_does_not_pay(price, cost, shape):
    stock = optimal_stock(0.5, K, Q, price, cost, 0.1, shape)
    assert stock == pytest.approx(K) == open_access_stock(K, Q, price, cost)
    assert hold(stock, 0.5, K, Q, price, cost, shape)[1:] == pytest.approx((0, 0, 0), abs=1e-6)


def test_free_fishing_makes_extinction_optimal_once_money_outgrows_the_last_fish():
    for shape, fastest in ((1, 0.5), (2, 0.25)):
        rates = fastest * np.array([0.99, 1, 3])
        assert list(optimal_stock(0.5, K, Q, PRICE, 0, rates, shape) > 0) == [True, False, False]
    assert optimal_stock(0.5, K, Q, PRICE, 0, 2.0, 0) == pytest.approx(K * np.exp(-5))
    assert hold(0.0, 0.5, K, Q, PRICE, 0, 0) == (0, 0, 0, 0)
    assert shadow_price(0.0, Q, PRICE, 0) == PRICE


@seeded
@given(st.floats(0.05, 2), st.floats(0.01, 0.95), st.floats(0, 0.5), st.floats(0, 1500), shapes)
def test_either_tax_brings_open_access_to_the_optimum(r, z, rate, tax, shape):
    cost = z * PRICE * Q * K
    best = hold(optimal_stock(r, K, Q, PRICE, cost, rate, shape), r, K, Q, PRICE, cost, shape)
    money = {"price": PRICE, "cost": cost, "discount_rate": rate, "landings_tax": tax}
    found = instruments(Parameters(r=r, K=K, q=Q, shape=shape), money)
    landed, worked = PRICE - found.optimal_landings_tax, cost + found.optimal_effort_tax
    assert open_access_stock(K, Q, landed, cost) == pytest.approx(best.stock)
    assert open_access_stock(K, Q, PRICE, worked) == pytest.approx(best.stock)
    if tax <= found.shadow_price:
        assert found.quota_value + found.tax_revenue == pytest.approx(best.rent)
    else:
        stock = min(cost / (Q * (PRICE - tax)), K) if tax < PRICE else K
        assert found.quota_price == 0
        caught = min(growth(stock, r, K, shape), best.harvest)
        assert found.tax_revenue == pytest.approx(tax * caught, abs=1e-3)


def test_a_share_set_aside_comes_off_everyone_in_proportion():
    shares = allocate(np.array([60.0, 40, 0]), np.array([0.0, 1, 1]), 0.2)
    assert shares == pytest.approx([0.48, 0.42, 0.1])


def test_roots_match_scipy_and_do_not_depend_on_their_neighbours():
    def function(x, a):
        return np.exp(x) - a * (1 + x**3) - x

    a = np.random.default_rng(2).uniform(1.01, 50, 200)
    roots = find_root(function, -3.0, 0.0, a)
    expected = [brentq(function, -3, 0, (each,), xtol=1e-15) for each in a]
    assert roots == pytest.approx(expected, rel=1e-11)
    assert list(roots[:7]) == list(find_root(function, -3.0, 0.0, a[:7]))
    with pytest.raises(ArithmeticError, match="not bracketed"):
        find_root(function, -3.0, -2.0, a)
