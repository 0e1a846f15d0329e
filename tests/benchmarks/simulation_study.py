"""Every estimator on simulated stocks: its failures, its bias in MSY, and its coverage.

Prints the tables of docs/simulation-study.md. A number as argument scales the count of trials.
"""

import sys
import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bionomic.data.series import Fleets, Series
from bionomic.fits import estimator
from bionomic.fits.state_space.model import FLOOR

YEARS, Q = 30, 1e-3
HISTORIES = {  # the share of the stock that each year's effort is meant to take, over r
    "informative": np.interp(range(YEARS), [0, 11, 15, 21, 29], [0.1, 0.9, 0.8, 0.1, 0.4]),
    "one-way trip": np.linspace(0.05, 0.85, YEARS),
}
PRIORS = {
    "r": {"median": 0.4, "log_sd": 0.3},
    "K": {"median": 1000, "log_sd": 0.25},
    "initial_depletion": {"median": 0.9, "log_sd": 0.1},
    "process_sd": {"median": 0.05, "log_sd": 0.4},
    "observation_sd": {"median": 0.15, "log_sd": 0.3},
}
METHODS = {
    "equilibrium": {},
    "observation_error": {"bootstrap": 200},
    "state_space": {"draws": 500},
    "drifting_catchability": {},
}


class Truth(NamedTuple):
    r: float
    K: float
    initial_depletion: float
    process_sd: float
    observation_sd: float


class Trial(NamedTuple):
    series: Series
    truth: dict[str, float]


def simulate(truth, rates, rng, nominal_stock=None):
    """A fishery under planned effort, or None if that empties the stock.

    With `nominal_stock` the plan is scaled by the first catch rate and not by the true q, so that
    the catches hold no news of the truth beyond what the index holds.
    """
    r, K, first, process_sd, observation_sd = truth
    errors = rng.lognormal(0, observation_sd, YEARS)
    stock = [first * K]
    effort = rates / Q * (nominal_stock / (stock[0] * errors[0]) if nominal_stock else 1)
    for taken in (Q * effort * errors)[:-1]:
        left = stock[-1] * (1 + r * (1 - stock[-1] / K) - taken)
        if left <= FLOOR * K:
            return None
        stock.append(left * rng.lognormal(0, process_sd))
    cpue = Q * np.array(stock) * errors
    known = truth._asdict() | {"msy": r * K / 4, "stock_over_msy": 2 * stock[-1] / K, "q": Q}
    return Trial(Series(1990 + np.arange(YEARS), effort * cpue, effort, {"cpue": cpue}), known)


def with_fleets(series):
    """The same catches, taken by two fleets whose mix raises catchability by 2% a year."""
    power = 1.02 ** np.arange(YEARS)
    fleet_power = np.array([0.8, 1.25 * power[-1]])
    share = (power - fleet_power[0]) / np.ptp(fleet_power)
    effort = (series.effort / power)[:, None] * np.column_stack([1 - share, share])
    fleets = Fleets(("old", "new"), effort * fleet_power * series.cpue[:, None], effort)
    cpue = {"cpue": series.cpue * power}
    return Series(series.year, series.catch, effort.sum(axis=1), cpue, fleets)


def trials(history, count, process_sd=None) -> Iterator[Trial]:
    """Stocks with this `process_sd`, or with the whole truth drawn from PRIORS if it is None."""
    rng = np.random.default_rng([list(HISTORIES).index(history), process_sd is None])
    while count:
        if process_sd is None:
            truth = Truth(*(p["median"] * rng.lognormal(0, p["log_sd"]) for p in PRIORS.values()))
            trial = simulate(truth, 0.35 * HISTORIES[history], rng, nominal_stock=900)
        else:
            truth = Truth(rng.uniform(0.2, 0.6), 1000, 1, process_sd, 0.15)
            trial = simulate(truth, truth.r * HISTORIES[history], rng)
        if trial:
            count -= 1
            yield trial


