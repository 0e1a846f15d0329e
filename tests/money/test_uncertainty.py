"""An uncertain price and cost, in every analysis, and the shares of the doubt."""

import numpy as np
import pandas as pd
import pytest

import bionomic
from bionomic.fits.fit import Fit
from bionomic.money.uncertainty import variance_shares, with_money_draws
from bionomic.stock.parameters import Parameters
from places import ROOT

DOUBTED = {"price": {"median": 1300, "log_sd": 0.2}, "cost": {"median": 1000, "log_sd": 0.3}}


@pytest.fixture(scope="module")
def book():
    data = bionomic.read_data(ROOT / "data" / "tuna" / "yellowfin.csv")
    return bionomic.estimate(data, "given", r=1.2883, K=351224.4, q=1.372e-5)


def test_the_open_access_stock_is_lognormal(book):
    tables = bionomic.analyse("equilibria", book, **DOUBTED)
    row = tables["equilibria"].set_index("regime").loc["open_access"]
    ends = 1000 / (1300 * 1.372e-5) * np.exp(np.array([0, -1.96, 1.96]) * np.hypot(0.2, 0.3))
    assert list(row[["stock", "stock_lower", "stock_upper"]]) == pytest.approx(ends, rel=0.04)
    # The fit has no doubt of its own, which is not the same as being sure.
    assert tables["status"]["p_biologically_overfished"].isna().all()
    shares = tables["uncertainty"].set_index(["result", "source"])["share"]
    assert shares["quota"].to_dict() == pytest.approx(
        {"stock": 0, "price": 4 / 13, "cost": 9 / 13}, abs=0.04
    )


def test_shares_of_a_product_of_lognormals_are_those_of_their_variances():
    K = np.exp(0.4 * np.random.default_rng(1).standard_normal(4000))
    fit = Fit((), Parameters(r=1, K=1, q=1, shape=1), Parameters(r=1, K=K, q=1, shape=1))
    draws = with_money_draws(fit, (0.2, 0.1), 1).draws
    found = variance_shares(lambda p: (p.K * p.price_factor / p.cost_factor, 0 * p.K), draws, 1)
    assert found[:3] == pytest.approx(np.array([16, 4, 1]) / 21, abs=0.02)
    assert np.isnan(found[3:]).all()


@pytest.mark.parametrize(
    ("name", "keys", "table", "column"),
    [
        ("policy", {}, "policy", "quota_value"),
        ("accounts", {}, "accounts", "rent"),
        ("advice", {}, "advice", "gain"),
        ("paths", {"years": 2}, "path_summary", "npv"),
        ("projection", {"catch": 50_000}, "projection_summary", "npv"),
        ("reserve", {"collapse_rate": 0.05, "size": 0.1}, "reserve", "rent"),
    ],
)
def test_every_analysis_carries_it(book, name, keys, table, column):
    tables = bionomic.analyse(name, book, **DOUBTED, **keys)
    row = tables[table].iloc[0]
    assert row[f"{column}_lower"] < row[column] < row[f"{column}_upper"]
    if name == "advice":
        assert tables["catch_options"]["p_overfished"].isna().all()
        assert tables["advice_uncertainty"].groupby("result")[
            "share"
        ].sum().tolist() == pytest.approx([1, 1])
    if name == "projection":
        assert tables["projection_advice"]["futures"].item() == 1


def test_no_doubt_is_the_plain_number(book):
    plain = bionomic.analyse("policy", book, price=1300, cost=1000)["policy"]
    sure = bionomic.analyse("policy", book, price={"median": 1300, "log_sd": 0}, cost=1000)
    pd.testing.assert_frame_equal(sure["policy"], plain)
