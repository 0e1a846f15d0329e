"""Catch rates that do not follow the stock, and subsidies, in each analysis that honours them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

import bionomic
from bionomic.analyses.advice.model import OperatingModel
from bionomic.analyses.policy.model import instruments, without_quota
from bionomic.scenario.loader import load_scenario
from bionomic.simulation.step import FishedYear
from bionomic.stock.growth import growth
from bionomic.stock.parameters import Parameters
from bionomic.stock.regimes import optimum
from places import ROOT

YELLOWFIN = {"r": 1.2883, "K": 351224.4, "q": 1.372e-5}
MONEY = {"price": 1300, "cost": 2500, "discount_rate": 0.1}
seeded = settings(derandomize=True, deadline=None, max_examples=40)
bends, shapes = st.floats(0.05, 3), st.sampled_from([0.0, 0.4, 1.0, 2.0])


def unit_cost(p, cost, stock):
    return cost / (p.q * p.K * (stock / p.K) ** p.elasticity)


def test_the_published_yellowfin_as_a_schooling_fish():
    data = bionomic.read_data(ROOT / "data" / "tuna" / "yellowfin.csv")
    fit = bionomic.estimate(data, "given", **YELLOWFIN, elasticity=0.5)
    rows = bionomic.analyse("equilibria", fit, **MONEY)["equilibria"].set_index("regime")
    best, (r, K, q) = rows.loc["optimal"], YELLOWFIN.values()
    assert best["stock"] == pytest.approx(202_950.5, abs=0.05)
    assert best["harvest"] == pytest.approx(q * best["effort"] * np.sqrt(K * best["stock"]))
    assert best["marginal_stock_effect"] + r * (1 - 2 * best["stock"] / K) == pytest.approx(0.1)
    assert rows["stock"]["open_access"] == pytest.approx(K * (2500 / (1300 * q * K)) ** 2)
    assert fit.estimates["value"]["effort_msy"] == pytest.approx(rows["effort"]["msy"])
    assert fit.tables["stock"]["stock"].iloc[-1] == pytest.approx((100_100 / 57_700 / q) ** 2 / K)
    found = bionomic.analyse("accounts", fit, **MONEY)["accounts"].set_index("regime")
    assert found["rent"]["optimal"] == pytest.approx(best["rent"])
    options = bionomic.analyse("advice", fit, **MONEY, initial_stock=best["stock"])["catch_options"]
    row = options.set_index("option").loc["optimal_rate"]
    assert list(row[["catch", "rent"]]) == pytest.approx(list(best[["harvest", "rent"]]))


@seeded
@given(bends, shapes, st.floats(0.02, 0.9), st.floats(0.01, 0.6))
def test_no_other_stock_is_worth_moving_to(bend, shape, z, rate):
    p, cost = Parameters(r=0.5, K=1.0, q=1.0, shape=shape, elasticity=bend), z

    def worth(stock):
        """Of fishing down from K at once, and then staying there."""
        mined = quad(lambda x: 1 - unit_cost(p, cost, x), stock, 1)[0]
        return mined + growth(stock, 0.5, 1.0, shape) * (1 - unit_cost(p, cost, stock)) / rate

    best = float(optimum(p, {"price": 1.0, "cost": cost, "discount_rate": rate}).stock)
    others = [*np.linspace(0.02, 1, 12), 0.98 * best, min(1.02 * best, 1)]
    assert max(map(worth, others)) <= worth(best) + 1e-7


@pytest.mark.parametrize("bend", [1e-9, 1e-3, 50, 1e9])
@pytest.mark.parametrize("name", ["equilibria", "policy", "accounts", "advice", "projection"])
def test_any_elasticity_answers(name, bend):
    fit = bionomic.estimate(None, "given", **YELLOWFIN, elasticity=bend)
    tables = bionomic.analyse(name, fit, price=1300, cost=2500, discount_rate=[0.05, 2])
    assert not np.isinf(next(iter(tables.values())).select_dtypes("float")).any(axis=None)


def test_a_years_cost_is_that_of_the_stocks_that_it_passes_through():
    p = Parameters(r=0.5, K=1.0, q=1.0, shape=1.0, elasticity=0.4)
    year = FishedYear(np.array(0.2), np.array(0.5), after=None)
    rent = OperatingModel(p, 1.0, 0.3, 0.05).rent(np.array(0.8), year)
    assert rent == pytest.approx(0.2 * quad(lambda x: 1 - unit_cost(p, 0.3, x), 0.5, 0.8)[0] / 0.3)


@pytest.mark.parametrize(("name", "keys"), [("paths", {}), ("reserve", {"collapse_rate": 0.1})])
def test_the_other_analyses_refuse_it_by_name(tmp_path, name, keys):
    fit = bionomic.estimate(None, "given", **YELLOWFIN, elasticity=0.5)
    with pytest.raises(bionomic.InputError, match=f"`{name}`.*`elasticity`"):
        bionomic.analyse(name, fit, **MONEY, **keys)
    fishery = {
        "fits": {"a": {"method": "given", "elasticity": 0.5} | YELLOWFIN},
        name: MONEY | keys,
    }
    (path := tmp_path / "a.yaml").write_text(str({"fisheries": {"cod": fishery}}))
    with pytest.raises(bionomic.InputError, match=f"`{name}`.*`elasticity`"):
        load_scenario(path)


@seeded
@given(bends, shapes, st.floats(-0.5, 0.5), st.floats(-0.25, 0.3))
def test_under_any_tax_or_subsidy_the_books_balance(bend, shape, on_fish, on_effort):
    p = Parameters(r=0.5, K=1.0, q=1.0, shape=shape, elasticity=bend)
    plain = {"price": 1.0, "cost": 0.3, "discount_rate": 0.05}
    money = plain | {"landings_tax": on_fish, "effort_tax": on_effort}
    free, best = without_quota(p, money), optimum(p, plain)
    stock = free["open_access_stock"]
    if stock < 1:  # the fleet breaks even, so the treasury has all the rent or all the loss
        assert unit_cost(p, 0.3 + on_effort, stock) == pytest.approx(1 - on_fish)
        rent = growth(stock, 0.5, 1.0, shape) * (1 - unit_cost(p, 0.3, stock))
        assert free["open_access_tax_revenue"] == pytest.approx(rent, abs=1e-12)
    if max(on_fish, on_effort) < -1e-6:
        assert stock < free["untaxed_stock"]
    found = instruments(p, money)
    if found.quota_price > 0:
        assert found.quota_value + found.tax_revenue == pytest.approx(best.rent)
    right = plain | {"landings_tax": 0.0, "effort_tax": found.optimal_effort_tax}
    assert without_quota(p, right)["open_access_stock"] == pytest.approx(best.stock)
