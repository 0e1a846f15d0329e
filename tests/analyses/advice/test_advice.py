from dataclasses import replace

import numpy as np
import pytest

from bionomic.analyses.advice import loop
from bionomic.analyses.advice.analysis import ANALYSIS, AdviceSettings
from bionomic.analyses.advice.report import brief, section
from bionomic.analyses.engine import Engine
from bionomic.fits.fit import Check, Fit, History
from bionomic.fits.frames import fit_frames
from bionomic.keys.errors import InputError
from bionomic.report.page import render
from bionomic.stock.parameters import Parameters
from written import results_of

POINT = Parameters(r=0.4, K=1000.0, q=0.01, shape=1.0, stock=200.0)
MONEY = {"price": 10, "cost": 10, "discount_rate": 0.05}


def known(point=POINT, catch=54.0, draws=None):
    history = History(np.array([2020]), np.array([point.stock]), np.array([catch]), np.ones(1))
    return Fit((Check("data", "pass", 0, "Fine."),), point, draws, history)


def doubtful(count=400, catch=54.0):
    growth, size, state = np.random.default_rng(1).lognormal(0, 0.3, (3, count))
    stock = 200 * size * state**0.5
    draws = replace(POINT, r=0.4 * growth, K=1000 * size, q=2 / stock, stock=stock, process_sd=0.05)
    return known(catch=catch, draws=draws)


def run(fit, **keys):
    settings = AdviceSettings.model_validate(AdviceSettings(**keys).model_dump(mode="json"))
    return Engine(ANALYSIS, settings, {"fit": fit}, 7, fit.history is not None).solve()


@pytest.fixture(scope="module")
def uncertain():
    return run(doubtful(catch=80.0), **MONEY)


def test_the_options_match_their_closed_forms():
    options = run(known(), **MONEY)["catch_options"].set_index("option")
    stock = 200 + 64 - 54
    best = 250 * (0.975 + np.sqrt(0.975**2 + 8 * 0.1 * 0.125))
    catches = {
        "no_fishing": 0,
        "same_catch": 54,
        "same_rate": stock * 54 / 200,
        "msy_rate": stock * 0.2,
        "hockey_stick": stock * 0.2 * stock / 250,
        "optimal_rate": stock * 0.4 * (1 - best / 1000),
    }
    for name, catch in catches.items():
        left = stock + 0.4 * stock * (1 - stock / 1000) - catch
        mean = (left - stock) / np.log(left / stock)
        expected = [2021, catch, catch / 54 - 1, catch * (10 - 1000 / mean), left / 500]
        found = options.loc[name, ["year", "catch", "change", "rent", "stock_over_msy"]]
        assert list(found) == pytest.approx(expected), name


def test_interim_years_take_their_catch():
    options = run(known(), year=2023, interim_catch=20)["catch_options"].set_index("option")
    stock = 200.0
    for catch in (54, 20, 20):
        stock += 0.4 * stock * (1 - stock / 1000) - catch
    row = options.loc["msy_rate"]
    assert list(row[["year", "catch", "change"]]) == pytest.approx(
        [2023, stock / 5, stock / 100 - 1]
    )


def test_a_survey_after_the_last_catch_is_the_advice_years_stock():
    history = History(np.array([2020, 2021]), np.array([400.0, 200]), np.array([60, np.nan]), None)
    options = run(Fit((), POINT, history=history))["catch_options"].set_index("option")
    assert list(options.loc[["msy_rate", "same_rate"], "catch"]) == pytest.approx([40, 30])
    assert set(options["year"]) == {2021}


def by_dynamic_programming(p, price, cost, discount_rate, start):
    grid = np.linspace(1, 1.1 * p.K, 700)
    supply = grid + p.r / p.shape * grid * (1 - (grid / p.K) ** p.shape)
    catch, mean = supply[:, np.newaxis] - grid, np.sqrt(np.outer(grid, grid))
    rent = np.where(catch >= 0, catch * (price - cost / (p.q * mean)), -np.inf)
    value = np.zeros(grid.size)
    for _ in range(150):
        later = value / (1 + discount_rate)
        value = np.maximum((rent + later).max(axis=1), np.interp(supply, grid, later))
    return np.interp(start, grid, value)


