import itertools
import tracemalloc
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from bionomic.analyses.base import Case
from bionomic.analyses.engine import Engine
from bionomic.analyses.reserve.analysis import ANALYSIS, ReserveSettings
from bionomic.fits.fit import Fit
from bionomic.scenario.loader import load_scenario
from bionomic.stock.parameters import Parameters
from places import ROOT

BASE = Parameters(r=0.01, K=1e6, q=1e-7, shape=1.0, stock=4e5)
KEYS = {"price": 10_000, "cost": 50, "discount_rate": 0.05, "collapse_rate": 0.02}
RESULTS = [column.name for column in ANALYSIS.tables[0].columns if column.interval]


def engine(point=BASE, draws=None, **keys):
    return Engine(ANALYSIS, ReserveSettings(**KEYS | keys), {"f": Fit((), point, draws)}, 1, False)


def solve(point=BASE, draws=None, **keys):
    return engine(point, draws, **keys).solve()["reserve"]


def at(rows, point):
    return rows[rows["point"] == point].iloc[0]


def some_draws(count, shape=1.0):
    r, K, q = (
        np.random.default_rng(2).lognormal(np.log([BASE.r, BASE.K, BASE.q]), 0.3, (count, 3)).T
    )
    return Parameters(r=r, K=K, q=q, shape=shape, stock=4e5)


def test_every_published_value_holds():
    printed = pd.read_csv(ROOT / "data/published/marine_reserve.csv")
    scenario = load_scenario(ROOT / "scenarios/marine_reserve.yaml")
    assert len(printed) == 1160
    for name, cases in printed.groupby("fishery"):
        fishery = scenario.fisheries[name]
        given = fishery.fits["published"].settings
        point = Parameters(r=given.r, K=given.K, q=given.q, shape=given.exponent)
        rows = solve(point, **fishery.sections["reserve"].model_dump(mode="json"))
        by_key = {
            f"point={row['point']}" + f";size={row['size']}" * (row["point"] == "grid"): row
            for row in rows.to_dict("records")
        }
        for case in cases.itertuples():
            found = by_key[case.where][case.column]
            assert found == pytest.approx(case.printed, abs=case.tolerance), case


def test_best_and_limit_come_once_for_each_combination_of_the_other_keys():
    rows = solve(cost=[50, 100], collapse_rate=["2%", 0.1], size=[0.5, 1, 0])
    assert list(rows["point"]) == ["grid", "grid", "grid", "optimal", "limit"] * 4
    alone = solve(cost=100, collapse_rate=0.1, size=[0.5, 1, 0])
    pd.testing.assert_frame_equal(rows.tail(5).reset_index(drop=True), alone)


def test_nobody_fishes_at_or_past_the_limit():
    rows = solve(size=[0.95, 0.97, 1]).query("point != 'optimal'")
    idle = ["rent", "expected_value", "harvest", "effort", "value_sd", "value_q95", "p_50"]
    assert (rows[idle] == 0).all(axis=None)
    assert (rows["stock"] == 1e6).all()


def test_without_collapse_the_best_reserve_is_none_and_its_value_is_sure():
    rows = solve(collapse_rate=0)
    for row in (at(rows, "optimal"), at(rows, "grid")):
        assert (row["size"], row["value_sd"], row["p_100"], row["p_125"]) == (0, 0, 1, 0)
        assert row["expected_value"] == pytest.approx(22_562_500 / 0.05)


def test_without_discounting_value_is_exponential():
    best = at(solve(discount_rate=0), "optimal")
    assert best["size"] == pytest.approx(1 - 3 * 0.05)
    assert best["value_sd"] == best["expected_value"]
    assert best["years_to_value"] == pytest.approx(1 / (0.15 * 0.02))
    assert best["p_150"] == pytest.approx(np.exp(-1.5))


def test_without_either_values_are_endless_and_rents_decide():
    rows = solve(discount_rate=0, collapse_rate=0, size=[0, 0.8, 0.9, 1])
    assert list(rows["expected_value"]) == [np.inf, np.inf, np.inf, 0, np.inf, 0]
    assert list(rows["p_50"]) == [1, 1, 0, 0, 1, 0]
    assert at(rows, "optimal")["size"] == 0
    assert rows["pareto_efficient"].all()


