import numpy as np
import pytest
from scipy.optimize import minimize

from bionomic.analyses.sequential.model import REGIMES, Season
from bionomic.analyses.sequential.optimum import optimum
from bionomic.analyses.sequential.programme import Programme, stock_grid
from bionomic.analyses.sequential.shares import promised
from sequential_cases import paper, present_value, random_fleets


def solved(fleets, reach=(2e7,)):
    return Programme.solve(fleets, stock_grid(fleets, reach, optimum(fleets).season))


@pytest.mark.parametrize(
    ("price_ratio", "cost_ratio", "millions"), [(1, 0.1, 17.83), (1, 0.5, 15.35), (0.7, 0.1, 14.98)]
)
def test_values_from_six_million_fish(price_ratio, cost_ratio, millions):
    fleets = paper(price_ratio=price_ratio, cost_ratio=cost_ratio)
    programme, start = solved(fleets), np.array([6e6])
    assert programme.value(start) / 1e6 == pytest.approx(millions, abs=0.005)


@pytest.mark.parametrize("start", [0.01, 1e3, 1e6, 1e9])
def test_with_the_inshore_fleet_priced_out_a_fixed_escapement_is_best_from_any_stock(start):
    fleets = paper(price_ratio=0.5)
    expected = present_value(fleets, start, optimum(fleets).season.offshore_escapement, np.inf)
    assert solved(fleets, [start]).value(np.array([start])) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(("cost_ratio", "printed", "loss"), [(0.1, 1.6e6, 1.4), (0.3, 1.94e6, 0.2)])
def test_the_two_misprinted_policies_earn_less(cost_ratio, printed, loss):
    fleets = paper(price_ratio=1, cost_ratio=cost_ratio)
    stock = fleets.returns(printed) / fleets.turnover
    earned = present_value(fleets, stock, np.inf, printed)
    best = solved(fleets).value(np.array([stock]))
    assert 100 * (1 - earned / best) == pytest.approx(loss, abs=0.05)


@pytest.mark.parametrize("unique", [True, False])
def test_the_programme_settles_on_the_steady_state_without_being_shown_it(unique):
    fleets = random_fleets(4000, 6)
    best = optimum(fleets)
    for i in np.flatnonzero((best.unique == unique) & (fleets.unfished_stock > 0))[:25]:
        cell, unfished = fleets.at(i), fleets.unfished_stock[i]
        programme = Programme.solve(cell, unfished * np.geomspace(2e-4, 1, 500))
        path = programme.path(np.array([unfished]), 200).at(0)
        assert path.stock[-1] == pytest.approx(best.season.stock[i], rel=0.06, abs=2e-3 * unfished)
        assert np.all(np.diff(path.stock) <= 0.02 * path.stock[1:] + 1e-3 * unfished)  # no pulses


def test_no_path_from_the_steady_state_beats_staying_there():
    fleets = random_fleets(4000, 7)
    best = optimum(fleets)
    fished = best.season.rent(fleets) > 0
    for i in np.r_[np.flatnonzero(fished)[:20], np.flatnonzero(fished & ~best.unique)[:30]]:
        cell, season = fleets.at(i), best.season.at(i)
        path = solved(cell, ()).path(season.stock.reshape(1), 800)
        weights = (1 - cell.discount_factor) * cell.discount_factor ** np.arange(800)
        assert path.rent(cell) @ weights == pytest.approx(season.rent(cell), rel=1e-5)


def test_where_the_start_decides_the_end_the_cell_is_flagged():
    fleets = paper(price_ratio=0.1, cost_ratio=0, discount_factor=0.2)
    best = optimum(fleets)
    ends = solved(fleets).path(np.array([1e3, 8e6]), 60).stock[:, -1]
    assert not best.unique
    assert ends == pytest.approx([0, best.season.stock], abs=1)
    assert best.season.stock > 1e6


def test_an_excluded_offshore_fleet_fishes_in_a_year_of_plenty():
    fleets = paper(spawning_fraction=1, spawner_survival=0, price_ratio=0.85)
    programme = solved(fleets)
    # With no carryover it fishes while its margin, 1 - 1e6/X, beats 0.85 - 3e5/X.
    assert programme.opening_stocks()[0] == pytest.approx(7e5 / 0.15, rel=0.005)
    regimes = programme.path(np.array([7e6]), 3).regime(fleets)[0]
    assert [REGIMES[code] for code in regimes] == ["coexist", "inshore", "inshore"]


def test_a_costless_fleet_mines_a_stock_that_cannot_replace_itself():
    fleets = paper(max_recruits=1e5, offshore_cost=0)
    programme, start = solved(fleets), np.array([5e6])
    assert programme.value(start) == pytest.approx(5e6)
    assert programme.path(start, 3).stock.tolist() == [[5e6, 0, 0]]


def test_without_discounting_the_path_ends_at_the_greatest_rent():
    fleets = paper(discount_factor=1)
    end = solved(fleets).path(np.array([1e5]), 30).at((0, -1))
    np.testing.assert_allclose(end, optimum(fleets).season, rtol=1e-3)


def test_promising_the_optimal_share_costs_nothing():
    fleets = random_fleets(60, 8)
    best = optimum(fleets).season
    offshore, inshore = best.catches(fleets)
    for i in np.flatnonzero(offshore + inshore > 0):
        kept = promised(fleets.at(i), best.at(i), inshore[i] / (offshore[i] + inshore[i]))
        assert kept.rent_lost == 0
        assert (kept.stock, kept.inshore_catch) == pytest.approx((best.stock[i], inshore[i]))


@pytest.mark.parametrize("share", [0, 0.7, 1])
def test_the_loss_agrees_with_a_direct_search_over_yearly_catches(share):
    fleets = paper(discount_factor=0.7)
    best = optimum(fleets).season

    def yearly_equivalent(taken):
        stock, total = best.stock, 0
        for year in range(50):
            catch = taken[min(year, taken.size - 1)] * stock
            left = stock - (1 - share) * catch
            season = Season(stock, left, 0.8 * left - share * catch)
            total += 0.3 * 0.7**year * season.rent(fleets)
            stock = fleets.next_stock(*season[1:])
        return total

    found = minimize(lambda x: -yearly_equivalent(x) / 1e6, [0.4] * 5, bounds=[(0, 0.75)] * 5)
    kept = promised(fleets, best, share)
    assert kept.rent_lost == pytest.approx(best.rent(fleets) + 1e6 * found.fun, rel=0.01)
    assert (kept.offshore_catch + kept.inshore_catch) / kept.stock == pytest.approx(
        found.x[-1], rel=0.01
    )
    assert kept.inshore_catch == pytest.approx(share * (kept.offshore_catch + kept.inshore_catch))
