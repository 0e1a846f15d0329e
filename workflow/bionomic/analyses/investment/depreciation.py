"""A stock that is fished by all of a fleet while the fleet wears out: E = Z exp(-γt).

With P = X/K, P^-m obeys a linear equation whatever the effort. So the stock is one cumulative
integral, with no stepping, and many starts can be followed at once.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bionomic.numerics.arrays import Array, Flags, Numbers
from bionomic.numerics.exponentials import annuity

_AS_FOX = 1e-5  # a shape that stands in for 0
_ZOOM = np.linspace(0, 1, 13)


class FullUseEnd(NamedTuple):
    """Where full use of the fleet ends, and the present value of its rent so far."""

    years: Array
    stock: Array
    capacity: Array
    earned: Array  # by a unit of the first capacity
    at_floor: Flags  # it has fallen to the floor with boats to spare
    at_target: Flags  # it has risen to the target
    turned: Flags  # it has begun to rise without ever falling to the target


@dataclass(frozen=True)
class CapitalModel:
    r: float
    K: float
    q: float
    shape: float
    price: float
    cost: float
    discount_rate: float
    depreciation: float
    nodes: int = 256  # an even number

    def stocks(self, stock: Numbers, capacity: Numbers, years: Array) -> Array:
        """At times that start from 0, along a last axis. They must be close against 1/γ."""
        return self.K * np.exp(self._log_depletion(np.log(stock / self.K), capacity, years))

    def _log_depletion(self, start: Numbers, capacity: Numbers, t: Array) -> Array:
        m, gamma = max(self.shape, _AS_FOX), self.depreciation
        rate = m * self.q * np.expand_dims(capacity, -1)
        exponent = self.r * t - rate * annuity(gamma, t)
        step, rise = np.diff(t), np.diff(exponent)
        size = np.maximum(np.abs(rise), 1e-300)
        # Each step's integral of exp(exponent): exact if linear, then corrected for curvature.
        wide = np.maximum(size, 1e-3)
        curvature = rate * gamma * np.exp(-gamma * (t[..., 1:] - step / 2)) * step**2
        curvature = curvature * (wide / np.tanh(wide / 2) - 2) / (2 * wide**2)
        with np.errstate(divide="ignore"):
            pieces = np.log(self.r * step * -np.expm1(-size) / size)
        pieces += np.maximum(exponent[..., 1:], exponent[..., :-1]) - np.minimum(curvature, 1)
        first = np.broadcast_to(-m * np.expand_dims(start, -1), (*pieces.shape[:-1], 1))
        return (exponent - np.logaddexp.accumulate(np.append(first, pieces, -1), -1)) / m

    def times(self, stock: Numbers, capacity: Numbers, last: Numbers) -> tuple[Array, Array]:
        """Times that spread out geometrically, and Simpson's weights for them."""
        crowded = np.maximum(stock / self.K, 1) ** self.shape
        fastest = self.r * crowded + self.q * capacity + self.depreciation + self.discount_rate
        first = np.expand_dims(0.3 / (fastest + 1e-9), -1)
        span = np.log1p(np.expand_dims(last, -1) / first)
        t = first * np.expm1(span * np.linspace(0, 1, self.nodes + 1))
        simpson = np.r_[1, np.tile([4, 2], self.nodes // 2)[:-1], 1]
        return t, (t + first) * span * simpson / (3 * self.nodes)

    def horizon(self, stock: Numbers) -> Array:
        """A time by which the fleet is gone or has settled, and the stock with it."""
        rate = self.r or self.discount_rate + self.depreciation or 1.0
        recovery = (30 + 2 * np.abs(np.log(stock / self.K))) * max(1, self.shape)
        return np.asarray(min(20 / (self.depreciation + 1e-300), 1e4 / rate) + recovery / rate)

    def run(
        self, stock: Numbers, capacity: Numbers, floor: float, spare: float, target: float
    ) -> FullUseEnd:
        """Until the stock falls to `floor` with over `spare` capacity, or rises to `target`."""
        stock, capacity = np.broadcast_arrays(stock, capacity)
        start, never = np.log(stock / self.K), self.horizon(stock)
        t, _ = self.times(stock, capacity, never)
        y = self._log_depletion(start, capacity, t)
        with np.errstate(divide="ignore"):
            low, high = np.log(np.array([floor, target]) / self.K)
        falls = self._crossing(t, y, capacity, low, (y[..., :-1] > low) & (y[..., 1:] <= low))
        falls = np.where(self.depreciated(capacity, falls) > spare, falls, np.inf)
        rising = (y[..., 1:] >= high) & (np.diff(y) > 0)
        rises = self._crossing(t, y, capacity, high, rising)
        above = np.take_along_axis(y, rising.argmax(-1, keepdims=True), -1)[..., 0] >= high
        years = np.minimum(np.minimum(falls, rises), never)

        # What comes long after is discounted to nothing, and would only thin the nodes.
        counted = np.minimum(years, 40 / (self.discount_rate + 1e-300))
        t, weights = self.times(stock, capacity, counted)
        stocks = self.stocks(stock, capacity, t)
        margin = self.unit_rent(stocks)
        earned = (weights * margin * np.exp(-(self.discount_rate + self.depreciation) * t)).sum(-1)
        stopped = rises <= years
        ends = falls <= years, stopped & ~above, stopped & above
        return FullUseEnd(years, stocks[..., -1], self.depreciated(capacity, years), earned, *ends)

    def unit_rent(self, stock: Numbers) -> Numbers:
        """Of a unit of effort."""
        return self.price * self.q * stock - self.cost

    def depreciated(self, capacity: Numbers, years: Numbers) -> Array:
        return np.asarray(capacity * np.exp(-self.depreciation * np.minimum(years, 1e100)))

    def _crossing(self, t: Array, y: Array, capacity: Array, level: float, steps: Flags) -> Array:
        """The time at which `level` is met in the first of these steps; infinite with none."""
        if not steps.any():
            return np.full(capacity.shape, np.inf)
        at = steps.argmax(-1, keepdims=True)
        begin, end, start = (np.take_along_axis(x, at + k, -1) for x, k in ((t, 0), (t, 1), (y, 0)))
        close = (end - begin) * _ZOOM
        left = self.depreciated(capacity, begin[..., 0])
        gap = self._log_depletion(start[..., 0], left, close) - level
        passed = gap[..., 1:] * gap[..., :1] <= 0
        passed[..., -1] |= np.take_along_axis(y, at + 1, -1)[..., 0] != start[..., 0]
        at = passed.argmax(-1, keepdims=True)
        before, after = (np.take_along_axis(gap, at + k, -1) for k in (0, 1))
        share = np.clip(before / np.where(before == after, 1, before - after), 0, 1)
        found = begin + (at + share) * close[..., 1:2]
        return np.where(steps.any(-1), found[..., 0], np.inf)
