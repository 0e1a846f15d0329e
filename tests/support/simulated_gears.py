"""A simulated fishery of three gears under inflation. Run as a script, it prints the shipped
file."""

import numpy as np
import pandas as pd

R, K, INFLATION = 0.6, 30_000, 0.06
YEARS = np.arange(2001, 2025)
# Catchability for a unit of its own effort; its real price and cost, in the last year's money.
GEARS = pd.DataFrame(
    {
        "unit": ["days", "trips", "trips"],
        "q": [6e-5, 1e-5, 2e-6],
        "price": [1500.0, 1900.0, 2600.0],
        "cost": [640.0, 150.0, 48.0],
    },
    index=["trawl", "gillnet", "handline"],
)
_TURNS = [2001, 2007, 2013, 2018, 2024]
_EFFORTS = [
    [300, 2200, 5200, 3600, 4400],
    [3000, 8000, 12_000, 9000, 9500],
    [20_000, 26_000, 30_000, 22_000, 20_000],
]


def simulate(noise=0.0, seed=1):
    """The table as an analyst would have it, and the stock at the start of each year."""
    rng, stock, rows, stocks = np.random.default_rng(seed), 0.95 * K, [], []
    for year in YEARS:
        effort = np.array([np.interp(year, _TURNS, own) for own in _EFFORTS]).round()
        luck, market, fuel = np.exp(noise * rng.standard_normal((3, 3)) * [[1], [0.5], [0.5]])
        catch, level = GEARS["q"] * effort * stock * luck, (1 + INFLATION) ** (year - YEARS[-1])
        columns = {
            "Year": year,
            "Gear": GEARS.index,
            "Catch (t)": catch,
            "Effort": effort.astype(int),
            "Effort unit": GEARS["unit"],
            "Price (USD/t)": GEARS["price"] * level * market,
            "Cost per unit of effort (USD)": GEARS["cost"] * level * fuel,
            "CPI": 100 * level,
        }
        rows.append(pd.DataFrame(columns))
        stocks.append(stock)
        stock += R * stock * (1 - stock / K) - catch.sum()
    return pd.concat(rows, ignore_index=True), np.array(stocks)


def shipped_text():
    return simulate(noise=0.08)[0].round(1).to_csv(index=False, lineterminator="\n")


if __name__ == "__main__":
    print(shipped_text(), end="")
