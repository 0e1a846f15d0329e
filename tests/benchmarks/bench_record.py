"""Each method's record on the assessed stocks' trials. It has no target.

`calibrated` learned from these stocks, so workflow/learning/learn.py cross-validates its record.
"""

import sys
from multiprocessing import Pool
from pathlib import Path

import numpy as np
import pandas as pd

from bionomic.fits import estimator

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
sys.path.insert(0, str(Path(__file__).parents[2] / "workflow" / "learning"))
from outside import OUTSIDE
from stocks import Stocks

FORMS = ("walters_hilborn", "schnute", "clarke_yoshimoto_pooley")
METHODS = {name: (name, {}) for name in ("state_space", "observation_error", "equilibrium")}
METHODS |= {form: ("dynamic_regression", {"form": form}) for form in FORMS}


def scored(series, truth, method, keys):
    """Empty if the fit fails."""
    fitted = estimator(method).fit(series, estimator(method).settings(**keys), 1)
    if fitted.failed:
        return {}
    row = {"guess": abs(np.log(1.2 * series.catch.mean() / truth["msy"]))}
    for name in ("msy", "stock_over_msy"):
        value, lower, upper = fitted.estimates[name]
        row[name] = abs(np.log(value / truth[name]))
        judged = lower < upper and np.isfinite(truth[name])
        row[f"{name}_held"] = float(lower <= truth[name] <= upper) if judged else np.nan
    return row


def record(stocks, method, keys):
    truths = stocks.truth.to_dict("records")
    tasks = [(stocks.series(x["stock"], x["trial"]), x, method, keys) for x in truths]
    with Pool() as pool:
        rows = pd.DataFrame(filter(None, pool.starmap(scored, tasks, chunksize=4)))
    return {
        "answered": len(rows) / len(truths),
        "median log error in MSY": rows["msy"].median(),
        "the same, of 1.2 times the mean catch": rows["guess"].median(),
        "MSY out by a factor of two": (rows["msy"].dropna() > np.log(2)).mean(),
        "median log error in status": rows["stock_over_msy"].median(),
        "intervals that hold MSY": rows["msy_held"].mean(),
        "intervals that hold the status": rows["stock_over_msy_held"].mean(),
    }


def main() -> bool:
    if not OUTSIDE.exists():
        print("The assessed stocks are absent: see BIONOMIC_OUTSIDE_DATA.")
        return False
    stocks = Stocks.read(OUTSIDE / "real_stocks")
    records = {name: record(stocks, *method) for name, method in METHODS.items()}
    print(pd.DataFrame(records).round(2).to_string())
    return True


if __name__ == "__main__":
    sys.exit(not main())
