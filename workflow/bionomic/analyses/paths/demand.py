"""The best path where the price a - bY falls with landings Y (Reed 1989; Hotelling's rule).

A planner maximises the present value of aY - bY²/2 - cY/(qX), and a monopolist that of
aY - bY² - cY/(qX). With β = b or 2b, and μ the value of a fish in the sea, both follow

    Y = max(0, (a - c/(qX) - μ) / β),   dX/dt = F(X) - Y,   dμ/dt = (δ - F'(X)) μ - cY/(qX²).

The best path ends at a saddle point or in exhaustion. Each such end is traced back in time to the
starting stock, and the one that is worth most is kept.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bionomic.analyses.paths.approach import (
    Bioeconomics,
    Value,
    band_around,
    stock_after,
    years_to_settle,
)
from bionomic.numerics.arrays import Array, Numbers
from bionomic.numerics.roots import find_root
from bionomic.numerics.trajectory import arrival, integrate
from bionomic.stock.growth import growth, marginal_growth

PLANNER, MONOPOLIST = 1.0, 2.0  # β/b
_OFFSET = 1e-6  # how near to a saddle point, relatively, its path is picked up


class MarketPath(NamedTuple):
    """A path up to the time when it is at rest or fishing ends, and what it is worth."""

    time: Array
    stock: Array
    harvest: Array
    rent: Value
    surplus: Value  # rent and consumers' surplus
    long_run_stock: float
    long_run_effort: float
    years_to_settle: float
    ends: int = 1  # the number of long-run outcomes that the market has

    def at(self, fishery: Bioeconomics, years: Array) -> tuple[Array, Array]:
        """The stock and the effort at these times."""
        stock = np.interp(years, self.time, self.stock)
        harvest = np.interp(years, self.time, self.harvest)
        effort = harvest / (fishery.q * np.where(stock > 0, stock, np.inf))
        since = np.maximum(years - self.time[-1], 0)
        later = stock_after(fishery, self.stock[-1], self.long_run_effort, since)
        moving = years < self.time[-1]
        return np.where(moving, stock, later), np.where(moving, effort, self.long_run_effort)


class _End(NamedTuple):
    """Where a path may end. Nearby, the gap closes at `decay_rate`; at once if that is 0."""

    stock: float
    harvest: float
    decay_rate: float = 0.0


@dataclass(frozen=True)
class _Market:
    """The problem with stocks in units of K, and prices in units of the choke price."""

    r: float
    shape: float
    discount_rate: float
    break_even: float  # the stock below which no landing pays
    slope: float
    power: float

    def growth(self, stock: Numbers) -> Array:
        return growth(stock, self.r, 1.0, self.shape)

    def unit_cost(self, stock: Numbers) -> Numbers:
        return self.break_even / stock if self.break_even else 0.0

    def drift(self, stock: Numbers, desired: Numbers) -> tuple[Array, Array]:
        """F(X), and the rate of change of the harvest that is wanted, which may be negative."""
        surplus = self.growth(stock)
        net_discount = self.discount_rate - marginal_growth(stock, self.r, 1.0, self.shape)
        unit_cost, steepness = self.unit_cost(stock), self.slope * self.power
        saving = unit_cost * surplus / stock if self.break_even else 0.0
        return surplus, (saving - net_discount * (1 - unit_cost - steepness * desired)) / steepness

    def flows(self, stock: float, harvest: float) -> tuple[float, float]:
        """Yearly rent, and that with consumers' surplus."""
        rent = (1 - self.slope * harvest - self.unit_cost(stock)) * harvest if harvest else 0.0
        return float(rent), float(rent + self.slope * harvest**2 / 2)

    def imbalance(self, stock: Array) -> Array:
        """Zero at a steady state, and falling through it at a saddle point."""
        return self.drift(stock, self.growth(stock))[1]

    def saddle(self, stock: float) -> _End:
        """The Jacobian's trace is δ, and its determinant the slope of the imbalance."""
        step = 1e-6 * (stock or 1.0)
        below, above = self.imbalance(np.array([max(stock - step, 0), stock + step]))
        pull = max((below - above) / (step + min(step, stock)), 1e-300)
        decay_rate = 2 * pull / (self.discount_rate + np.sqrt(self.discount_rate**2 + 4 * pull))
        return _End(stock, float(self.growth(stock)), float(decay_rate))

    def ends(self) -> list[_End]:
        if self.break_even >= 1 and self.r > 0:
            return [_End(self.break_even, 0.0) if self.break_even > 1 else self.saddle(1.0)]
        found = []
        if self.r > 0:
            least = self.break_even or 1e-100
            scan = np.union1d(np.geomspace(least, 1, 2000), np.linspace(least, 1, 2000))
            rising = self.imbalance(scan) > 0
            at = np.flatnonzero(rising[:-1] & ~rising[1:])
            found = [self.saddle(x) for x in find_root(self.imbalance, scan[at], scan[at + 1])]
        elif self.break_even:
            found = [self.saddle(self.break_even)]
        if not self.break_even:
            net_discount = self.discount_rate - marginal_growth(0.0, self.r, 1.0, self.shape)
            if net_discount >= 0:
                found.append(_End(0.0, 0.0) if net_discount > 0 else self.saddle(0.0))
        return found


