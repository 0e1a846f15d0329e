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

from bionomic.analyses.investment.depreciation import CapitalModel, FullUseEnd
from bionomic.analyses.paths import approach
from bionomic.numerics.arrays import Array, Numbers
from bionomic.numerics.exponentials import annuity
from bionomic.numerics.search import peak
from bionomic.stock.steady_state import SteadyState, hold, open_access_stock, optimal_stock

FOR_EVER = 1e100


@dataclass(frozen=True)
class InvestmentRule(ABC):
    model: CapitalModel
    capital_cost: float
    rounds: int = 8  # of each search

    @abstractmethod
    def _long_run_stock(self, cost: float) -> Array: ...

    @abstractmethod
    def _objective(self, stock: Array, capacity: Array) -> Array:
        """What the first purchase makes greatest."""

    @property
    @abstractmethod
    def release_level(self) -> float:
        """The capacity at which the floor is given up, and every boat fishes."""

    @abstractmethod
    def closure(self, stock: Numbers, capacity: Numbers) -> Array:
        """The years for which a stock below the floor is left alone."""

    def _held(self, cost: float) -> SteadyState:
        model = self.model
        stock = self._long_run_stock(cost)
        state = hold(stock, model.r, model.K, model.q, model.price, model.cost, model.shape)
        # Where no lasting fishery pays, a stock above K may still pay to fish down.
        even = cost / (model.price * model.q) if model.price else np.inf
        return state._replace(stock=np.maximum(state.stock, even))

    @cached_property
    def full_cost(self) -> float:
        model = self.model
        return model.cost + (model.discount_rate + model.depreciation) * self.capital_cost

    @cached_property
    def floor(self) -> SteadyState:
        return self._held(self.model.cost)

    @cached_property
    def target(self) -> SteadyState:
        return self._held(self.full_cost)

    @cached_property
    def steady_flow(self) -> float:
        """Rent at the target, less the cost of replacing boats."""
        return float(
            self.target.rent - self.model.depreciation * self.capital_cost * self.target.effort
        )

    @cached_property
    def unfished(self) -> approach.Bioeconomics:
        model = self.model
        return approach.Bioeconomics(model.r, model.K, model.q, model.shape)

    def years_to_floor(self, stock: Numbers) -> Array:
        years = approach.years_between(self.unfished, stock, self.floor.stock, 0.0)
        return np.minimum(years, FOR_EVER)

    def recovered(self, stock: Numbers, years: Numbers) -> Array:
        """The stock after a closure, which ends at the floor if not before."""
        return np.minimum(approach.stock_after(self.unfished, stock, 0.0, years), self.floor.stock)

    def years_held(self, capacity: Numbers) -> Array:
        """At the floor."""
        if not (self.release_level and self.model.depreciation):
            return np.full(np.shape(capacity), FOR_EVER)
        return np.log(np.maximum(capacity / self.release_level, 1)) / self.model.depreciation

    def run(self, stock: Numbers, capacity: Numbers, spare: float | None = None) -> FullUseEnd:
        target = float(self.target.stock) if self.target.effort > 0 else np.inf
        spare = self.release_level if spare is None else spare
        return self.model.run(stock, capacity, float(self.floor.stock), spare, target)

    def desired_capacity(self, stock: Array) -> Array:
        """The capacity up to which boats are bought, at stocks above the target."""
        model, least = self.model, float(self.target.effort)
        # No fleet is worth more than all the fish, and all their growth while it lasts.
        rate = model.discount_rate + model.depreciation
        fish = np.maximum(stock, model.K)
        most = 2 * model.price * fish * (1 + model.r / (rate or model.r or 1)) / self.capital_cost
        ends = np.log(least or 1e-9 * most), np.log(np.maximum(most, 2 * least))
        wide = stock[..., np.newaxis]
        return np.exp(peak(lambda x: self._objective(wide, np.exp(x)), *ends, self.rounds))