@pytest.mark.parametrize(
    ("r", "shape", "cost", "start"),
    [(0.4, 1, 10, 150), (0.1, 0.2, 20, 900), (1.0, 1, 40, 300), (0.2, 2, 0, 1000)],
)
def test_with_no_doubt_the_rule_is_worth_what_dynamic_programming_gives(r, shape, cost, start):
    point, money = replace(POINT, r=r, shape=shape), MONEY | {"cost": cost}
    rules = run(known(point), initial_stock=start, **money)["rules"]
    best = by_dynamic_programming(point, start=start, **money)
    assert rules[rules["recommended"]]["npv"].item() == pytest.approx(best, rel=0.03)


def test_the_gain_its_first_cost_and_its_payback_follow_from_the_paths():
    tables = run(known(catch=64.0), **MONEY)
    advice, npv = tables["advice"].iloc[0], tables["rules"].set_index("rule")["npv"]
    assert advice["gain"] == pytest.approx(npv[advice["rule"]] - npv["same_catch"])
    path = tables["advice_outlook"].query("rule == @advice.rule")
    stock, catch = 500 * path["stock_over_msy"].to_numpy(), path["catch"].to_numpy()[:-1]
    rent = catch * (10 - 1000 / np.sqrt(stock[1:] * stock[:-1]))
    lead = np.cumsum((rent - 64 * (10 - 1000 / 200)) / 1.05 ** np.arange(rent.size))
    assert advice["early_cost"] == pytest.approx(-lead.min(), rel=0.01)
    assert advice["payback_year"] == 2021 + np.argmax(lead > 0)


def test_the_three_tables_tell_one_story(uncertain):
    advice = uncertain["advice"].iloc[0]
    rule = uncertain["rules"].query("recommended").squeeze()
    options = uncertain["catch_options"].set_index("option")
    assert (rule["rule"], rule["first_catch"]) == (advice["rule"], advice["quota"])
    assert options.loc["recommended", "catch"] == advice["quota"]
    assert rule["p_collapse"] <= 0.1 < uncertain["rules"]["p_collapse"].max()
    assert advice["gain_lower"] < advice["gain"] < advice["gain_upper"]
    assert options.sort_values("catch")["p_overfished"].is_monotonic_increasing


def test_the_manager_learns_from_the_index_alone(monkeypatch):
    def values(noise):
        monkeypatch.setattr(loop, "INDEX_SD", noise)
        return run(doubtful(120), **MONEY)["rules"].set_index("rule")["npv"]

    sharp, blind = values(0.05), values(5.0)
    assert blind["direct_approach"] < 0.9 * sharp["direct_approach"]
    assert blind["same_catch"] == sharp["same_catch"]


def test_a_cap_and_an_accepted_risk_bind():
    tables = run(doubtful(120, catch=80.0), max_change=0.1, max_risk=[0, 1], **MONEY)
    advice = tables["advice"]
    assert list(advice["change"]) == pytest.approx([-0.1, -0.1])
    assert list(advice["reason"]) == ["least_risk", "standard"]
    risks = tables["rules"].query("recommended")["p_collapse"]
    assert risks.iloc[0] <= risks.iloc[1]


def test_the_risk_that_tying_up_hides_is_given_too():
    fit = doubtful(120, catch=90.0)
    priced, free = (run(fit, max_change=0.05, **x) for x in (MONEY | {"cost": 20}, {}))
    assert priced["rules"]["p_collapse"].max() < 0.1
    risk = free["rules"].set_index("rule")["p_collapse"]["same_catch"]
    assert priced["advice"]["baseline_p_collapse_if_taken"].item() == risk > 0.5
    assert priced["advice"]["p_collapse_if_taken"].item() > 0.5


@pytest.mark.parametrize("keys", [MONEY | {"cost": 500}, {"initial_stock": 0}])
@pytest.mark.parametrize("fit", [known(), doubtful(60)])
def test_a_catch_that_could_not_be_taken_is_not_kept_as_the_quota(fit, keys):
    assert run(fit, **keys)["advice"]["quota"].item() == 0


def test_a_cell_is_the_same_alone_and_in_a_grid():
    alone, grid = (run(known(), **MONEY | {"cost": x})["rules"] for x in (10, [30, 10]))
    assert grid.query("cost == 10").reset_index(drop=True).equals(alone)


