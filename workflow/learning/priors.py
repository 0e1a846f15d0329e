"""The priors, from the assessed stocks' own histories."""

import numpy as np
import pandas as pd

from bionomic.fits.calibrated.knowledge import (
    FISHED_BEFORE,
    Knowledge,
    Normal,
    Regression,
    catch_pattern,
)
from bionomic.numerics.arrays import Array
from bionomic.stock.growth import crowding
from stocks import Stocks

_SHAPE = 0.5  # the prior's median


def spread(values: Array) -> float:
    """A standard deviation that a few wild stocks do not rule."""
    low, high = np.quantile(values, [0.16, 0.84])
    return float(high - low) / 2


def normal(values: "pd.Series[float] | Array") -> Normal:
    known = np.asarray(values)[np.isfinite(values)]
    return Normal(float(np.median(known)), spread(known))


def robust_fit(terms: Array, values: Array, ridge: float | Array = 0.0) -> Array:
    """Least squares with Student's weights on four degrees of freedom."""
    weights, penalty = np.ones(values.size), np.eye(terms.shape[1]) * ridge
    for _ in range(30):
        slopes = np.linalg.solve(terms.T * weights @ terms + penalty, terms.T * weights @ values)
        errors = values - terms @ slopes
        weights = 5 / (4 + (errors / (0.85 * spread(errors))) ** 2)
    return np.asarray(slopes, float)


def regression(rows: pd.DataFrame, name: str, on: list[str]) -> Regression:
    rows = rows.dropna(subset=[name, *on])
    terms, values = np.column_stack([np.ones(len(rows)), rows[on]]), rows[name].to_numpy()
    slopes = robust_fit(terms, values)
    return Regression(
        slopes[0], dict(zip(on, slopes[1:], strict=True)), spread(values - terms @ slopes)
    )


def _histories(stocks: Stocks) -> pd.DataFrame:
    """A row for each trial."""
    rows = []
    for truth in stocks.truth.to_dict("records"):
        years = stocks.by_trial[truth["stock"], truth["trial"]]
        catch, biomass = years["catch"].to_numpy(), years["biomass"].to_numpy()
        stock_msy = (years["biomass"] / years["stock_over_msy"]).median()
        rate, stock = truth["msy"] / stock_msy, biomass / stock_msy
        supply = stock * np.maximum(1 + rate * (1 + crowding(stock, _SHAPE)), 0.5)
        shocks = np.log(stock[1:] / np.maximum(supply - catch / stock_msy, 0.15 * supply)[:-1])
        carried = np.clip(shocks[1:] @ shocks[:-1] / (shocks @ shocks) / 0.95, 0.03, 0.97)
        rows.append(
            truth
            | catch_pattern(catch)
            | {
                "harvest_rate": np.log(rate),
                "msy": np.log(truth["msy"] / catch.mean()),
                "first_stock": np.log(years["stock_over_msy"].iloc[0]),
                "process_sd": np.log(np.mean(shocks**2)) / 2,
                "persistence": np.log(carried / (1 - carried)),
            }
        )
    return pd.DataFrame(rows)


def _families(stocks: pd.DataFrame, overall: Normal) -> dict[str, Normal]:
    """A family's mean leans on that of all stocks, the more the fewer stocks it has."""
    groups = stocks.dropna(subset="harvest_rate").groupby("family")["harvest_rate"]
    within = float(((groups.size() - 1) * groups.var()).sum() / (groups.size() - 1).sum())
    between = max(overall.sd**2 - within, 0.05)
    trust = between / (between + within / groups.size())
    means = overall.mean + trust * (groups.mean() - overall.mean)
    sds = np.sqrt(within + (1 - trust) * between)
    return {str(name): Normal(means[name], sds[name]) for name in means.index}


def _against_biomass(years: pd.DataFrame, index: str) -> dict[str, float]:
    """How an index departs from the assessed biomass."""
    years = years[years[index] > 0]
    terms = np.column_stack(
        [np.ones(len(years)), np.log(years["biomass"]), years["year"] - years["year"].mean()]
    )
    values = np.log(years[index].to_numpy())
    # The elasticity and the drift can't be told apart in a stock that only falls, so each is held
    # near its usual value.
    ridge = np.array([0, 0.04 / 0.5**2, 0.04 / 0.03**2])
    slopes = np.linalg.solve(terms.T @ terms + np.diag(ridge), terms.T @ (values - terms[:, 1]))
    errors = values - terms[:, 1] - terms @ slopes
    near, far = (np.mean((errors[lag:] - errors[:-lag]) ** 2) for lag in (1, 4))
    step_variance = max((far - near) / 3, 0.03**2)
    return {
        "elasticity": np.log(max(1 + slopes[1], 0.2)),
        "drift": slopes[2],
        "q_step_sd": np.log(step_variance) / 2,
        "observation_sd": np.log(max(near - step_variance, 0.05**2) / 2) / 2,
    }


def learn(stocks: Stocks) -> Knowledge:
    rows = _histories(stocks)
    whole = rows[rows["trial"] == "survey"]  # one row a stock
    rate = normal(whole["harvest_rate"])
    relative = rows.assign(harvest_rate=rows["harvest_rate"] - rate.mean)
    real = pd.DataFrame(_against_biomass(x, "cpue") for _, x in stocks.real_cpue.groupby("stock"))
    made = pd.DataFrame(
        _against_biomass(x, "index") for (_, kind), x in stocks.by_trial.items() if kind == "cpue"
    )

    def of_both(name: str) -> Normal:
        """The real catch rates count as much as the simulated ones, although they are fewer."""
        one, other = normal(real[name]), normal(made[name])
        variance = (one.sd**2 + other.sd**2) / 2 + (one.mean - other.mean) ** 2 / 4
        return Normal((one.mean + other.mean) / 2, float(np.sqrt(variance)))

    return Knowledge(
        harvest_rate=rate,
        families=_families(whole, rate),
        msy=regression(relative, "msy", ["harvest_rate", "later", "typical"]),
        first_stock=regression(rows, "first_stock", ["first", "peak"]),
        fished_before={
            x: normal(rows[rows["fished_before"] == x]["first_stock"]) for x in FISHED_BEFORE
        },
        process_sd=regression(relative[rows["trial"] == "survey"], "process_sd", ["harvest_rate"]),
        persistence=normal(whole["persistence"]),
        observation_sd=of_both("observation_sd"),
        elasticity=of_both("elasticity"),
        drift_sd=float(np.hypot(*of_both("drift"))),
        q_step_sd=of_both("q_step_sd"),
    )
