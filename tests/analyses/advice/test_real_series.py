"""What an assessor would ask of the quota, on every real series."""

import pandas as pd
import pytest

import bionomic
from advised import procedure_quota
from outside import OUTSIDE, needs_outside

pytestmark = [needs_outside, pytest.mark.slow]
CLASSICS = ("albacore", "hake", "pacific_yellowfin", "pink_ling", "abalone", "java_trawl")
PARTS = 8


def every_series():
    found = {name: [OUTSIDE / f"{name}.csv"] for name in CLASSICS}
    found["swordfish"] = [OUTSIDE / "as_saved" / f"{x}SWO_SA.csv" for x in ("Catch", "cpue")]
    found["whitefish"] = [
        OUTSIDE / "as_saved" / f"whitefish_{x}.csv" for x in ("Catches", "Survey")
    ]
    trials = pd.read_csv(OUTSIDE / "real_indices" / "trials.csv")
    for (stock, kind), rows in trials.groupby(["stock", "trial"]):
        found[f"{stock} {kind}"] = [
            rows[["year", "catch", "index"]].rename(columns={"index": kind})
        ]
    europe = pd.read_csv(OUTSIDE / "as_saved" / "Stocks_Catch_EU_1.csv", usecols=range(4))
    return found | {stock: [rows.drop(columns="Stock")] for stock, rows in europe.groupby("Stock")}


@pytest.mark.parametrize("part", range(PARTS))
def test_the_quota_is_steady_and_neither_halves_nor_doubles(part):
    faults, tried = [], 0
    for name, tables in list(every_series().items())[part::PARTS]:
        try:
            data = bionomic.read_data(*tables)
        except bionomic.InputError:
            continue
        fit, again = (bionomic.estimate(data, "calibrated", seed=seed) for seed in (1, 2))
        catch = data.table["catch"].dropna()
        # Against a catch of next to nothing, any reopening would be a large change.
        if fit.failed or catch.iloc[-1] < 0.1 * catch.mean():
            continue
        last, tried = catch.iloc[-1], tried + 1
        recent = max(last, catch[-3:].mean())
        quotas = {share: procedure_quota(fit, 1, share) for share in (None, 0.7, 0.75, 0.9, 0.95)}
        found = {
            "seed": max(abs(procedure_quota(again, 2, x) - quotas[x]) for x in (None, 0.9))
            > 0.05 * recent,
            "share": max(abs(quotas[0.7] - quotas[0.75]), abs(quotas[0.9] - quotas[0.95]))
            > 0.1 * recent,
            "halved": fit.estimates["value"]["stock_over_msy"] > 1
            and min(quotas.values()) <= last / 2,
            "doubled": max(quotas.values()) >= 2 * last,
        }
        faults += [f"{name}: {fault}" for fault, is_there in found.items() if is_there]
    assert tried > 30
    assert not faults