def best_path(fishery: Bioeconomics, stock: float, slope: float, power: float) -> MarketPath | None:
    """The path of a PLANNER or a MONOPOLIST, `fishery.price` being the choke price.

    None where there is no best path, as with neither growth nor discounting, or none was found.
    """
    # ASSUME effort has no limit: the falling price alone paces the harvest.
    r, K, q, shape, choke_price, cost, discount_rate = map(float, fishery)
    break_even = cost / (choke_price * q * K)
    if stock == 0 or (stock <= break_even * K and (r == 0 or break_even >= 1)):
        return _unfished(fishery, stock)
    if r == 0 and discount_rate == 0:
        return None
    market = _Market(r, shape, discount_rate, break_even, slope * K / choke_price, power)
    ends = market.ends()
    try:
        paths = [path for end in ends if (path := _trace(market, end, stock / K, fishery))]
    except ArithmeticError:  # the path that was lost might have been the best
        return None
    if not paths:
        return None
    best = paths[0]
    for path in paths[1:]:
        ours, theirs = (x.surplus if power == PLANNER else x.rent for x in (path, best))
        best = path if ours.above(theirs, discount_rate) > 0 else best
    return best._replace(ends=len(ends))


def _unfished(fishery: Bioeconomics, stock: float) -> MarketPath:
    nothing, rest = Value(0.0, 0.0, 0.0), float(fishery.K) if stock and fishery.r else stock
    years = float(years_to_settle(fishery, stock, 0.0))
    return MarketPath(np.zeros(1), np.array([stock]), np.zeros(1), nothing, nothing, rest, 0, years)


def _trace(market: _Market, end: _End, start: float, fishery: Bioeconomics) -> MarketPath | None:
    """The path from `start` to an end; None if it turns back before it gets to `start`."""
    side = 1.0 if start > end.stock else -1.0
    gap = min(_OFFSET * (end.stock or start), abs(start - end.stock))
    offset = side * gap if end.decay_rate > 0 else 0.0
    near = end.stock + offset
    desired = market.growth(near) + end.decay_rate * offset if offset else end.harvest
    steady, rate = np.array(market.flows(end.stock, end.harvest)), market.discount_rate
    # An undiscounted value is infinite, so it is followed as a lead over the steady flow.
    lasting, final = (0 * steady, steady / rate) if rate else (steady, 0 * steady)

    def backwards(_t: float, state: Array) -> list[Numbers]:
        stock, desired, rent, surplus = state
        (grown, change), harvest = market.drift(stock, desired), max(desired, 0.0)
        now = market.flows(stock, harvest)
        gains = now[0] - lasting[0] - rate * rent, now[1] - lasting[1] - rate * surplus
        return [harvest - grown, -change, *gains]

    def remaining(state: Array) -> float:
        distance = side * (start - state[0])
        onward = side * (max(state[1], 0.0) - market.growth(state[0])) > 0
        return distance if onward or distance < 0 else -1.0

    first = np.array([near, desired, *final])
    time, states = np.zeros(1), first[np.newaxis]
    if abs(start - near) > 1e-12 * start:
        size = min(start, end.stock or start)
        flow = min(size * (end.decay_rate or market.discount_rate + market.r), 1 / market.slope)
        scale = np.array([size, flow, size, size]) * (1e-2 if end.stock else 1e-6)
        time, states, finished = integrate(
            backwards,
            first,
            remaining,
            tolerance=1e-10,
            scale=scale,
            most_steps=5000,
            points_per_step=32,
        )
        if not finished:
            raise ArithmeticError("the saddle path could not be followed")
        if abs(states[-1, 0] - start) > 1e-6 * start:
            return None
    return _in_units(end, time[-1] - time[::-1], states[::-1], lasting, fishery)


def _in_units(
    end: _End, time: Array, states: Array, lasting: Array, fishery: Bioeconomics
) -> MarketPath:
    K, money = float(fishery.K), fishery.price * fishery.K
    stock, harvest = K * np.maximum(states[:, 0], 0), K * np.maximum(states[:, 1], 0)
    earned = np.maximum(states[0, 2:], 0) if fishery.discount_rate else states[0, 2:]
    rent, surplus = (Value(money * earned[i], 0.0, money * lasting[i]) for i in (0, 1))
    rest, effort = K * end.stock, float(end.harvest / (fishery.q * end.stock)) if end.stock else 0.0
    if end.decay_rate:
        years = arrival(time, stock[:, np.newaxis], *band_around(rest, stock[0]))[0]
        stock[-1] = rest
    else:  # fishing ends on a date, and whatever is left goes its own way
        years = time[-1] + years_to_settle(fishery, rest, 0.0)
        rest = min(rest, K)
    return MarketPath(time, stock, harvest, rent, surplus, rest, effort, float(years))
