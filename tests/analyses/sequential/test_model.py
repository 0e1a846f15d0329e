import numpy as np
import pytest
from scipy.optimize import minimize

from bionomic.analyses.sequential import optimum as sequential_optimum
from bionomic.analyses.sequential.maps import bands
from bionomic.analyses.sequential.model import REGIMES, landings_taxes, open_access
from bionomic.analyses.sequential.optimum import optimum
from sequential_cases import paper, present_value, random_fleets


def regime_of(fleets):
    return optimum(fleets).season.regime(fleets)


def test_open_access_is_where_an_unfished_stock_ends_up():
    fleets = random_fleets(500, 1)
    stock = fleets.unfished_stock
    for _ in range(3000):
        left = np.minimum(stock, fleets.offshore_break_even)
        spawners = np.minimum(fleets.spawning_fraction * left, fleets.inshore_break_even)
        stock = fleets.next_stock(left, spawners)
    season = open_access(fleets)
    np.testing.assert_allclose(season, (stock, left, spawners), rtol=1e-6, atol=1e-3)
    assert set(season.regime(fleets)) == {0, 1, 2, 3}


def test_the_constraints_hold_at_every_mix_of_extremes():
    extremes = {
        "max_recruits": [0, 1e5, 7e6, 1e12],
        "half_saturation": [1, 2e6],
        "spawning_fraction": [0, 1e-6, 0.8, 1],
        "nonspawner_survival": [0, 0.6, 1],
        "spawner_survival": [0, 0.999],
        "offshore_price": [0, 1e-3, 1],
        "offshore_cost": [0, 1e-3, 1e6, 1e9],
        "price_ratio": [0, 0.9, 1, 5],
        "cost_ratio": [0, 0.3, 1 - 1e-9, 1, 7],
        "discount_factor": [0, 0.9, 1],
    }
    fleets = paper(**dict(zip(extremes, np.ix_(*extremes.values()), strict=True)))
    for season in (optimum(fleets).season, open_access(fleets)):
        assert np.all(np.isfinite(season))
        assert np.min([*season, *season.catches(fleets), season.rent(fleets)]) >= 0
        np.testing.assert_allclose(fleets.next_stock(*season[1:]), season.stock, rtol=1e-7)


def test_open_access_under_the_taxes_is_the_optimum():
    fleets = random_fleets(20_000, 2)
    fleets = fleets.at(fleets.inshore_cost > 0)  # no tax can stop a fleet that has no costs
    best = optimum(fleets).season
    offshore, inshore = landings_taxes(fleets, best)
    taxed = fleets._replace(
        offshore_price=fleets.offshore_price - offshore,
        inshore_price=fleets.inshore_price - inshore,
    )
    np.testing.assert_allclose(open_access(taxed), best, rtol=1e-8)


def test_no_nearby_escapements_have_a_higher_present_value():
    fleets = random_fleets(1500, 3)
    fleets = fleets.at(optimum(fleets).season.stock > 0)
    stock, left, spawners = best = optimum(fleets).season
    nudges = np.array([0.98, 0.999, 1, 1.001, 1.02])[:, np.newaxis]
    values = present_value(fleets, stock, left * nudges[:, np.newaxis], spawners * nudges)
    assert np.all(values <= values[2, 2] + 1e-9 * stock)
    assert np.bincount(best.regime(fleets)).min() > 20


@pytest.mark.parametrize("cost_ratio", [0.05, 0.3, 0.7])
def test_without_discounting_the_optimum_has_the_greatest_steady_rent(cost_ratio):
    fleets = paper(discount_factor=1, cost_ratio=cost_ratio)

    def catches(millions):
        left, spawners = millions
        return fleets.next_stock(*1e6 * millions) / 1e6 - left, 0.8 * left - spawners

    def steady_loss(millions):
        left, spawners = 1e6 * millions
        stock = fleets.next_stock(left, spawners)
        cost = np.log(stock / left) + cost_ratio * np.log(0.8 * left / spawners)
        return cost - np.dot([1, 0.9], catches(millions))

    limits = {"type": "ineq", "fun": catches}
    found = minimize(steady_loss, [3.5, 2], method="SLSQP", constraints=limits, tol=1e-13)
    np.testing.assert_allclose(optimum(fleets).season[1:], 1e6 * found.x, rtol=1e-4)


