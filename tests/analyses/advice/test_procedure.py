"""The recommended quota: its parts, its limits and its risk."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import bionomic
from advised import MONEY, POINT, advice, known, procedure_quota, run, uncertain
from bionomic.analyses.advice.procedure import WEIGHT
from bionomic.fits.fit import Check, Fit
from bionomic.keys.errors import InputError
from bionomic.simulation.start import NO_SHOCKS, opening_state
from places import ROOT
from studies import Study

CATCHES_ALONE = {"checks": [Check("no_index", "warn", np.nan, "No index.")], "index": [np.nan] * 10}


def at(stock, catch=None, **more):
    """A known stock, which the catch holds steady unless one is given."""
    steady = 0.4 * stock * (1 - stock / 1000)
    return known(replace(POINT, stock=float(stock)), steady if catch is None else catch, **more)


def test_the_quota_blends_the_model_with_the_trend():
    row = advice(at(600, index=(1, 2, 2, 2, 1.8, 1.8)))
    assert (row["model_quota"], row["trend_quota"]) == pytest.approx((0.2 * 600, 96 * 0.9))
    assert row["quota"] == pytest.approx(120**WEIGHT * 86.4 ** (1 - WEIGHT))
    assert advice(at(400))["model_quota"] == pytest.approx(0.2 * 400 * 400 / 500)


def test_without_data_it_is_the_models_part_alone():
    tables = run(Fit((), replace(POINT, stock=np.nan)), initial_stock=400)
    assert tables["advice"]["quota"].item() == pytest.approx(64)
    assert tables["advice_outlook"].iloc[19]["stock_over_msy"] == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(
    ("fit", "keys", "change"),
    [
        (at(900), {}, 0.25),
        (at(900), {"max_rise": "10%"}, 0.1),
        (at(900), {"max_change": "5%"}, 0.05),
        (at(900), {"max_change": "5%", "max_rise": "50%"}, 0.5),
        (at(900), {"last_quota": 60}, 0.25),
        (at(800, 300), {"initial_stock": 500}, -0.3),
        (at(50, 18), {"max_cut": "20%"}, -0.2),
        (at(50, 18), {"max_change": "20%", "max_risk": 0}, -0.2),
    ],
)
def test_the_limits_bind(fit, keys, change):
    row = advice(fit, **keys)
    assert row["change"] == pytest.approx(change)
    assert row["quota"] == pytest.approx(
        (1 + change) * keys.get("last_quota", fit.history.catch[-1])
    )
    assert abs(row["rounded_quota"] / row["changed_from"] - 1) <= abs(change) + 1e-9


def test_the_usual_limit_on_cuts_gives_way_as_the_stock_gets_low():
    changes = [advice(at(stock))["change"] for stock in (400, 250, 150, 50, 30)]
    assert changes[0] > -0.3 > changes[1]
    assert changes == sorted(changes, reverse=True)
    assert changes[3] < -0.9
    assert changes[4] == -1


@pytest.mark.parametrize("stock", [150, 300, 450, 850])
@pytest.mark.parametrize("cost", [30, 500])
def test_money_alone_never_closes_a_fishery_or_overrides_the_limit(stock, cost):
    priced, biological = advice(at(stock), **MONEY | {"cost": cost}), advice(at(stock))
    assert priced["change"] >= min(-0.3, biological["change"]) - 1e-9
    assert priced["quota"] > 0


def test_with_a_price_it_steps_to_the_most_profitable_stock_and_says_what_haste_would_earn():
    tables = run(at(500), **MONEY | {"cost": 40}, target="optimal")
    best = 250 * (1.275 + np.sqrt(1.275**2 + 8 * 0.4 * 0.125))
    row, npv = tables["advice"].iloc[0], tables["rules"].set_index("rule")["npv"]
    assert 500 * tables["advice_outlook"].iloc[19]["stock_over_msy"] == pytest.approx(
        best, rel=0.01
    )
    assert row["faster_gain"] == pytest.approx(npv["direct_approach"] - npv["procedure"])
    assert row["faster_gain"] > 0


@pytest.mark.parametrize("catch", [0, 0.01])
def test_a_closed_or_barely_fished_stock_reopens_by_cautious_steps(catch):
    past = np.array([100] * 5 + [catch] * 5)
    tables = run(at(800, past, index=[1] * 10))
    quotas = tables["advice_outlook"].query("rule == 'procedure'")["catch"].to_numpy()
    assert 1 < quotas[0] < 15
    assert np.all(quotas[1:] <= 1.25 * quotas[:-1] + 1e-9)
    assert quotas[-1] > 70
    assert advice(at(100, past, index=[1] * 10))["quota"] <= catch


def test_a_small_catch_from_a_stock_whose_index_once_stood_far_higher_does_not_jump():
    past = np.array([100] * 10 + [1] * 25)
    assert advice(at(800, past, index=[1] * 35))["change"] > 1
    assert advice(at(800, past, index=[10] * 10 + [1] * 25))["change"] <= 0.25


def test_one_poor_years_catch_does_not_halve_the_quota_of_a_healthy_stock():
    row = advice(at(700, np.array([100, 100, 50]), index=[1] * 3), **MONEY | {"cost": 65})
    assert row["quota"] > 0.5 * 250 / 3


@pytest.mark.parametrize("keys", [{}, {"max_rise": "50%"}, {"last_quota": 60}])
def test_with_catches_alone_it_never_rises_above_the_recent_catch(keys):
    tables = run(uncertain(100, 50.0, 900.0, **CATCHES_ALONE), **keys)
    assert tables["advice"]["quota"].item() == 50
    assert tables["advice_outlook"]["catch_upper"].max() == 50


def test_with_catches_alone_it_comes_down_to_msy():
    assert advice(at(900, 120.0, **CATCHES_ALONE))["quota"] == pytest.approx(100)


def test_a_hopeful_fit_does_not_overrule_an_index_that_is_far_below_its_recent_best():
    changes = [advice(at(900, index=[1] * 5 + [x] * 5))["change"] for x in (0.15, 0.3, 0.5, 1)]
    # At its lowest, the trend part is the last catch over 1.4.
    assert changes == pytest.approx([1 / 1.4 - 1, (1 / 1.4 + 1) / 2 - 1, 0, 0.25])


def test_no_rise_is_allowed_well_above_the_accepted_risk():
    fit = uncertain(1000, 40.0, 700.0, spread=0.7)
    usual = advice(fit, max_risk=1)
    assert usual["change"] == pytest.approx(0.25)
    assert advice(fit, max_risk=usual["p_collapse_if_taken"] / 1.55)["change"] == 0


def test_a_low_stock_at_risk_is_cut_though_the_model_would_take_more():
    fit = uncertain(1000, 10.0, 200.0, spread=0.7)
    usual = advice(fit, max_risk=1)
    assert usual["change"] >= 0
    careful = advice(fit, max_risk=usual["p_collapse_if_taken"] / 3)
    assert careful["model_quota"] > careful["changed_from"]
    assert careful["change"] < -0.1
    assert careful["held_by"] == "risk"


@pytest.mark.parametrize(
    ("fit", "keys", "held_by"),
    [
        (at(900), {}, "rise"),
        (at(900), {"max_rise": "10%"}, "rise"),
        (at(600), {}, ""),
        (at(400, 20.0), {}, "low_stock"),
        (at(900, index=[5] * 5 + [1] * 5), {}, "low_index"),
        (at(900, index=[1, 1, 1, 2, 2] + [np.nan] * 5), {}, "old_index"),
        (at(900, index=[0.5] + [2] * 7 + [1.6] * 2), {}, "falling_index"),
        (at(900, **CATCHES_ALONE), {}, "no_index"),
        (at(900, np.array([50, 0.0]), index=(1, 1)), {}, "reopening"),
        (at(800, 300), {"initial_stock": 500}, "cut"),
    ],
)
def test_the_limit_that_set_the_quota_is_named(fit, keys, held_by):
    assert advice(fit, **keys)["held_by"] == held_by


def test_a_falling_index_allows_no_rise_however_large_the_stock_seems():
    row = advice(at(900, index=[0.5] + [2] * 7 + [1.4] * 2))
    assert row["model_quota"] > 4 * row["changed_from"]
    assert row["change"] == 0


def test_a_falling_index_lowers_the_floor():
    catches = np.array([400.0] * 9 + [200])
    steady, falling = (
        advice(at(700, catches, index=[0.1] + [1] * 7 + [last] * 2)) for last in (1, 0.9)
    )
    assert (steady["held_by"], steady["quota"]) == ("floor", pytest.approx(0.55 * 1000 / 3))
    assert falling["quota"] == pytest.approx(0.9 * steady["quota"])


def test_an_index_that_ended_long_ago_allows_no_rise():
    assert advice(at(900, index=[1, 1, 1, 2, 2] + [np.nan] * 5))["change"] == 0


def test_the_accepted_risk_binds():
    fit = uncertain(1000, 90.0, 600.0, spread=0.4)
    rows = run(fit, max_risk=[1, 0.03, 0.02, 0.01, 0])["advice"]
    assert list(rows["reason"]) == ["standard", *["least_risk"] * 4]
    assert rows["quota"].is_monotonic_decreasing
    assert rows["quota"][1] < 0.9 * rows["quota"][0]
    assert rows["p_collapse_if_taken"].is_monotonic_decreasing
    assert rows["change"].iloc[-1] == pytest.approx(-0.3)


def test_caution_begins_as_soon_as_the_risk_passes_the_accepted_one():
    fit = uncertain(1000, 90.0, 600.0, spread=0.4)
    usual = advice(fit, max_risk=1)
    risk = usual["p_collapse_if_taken"]
    within, just_over = (advice(fit, max_risk=risk * times) for times in (1.01, 0.95))
    assert (within["quota"], within["reason"]) == (usual["quota"], "standard")
    assert just_over["quota"] < 0.995 * usual["quota"]
    assert just_over["quota"] == pytest.approx(just_over["caution"] * usual["quota"])


def test_the_outlook_is_what_later_advice_gives():
    """Each year's advice starts afresh, from draws that have supplied the quotas so far."""
    fit = uncertain(1000, 90.0, 600.0, spread=0.5, **CATCHES_ALONE)
    tables = run(fit, max_risk=0.01)
    assert tables["advice"]["reason"].item() == "least_risk"
    quota = tables["advice"]["quota"].item()
    catches = [90.0] * 10
    for _ in range(4):
        draws, point = (
            replace(p, stock=opening_state(p, fit.history, NO_SHOCKS).stock)
            for p in (fit.draws, fit.point)
        )
        catches.append(quota)
        obeyed = Check("quotas_since", "pass", 2031 - len(catches), "As `update` writes it.")
        checks = [*CATCHES_ALONE["checks"], obeyed]
        fit = known(point, np.array(catches), draws, [np.nan] * len(catches), checks)
        quota = advice(fit, max_risk=0.01, last_quota=quota)["quota"]
    assert quota == pytest.approx(tables["advice_outlook"]["catch"][4], rel=0.08)


