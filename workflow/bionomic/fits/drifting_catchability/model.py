"""Stock and growth when catchability drifts by a factor G a year (Gomersall 1989, eq. 7-10).

With X_t+1 = X_t + r X_t (1 - X_t/K) - Y_t and catch per unit effort U_t = q_0 G^t X_t,

    U_t+1 = B1 U_t + B2 U_t²/G^t + B3 G^t Y_t,
    r = B1/G - 1,  X_0 = -G U_0/B3,  K = -G r X_0/(U_0 B2).

A trial G so gives a stock path, the path gives each fleet's catchability, and the trend of their
effort-weighted mean gives G back. The estimate is the G that returns itself.
"""

from typing import NamedTuple

import numpy as np

from bionomic.numerics.arrays import Array, Flags
from bionomic.stock.growth import growth

LEAST_DRIFT, GREATEST_DRIFT = 0.5, 2.0
_FIRST_TRIALS = 1401
_MOST_TRIALS = 20_000
_SPLIT = 12
_NARROWEST = 1e-11  # in ln G


class CatchData(NamedTuple):
    """Consecutive years, of which the first has a catch per unit effort; others may be NaN.

    Fleets are columns, with 0 where catch or effort is unknown. There may be none.
    """

    catch: Array
    cpue: Array
    fleet_catch: Array
    fleet_effort: Array

    @property
    def pairs(self) -> Flags:
        """The years that, like the next, have a catch per unit effort."""
        return np.isfinite(self.cpue[:-1] + self.cpue[1:])

    def without(self, year: int) -> "CatchData":
        """The data with one year's effort unknown. Its catch still comes off the stock."""
        kept = np.arange(self.catch.size) != year
        cpue = np.where(kept, self.cpue, np.nan)
        fleets = (x * kept[:, np.newaxis] for x in (self.fleet_catch, self.fleet_effort))
        first = np.isfinite(cpue).argmax()
        return CatchData(*(x[first:] for x in (self.catch, cpue, *fleets)))


class Trial(NamedTuple):
    """What each trial G implies, one to a row."""

    drift: Array
    r: Array
    K: Array
    stock: Array
    fleet_q: Array
    q: Array  # by year; NaN without a catch per unit effort
    gap: Array  # ln of the returned G over the trial; NaN unless r, K and the stock are positive


class DriftRegression(NamedTuple):
    """B1, B2 and B3, one trial G to a row."""

    slopes: Array
    covariance: Array
    unexplained: Array  # the sum of squared residuals


def regress(data: CatchData, drift: Array) -> DriftRegression:
    """Least squares with no intercept; NaN where the regressors can't be told apart."""
    t = np.flatnonzero(data.pairs)
    cpue, response = data.cpue[t], data.cpue[t + 1]
    trend = drift[:, np.newaxis] ** t
    design = np.stack(np.broadcast_arrays(cpue, cpue**2 / trend, trend * data.catch[t]), axis=-1)
    # Columns of one size keep the units out of the rounding.
    scale = np.abs(design).max(axis=1)
    design = design / scale[:, np.newaxis]
    basis, triangle = np.linalg.qr(design)
    distinct = np.abs(np.diagonal(triangle, axis1=1, axis2=2)).min(axis=1) > 1e-9
    inverse = np.linalg.inv(np.where(distinct[:, np.newaxis, np.newaxis], triangle, np.eye(3)))
    inverse[~distinct] = np.nan
    slopes = (inverse @ (response @ basis)[..., np.newaxis])[..., 0]
    unexplained = np.sum((response - (design @ slopes[..., np.newaxis])[..., 0]) ** 2, axis=1)
    inverse /= scale[:, :, np.newaxis]
    covariance = inverse @ inverse.mT * unexplained[:, np.newaxis, np.newaxis] / (t.size - 3)
    return DriftRegression(slopes / scale, covariance, unexplained)


def try_drift(data: CatchData, drift: Array) -> Trial:
    """One pass of Gomersall's algorithm for each trial G."""
    with np.errstate(all="ignore"):  # most trials are impossible, and end in NaN
        b1, b2, b3 = regress(data, drift).slopes.T
        r, first = b1 / drift - 1, -drift * data.cpue[0] / b3
        K = -drift * r * first / (data.cpue[0] * b2)
        # ASSUME the stock follows its growth curve exactly, from the first year on.
        path = [first]
        for catch in data.catch[:-1]:
            path.append(path[-1] + growth(path[-1], r, K) - catch)
        stock = np.column_stack(path)
        fleet_q, q = _catchability(data, stock)
        t = np.flatnonzero(np.isfinite(data.cpue))
        centred = t - t.mean()
        gap = np.log(q[:, t] / q[:, :1]) @ centred / (centred @ centred) - np.log(drift)
    possible = (r > 0) & (K > 0) & np.all(stock > 0, axis=1) & np.isfinite(gap + K)
    return Trial(drift, r, K, stock, fleet_q, q, np.where(possible, gap, np.nan))


