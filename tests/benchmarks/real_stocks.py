"""How both dynamic methods end on real stocks: real_stocks.py Stocks_Catch_EU_1.csv.

The file is the CMSY project's table of European stocks. Exits 1 if any advice holds a NaN, or
if the slowest state-space fit takes over five times the median.
"""

import sys
import time
from collections import Counter

import numpy as np
import pandas as pd
from measure import held

import bionomic

METHODS = ("observation_error", "state_space")


def outcome(data, method):
    """How a fit ends, and the checks that it was warned on."""
    fit = bionomic.estimate(data, method)
    if fit.failed:
        failed = fit.diagnostics.query("status == 'fail'")
        return f"fails `{failed.index[0]}`", []
    price = 1000
    cost = 0.3 * price * fit.estimates["value"]["q"] * fit.estimates["value"]["K"]
    advice = bionomic.analyse("policy", fit, price=price, cost=cost)["policy"]
    sound = np.isfinite(advice.select_dtypes("number")).all(axis=None)
    return "an estimate" if sound else "NaN", fit.diagnostics.query("status == 'warn'").index


def main(path):
    rows = pd.read_csv(path, usecols=["Stock", "bt"])
    stocks = rows.groupby("Stock")["bt"].count().loc[lambda count: count >= 10].index
    ends, warnings, seconds = (
        {method: kind() for method in METHODS} for kind in (Counter, Counter, list)
    )
    for stock in stocks:
        try:
            data = bionomic.read_data(path, where={"Stock": stock})
        except bionomic.InputError as error:
            print(f"{stock} is refused: {error}")
            continue
        for method in METHODS:
            began = time.process_time()
            end, warned = outcome(data, method)
            seconds[method].append(time.process_time() - began)
            ends[method][end] += 1
            warnings[method].update(warned)
    print(f"{len(stocks)} stocks")
    for method in METHODS:
        times = f"median {np.median(seconds[method]):.1f} s, slowest {max(seconds[method]):.1f} s"
        print(f"{method} ({times}): {dict(ends[method])}\n  warnings: {dict(warnings[method])}")
    spent = seconds["state_space"]
    even = held("state_space, slowest over median", max(spent) / np.median(spent), 5)
    return not even or any(ends[method]["NaN"] for method in METHODS)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