@pytest.mark.parametrize("discount_rate", [0, 0.05])
def test_the_best_row_of_free_fishing_is_the_limit_of_cheap_fishing(discount_rate):
    free, cheap = (at(solve(cost=c, discount_rate=discount_rate), "optimal") for c in (0, 1e-50))
    for name in RESULTS:
        if free[name] == np.inf:
            assert cheap[name] > 1e3
        elif name in ("harvest", "rent", "stock", "low_stock") and not discount_rate:
            # Undiscounted, any cost at all holds z at a third; no cost leaves it at 0.
            assert cheap[name] != pytest.approx(free[name])
        elif name == "p_100":
            assert free[name] == free["p_value"]
        else:
            assert cheap[name] == pytest.approx(free[name], rel=1e-9, abs=1e-3), name


@pytest.mark.parametrize("shape", [0.0, 1.0, 20.0])
@pytest.mark.parametrize("r", [0.0, 1e-6, 2.0])
def test_extremes_give_no_nan_and_no_size_beats_the_best(r, shape):
    rates = [0, 1e-59, 1e-9, 0.05, 1e59]
    rows = solve(
        replace(BASE, r=r, shape=shape),
        price=[0, 1e-59, 1e4, 1e59],
        cost=[0, 1e-59, 50, 1000, 1e59],
        discount_rate=rates,
        collapse_rate=rates,
        size=[0, 0.5, 0.95, 1 - 1e-15, 1],
    )
    assert not rows.isna().any(axis=None)
    value = rows["expected_value"].to_numpy().reshape(-1, 7)
    assert np.all(value.max(axis=1) <= value[:, 5] * (1 + 1e-12))


@pytest.mark.parametrize("shape", [0.0, 1.0, 4.0])
def test_efficient_sizes_agree_with_comparing_every_pair(shape):
    sizes = np.random.default_rng(4).permutation([0, 1, *np.linspace(0.011, 0.993, 60)])
    rows = solve(
        replace(BASE, shape=shape),
        cost=[0, 0.3, 7, 50, 300, 2000],
        discount_rate=[0, 0.002, 0.05, 0.4],
        collapse_rate=[1e-4, 0.02, 0.1, 2],
        size=sizes,
    )
    objectives = rows[["expected_value", "value_sd", "stock", "effort"]].to_numpy() * [1, -1, 1, 1]
    own, rival = objectives.reshape(-1, 64, 1, 4), objectives.reshape(-1, 1, 64, 4)
    beaten = ((rival >= own).all(axis=-1) & (rival > own).any(axis=-1)).any(axis=-1)
    assert 0.1 < beaten.mean() < 0.9
    np.testing.assert_array_equal(rows["pareto_efficient"], ~beaten.ravel())


@pytest.mark.parametrize("shape", [1.0, np.linspace(0, 3, 41)])
def test_intervals_are_those_of_solving_each_draw_alone(shape):
    draws = some_draws(41, shape)
    rows = solve(draws=draws)
    case, cells = engine().cases["f"], engine().grid.cells(np.arange(1))
    alone = [
        ANALYSIS.solve(Case(case.settings, 1, Fit((), draws.take(draw))), cells)["reserve"]
        for draw in range(draws.count)
    ]
    for name, (end, rank) in itertools.product(RESULTS, [("lower", 1), ("upper", 39)]):
        ordered = np.sort([columns[name][0] for columns in alone], axis=0)
        np.testing.assert_allclose(rows[f"{name}_{end}"], ordered[rank], rtol=1e-9, atol=1e-12)
    best = at(rows, "optimal")
    assert best["size_lower"] < best["size"] < best["size_upper"]


def test_memory_does_not_grow_with_sizes_times_draws():
    run = engine(draws=some_draws(4000), size={"from": 0, "to": 1, "count": 150})
    tracemalloc.start()
    ANALYSIS.solve(run.cases["f"], run.grid.cells(np.arange(1)))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 25e6  # every size and draw at once would take 100 MB


@pytest.mark.parametrize("cost", [0, 1e-9, 50, 1e6])
def test_the_curve_has_the_best_size_of_the_table(cost):
    run = engine(draws=some_draws(600), cost=cost)
    curve = run.illustrate()["reserve_curve"]
    assert not curve.isna().any(axis=None)
    assert at(curve, "optimal")["size"] == at(run.solve()["reserve"], "optimal")["size"]


@pytest.mark.parametrize(
    "keys", [{"size": 1.1}, {"collapse_rate": -0.1}, {"size": {"from": 0, "to": 1, "step": 1e-8}}]
)
def test_impossible_keys_are_named(keys):
    with pytest.raises(ValidationError) as raised:
        ReserveSettings(**KEYS | keys)
    assert raised.value.errors()[0]["loc"] == tuple(keys)
