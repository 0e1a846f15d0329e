"""The dynamic regressions' record on the assessed stocks' trials. It has no target."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from bionomic.fits.dynamic_regression.estimator import DynamicRegression, fit

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
sys.path.insert(0, str(Path(__file__).parents[2] / "workflow" / "learning"))
from outside import OUTSIDE
from stocks import Stocks


def record(stocks, form):
    rows = []
    for truth in stocks.truth.to_dict("records"):
        series = stocks.series(truth["stock"], truth["trial"])
        fitted = fit(series, DynamicRegression(form=form), 1)
        if not fitted.failed:
            msy, state = (fitted.estimates[x].value for x in ("msy", "stock_over_msy"))
            rows.append(
                {
                    "msy": np.log(msy / truth["msy"]),
                    "guess": np.log(1.2 * series.catch.mean() / truth["msy"]),
                    "state": np.log(state / truth["stock_over_msy"]),
                    "right": (state < 1) == (truth["stock_over_msy"] < 1),
                }
            )
    rows = pd.DataFrame(rows)
    return {
        "answered": len(rows) / len(stocks.truth),
        "median log error in MSY": rows["msy"].abs().median(),
        "the same, of 1.2 times the mean catch": rows["guess"].abs().median(),
        "MSY out by a factor of two": (rows["msy"].dropna().abs() > np.log(2)).mean(),
        "median log error in status": rows["state"].abs().median(),
        "overfishing called rightly": rows["right"].mean(),
    }


def main() -> bool:
    if not OUTSIDE.exists():
        print("The assessed stocks are absent: see BIONOMIC_OUTSIDE_DATA.")
        return False
    stocks = Stocks.read(OUTSIDE / "real_stocks")
    forms = ("walters_hilborn", "schnute", "clarke_yoshimoto_pooley")
    print(pd.DataFrame({form: record(stocks, form) for form in forms}).round(2).to_string())
    return True


if __name__ == "__main__":
    sys.exit(not main())
