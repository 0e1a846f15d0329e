"""Several fleets' efforts as one standard fleet's: ln(Y/E) = year effect + fleet effect.

Arrays have a row a year and a column a fleet. Effort is NaN where a fleet has catch and no effort.
"""

from typing import Any, NamedTuple

import numpy as np

from bionomic.numerics.arrays import Array, Flags

_FEWEST_YEARS = 5


class Standard(NamedTuple):
    fleet: int  # the standard one: of those that report effort, that with the largest catch
    rate: Array  # its catch per unit effort; NaN in a year that no chain of fleets ties to it
    power: Array  # each fleet's catch per unit effort over its; NaN where that can't be told


def summed_rate(catch: Array, effort: Array) -> Array:
    """Catch over summed effort, of the fleets that ever report effort; NaN if one of them has
    not."""
    reports = (effort > 0).any(axis=0)
    caught, exerted = catch[:, reports].sum(axis=1), effort[:, reports].sum(axis=1)
    return np.divide(
        caught, exerted, out=np.full(caught.size, np.nan), where=(caught > 0) & (exerted > 0)
    )


def log_rates(catch: Array, effort: Array) -> Array:
    known = (catch > 0) & (effort > 0)
    return np.log(np.divide(catch, effort, out=np.full(catch.shape, np.nan), where=known))


def standardise(catch: Array, effort: Array) -> Standard:
    # ASSUME each fleet's catchability stays the same multiple of the standard fleet's.
    rates = log_rates(catch, effort)
    known = np.isfinite(rates)
    fleet = int(np.argmax(np.where(known.any(axis=0), np.nansum(catch, axis=0), -1)))
    years, fleets = _tied_to(known, fleet)
    seen, rates = known[years][:, fleets], np.nan_to_num(rates[years][:, fleets])
    # The normal equations, with the fleet effects eliminated.
    shares = seen / seen.sum(axis=0)
    matrix = np.diag(seen.sum(axis=1)) - shares @ seen.T
    effects = np.linalg.solve(matrix + 1, rates.sum(axis=1) - shares @ rates.sum(axis=0))
    index, power = np.full(years.size, np.nan), np.full(fleets.size, np.nan)
    power[fleets] = (rates.sum(axis=0) - effects @ seen) / seen.sum(axis=0)
    index[years] = effects + power[fleet]
    return Standard(fleet, np.exp(index), np.exp(power - power[fleet]))


def _tied_to(known: Flags, fleet: int) -> tuple[Flags, Flags]:
    years: Any = known[:, fleet]
    while True:
        fleets = np.asarray(known[years].any(axis=0))
        if np.array_equal(more := known[:, fleets].any(axis=1), years):
            return years, fleets
        years = more


def slope(values: Array) -> tuple[float, float]:
    """The yearly change in a series with gaps, and its standard error; NaN for too few years."""
    year = np.flatnonzero(np.isfinite(values))
    if year.size < _FEWEST_YEARS:
        return np.nan, np.nan
    x, y = year - year.mean(), values[year] - values[year].mean()
    change = x @ y / (x @ x)
    return change, np.sqrt(np.sum((y - change * x) ** 2) / (year.size - 2) / (x @ x))