def test_without_a_price_the_advice_steers_to_msy():
    tables = run(known())
    assert tables["advice_outlook"].iloc[19]["catch"] == pytest.approx(100, rel=0.01)
    assert tables["rules"]["npv"].isna().all()
    assert not tables["rules"]["rule"].str.startswith("optimal").any()


def test_without_data_what_needs_them_is_blank():
    tables = run(Fit((), replace(POINT, stock=np.nan)), initial_stock=400, **MONEY)
    assert tables["advice"][["year", "change", "gain"]].isna().all(axis=None)
    catch = tables["catch_options"].set_index("option")["catch"]
    assert list(catch.index[catch.isna()]) == ["same_catch", "same_rate"]
    assert catch["msy_rate"] == pytest.approx(80)


def test_bad_keys_are_named():
    with pytest.raises(InputError, match="last catch is from 2020"):
        run(known(), year=2020)
    with pytest.raises(InputError, match="`interim_catch` has no year"):
        run(known(), interim_catch=5)
    with pytest.raises(ValueError, match="`cost` is missing"):
        run(known(), price=1)


@pytest.mark.parametrize(
    ("fit", "keys", "said"),
    [
        (known(), MONEY, "Close the fishery in 2021"),
        (known(catch=0.0), {"initial_stock": 800}, "after a year with no catch"),
        (known(replace(POINT, stock=500.0), 100.0), {}, "The data can't support a change"),
        (known(), {"year": 2023, "max_change": 0.1}, "10% below the catch assumed for 2022"),
        (known(), MONEY | {"price": 0}, "2021"),
        (known(), MONEY | {"initial_stock": 0, "discount_rate": 0}, "given stock of 0"),
        (known(replace(POINT, r=0.0)), MONEY, "2021"),
        (known(replace(POINT, r=0.02, shape=0.0)), MONEY | {"cost": 0}, "2021"),
        (replace(known(), history=None), MONEY, "the first year's quota"),
        (known(replace(POINT, stock=500.0), 10.0), {}, " times the 2020 catch"),
        (known(replace(POINT, stock=500.0), 10.0), {}, "So large a rise assumes"),
        (known(), MONEY | {"cost": 100}, "a lower catch rate than in the years that paid"),
        (doubtful(60), {}, "would most narrow"),
        (doubtful(60), MONEY | {"cost": 50, "max_change": 0.1}, "Taking this whole quota would"),
        (doubtful(60), MONEY | {"initial_stock": 0}, "Close the fishery"),
    ],
)
def test_every_kind_of_advice_can_be_put_in_words(fit, keys, said, tmp_path):
    frames = fit_frames({"fit": fit}, ["given"]) | run(fit, **keys)
    results = results_of(tmp_path / "cod", frames, {"fit": "given"}, {"advice": keys})
    page = render("brief.html", title="<cod>", figures=[], **brief(results)).decode()
    page = page.partition("<body>")[2].replace("&#39;", "'")
    assert said in page
    assert section(results).answers[0].partition(".")[0] in page
    assert not any(text in page for text in ("<cod>", "nan", "&lt;NA&gt;"))


@pytest.mark.parametrize(
    ("unknown", "varied"),
    [("stock_size", ("K", "stock")), ("growth_rate", ("r",)), ("depletion", ("K",))],
)
def test_the_best_information_is_that_which_the_draws_are_unsure_of(unknown, varied):
    point, rng = replace(POINT, stock=700.0), np.random.default_rng(1)
    draws = point.each(lambda x: np.full(60, x))
    nearly = {x: getattr(draws, x) * rng.lognormal(0, 0.02, 60) for x in ("r", "K", "stock")}
    factor = rng.lognormal(0, 0.3, 60)
    draws = replace(draws, **nearly | {name: nearly[name] * factor for name in varied})
    advice = run(known(point, draws=draws), **MONEY)["advice"]
    assert advice["best_information"].item() == unknown


def test_a_rule_that_holds_back_takes_less_and_risks_less(uncertain):
    rules = uncertain["rules"].set_index("rule")
    held = rules.loc[[f"steady_approach{x}" for x in ("", "_75", "_50", "_25")]]
    assert held["mean_catch"].is_monotonic_decreasing
    assert held["p_collapse"].is_monotonic_decreasing
    for name in ("same_catch", "msy_rate", "optimal_rate"):
        assert rules["first_catch"][f"{name}_75"] == pytest.approx(
            0.75 * rules["first_catch"][name]
        )