def test_with_catches_alone_a_modest_excess_of_risk_is_met_at_once():
    fit = uncertain(2000, 70.0, 700.0, spread=0.5, **CATCHES_ALONE)
    accepted = advice(fit, max_risk=1)["p_collapse_if_taken"] / 1.4
    row = advice(fit, max_risk=accepted)
    assert (row["held_by"], row["change"]) == ("risk", pytest.approx(1.4**-0.5 - 1))
    assert row["p_collapse_if_taken"] < 1.1 * accepted


@pytest.mark.parametrize("known", [CATCHES_ALONE, {"index": [1] * 5 + [np.nan] * 5}])
def test_with_no_recent_index_a_low_stock_gets_no_more_than_the_usual_cut(known):
    assert advice(at(150, 40.0))["change"] < -0.5
    assert advice(at(150, 40.0, **known))["change"] == pytest.approx(-0.3)


def test_a_collapsed_stock_is_closed_though_a_few_draws_are_higher():
    assert advice(uncertain(400, 3.0, 22.0, spread=0.6))["quota"] == 0


def test_no_quota_is_a_speck_of_the_last_catch():
    rows = run(uncertain(60, 80.0, spread=0.5), initial_stock=list(range(30, 130, 4)))["advice"]
    assert set(rows["quota"] > 0) == {True, False}
    assert not rows["quota"].between(0, 0.05 * 80, "neither").any()


