"""What the numbers alone show, in any language. NaN stands for a value that is not known."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from bionomic.numerics.arrays import Array, Flags

_FEWEST = 5  # years that must bear a finding out
_CLEAR = 10  # times the rounding, for a difference to count
_TOTALS, _TRIES = 30, 300  # the largest columns that are tried as sums, and the sets for each
EFFORT_STEP, CATCH_STEP = 5.0, 8.0  # the least factors: a real catch jumps more than effort does
_STANDS_OUT = 2.0  # a step's logarithm, over that of the next largest change
_LEVEL = 3  # years on each side of a step
_AROUND = 4  # and of a spike
_SPIKE = (2.0, 5.0)  # the least factors, of the catch and the index


class Sum(NamedTuple):
    """Columns by position. Fixed shares, such as 50, 30 and 20%, can add up by accident."""

    total: int
    parts: tuple[int, ...]
    may_be_chance: bool


class Multiple(NamedTuple):
    factor: float


class Step(NamedTuple):
    year: int  # the first at the new level
    factor: float


def sums_among(values: Array, rounding: Array) -> list[Sum]:
    """The columns that are the sum of two or more others. Both arrays are (years, columns)."""
    values = np.nan_to_num(values)
    slack = np.where(values > 0, np.nan_to_num(rounding) + 1e-9 * values, 0)
    by_size = [c for c in np.argsort(-values.sum(axis=0)).tolist() if values[:, c].any()]
    found = []
    for at, total in enumerate(by_size[:_TOTALS]):
        given = values[:, total] > 0  # a subtotal may be kept for only some of the years
        own, error = values[given], slack[given]
        distinct = np.unique(own[:, total]).size
        if distinct < _FEWEST or np.ptp(own[:, total]) < _CLEAR * error[:, total].max():
            continue
        tries = _parts(own, error, own[:, total], error[:, total], by_size[at + 1 :])
        parts = next(filter(None, islice(tries, _TRIES)), ())
        clear = own[:, parts] > _CLEAR * error[:, (total, *parts)].mean(axis=1, keepdims=True)
        if (clear.sum(axis=1) > 1).sum() >= _FEWEST:
            found.append(Sum(total, tuple(sorted(parts)), _may_be_chance(own, error, total, parts)))
    return found


def _parts(
    values: Array, slack: Array, rest: Array, allowed: Array, columns: Sequence[int]
) -> Iterator[tuple[int, ...]]:
    """For each try, the columns that make up `rest`, or none."""
    room = (rest + allowed)[:, np.newaxis] + slack[:, columns]
    fits = (values[:, columns] <= room).all(axis=0) & values[:, columns].any(axis=0)
    fitting = np.asarray(columns, int)[fits].tolist()
    within_reach = (values + slack)[:, fitting].sum(axis=1) + allowed
    yield ()
    for at, column in enumerate(fitting):
        if (within_reach < rest).any():
            return
        left, wider = rest - values[:, column], allowed + slack[:, column]
        if (np.abs(left) <= wider).all():
            yield (column,)
        for others in _parts(values, slack, left, wider, fitting[at + 1 :]):
            yield (column, *others) if others else ()
        within_reach = within_reach - values[:, column] - slack[:, column]


def _may_be_chance(values: Array, slack: Array, total: int, parts: Sequence[int]) -> bool:
    whole, error = values[:, total], slack[:, total]
    if not all(multiple_of(values[:, c], whole, 2 * slack[:, c], 2 * error) for c in parts):
        return False
    # Shares that were rounded one by one would miss their total in some years.
    shares = values[:, parts] / whole[:, np.newaxis]
    is_exact = np.allclose(shares.sum(axis=1), 1, rtol=1e-9, atol=0)
    return not is_exact or np.allclose(shares, shares[0], rtol=1e-9, atol=0)


def multiple_of(
    values: Array, base: Array, rounding: Array, base_rounding: Array
) -> Multiple | None:
    """The one factor that turns `base` into `values`, where both vary by more than rounding."""
    both = (values > 0) & (base > 0)
    if both.sum() < _FEWEST:
        return None
    ratio = values[both] / base[both]
    error = np.nan_to_num(rounding[both] / values[both] + base_rounding[both] / base[both]) + 1e-9
    is_constant = (ratio * (1 - error)).max() <= (ratio * (1 + error)).min()
    varies = np.ptp(np.log(base[both])) > _CLEAR * np.median(error)
    return Multiple(float(np.median(ratio))) if is_constant and varies else None


def step_in(years: Sequence[int], values: Array, least: float) -> Step | None:
    """One change by a factor of `least` or more, far beyond any other, to a level that lasts."""
    known = np.flatnonzero(values > 0)
    if known.size <= _FEWEST:
        return None
    logs = np.log(values[known])
    changes = np.diff(logs)
    second, at = np.argsort(np.abs(changes))[-2:]
    size = abs(changes[at])
    before, after = logs[: at + 1][-_LEVEL:], logs[at + 1 :][:_LEVEL]
    lasts = abs(np.median(after) - np.median(before)) > np.log(least)
    is_sudden = known[at + 1] - known[at] <= 2
    # A fishery's first year or two are often trials.
    if at < _LEVEL - 1 or not (lasts and is_sudden):
        return None
    if size < max(np.log(least), _STANDS_OUT * abs(changes[second])):
        return None
    return Step(int(years[known[at + 1]]), float(np.exp(changes[at])))


def unexplained_step(
    years: Sequence[int], values: Array, other: Array, least: float
) -> Step | None:
    """A step in the catch or the effort that the `other` of the two does not share."""
    if (step := step_in(years, values, least)) is None:
        return None
    at = list(years).index(step.year)
    before, after = other[at - 1 : at + 1]
    is_shared = before > 0 and after > 0 and np.log(after / before) / np.log(step.factor) > 0.5
    return None if is_shared else step


def opposite_spikes(catch: Array, index: Array) -> Flags:
    """Years whose catch leaps while the index crashes, as where a row has slipped a column."""
    known = np.flatnonzero((catch > 0) & (index > 0))
    found = np.zeros(catch.size, bool)
    for at, year in enumerate(known if known.size > _FEWEST else []):
        around = known[max(at - _AROUND, 0) : at + _AROUND + 1]
        leap, crash = catch[year] / np.median(catch[around]), np.median(index[around]) / index[year]
        found[year] = leap > _SPIKE[0] and crash > _SPIKE[1]
    return found