@dataclass(frozen=True)
class SoleOwner(InvestmentRule):
    """Values are over that of the steady flow for ever, so that they are finite undiscounted."""

    keeps_floor: bool = True  # boats never make a stock fall once it is at the floor or below

    def _long_run_stock(self, cost: float) -> Array:
        model = self.model
        return optimal_stock(
            model.r, model.K, model.q, model.price, cost, model.discount_rate, model.shape
        )

    def _objective(self, stock: Array, capacity: Array) -> Array:
        return self.value(stock, capacity) - self.capital_cost * capacity

    def value(self, stock: Numbers, capacity: Numbers, spare: float | None = None) -> Array:
        """Of putting every boat to work now."""
        model, stop, target = self.model, self.run(stock, capacity, spare), self.target
        # Each end is valued to first order, so an error in its time has next to no effect.
        later = self.capital_cost * (stop.capacity - target.effort)
        later += stop.at_target * self._margin(self.full_cost, target, stop.stock)
        lasting = model.unit_rent(stop.stock) * stop.capacity - self.steady_flow
        perpetuity = lasting / (model.discount_rate or np.inf)
        later = np.where(stop.at_target | stop.turned, later, perpetuity)
        if stop.at_floor.any():
            held = self._holding(self.years_held(stop.capacity), self._value_on_leaving)
            later = np.where(
                stop.at_floor, held + self._margin(model.cost, self.floor, stop.stock), later
            )
        early = capacity * stop.earned - self.steady_flow * annuity(model.discount_rate, stop.years)
        return np.asarray(early + np.exp(-model.discount_rate * stop.years) * later)

    def _margin(self, cost: float, at: SteadyState, stock: Array) -> Array:
        return (self.model.price - cost / (self.model.q * (at.stock or 1))) * (stock - at.stock)

    def _holding(self, years: Numbers, then: Numbers) -> Array:
        rate, flow = self.model.discount_rate, self.floor.rent - self.steady_flow
        return flow * annuity(rate, years) + np.exp(-rate * years) * then

    @cached_property
    def _value_on_leaving(self) -> Numbers:
        if not (self.release_level and self.model.depreciation):
            return 0.0  # it is never left
        return self.value(self.floor.stock, self.release_level, np.inf)

    @cached_property
    def release_level(self) -> float:
        """Since boats will soon be too few, it pays a little to use them all before they are."""
        model, holding = self.model, float(self.floor.effort)
        if self.keeps_floor or not (holding and model.depreciation):
            return holding

        def present_value(early: Array) -> Array:
            leaving = self.value(self.floor.stock, model.depreciated(holding, -early), np.inf)
            return self._holding(-early, leaving)

        longest = 4 / (model.discount_rate + model.depreciation)
        return float(model.depreciated(holding, -peak(present_value, 0.0, longest, self.rounds)))

    def closure(self, stock: Numbers, capacity: Numbers) -> Array:
        model, longest = self.model, self.years_to_floor(stock)
        start, boats = np.expand_dims(stock, -1), np.expand_dims(capacity, -1)

        def present_value(years: Array) -> Array:
            grown = self.recovered(start, years)
            left = model.depreciated(boats, years)
            falls = self.keeps_floor & (self.unfished.growth_rate(grown, left) < -1e-9 * model.r)
            return np.where(falls, -np.inf, after(years, self.value(grown, left, np.inf)))

        def after(years: Array, then: Array) -> Array:
            rate = model.discount_rate
            return np.exp(-rate * years) * then - self.steady_flow * annuity(rate, years)

        if np.all(longest == FOR_EVER) or not np.any(capacity):
            return longest
        # No boat fishes at a loss, even if discounting makes the loss too small to see.
        break_even = open_access_stock(model.K, model.q, model.price, model.cost)
        pays = np.minimum(break_even, self.floor.stock)
        shortest = approach.years_between(self.unfished, stock, np.maximum(stock, pays), 0.0)
        best = peak(present_value, np.minimum(shortest, longest), longest, self.rounds)
        left = model.depreciated(capacity, longest)
        waiting = after(longest, self._holding(self.years_held(left), self._value_on_leaving))
        opening_early = present_value(best[..., np.newaxis])[..., 0]
        waits = (left >= self.release_level) & (waiting >= opening_early)
        return np.where(waits, longest, best)


@dataclass(frozen=True)
class OpenAccess(InvestmentRule):
    """Boats fish whenever a day pays, and enter until one's foreseen earnings just buy it."""

    def _long_run_stock(self, cost: float) -> Array:
        return open_access_stock(self.model.K, self.model.q, self.model.price, cost)

    @property
    def release_level(self) -> float:
        return float(self.floor.effort)

    def closure(self, stock: Numbers, capacity: Numbers) -> Array:
        return self.years_to_floor(stock)

    def _objective(self, stock: Array, capacity: Array) -> Array:
        gap = self.boat_value(stock, capacity) - self.capital_cost
        # Of fleets that pay, the largest; so the search is not lost where earnings are flat.
        return np.where(gap >= 0, np.log(capacity), -1e3 - np.log(capacity))

    def boat_value(self, stock: Numbers, capacity: Numbers, spare: float | None = None) -> Array:
        """What a unit of capacity will earn."""
        model, stop = self.model, self.run(stock, capacity, spare)
        decay_rate = model.discount_rate + model.depreciation
        lasting = model.unit_rent(stop.stock) / (decay_rate or np.inf)
        later = np.where(stop.at_target | stop.turned, self.capital_cost, lasting)
        if stop.at_floor.any():
            leaving = self.boat_value(self.floor.stock, self.release_level, np.inf)
            held = np.exp(-decay_rate * self.years_held(stop.capacity)) * leaving
            later = np.where(stop.at_floor, held if model.depreciation else 0.0, later)
        return np.asarray(stop.earned + np.exp(-decay_rate * stop.years) * later)