def test_with_catches_alone_a_quota_that_was_not_all_caught_does_not_lower_the_next():
    since = Check("quotas_since", "pass", 2020, "")
    keys = CATCHES_ALONE | {"checks": [*CATCHES_ALONE["checks"], since]}
    fit = uncertain(100, np.array([50.0] * 9 + [20]), 900.0, **keys)
    assert advice(fit, last_quota=45)["quota"] == 45


@pytest.mark.parametrize(
    ("key", "values"),
    [
        ("cost", np.linspace(0, 60, 13)),
        ("initial_stock", np.linspace(20, 620, 25)),
        ("max_risk", np.linspace(0.01, 0.1, 6)),
        ("last_quota", np.linspace(0, 120, 13)),
    ],
)
def test_the_quota_is_continuous_in_each_key(key, values):
    keys = (MONEY if key == "cost" else {}) | {key: list(values)}
    quotas = run(uncertain(60, 80.0, 600.0, spread=0.5), **keys)["advice"]["quota"]
    assert max(abs(b - a) for a, b in pairwise(quotas)) < 13
    assert quotas.nunique() > 2


def test_a_limit_without_its_per_cent_sign_is_refused():
    for key in ("max_change", "max_cut", "max_rise", "max_risk"):
        with pytest.raises(ValueError, match="For 20 per cent, write 20%"):
            run(known(), **{key: 20})
    assert advice(at(900, 5), max_rise="300%")["change"] == pytest.approx(3)