def _catchability(data: CatchData, stock: Array) -> tuple[Array, Array]:
    """Each fleet's q, from Y = q X E through the origin, and each year's mean of them."""
    catch, effort = data.fleet_catch, data.fleet_effort
    fleet_q = (stock @ (catch * effort)) / (stock**2 @ effort**2)
    if not effort.size:
        return fleet_q, data.cpue / stock
    # ASSUME each fleet's catchability is constant, so only the mix of fleets drifts.
    q = np.where(effort.any(axis=0), fleet_q, 0) @ effort.T / effort.sum(axis=1)
    return fleet_q, np.where(np.isfinite(data.cpue), q, np.nan)


def fleet_t_ratios(data: CatchData, stock: Array, fleet_q: Array) -> Array:
    """Each fleet's q over its standard error; NaN for a fleet with one year or no catch."""
    exposure = stock[:, np.newaxis] * data.fleet_effort
    degrees = np.count_nonzero(exposure, axis=0) - 1
    unexplained = np.sum((data.fleet_catch - fleet_q * exposure) ** 2, axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = fleet_q * np.sqrt(degrees * np.sum(exposure**2, axis=0) / unexplained)
    return np.where(degrees > 0, ratios, np.nan)


def t_ratios(data: CatchData, drift: float) -> tuple[Array, float]:
    """The t-ratios of r > 0, K > 0 and X_0 > 0, and that of K > X_0, at a given G.

    All four are linear in the B: the last is B1 - G + U_0 B2 = G r (1 - X_0/K) > 0.
    """
    slopes, covariance, _ = (x[0] for x in regress(data, np.array([drift])))
    contrasts = np.array([[1, 0, 0], [0, -1, 0], [0, 0, -1], [1, data.cpue[0], 0]])
    errors = np.sqrt(np.maximum(np.diag(contrasts @ covariance @ contrasts.T), 1e-300))
    ratios = (contrasts @ slopes - [drift, 0, 0, drift]) / errors
    return ratios[:3], float(ratios[3])


def closest_drift(data: CatchData, drift: float) -> tuple[float, float]:
    """The G at which the regression fits best, and the F-ratio of its gain over a given G."""
    trials = np.append(drift, np.geomspace(LEAST_DRIFT, GREATEST_DRIFT, _FIRST_TRIALS))
    unexplained = regress(data, trials).unexplained
    best = np.nanargmin(unexplained)
    # The floor keeps rounding from counting as misfit in data without noise.
    floor = 1e-12 * np.nansum(data.cpue**2)
    gain = (unexplained[0] - unexplained[best]) / max(unexplained[best], floor)
    return float(trials[best]), float(gain * (data.pairs.sum() - 4))


def catchability_trend(q: Array, drift: float) -> Array:
    """The q_0 G^t that runs through the known years' q, on a log scale."""
    trend = drift ** np.arange(q.size)
    return trend * np.exp(np.nanmean(np.log(q / trend)))


class Search(NamedTuple):
    """Every self-consistent G, and the trials that were made to find them."""

    solutions: Trial
    drift: Array
    gap: Array
    complete: bool  # if not, the gap is too erratic to count its roots

    @property
    def unique(self) -> bool:
        return self.complete and self.solutions.drift.size == 1


def search(data: CatchData) -> Search:
    """Scan the range of G, closing in wherever a root may be.

    The gap has poles and is undefined over much of the range, so a bracketing solver won't do.
    """
    at = np.linspace(np.log(LEAST_DRIFT), np.log(GREATEST_DRIFT), _FIRST_TRIALS)
    gap = try_drift(data, np.exp(at)).gap
    while (wanted := np.flatnonzero(_unsettled(at, gap))).size:
        if at.size + wanted.size * _SPLIT > _MOST_TRIALS:
            break
        inner = np.linspace(at[wanted], at[wanted + 1], _SPLIT + 1)[1:-1].ravel()
        at, order = np.unique(np.concatenate([at, inner]), return_index=True)
        gap = np.concatenate([gap, try_drift(data, np.exp(inner)).gap])[order]
    return Search(try_drift(data, np.exp(roots(at, gap))), np.exp(at), gap, not wanted.size)


def _unsettled(at: Array, gap: Array) -> Flags:
    """The steps that cross 0, leave the possible range, or border a dip that may reach 0."""
    edge = np.isnan(gap[:-1]) != np.isnan(gap[1:])
    size = np.abs(gap)
    before, here, after = size[:-2], size[1:-1], size[2:]
    dip = (here <= np.minimum(before, after)) & (2 * here < np.maximum(before, after))
    beside_dip = np.pad(dip, (1, 0)) | np.pad(dip, (0, 1))
    return (_crosses(gap) | edge | beside_dip) & (np.diff(at) > _NARROWEST)


def _crosses(gap: Array) -> Flags:
    return gap[:-1] * gap[1:] <= 0


def roots(at: Array, gap: Array) -> Array:
    """Where a finely sampled gap passes through 0. At a pole it changes sign without closing."""
    steps = np.flatnonzero(_crosses(gap) & (np.abs(np.diff(gap)) < 1e-4))
    found = at[steps + (np.abs(gap[steps + 1]) < np.abs(gap[steps]))]
    # Rounding can cross 0 several times at one root.
    return found[np.diff(found, prepend=-np.inf) > 1e-8]
