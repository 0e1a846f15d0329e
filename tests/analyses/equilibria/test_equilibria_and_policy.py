import numpy as np
import pandas as pd
import pytest

import bionomic
from bionomic import InputError, analyse, estimate, read_data
from places import ROOT

TUNA = ROOT / "data" / "tuna"
PUBLISHED = {"r": 1.2883, "K": 351224.4, "q": 1.372e-5}


@pytest.fixture(scope="module")
def yellowfin():
    return read_data(TUNA / "yellowfin.csv")


def test_todays_stock_is_judged_against_both_targets(yellowfin):
    fit = estimate(yellowfin, "given", **PUBLISHED)
    tables = analyse("equilibria", fit, price=1300, cost=[0, 3000], discount_rate=[0.1, 0.9])
    status = tables["status"].set_index(["cost", "discount_rate"])
    row = status.loc[(3000, 0.1)]
    assert row["stock"] == pytest.approx(126_445.7, abs=0.1)
    assert row["stock_over_optimal"] == pytest.approx(126_445.7 / 255_070, rel=1e-4)
    assert row["current_rent"] == 1300 * 100_100 - 3000 * 57_700
    held = 1.2883 * (1 - 126_445.7 / 351_224.4) * (1300 * 126_445.7 - 3000 / 1.372e-5)
    assert row["rent_forgone"] == pytest.approx(1300 * 89_960 - 3000 * 25_710 - held, rel=1e-3)
    assert status["biologically_overfished"].all()
    assert list(status["economically_overfished"]) == [True, False, True, True]


def test_each_case_is_named_and_has_no_blank_result():
    fit = estimate(None, "given", r=0.1, K=1e5, q=1e-5)
    keys = {"price": 100, "cost": [0, 20, 500], "discount_rate": 0.2}
    tables = analyse("equilibria", fit, **keys)
    assert "status" not in tables
    rows = tables["equilibria"].drop(columns="marginal_stock_effect")
    assert list(rows.query("regime == 'optimal'")["case"]) == [
        "extinction",
        "fished",
        "unprofitable",
    ]
    policy = analyse("policy", fit, **keys, landings_tax=[0, 150])["policy"]
    assert rows.notna().all(axis=None)
    assert policy.notna().all(axis=None)
    assert list(policy["tax_too_high"]) == [False, True] * 3


def test_the_quota_goes_to_flags_by_history_after_what_is_set_aside():
    allocation = {
        "landings": TUNA / "yellowfin_by_flag.csv",
        "years": [1976, 1980],
        "set_aside": {"share": [0, "10%"], "to": ["ghana", "Liberia"]},
    }
    fit = estimate(None, "given", **PUBLISHED)
    tables = analyse("policy", fit, price=1300, cost=3000, allocation=allocation)
    rows = tables["allocation"].set_index(["share", "fleet"])
    landed = (
        pd.read_csv(allocation["landings"]).query("year >= 1976").groupby("fleet")["catch"].sum()
    )
    history = landed / landed.sum()
    assert rows["quota_share"][0][history.index].tolist() == pytest.approx(history.tolist())
    assert rows["quota_share"][0.1, "Ghana"] == pytest.approx(0.9 * history["Ghana"] + 0.05)
    assert rows["quota_share"][0.1, "Liberia"] == pytest.approx(0.05)
    for column in ("quota", "quota_value"):
        assert rows[column].groupby("share").sum().tolist() == pytest.approx(
            tables["policy"][column].tolist()
        )


def test_intervals_and_chances_are_those_of_the_draws(yellowfin):
    fit = estimate(yellowfin, "observation_error", bootstrap=400)
    draws = fit.tables["parameters"].query("draw > 0")
    r, K, q, stock = (draws[name].to_numpy() for name in ("r", "K", "q", "stock"))
    z = np.minimum(500 / (1300 * q * K), 1)
    a = z + 1 - 0.3 / r
    best = K / 4 * (a + np.sqrt(a**2 + 8 * z * 0.3 / r))
    keys = {"price": 1300, "cost": 500, "discount_rate": 0.3}
    status = analyse("equilibria", fit, **keys)["status"].iloc[0]
    assert status["p_economically_overfished"] == pytest.approx(np.mean(stock < best))
    assert status["p_biologically_overfished"] == pytest.approx(np.mean(stock < K / 2))
    policy = analyse("policy", fit, **keys, landings_tax=20)["policy"].iloc[0]
    ends = np.quantile(
        np.maximum(1300 - 500 / (q * best) - 20, 0), [0.025, 0.975], method="nearest"
    )
    assert [policy["quota_price_lower"], policy["quota_price_upper"]] == pytest.approx(ends)


def test_the_library_refuses_bad_keys_and_failed_fits_by_name(yellowfin):
    with pytest.raises(InputError, match="Did you mean `equilibrium`"):
        estimate(yellowfin, "equilibrum")
    with pytest.raises(InputError, match="needs data"):
        estimate(None, "equilibrium")
    with pytest.raises(InputError, match="`cost`: -1 is not possible"):
        analyse("equilibria", estimate(None, "given", **PUBLISHED), price=1, cost=-1)
    failed = estimate(read_data(TUNA / "skipjack.csv"), "observation_error", bootstrap=0)
    with pytest.raises(InputError, match="gives no advice"):
        analyse("policy", failed, price=1, cost=1)


def test_catches_after_the_last_cpue_are_projected_through(tmp_path):
    (path := tmp_path / "late.csv").write_text(
        "year,catch,effort\n2000,50,10\n2001,40,10\n2002,90,\n"
    )
    fit = estimate(read_data(path), "given", r=0.5, K=1000, q=0.01)
    status = analyse("equilibria", fit, price=2, cost=1)["status"].iloc[0]
    assert (status["year"], status["stock"], status["current_rent"]) == (2001, 400, 70)
    first = analyse("projection", fit, price=2, cost=1, catch=0)["projection"].iloc[0]
    # 400 + 120 - 40 = 480 in 2002, then 480 + 124.8 - 90.
    assert (first["year"], first["stock"]) == (2003, pytest.approx(514.8))


@pytest.mark.parametrize("tax", ["landings_tax", "effort_tax"])
def test_either_optimal_tax_makes_open_access_stop_at_the_optimum(tax):
    book = bionomic.estimate(None, "given", r=0.4, K=1000, q=0.01)
    money = {"price": 10, "cost": 20, "discount_rate": 0.05}
    best = bionomic.analyse("equilibria", book, **money)["equilibria"].set_index("regime")
    rate = bionomic.analyse("policy", book, **money)["policy"][f"optimal_{tax}"].item()
    taxed = bionomic.analyse("policy", book, **money, **{tax: rate})["policy"]
    assert taxed["open_access_stock"].item() == pytest.approx(best["stock"]["optimal"])
