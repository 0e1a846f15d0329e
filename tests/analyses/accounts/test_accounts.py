"""Accounts by fleet, against a simulated fishery whose truth is known."""

import numpy as np
import pandas as pd
import pytest

import bionomic
from bionomic.analyses.accounts import figures, report
from bionomic.analyses.accounts.analysis import ANALYSIS
from bionomic.analyses.accounts.settings import AccountsSettings
from simulated_gears import GEARS, K, R, simulate
from written import results_of

COST = "Cost per unit of effort (USD)"
MONEY = ["revenue", "cost", "rent"]


def fitted(rows, q=6e-5):
    return bionomic.estimate(bionomic.read_data(rows), "given", r=R, K=K, q=q)


def accounts(rows, q=6e-5, **keys):
    return bionomic.analyse("accounts", fitted(rows, q), **keys)["accounts"].set_index(
        ["regime", "fleet"]
    )


def test_it_gives_back_the_truth_inflation_and_all():
    rows, stocks = simulate()
    found, effort = accounts(rows), rows.pivot(index="Year", columns="Gear", values="Effort")
    standard = effort @ GEARS["q"] / 6e-5
    assert list(bionomic.read_data(rows).tables["totals"]["effort"]) == pytest.approx(
        list(standard)
    )
    mix = effort.div(standard, axis=0).iloc[-3:].mean()[GEARS.index]

    def truth(stock, efforts):
        catch = GEARS["q"] * efforts * stock
        revenue, cost = GEARS["price"] * catch, GEARS["cost"] * efforts
        return np.column_stack([efforts, catch, revenue, cost, revenue - cost])

    # By search over the scale of that mix of gears, with no formula for the optimum.
    scales = np.linspace(1, R / 6e-5, 200_000)
    steady = K * (1 - 6e-5 * scales / R)
    rents = scales * (steady * (mix @ (GEARS["q"] * GEARS["price"])) - mix @ GEARS["cost"])
    places = {
        "msy": np.argmax(scales * steady),
        "mey": np.argmax(rents),
        "open_access": np.flatnonzero(rents > 0)[-1],
    }
    wanted = {name: truth(steady[at], mix * scales[at]) for name, at in places.items()}
    wanted["actual"] = truth(stocks[-1], effort.iloc[-1][GEARS.index])
    for regime, values in wanted.items():
        own = found.loc[regime].loc[GEARS.index, ["effort", "catch", *MONEY]]
        assert own.to_numpy() == pytest.approx(values, rel=1e-3), regime
    assert found.loc[("open_access", "all"), "rent"] == 0


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"price": 1800, "cost": 700},
        {"cost": {"revenue_share": 0.8}},
        {"price": 1800, "cost": 700, "fleets": {"Gillnet": {"price": 2500, "cost": 90}}},
    ],
)
def test_fleets_add_up_to_the_total_which_is_that_of_the_equilibria(keys):
    rows = simulate(noise=0.1)[0]
    found = accounts(rows, **keys, fixed_cost=1e5, crew=400, crew_share=0.2)
    sums = (
        found.drop("all", level="fleet")
        .groupby("regime")[["catch", *MONEY, "profit", "jobs"]]
        .sum()
    )
    total = found.xs("all", level="fleet")
    assert sums.to_numpy() == pytest.approx(
        total.loc[sums.index, sums.columns].to_numpy(), abs=1e-4
    )
    assert list(total["profit"]) == pytest.approx(
        list(total["rent"] - 1e5 - 0.2 * total["revenue"])
    )
    assert total["jobs"]["actual"] == pytest.approx(400)
    price, cost = total.loc["msy", ["price", "cost_of_effort"]]
    whole = bionomic.analyse("equilibria", fitted(rows), price=price, cost=cost)["equilibria"]
    assert total.iloc[1:][["effort", "catch", "rent"]].to_numpy() == pytest.approx(
        whole[["effort", "harvest", "rent"]].to_numpy()
    )
    if "fleets" in keys:
        own, other = (found.xs(name, level="fleet") for name in ("gillnet", "trawl"))
        assert list(own["revenue"] / own["catch"]) == pytest.approx([2500] * 5)
        assert list(own["cost"] / own["effort"]) == pytest.approx([90] * 5)
        assert list(other["revenue"] / other["catch"]) == pytest.approx([1800] * 5)
    elif "price" in keys:
        assert list(total["cost"]) == pytest.approx(list(700 * total["effort"]))
        assert list(found["revenue"]) == pytest.approx(list(1800 * found["catch"]))


