"""The advice followed for years on assessed stocks, beside the trend rule. It has no target.

Each stock goes on from its assessment's last year, with that assessment's MSY and a replay of its
own good and bad years. The futures and the indices are simulated.
"""

import sys
from dataclasses import replace
from multiprocessing import Pool
from pathlib import Path

import numpy as np
import pandas as pd

import bionomic
from bionomic.analyses.advice.model import OperatingModel
from bionomic.analyses.advice.trend import Trend
from bionomic.simulation.step import State, fish, supply
from bionomic.stock.growth import stock_msy
from bionomic.stock.parameters import Parameters

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
from advised import procedure_quota
from outside import OUTSIDE

YEARS, EVERY, DISCOUNT_RATE, SHAPE = 15, 3, 0.05, 0.5
MOST_TAKEN = 0.7  # of the stock and its growth, whatever the quota


def priced(seen, share):
    return procedure_quota(bionomic.estimate(bionomic.read_data(seen), "calibrated"), share=share)


def unpriced(seen, share):
    return priced(seen, None)


def guarded_trend(seen, share):
    return seen["catch"].iloc[-1] * float(Trend.of(seen.iloc[:, -1].to_numpy()).guarded_change)


def same_catch(seen, share):
    return seen["catch"].iloc[-1]


class Stock:
    """One stock's future, which is the same under every manager."""

    def __init__(self, number, msy, past):
        rng, self.past = np.random.default_rng(number), past
        self.stock_msy = (past["biomass"] / past["stock_over_msy"]).median()
        r, K = msy / self.stock_msy * (1 + SHAPE), self.stock_msy / stock_msy(1.0, SHAPE)
        # With a `process_sd` of 1 a shock is a log ratio. A trace of persistence keeps a stock
        # that is far above K from vanishing.
        self.p = Parameters(r=r, K=K, q=1.0, shape=SHAPE, process_sd=1.0, persistence=1e-9)
        stocks, catches = past["biomass"].to_numpy(), past["catch"].to_numpy()
        left = np.maximum(supply(self.p, stocks) - catches, 0.2 * stocks)
        shocks = np.log(stocks[1:] / left[:-1])
        self.shocks = np.resize(np.roll(shocks - shocks.mean(), number), YEARS + 1).clip(-0.6, 0.6)
        self.first = left[-1] * np.exp(self.shocks[-1])
        self.cost = rng.uniform(0.6, 0.9) * min(stocks[-3:].mean(), 0.7 * K)
        # Every other stock has a catch rate that is hyperstable and creeps up.
        self.index, self.elasticity, creep = (
            ("cpue", 0.75, 0.01) if number % 2 else ("survey", 1, 0)
        )
        years = np.arange(len(past) + YEARS)
        self.errors = np.exp(creep * years + rng.normal(0, rng.uniform(0.15, 0.45), years.size))
        self.errors[: max(len(past) - 25, 0)] = np.nan

    def follow(self, manager):
        """Each year's opening stock, quota and outcome."""
        stocks, catches = list(self.past["biomass"]), list(self.past["catch"])
        stock, rows = self.first, []
        for year in range(YEARS):
            if year % EVERY == 0:
                seen = pd.DataFrame({"year": np.arange(1900, 1900 + len(stocks)), "catch": catches})
                seen[self.index] = np.power(stocks, self.elasticity) * self.errors[: len(stocks)]
                quota = manager(seen, self.cost / np.mean(stocks[-3:]))
            catch = min(quota, MOST_TAKEN * float(supply(self.p, stock)))
            fished = fish(self.p, State(np.array(stock)), catch, self.shocks[year])
            rows.append((stock, quota, fished))
            stocks.append(stock)
            catches.append(catch)
            stock = float(fished.after.stock)
        return rows

    def value(self, rows, price):
        """Of the rent, or with no price the catch, over the best that an average future allows."""
        model = OperatingModel(
            replace(self.p, process_sd=0.0), price, self.cost if price else 0, DISCOUNT_RATE
        )
        earned = [model.rent(np.array(stock), fished) for stock, _, fished in rows]
        earned.append(model.terminal_value(rows[-1][2].after.stock))
        present = np.dot(earned, (1 + DISCOUNT_RATE) ** -np.arange(YEARS + 1.0))
        return float(np.clip(present / model.terminal_value(np.array(self.first)), 0, 2))


def outcome(stock, manager):
    rows = stock.follow(manager)
    status, quota = np.array([row[:2] for row in rows[::EVERY]]).T / [[stock.stock_msy], [1]]
    before = np.append(stock.past["catch"].iloc[-1], quota[:-1])
    return {
        "manager": manager.__name__,
        "rent": stock.value(rows, 1.0),
        "catch": stock.value(rows, None),
        "ends below half the MSY stock": rows[-1][2].after.stock < stock.stock_msy / 2,
        "mean change of quota": np.abs(quota - before).mean() / before.mean(),
        "halved while above the MSY stock": np.any((quota < before / 2) & (status > 1)),
    }


def main() -> bool:
    if not OUTSIDE.exists():
        print("The assessed stocks are absent: see BIONOMIC_OUTSIDE_DATA.")
        return False
    msy = (
        pd.read_csv(OUTSIDE / "real_stocks" / "truth.csv").groupby("stock")["msy"].first().dropna()
    )
    assessed = pd.read_csv(OUTSIDE / "real_stocks" / "assessed.csv").groupby("stock")
    stocks = [Stock(at, msy[name], assessed.get_group(name)) for at, name in enumerate(msy.index)]
    stocks = [stock for stock in stocks if stock.p.r < 1.5]  # faster ones nearly cycle
    tasks = [
        (x, manager) for manager in (priced, unpriced, guarded_trend, same_catch) for x in stocks
    ]
    with Pool() as pool:
        rows = pd.DataFrame(pool.starmap(outcome, tasks, chunksize=1)).groupby(
            "manager", sort=False
        )
    print(f"{len(stocks)} stocks")
    print(rows.mean().assign(worst_tenth_of_rent=rows["rent"].quantile(0.1)).T.round(3).to_string())
    return True


if __name__ == "__main__":
    sys.exit(not main())