def test_an_amount_that_the_stock_could_not_bear_is_refused_or_warned_of():
    with pytest.raises(InputError, match="write `interim_catch: 54`"):
        run(known(), year=2022, interim_catch=54_000)
    assert "`interim_catch`" in advice(known(), year=2022, interim_catch=540)["warning"]
    forced = advice(uncertain(60), last_quota=2000, max_cut="20%")
    assert "more than the whole stock" in forced["warning"]
    assert "`last_quota`" in forced["warning"]
    assert (forced["p_collapse_if_taken"], forced["reason"]) == (1, "least_risk")
    assert advice(known(), year=2022, interim_catch=60)["warning"] == ""


def test_the_quota_of_a_real_fit_hardly_moves_with_the_seed():
    data = bionomic.read_data(ROOT / "data" / "tuna" / "bigeye.csv")
    fits = {seed: bionomic.estimate(data, "calibrated", seed=seed) for seed in (1, 2, 3)}
    quotas = [procedure_quota(fit, seed) for seed, fit in fits.items()]
    assert 0 < np.ptp(quotas) < 0.05 * data.table["catch"].iloc[-1]
    assert bionomic.analyse("advice", fits[1])["advice"]["quota"].item() == quotas[0]


def test_the_biological_quota_is_the_advice_with_no_price():
    fit = uncertain(200, 100.0, 600.0)
    priced = advice(fit, **MONEY | {"cost": 45}, target="optimal")
    assert priced["quota"] < 0.9 * priced["biological_quota"]
    assert priced["biological_quota"] == pytest.approx(advice(fit)["quota"])


def test_a_cost_from_long_ago_does_not_move_the_quota():
    fit = known(replace(POINT, stock=600.0), 100.0, index=np.ones(10))
    effort = np.where(np.arange(10) < 7, fit.history.effort, np.nan)
    old = replace(fit, history=fit.history._replace(effort=effort))
    quotas = [advice(x, **MONEY | {"cost": 45})["quota"] for x in (fit, old)]
    assert quotas[0] < quotas[1] == pytest.approx(advice(fit)["quota"])


def test_a_proposed_quota_has_the_risk_of_taking_it_every_year():
    options = run(uncertain(200, 90.0, 500.0), proposed=[90, 140])["catch_options"]
    risks = options.set_index("option")["p_collapse"]
    assert 0 < risks["proposed_1"] == risks["same_catch"] < risks["proposed_2"]


def test_run_prints_the_key_of_an_amount_that_it_warns_of(tmp_path):
    fits = {"book": {"method": "given", "r": 1.2883, "K": 351224.4, "q": 1.372e-5}}
    keys = {"max_change": "20%", "year": 1983, "interim_catch": 600_000}
    fishery = {"data": "../data/yellowfin.csv", "fits": fits, "advice": keys}
    done = Study(tmp_path, {"fisheries": {"yellowfin": fishery}}).run()
    assert "`interim_catch`" in done.stdout + done.stderr