@pytest.mark.parametrize("gear", ["trawl", "handline"])
def test_a_change_of_currency_or_of_an_effort_unit_changes_nothing_else(gear):
    rows = simulate(noise=0.1)[0].astype({"Effort": float})
    before, own = accounts(rows), rows["Gear"] == gear
    rows[["Price (USD/t)", COST]] *= 15_000
    rows.loc[own, ["Effort", COST]] *= [24, 1 / 24]
    after = accounts(rows, q=6e-5 / (24 if gear == "trawl" else 1))
    after[MONEY] /= 15_000
    scaled = after.index.get_level_values("fleet").isin(
        [gear, "all"] if gear == "trawl" else [gear]
    )
    after.loc[scaled, "effort"] /= 24
    columns = ["effort", "catch", *MONEY]
    pd.testing.assert_frame_equal(after[columns], before[columns], rtol=1e-9)


def test_a_fleet_with_no_cost_may_be_given_one_in_any_of_three_ways():
    rows = simulate()[0]
    whole = accounts(rows)
    rows.loc[rows["Gear"] == "gillnet", COST] = np.nan
    with pytest.raises(bionomic.InputError, match=r"fleets: \{gillnet: \{cost"):
        accounts(rows)
    for keys in (
        {"fleets": {"gillnet": {"cost": 150}}},
        {"gillnet": {"cost": 150}},
        {"cost": {"gillnet": 150}},
    ):
        pd.testing.assert_frame_equal(accounts(rows, **keys), whole)
    with pytest.raises(bionomic.InputError, match="Did you mean `gillnet`"):
        accounts(rows, fleets={"gilnet": {"crew": 3}})


def test_profit_and_jobs_are_blank_where_they_are_not_known():
    found = accounts(simulate()[0], fleets={"trawl": {"crew": 100, "fixed_cost": 5}})
    assert set(found.dropna(subset=["jobs", "profit"], how="all").index.get_level_values(1)) == {
        "trawl"
    }
    own = found.xs("trawl", level="fleet")
    assert list(own["jobs"]) == pytest.approx(list(100 * own["effort"] / own["effort"]["actual"]))


def test_a_share_of_revenue_holds_beside_a_fleets_own_cost():
    found = accounts(
        simulate()[0],
        cost={"revenue_share": 0.9},
        gillnet={"cost": 60},
        fleets={"trawl": {"crew": 5}},
    )
    whole = accounts(simulate()[0], cost={"revenue_share": 0.9})
    assert found.loc[("mey", "all"), "rent"] == pytest.approx(whole.loc[("mey", "all"), "rent"])
    assert found.loc[("mey", "gillnet"), "cost"] == pytest.approx(
        60 * found.loc[("mey", "gillnet"), "effort"]
    )


def test_a_blank_effort_or_a_closed_last_year_loses_no_column():
    rows = simulate()[0].astype({"Effort": float})
    rows.loc[(rows["Year"] == 2022) & (rows["Gear"] == "gillnet"), "Effort"] = np.nan
    rows.loc[rows["Year"] == 2024, ["Catch (t)", "Effort"]] = 0
    found = accounts(rows, crew=300)
    assert found[["effort", "rent", "jobs"]].notna().all(axis=None)
    assert found.loc[("actual", "all"), "jobs"] == 0


def test_with_no_data_there_is_no_actual_year():
    fit = bionomic.estimate(None, "given", r=R, K=K, q=6e-5)
    rows = bionomic.analyse("accounts", fit, price=1000, cost=500)["accounts"]
    assert list(rows["regime"]) == ["msy", "mey", "optimal", "open_access"]
    assert rows["rent"][0] == pytest.approx(1000 * 4500 - 500 * 5000)
    with pytest.raises(bionomic.InputError, match="`price: data` needs data"):
        bionomic.analyse("accounts", fit)


def test_the_report_names_a_strange_fleet_and_keeps_its_name_as_text(tmp_path):
    rows = simulate()[0].replace({"handline": "$<b>$"})
    fit, keys = fitted(rows), {"fleets": {"$<b>$": {"cost": 480}}}
    settings = ANALYSIS.with_books(AccountsSettings(**keys), fit._data._series.books)
    frames = fit.tables | bionomic.analyse("accounts", fit, **keys)
    assert list(frames["accounts"]["fleet"][:4]) == ["trawl", "gillnet", "$<b>$", "all"]
    sections = {"accounts": settings.model_dump(mode="json")}
    results = results_of(tmp_path, frames, {"given": "given"}, sections)
    assert "for “$<b>$”" in report.section(results).warnings[0]
    (plot,) = figures.draw(results)
    assert "$<b>$" in [label.get_text() for label in plot.figure.axes[0].get_yticklabels()]
