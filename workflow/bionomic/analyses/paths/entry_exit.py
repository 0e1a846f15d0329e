"""Open access through time: boats enter while there is rent and leave while there is loss.

dX/dt = F(X) - qEX and dE/dt = n ((p - τ) qX - c) E, n being the entry rate and τ a landings tax
(Reed 1989; Gomersall 1989, eq. 1-3). Both are solved in logarithms, so neither turns negative.
"""

from typing import NamedTuple

import numpy as np

from bionomic.analyses.paths.approach import NEAR, Bioeconomics, Value, band_around
from bionomic.numerics.arrays import Array, Numbers
from bionomic.numerics.trajectory import Trajectory, arrival, integrate
from bionomic.stock.growth import FOX
from bionomic.stock.steady_state import hold, open_access_stock

_AT_REST = 1e-6  # the relative swing in the stock that is left when the solver stops
LEAST_CHANGES = 4  # of effort from year to year, for an estimate of the entry rate


class OpenAccessPath(NamedTuple):
    """Open-access paths, a column each. What the solver could not reach is NaN."""

    time: Array
    stock: Array
    effort: Array
    finished: bool
    value: Value
    long_run_stock: Array
    lowest_stock: Array
    years_to_settle: Array

    def at(self, years: Array) -> tuple[Array, Array]:
        """Stock and effort, with a row for each of these times."""
        position = np.interp(years, self.time, np.arange(self.time.size))
        before, after = np.floor(position).astype(int), np.ceil(position).astype(int)
        share = np.where(self.finished | (years <= self.time[-1]), position - before, np.nan)
        stock, effort = (
            x[before] + share[:, np.newaxis] * (x[after] - x[before])
            for x in (self.stock, self.effort)
        )
        return stock, effort


class EntryRate(NamedTuple):
    """An estimate of n and its 95% interval; NaN where there are too few years."""

    value: Array
    lower: Array
    upper: Array


def focus_threshold(fishery: Bioeconomics, tax: Numbers = 0.0) -> Array:
    """The entry rate above which the end is a focus, not a node; NaN where no fleet remains.

    The Jacobian has trace -r P^m and determinant n c q E, at the open-access P = X/K and E.
    """
    r, K, q, shape, price, cost, _ = fishery
    stock = open_access_stock(K, q, price - tax, cost)
    pull = cost * q * hold(stock, r, K, q, price, cost, shape).effort
    return (r * (stock / K) ** shape) ** 2 / (4 * np.where(pull > 0, pull, np.nan))


def open_access(
    fishery: Bioeconomics, stock: Numbers, effort: Numbers, entry_rate: Numbers, tax: Numbers = 0.0
) -> OpenAccessPath:
    """Paths from a positive effort: one, or one for each of a fit's draws.

    Their value is the fishery's whole rent, the tax included.
    """
    stock, effort, entry_rate, tax, *fields = np.broadcast_arrays(
        *np.atleast_1d(stock, effort, entry_rate, tax, *fishery)
    )
    fishery = Bioeconomics(*fields)
    r, K, q, shape, price, cost, discount_rate = fields
    # An empty sea is followed as a full one whose fish fetch nothing.
    alive = stock > 0
    money_scale = price * K * alive + cost / q + 1e-100
    rest = open_access_stock(K, q, price - tax, cost) * alive
    steady = hold(rest, r, K, q, price, cost, shape)
    start = np.log([np.where(alive, stock / K, 1), q * effort, np.ones(q.shape)])
    flows = np.array([price * K * alive, cost / q]) / money_scale
    incentive = entry_rate * np.array([(price - tax) * q * K * alive, cost])
    run = _solve(fishery, start, incentive, flows, rest / K, q * steady.effort)

    log_stock, log_rate, earned = (run.states[:, i::3] for i in range(3))
    stocks, end = K * alive * np.exp(log_stock), run.time[-1]
    # Without growth, or with nothing to move the fleet, the end depends on the start.
    drifts = (r == 0) & (cost > 0) | (incentive.sum(axis=0) == 0)
    rest = np.where(drifts, stocks[-1] if run.finished else np.nan, rest)
    amplitude = _amplitude(log_stock[-1], log_rate[-1], incentive[1], rest / K, q * steady.effort)
    arrived = arrival(run.time, stocks, *band_around(rest, stock))
    ended = run.finished & np.isfinite(arrived)
    # Each trough is shallower than the last, so one whole swing is enough.
    turned = np.diff(stocks > rest, axis=0).sum(axis=0) > 2
    value = np.where(ended | (discount_rate * end > 20), earned[-1] * money_scale, np.nan)
    # Free fishing never quite ends a Fox stock, and its catch has no finite sum.
    endless = (shape == FOX) & (cost + discount_rate == 0) & (r * price * stock > 0)
    return OpenAccessPath(
        run.time,
        stocks,
        np.exp(log_rate) / q,
        run.finished,
        Value(np.where(endless, np.inf, value), end, tax * steady.harvest),
        rest,
        np.where(ended | turned, np.fmin(stocks.min(axis=0), rest), np.nan),
        np.where(ended | (amplitude < 0.99 * NEAR), arrived, np.nan),
    )


