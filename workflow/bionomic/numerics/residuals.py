"""How well a fit's residuals do, and whether they are patternless. To the two tests, NaN marks a
year without one.

Runs: the exact Wald-Wolfowitz distribution. Autocorrelation: the lag-1 coefficient,
against its mean and variance for independent normal values.
"""

import math

import numpy as np

from bionomic.numerics.arrays import Array


def runs_test(residuals: Array) -> tuple[int, float]:
    """The number of runs of one sign, and the chance of so few if the order were random."""
    above = residuals[np.isfinite(residuals)] > 0
    runs = 1 + int(np.sum(above[1:] != above[:-1]))
    high, low = int(above.sum()), int((~above).sum())
    if not high or not low:
        return runs, 0.5 ** max(above.size - 1, 0)

    def orders(first: int, second: int) -> int:
        return math.comb(high - 1, first - 1) * math.comb(low - 1, second - 1)

    splits = ((count // 2, count - count // 2) for count in range(2, runs + 1))
    return runs, sum(orders(a, b) + orders(b, a) for a, b in splits) / math.comb(above.size, high)


def autocorrelation(residuals: Array) -> tuple[float, float]:
    """The correlation of each year with the next, and the chance of one so high by luck.

    Only neighbouring years are paired. Both values are NaN with fewer than four pairs.
    """
    known = np.isfinite(residuals)
    count, pairs = int(known.sum()), int(np.sum(known[1:] & known[:-1]))
    if pairs < 4 or np.ptp(residuals[known]) == 0:
        return np.nan, np.nan
    centred = np.where(known, residuals - residuals[known].mean(), 0)
    ratio = float(centred[1:] @ centred[:-1] / (centred @ centred))
    # Moments of a ratio of quadratic forms, which allow for the gaps and the removed mean.
    neighbours = np.convolve(known, [1, 0, 1], "same")[known]
    trace = -pairs / count
    square_trace = pairs / 2 - (neighbours @ neighbours) / (2 * count) + trace**2
    mean = trace / (count - 1)
    variance = (trace**2 + 2 * square_trace) / (count**2 - 1) - mean**2
    chance = math.erfc((ratio - mean) / math.sqrt(2 * variance)) / 2
    return float(np.clip(ratio * (count - 1) / pairs, -1, 1)), chance


def r_squared(unexplained: float, total: float) -> float:
    """From sums of squares."""
    return 1 - unexplained / total if total else 0.0


def durbin_watson(residuals: Array, unexplained: float) -> float:
    """2, as for independent residuals, where the fit is exact."""
    return np.sum(np.diff(residuals) ** 2) / unexplained if unexplained else 2.0