def fitted(method, cases, **keys):
    """The estimates beside the truth, for each case whose fit did not fail."""
    chosen = estimator(method)
    settings = chosen.settings(**METHODS[method], **keys)
    for seed, (series, truth) in enumerate(cases):
        data = with_fleets(series) if method == "drifting_catchability" else series
        if not (fit := chosen.fit(data, settings, seed)).failed:
            yield fit.estimates, truth


def share(hits, count):
    """A share and its Monte Carlo standard error."""
    return f"{100 * hits / count:.1f} ± {100 * np.sqrt(hits * (count - hits) / count**3):.1f}"


def covered(results, quantity, true=None):
    return sum(e[quantity].lower <= t[true or quantity] <= e[quantity].upper for e, t in results)


def coverage(results, quantity, true=None):
    if not results or quantity not in results[0][0] or np.isnan(results[0][0][quantity].lower):
        return "–"
    return share(covered(results, quantity, true), len(results))


def msy_errors(results):
    """The median error in MSY with its bootstrap standard error, and the errors' central 80%."""
    if not results:
        return "–", "–"
    errors = np.array([100 * (e["msy"].value / t["msy"] - 1) for e, t in results])
    medians = np.median(np.random.default_rng(0).choice(errors, (1000, errors.size)), axis=1)
    low, middle, high = np.quantile(errors, [0.1, 0.5, 0.9])
    return f"{middle:+.1f} ± {medians.std():.1f}", f"{low:+.0f} to {high:+.0f}"


def row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def heading(*cells):
    print()
    row(*cells)
    print(f"{'|---' * len(cells)}|")


def compare_methods(count, process_sd, methods):
    print(f"\n{count} stocks for each history, process_sd {process_sd}. All figures are in %.")
    covers = ("Covers MSY", "Profile covers MSY", "Covers last stock over MSY stock")
    heading("History", "Method", "Failed", "Bias in MSY", "80% of errors", *covers)
    for history in HISTORIES:
        for method in methods:
            results = list(fitted(method, trials(history, count, process_sd)))
            row(
                history,
                f"`{method}`",
                share(count - len(results), count),
                *msy_errors(results),
                coverage(results, "msy"),
                coverage(results, "msy_profile", "msy"),
                coverage(results, "stock_over_msy"),
            )


def calibrate(count):
    """Whether the state-space intervals cover between 92% and 98% of truths from the priors."""
    print(f"\n`state_space` on {count} stocks for each history, drawn from its priors, in %.")
    results = {h: list(fitted("state_space", trials(h, count), priors=PRIORS)) for h in HISTORIES}
    quantities = ("msy", "stock_over_msy", "q", *PRIORS)
    heading("", *(history.capitalize() for history in HISTORIES))
    row("Failed", *(share(count - len(found), count) for found in results.values()))
    row("Bias in MSY", *(msy_errors(found)[0] for found in results.values()))
    for quantity in quantities:
        row(f"Covers `{quantity}`", *(coverage(found, quantity) for found in results.values()))
    both = [result for found in results.values() for result in found]
    shares = [covered(both, quantity) / len(both) for quantity in quantities]
    shares += [covered(found, "msy") / len(found) for found in results.values()]
    print(
        f"\nCoverage of MSY in each history, and of each quantity over both: {min(shares):.1%} to "
        f"{max(shares):.1%} (target: 92% to 98%)"
    )
    return min(shares) >= 0.92 and max(shares) <= 0.98


def main(scale: float = 1.0) -> bool:
    start = time.process_time()
    calibrated = calibrate(round(300 * scale))
    compare_methods(round(80 * scale), 0.05, METHODS)
    compare_methods(round(80 * scale), 0.0, [m for m in METHODS if m != "state_space"])
    print(f"\n{time.process_time() - start:.0f} CPU s")
    return calibrated


if __name__ == "__main__":
    sys.exit(not main(*map(float, sys.argv[1:])))