def _solve(
    fishery: Bioeconomics,
    start: Array,
    incentive: Array,
    flows: Array,
    rest: Array,
    rest_rate: Array,
) -> Trajectory:
    """ln X/K, ln qE and the value so far, path after path."""
    single = start.shape[1] == 1
    given = (fishery.r, np.maximum(fishery.shape, 1e-30), fishery.discount_rate, *incentive, *flows)
    # One path is several times faster in plain numbers than in arrays of one.
    r, m, discount_rate, entry, leaving, revenue, outlay = (
        np.asarray(x).item() if single else x for x in given
    )
    end = [x.item() if single else x for x in (incentive[1], rest, rest_rate)]
    ceiling = np.maximum(start, 0).T.ravel() + np.tile([1, 60, 0], start.shape[1])

    def rates(t: float, state: Array) -> Array:
        # A trial step may overshoot wildly, and must be refused for its error, not overflow.
        capped = np.minimum(state, ceiling)
        log_stock, log_rate, _ = capped if single else capped.reshape(-1, 3).T
        depletion, rate = np.exp(log_stock), np.exp(log_rate)
        growth = -r * np.expm1(m * log_stock) / m - rate
        rent = np.exp(-discount_rate * t) * rate * (revenue * depletion - outlay)
        return np.array([growth, entry * depletion - leaving, rent]).T.ravel()

    def remaining(state: Array) -> float:
        log_stock, log_rate, _ = state if single else state.reshape(-1, 3).T
        amplitude = np.minimum(_amplitude(log_stock, log_rate, *end), 1)
        if single:
            return float(amplitude) - _AT_REST
        # Half of the draws come to rest; the slowest need only have arrived.
        middle = np.partition(amplitude, amplitude.size // 2)[amplitude.size // 2]
        return float(max(middle - _AT_REST, amplitude.max() - NEAR / 2))

    return integrate(
        rates,
        start.T.ravel(),
        remaining,
        tolerance=1e-9 if single else 3e-6,
        most_steps=12_000 if single else 1_000,
        points_per_step=32 if single else 1,
        band=None if single else 2,
    )


def _amplitude(
    log_stock: Array, log_rate: Array, leaving: Numbers, rest: Numbers, rate: Numbers
) -> Array:
    """About the most by which ln X can still differ from its end; infinite where no fleet remains.

    It comes from the Lotka-Volterra energy, which never rises along a path.
    """
    with np.errstate(all="ignore"):
        x, y = log_stock - np.log(rest), log_rate - np.log(rate)
        energy = np.expm1(x) - x + (np.expm1(y) - y) * rate / leaving
        return np.fmin(np.sqrt(2 * np.abs(energy)), np.inf)


def estimate_entry_rate(catch: Array, effort: Array, price: Array, cost: Array) -> EntryRate:
    """Regress each year's change in ln effort on the two years' mean profit per unit of effort.

    That is the entry equation, integrated by the trapezium rule, so the line has no intercept.
    """
    from scipy.special import stdtrit

    # ASSUME that today's price and cost held in every year of the data.
    fished = np.where((effort > 0) & np.isfinite(catch), effort, np.nan)
    change, cpue = np.diff(np.log(fished)), catch / fished
    known = np.isfinite(change)
    if known.sum() < LEAST_CHANGES:
        return EntryRate(*np.full((3, *np.broadcast_shapes(price.shape, cost.shape)), np.nan))
    change, freedom = change[known], known.sum() - 1
    profit = price[..., np.newaxis] * (cpue[1:] + cpue[:-1])[known] / 2 - cost[..., np.newaxis]
    squares = np.sum(profit**2, axis=-1)
    squares = np.where(squares > 0, squares, np.nan)
    slope = np.sum(profit * change, axis=-1) / squares
    unexplained = np.sum((change - slope[..., np.newaxis] * profit) ** 2, axis=-1)
    margin = stdtrit(freedom, 0.975) * np.sqrt(unexplained / freedom / squares)
    return EntryRate(slope, slope - margin, slope + margin)
