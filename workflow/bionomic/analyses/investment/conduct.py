"""How a sole owner, and how open access, buy and use boats that can't be sold.

Both buy at once or not at all, until the stock is back at their long-run target, and then only
replace what wears out. In between, the whole fleet fishes, but for two times: a depleted stock is
left to recover, and spare boats are tied up to hold the stock at a floor. What is left to find
is the first purchase, and when each of those times ends.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bionomic.analyses.investment.wear import Stop, Wear
from bionomic.analyses.paths import approach
from bionomic.numerics.arrays import Array, Numbers
from bionomic.numerics.exponentials import annuity
from bionomic.numerics.search import peak
from bionomic.stock.steady_state import SteadyState, hold, open_access_stock, optimal_stock

FOR_EVER = 1e100


@dataclass(frozen=True)
class Conduct(ABC):
    wear: Wear
    capital_cost: float
    rounds: int = 8  # of each search

    @abstractmethod
    def _resting_stock(self, cost: float) -> Array: ...

    @abstractmethod
    def _merit(self, stock: Array, capacity: Array) -> Array:
        """What the first purchase makes greatest."""

    @property
    @abstractmethod
    def least_spare(self) -> float:
        """The capacity at which the floor is given up, and every boat fishes."""

    @abstractmethod
    def closure(self, stock: Numbers, capacity: Numbers) -> Array:
        """The years for which a stock below the floor is left alone."""

    def _held(self, cost: float) -> SteadyState:
        w = self.wear
        state = hold(self._resting_stock(cost), w.r, w.K, w.q, w.price, w.cost, w.shape)
        # Where no lasting fishery pays, a stock above K may still pay to fish down.
        even = cost / (w.price * w.q) if w.price else np.inf
        return state._replace(stock=np.maximum(state.stock, even))

    @cached_property
    def full_cost(self) -> float:
        w = self.wear
        return w.cost + (w.discount_rate + w.depreciation) * self.capital_cost

    @cached_property
    def floor(self) -> SteadyState:
        return self._held(self.wear.cost)

    @cached_property
    def target(self) -> SteadyState:
        return self._held(self.full_cost)

    @cached_property
    def steady_flow(self) -> float:
        """Rent at the target, less the cost of replacing boats."""
        return float(
            self.target.rent - self.wear.depreciation * self.capital_cost * self.target.effort
        )

    @cached_property
    def unfished(self) -> approach.Bioeconomics:
        w = self.wear
        return approach.Bioeconomics(w.r, w.K, w.q, w.shape)

    def years_to_floor(self, stock: Numbers) -> Array:
        years = approach.years_between(self.unfished, stock, self.floor.stock, 0.0)
        return np.minimum(years, FOR_EVER)

    def recovered(self, stock: Numbers, years: Numbers) -> Array:
        """The stock after a closure, which ends at the floor if not before."""
        return np.minimum(approach.stock_after(self.unfished, stock, 0.0, years), self.floor.stock)

    def years_held(self, capacity: Numbers) -> Array:
        """At the floor."""
        if not (self.least_spare and self.wear.depreciation):
            return np.full(np.shape(capacity), FOR_EVER)
        return np.log(np.maximum(capacity / self.least_spare, 1)) / self.wear.depreciation

    def run(self, stock: Numbers, capacity: Numbers, spare: float | None = None) -> Stop:
        target = float(self.target.stock) if self.target.effort > 0 else np.inf
        spare = self.least_spare if spare is None else spare
        return self.wear.run(stock, capacity, float(self.floor.stock), spare, target)

    def wanted(self, stock: Array) -> Array:
        """The capacity up to which boats are bought, at stocks above the target."""
        w, least = self.wear, float(self.target.effort)
        # No fleet is worth more than all the fish, and all their growth while it lasts.
        pace = w.discount_rate + w.depreciation
        fish = np.maximum(stock, w.K)
        most = 2 * w.price * fish * (1 + w.r / (pace or w.r or 1)) / self.capital_cost
        ends = np.log(least or 1e-9 * most), np.log(np.maximum(most, 2 * least))
        wide = stock[..., np.newaxis]
        return np.exp(peak(lambda x: self._merit(wide, np.exp(x)), *ends, self.rounds))


@dataclass(frozen=True)
class SoleOwner(Conduct):
    """Values are over that of the steady flow for ever, so that they are finite undiscounted."""

    keeps_floor: bool = True  # boats never make a stock fall once it is at the floor or below

    def _resting_stock(self, cost: float) -> Array:
        w = self.wear
        return optimal_stock(w.r, w.K, w.q, w.price, cost, w.discount_rate, w.shape)

    def _merit(self, stock: Array, capacity: Array) -> Array:
        return self.value(stock, capacity) - self.capital_cost * capacity

    def value(self, stock: Numbers, capacity: Numbers, spare: float | None = None) -> Array:
        """Of putting every boat to work now."""
        w, stop, target = self.wear, self.run(stock, capacity, spare), self.target
        # Each end is valued to first order, so an error in its time has next to no effect.
        later = self.capital_cost * (stop.capacity - target.effort)
        later += stop.at_target * self._margin(self.full_cost, target, stop.stock)
        lasting = w.unit_rent(stop.stock) * stop.capacity - self.steady_flow
        later = np.where(stop.at_target | stop.turned, later, lasting / (w.discount_rate or np.inf))
        if stop.at_floor.any():
            held = self._holding(self.years_held(stop.capacity), self._value_on_leaving)
            later = np.where(
                stop.at_floor, held + self._margin(w.cost, self.floor, stop.stock), later
            )
        early = capacity * stop.earned - self.steady_flow * annuity(w.discount_rate, stop.years)
        return np.asarray(early + np.exp(-w.discount_rate * stop.years) * later)

    def _margin(self, cost: float, at: SteadyState, stock: Array) -> Array:
        return (self.wear.price - cost / (self.wear.q * (at.stock or 1))) * (stock - at.stock)

    def _holding(self, years: Numbers, then: Numbers) -> Array:
        rate, flow = self.wear.discount_rate, self.floor.rent - self.steady_flow
        return flow * annuity(rate, years) + np.exp(-rate * years) * then

    @cached_property
    def _value_on_leaving(self) -> Numbers:
        if not (self.least_spare and self.wear.depreciation):
            return 0.0  # it is never left
        return self.value(self.floor.stock, self.least_spare, np.inf)

    @cached_property
    def least_spare(self) -> float:
        """Since boats will soon be too few, it pays a little to use them all before they are."""
        w, holding = self.wear, float(self.floor.effort)
        if self.keeps_floor or not (holding and w.depreciation):
            return holding

        def worth(early: Array) -> Array:
            leaving = self.value(self.floor.stock, w.worn(holding, -early), np.inf)
            return self._holding(-early, leaving)

        longest = 4 / (w.discount_rate + w.depreciation)
        return float(w.worn(holding, -peak(worth, 0.0, longest, self.rounds)))

    def closure(self, stock: Numbers, capacity: Numbers) -> Array:
        w, longest = self.wear, self.years_to_floor(stock)
        start, boats = np.expand_dims(stock, -1), np.expand_dims(capacity, -1)

        def worth(years: Array) -> Array:
            grown = self.recovered(start, years)
            left = w.worn(boats, years)
            falls = self.keeps_floor & (self.unfished.growth_rate(grown, left) < -1e-9 * w.r)
            return np.where(falls, -np.inf, after(years, self.value(grown, left, np.inf)))

        def after(years: Array, then: Array) -> Array:
            rate = w.discount_rate
            return np.exp(-rate * years) * then - self.steady_flow * annuity(rate, years)

        if np.all(longest == FOR_EVER) or not np.any(capacity):
            return longest
        # No boat fishes at a loss, even if discounting makes the loss too small to see.
        pays = np.minimum(open_access_stock(w.K, w.q, w.price, w.cost), self.floor.stock)
        shortest = approach.years_between(self.unfished, stock, np.maximum(stock, pays), 0.0)
        best = peak(worth, np.minimum(shortest, longest), longest, self.rounds)
        left = w.worn(capacity, longest)
        waiting = after(longest, self._holding(self.years_held(left), self._value_on_leaving))
        waits = (left >= self.least_spare) & (waiting >= worth(best[..., np.newaxis])[..., 0])
        return np.where(waits, longest, best)


@dataclass(frozen=True)
class OpenAccess(Conduct):
    """Boats fish whenever a day pays, and enter until one's foreseen earnings just buy it."""

    def _resting_stock(self, cost: float) -> Array:
        return open_access_stock(self.wear.K, self.wear.q, self.wear.price, cost)

    @property
    def least_spare(self) -> float:
        return float(self.floor.effort)

    def closure(self, stock: Numbers, capacity: Numbers) -> Array:
        return self.years_to_floor(stock)

    def _merit(self, stock: Array, capacity: Array) -> Array:
        gap = self.boat_value(stock, capacity) - self.capital_cost
        # Of fleets that pay, the largest; so the search is not lost where earnings are flat.
        return np.where(gap >= 0, np.log(capacity), -1e3 - np.log(capacity))

    def boat_value(self, stock: Numbers, capacity: Numbers, spare: float | None = None) -> Array:
        """What a unit of capacity will earn."""
        w, stop = self.wear, self.run(stock, capacity, spare)
        fading = w.discount_rate + w.depreciation
        lasting = w.unit_rent(stop.stock) / (fading or np.inf)
        later = np.where(stop.at_target | stop.turned, self.capital_cost, lasting)
        if stop.at_floor.any():
            leaving = self.boat_value(self.floor.stock, self.least_spare, np.inf)
            held = np.exp(-fading * self.years_held(stop.capacity)) * leaving
            later = np.where(stop.at_floor, held if w.depreciation else 0.0, later)
        return np.asarray(stop.earned + np.exp(-fading * stop.years) * later)
