"""The bands in which each regime of the sequential fleets holds, over a plane of two parameters."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bionomic.numerics.arrays import Array, Integers

_SCAN_STEPS = 128
_HALVINGS = 10


class Bands(NamedTuple):
    """At each `x`, the stretches of y in which one regime holds, from the bottom up."""

    x: Array
    y_from: Array
    y_to: Array
    regime: Integers


def bands(regime: Callable[[Array, Array], Integers], x: Array, low: float, high: float) -> Bands:
    """Find where `regime(x, y)` changes between `low` and `high`, to 1e-5 of that range.

    Each fleet's entry is bisected by itself, so a band of coexistence is found however thin.
    """
    y = np.linspace(low + 1e-9 * (high - low), high, _SCAN_STEPS + 1)
    scanned = regime(x[:, np.newaxis], y)
    fishing = np.stack([scanned & 1, scanned >> 1])
    fleet, column, step = np.nonzero(np.diff(fishing))
    below, above = y[step], y[step + 1]
    for _ in range(_HALVINGS):
        middle = (below + above) / 2
        unchanged = (regime(x[column], middle) >> fleet & 1) == fishing[fleet, column, step]
        below, above = np.where(unchanged, middle, below), np.where(unchanged, above, middle)
    column = np.concatenate([np.arange(x.size), column])
    start = np.concatenate([np.full(x.size, low), (below + above) / 2])
    column, start = np.unique([column, start], axis=1)
    end = np.where(np.diff(column, append=-1) == 0, np.roll(start, -1), high)
    at = x[column.astype(int)]
    return Bands(at, start, end, regime(at, (start + end) / 2))
