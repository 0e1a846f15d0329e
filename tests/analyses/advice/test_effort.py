"""Advice as a limit on effort."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import bionomic
from advised import MONEY, POINT, advice, known, run, uncertain
from bionomic.analyses.advice.analysis import ANALYSIS
from bionomic.analyses.advice.settings import AdviceSettings

EFFORT = {"control": "effort"}
YEARS = np.arange(2001, 2021)
GIVEN = {"r": 0.4, "K": 1000, "q": 0.01}


def test_at_the_optimum_with_no_creep_it_is_the_optimal_effort():
    fit, money = bionomic.estimate(None, "given", **GIVEN), MONEY | {"cost": 40}
    states = bionomic.analyse("equilibria", fit, **money)["equilibria"].set_index("regime")
    best = states.loc["optimal"]
    tables = bionomic.analyse("advice", fit, **money, **EFFORT, creep=0, initial_stock=best.stock)
    row = tables["advice"].iloc[0]
    assert (row["effort"], row["quota"]) == pytest.approx((best["effort"], best["harvest"]))
    assert list(tables["advice_outlook"]["catch"]) == pytest.approx([best["harvest"]] * 20)
    option = tables["catch_options"].set_index("option").loc["recommended"]
    assert option["rent"] == pytest.approx(best["rent"])


@pytest.mark.parametrize("creep", [0, 0.03])
def test_the_outlook_is_that_of_holding_the_effort(creep):
    tables = run(known(replace(POINT, stock=500.0), 100.0), **EFFORT, creep=creep)
    effort, stock, catches = tables["advice"]["effort"].item(), 500.0, []
    for year in range(20):
        catches.append(0.01 * (1 + creep) ** year * effort * stock)
        stock += 0.4 * stock * (1 - stock / 1000) - catches[-1]
    assert list(tables["advice_outlook"]["catch"][:20]) == pytest.approx(catches)


def test_the_limits_apply_to_the_effort():
    # The stock falls from 800 to 564, so the same effort would already take 30% less.
    fit = known(replace(POINT, stock=800.0), 300.0)
    row = advice(fit, **EFFORT, max_cut="10%")
    assert (row["effort"], row["effort_change"]) == pytest.approx((33.75, -0.1))
    assert (row["quota"], row["rounded_effort"]) == pytest.approx((33.75 * 5.64, 34))
    assert advice(fit, **EFFORT, max_cut="10%", last_effort=50)["effort"] == pytest.approx(45)


def test_within_the_limits_it_takes_the_same_catch_as_a_quota():
    fit = known(replace(POINT, stock=600.0), 96.0)
    by_catch, by_effort = advice(fit), advice(fit, **EFFORT)
    assert by_effort["quota"] == pytest.approx(by_catch["quota"])
    assert by_effort["effort"] == pytest.approx(by_catch["effort"]) == by_catch["quota"] / 6


def test_creep_raises_the_risk_and_so_lowers_the_effort():
    rows = run(uncertain(400, 100.0, 500.0), **EFFORT, creep=[0, 0.04])["advice"]
    assert rows["p_collapse_if_taken"][0] + 0.1 < rows["p_collapse_if_taken"][1]
    assert rows["effort"][0] > rows["effort"][1]
    assert set(rows["baseline"]) == {"same_effort"}


def test_an_update_starts_from_the_effort_that_was_advised():
    last = {"quota": 90.0, "rounded_quota": 90.0, "rounded_effort": 17.0, "quota_year": 2020}
    after = ANALYSIS.after(AdviceSettings(**EFFORT), last, {2020: 80.0})
    assert (after.last_effort.first, after.last_quota) == (17, None)
    assert ANALYSIS.after(AdviceSettings(), last, {2020: 80.0}).last_quota is None


@pytest.mark.parametrize(
    ("columns", "cause"),
    [({}, "catches alone"), ({"cpue": np.linspace(2, 1, 20)}, "only the index “cpue”")],
)
def test_without_real_effort_it_is_refused_and_no_effort_is_given(columns, cause):
    table = pd.DataFrame({"year": YEARS, "catch": 100 + 10 * np.cos(YEARS), **columns})
    fit = bionomic.estimate(bionomic.read_data(table), "calibrated", draws=500)
    with pytest.raises(bionomic.InputError, match=f"needs the fleet's real effort.*{cause}"):
        bionomic.analyse("advice", fit, **EFFORT)
    tables = bionomic.analyse("advice", fit)
    assert all(tables[x]["effort"].isna().all() for x in ("advice", "catch_options"))


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"creep": "2%"}, "`creep` goes with `control: effort`"),
        (EFFORT | {"creep": 2}, "write 2%"),
        (EFFORT | {"last_quota": 50}, "Give `last_effort`"),
        (EFFORT | {"rule": "msy_rate"}, "can't go with `control: effort`"),
    ],
)
def test_keys_that_do_not_go_together_are_refused(keys, said):
    with pytest.raises(ValueError, match=said):
        run(known(), **keys)