@pytest.mark.parametrize(("price_ratio", "regime"), [(0.5, "offshore"), (2, "inshore")])
def test_without_costs_the_stock_grows_at_the_rate_of_interest(price_ratio, regime):
    fleets = paper(offshore_cost=0, price_ratio=price_ratio)
    best = optimum(fleets).season
    assert 0.12 + 0.8 * fleets.marginal_returns(best.inshore_escapement) == pytest.approx(1 / 0.9)
    assert REGIMES[best.regime(fleets)] == regime


@pytest.mark.parametrize(
    ("changes", "stock"),
    [
        ({"offshore_price": 0}, 7e6 / 0.64 - 2.5e6),
        ({"offshore_price": 0, "offshore_cost": 0}, 7e6 / 0.64 - 2.5e6),
        ({"offshore_cost": 1e8}, 7e6 / 0.64 - 2.5e6),
        ({"max_recruits": 1e6}, 0),
        ({"spawning_fraction": 0}, 0),
        ({"offshore_cost": 0, "discount_factor": 0.3}, 0),
        ({"cost_ratio": 0, "price_ratio": 2, "discount_factor": 0.3}, 0),
    ],
)
def test_where_no_catch_is_kept_up(changes, stock):
    fleets = paper(**changes)
    best = optimum(fleets).season
    assert best.stock == pytest.approx(stock)
    assert REGIMES[best.regime(fleets)] == "none"
    assert landings_taxes(fleets, best) == (0, 0)


def test_pink_salmon_fleets_share_at_the_stock_where_their_margins_are_equal():
    fleets = paper(spawning_fraction=1, spawner_survival=0, price_ratio=0.75)
    assert optimum(fleets).season.offshore_escapement == pytest.approx((1e6 - 3e5) / (1 - 0.75))


def test_a_stock_in_which_no_fish_dies_is_the_limit_of_long_lived_ones():
    immortal, long_lived = (
        optimum(paper(nonspawner_survival=1, spawner_survival=survival)).season
        for survival in (1, 1 - 1e-7)
    )
    np.testing.assert_allclose(immortal, long_lived, rtol=1e-5)


def test_a_cell_depends_on_neither_its_neighbours_nor_the_units():
    fleets = random_fleets(20_000, 4)
    together = optimum(fleets)
    some = np.r_[0:20_000:500, np.flatnonzero(~together.unique)[:10]]
    alone = [optimum(fleets.at(i)).season for i in some]
    np.testing.assert_array_equal(np.transpose(alone), together.season.at(some))
    fish, money = 1e-9, 1e5
    scales = (fish, fish, 1, 1, 1, money / fish, money, money / fish, money, 1)
    rescaled = fleets._make(values * scale for values, scale in zip(fleets, scales, strict=True))
    np.testing.assert_allclose(np.divide(optimum(rescaled).season, fish), together.season, 1e-8)


def test_a_finer_search_finds_no_better_steady_state(monkeypatch):
    fleets = random_fleets(50_000, 5)
    usual = optimum(fleets).season
    monkeypatch.setattr(sequential_optimum, "_SCAN_STEPS", 100)
    np.testing.assert_allclose(optimum(fleets).season, usual, rtol=1e-8)


def test_a_rival_with_half_the_stock_and_almost_the_same_spawners_is_found():
    fleets = paper(
        half_saturation=148_461,
        spawning_fraction=0.162,
        nonspawner_survival=0.909,
        spawner_survival=0.249,
        offshore_cost=741_249,
        price_ratio=2.47,
        cost_ratio=0.694,
        discount_factor=0.802,
    )
    assert not optimum(fleets).unique


def test_at_equal_prices_the_inshore_fleet_is_out_above_a_cost_ratio_of_0_655():
    found = bands(lambda x, y: regime_of(paper(price_ratio=x, cost_ratio=y)), np.ones(1), 0, 1)
    assert [REGIMES[code] for code in found.regime] == ["inshore", "coexist", "offshore"]
    assert found.y_from[-1] == pytest.approx(0.655, abs=5e-4)


def test_a_costless_inshore_fleet_is_out_below_a_spawning_fraction_of_0_558():
    found = bands(
        lambda x, y: regime_of(paper(cost_ratio=x, spawning_fraction=y)), np.zeros(1), 0, 1
    )
    names = [REGIMES[code] for code in found.regime]
    # It is back in where the stock is too small for the offshore fleet.
    assert names == ["none", "inshore", "offshore", "coexist", "inshore"]
    assert found.y_to[2] == pytest.approx(0.558, abs=5e-4)
