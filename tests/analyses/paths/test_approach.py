import numpy as np
import pytest
from scipy.integrate import solve_ivp

from bionomic.analyses.paths import approach
from bionomic.analyses.paths.approach import Bioeconomics, EffortPlan, best_plan, value
from bionomic.stock.growth import growth
from dynamic_programme import solve

YELLOWFIN = Bioeconomics(1.2883, 351224.4, 1.372e-5, 1.0, 1300.0, 3000.0, 0.1)


def npv(fishery, stock, plan):
    return value(fishery, stock, plan).present(fishery.discount_rate)


def random_fisheries(seed, count):
    random = np.random.default_rng(seed)
    r, K, q = 10 ** random.uniform([-1.5, 2, -6], [0.5, 7, -2], (count, 3)).T
    shape = random.choice([0, 0.3, 1, 1, 4], count)
    cost = 100 * q * K * random.choice([0, 1, 1, 1], count) * random.uniform(0, 1.2, count)
    fishery = Bioeconomics(
        r, K, q, shape, np.full(count, 100.0), cost, random.uniform(0.01, 0.5, count)
    )
    least, most = np.sort(random.uniform(0, 1.5, (2, count)) * r / q, axis=0)
    stock = K * random.uniform(0.001, 1.8, count)
    return fishery, stock, least * random.choice([0, 1], count), most


@pytest.mark.parametrize(
    ("stock", "first_effort", "years", "worth"),
    [(126445.7, 0, 1.20382, 353_132_372), (YELLOWFIN.K, 60000, 0.51497, 447_261_304)],
)
def test_yellowfin_approach(stock, first_effort, years, worth):
    plan = best_plan(YELLOWFIN, stock, 0.0, 60000.0)
    assert plan.first_effort == first_effort
    assert plan.switch == pytest.approx(years, rel=1e-5)
    assert npv(YELLOWFIN, stock, plan) == pytest.approx(worth, rel=1e-7)


@pytest.mark.parametrize("shape", [0, 1e-6, 0.4, 1, 20])
@pytest.mark.parametrize(("depletion", "rate"), [(1e-6, 0.01), (1.7, 0.3), (0.5, 0.5), (0.9, 4)])
def test_constant_effort_agrees_with_numerical_integration(shape, depletion, rate):
    fishery = Bioeconomics(0.5, 1000.0, 0.01, shape, 10.0, 20.0, 0.02)
    stock, effort = 1000 * depletion, 100 * rate

    def rates(t, state):
        now = np.exp(state[0])
        return fishery.growth_rate(now, effort), np.exp(-0.02 * t) * fishery.rent(now, effort)

    start = np.log(stock), 0
    run = solve_ivp(rates, (0, 1500), start, "LSODA", [3, 1500], rtol=1e-10, atol=1e-10)
    later = approach.stock_after(fishery, stock, effort, 3.0)
    assert later == pytest.approx(np.exp(run.y[0, 0]), rel=1e-6)
    assert npv(fishery, stock, EffortPlan(effort, 0.0, effort)) == pytest.approx(
        run.y[1, 1], rel=1e-6
    )
    assert approach.years_between(fishery, stock, later, effort) == pytest.approx(3, rel=1e-5)


def test_no_schedule_within_the_bounds_beats_the_best_plan():
    fishery, stock, least, most = random_fisheries(1, 400)
    best = best_plan(fishery, stock, least, most)
    ceiling = npv(fishery, stock, best) + 1e-8 * fishery.price * fishery.K
    random = np.random.default_rng(2)
    for spread in (0.01, 0.1, 1) * 5:
        first, switch, then = (x * random.lognormal(0, spread, 400) for x in best)
        switch += spread * random.random(400) * (best.switch == 0)
        first = np.where(best.switch == 0, random.uniform(least, most), first)
        rival = EffortPlan(np.clip(first, least, most), switch, np.clip(then, least, most))
        assert np.all(npv(fishery, stock, rival) <= ceiling)


@pytest.mark.parametrize(
    ("stock", "least", "most"),
    [(351224.4, 35000, 90000), (40000, 0, 12000), (100000, 10000, 60000), (500000, 0, 12000)],
)
def test_bounded_effort_agrees_with_dynamic_programming(stock, least, most):
    efforts = np.array([[least], [most]])

    def programmed(steps):
        levels = np.linspace(2e4, 5e5, steps + 1)
        drift = growth(levels, YELLOWFIN.r, YELLOWFIN.K) - YELLOWFIN.q * efforts * levels
        rents = YELLOWFIN.rent(levels, efforts)

        def choose(up, down):
            worth = rents + drift * np.where(drift > 0, up, down)
            best = worth.argmax(axis=0), np.arange(levels.size)
            return rents[best], drift[best]

        return np.interp(stock, levels, solve(levels, choose, 0.1))

    extrapolated = 2 * programmed(9600) - programmed(4800)
    plan = best_plan(YELLOWFIN, stock, least, most)
    assert npv(YELLOWFIN, stock, plan) == pytest.approx(extrapolated, rel=2e-5)


def test_a_floor_above_the_optimal_effort_ends_the_fishing_down_early():
    plan = best_plan(YELLOWFIN, YELLOWFIN.K, 35000.0, 90000.0)
    to_target = approach.years_between(YELLOWFIN, YELLOWFIN.K, approach.target(YELLOWFIN)[0], 9e4)
    assert 0 < plan.switch < to_target
    naive = EffortPlan(90000.0, to_target, 35000.0)
    assert npv(YELLOWFIN, YELLOWFIN.K, plan) > npv(YELLOWFIN, YELLOWFIN.K, naive)


def test_a_fishery_that_never_pays_takes_only_a_passing_glut():
    fishery = YELLOWFIN._replace(cost=1.2 * 1300 * YELLOWFIN.q * YELLOWFIN.K)
    assert npv(fishery, fishery.K, best_plan(fishery, fishery.K, 0.0, 6e4)) == 0
    plan = best_plan(fishery, 2 * fishery.K, 0.0, 6e4)
    left, effort = approach.follow(fishery, 2 * fishery.K, plan, plan.switch)
    assert (left / fishery.K, effort) == pytest.approx((1.2, 0))


def test_undiscounted_values_are_infinite_unless_the_rent_ends():
    fishery = YELLOWFIN._replace(discount_rate=0.0)
    assert npv(fishery, 1e5, best_plan(fishery, 1e5, 0.0, 6e4)) == np.inf
    assert npv(fishery, 1e5, EffortPlan(8e4, 0.0, 8e4)) == -np.inf
    mine = Bioeconomics(0.0, 1000.0, 0.01, 1.0, 10.0, 20.0, 0.0)
    whole = 10 * (1000 - 200) - 20 / 0.01 * np.log(1000 / 200)
    assert npv(mine, 1000.0, best_plan(mine, 1000.0, 0.0, 50.0)) == pytest.approx(whole)


def test_the_undiscounted_cost_of_a_floor_is_the_limit_of_the_discounted_cost():
    def lost(rate):
        fishery = YELLOWFIN._replace(discount_rate=rate)
        free, held = (value(fishery, 1e5, best_plan(fishery, 1e5, x, 6e4)) for x in (0.0, 1e4))
        return free.above(held, rate)

    assert lost(0.0) == pytest.approx(lost(1e-6), rel=1e-4)
    assert lost(0.0) > 0


def test_an_empty_sea_stays_empty():
    plan = best_plan(YELLOWFIN, 0.0, 0.0, 6e4)
    assert approach.follow(YELLOWFIN, 0.0, plan, 50.0)[0] == 0
    assert npv(YELLOWFIN, 0.0, plan) == 0
