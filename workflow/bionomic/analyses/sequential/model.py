"""An offshore and an inshore fleet that fish one stock in turn (Charles and Reed 1985).

The offshore fleet takes the stock X down to E0. A fraction σ of those go inshore to spawn, where
the inshore fleet takes them down to E1:

    X' = β E0 + F(E1),   β = l0 (1 - σ),   F(S) = l1 S + a S / (b + S)
    rent = p0 (X - E0) - c0 ln(X / E0) + p1 (σ E0 - E1) - c1 ln(σ E0 / E1)
"""

from typing import Any, NamedTuple

import numpy as np

from bionomic.numerics.arrays import Array, Integers, Numbers

REGIMES = ("none", "offshore", "inshore", "coexist")  # offshore fishes + 2 * inshore fishes
# Where no fish dies the unfished stock is infinite. This keeps it finite, and out of reach.
_LEAST_MORTALITY = 1e-12


class TwoFleets(NamedTuple):
    """The stock and its two fleets. Fields are arrays that broadcast together."""

    max_recruits: Array  # a
    half_saturation: Array  # b
    spawning_fraction: Array  # σ
    nonspawner_survival: Array  # l0
    spawner_survival: Array  # l1
    offshore_price: Array  # p0
    offshore_cost: Array  # c0
    inshore_price: Array  # p1
    inshore_cost: Array  # c1
    discount_factor: Array  # α

    @classmethod
    def of(cls, *, price_ratio: Numbers, cost_ratio: Numbers, **others: Numbers) -> "TwoFleets":
        """From fields by name, with the inshore price and cost as ratios to the offshore ones."""
        others["inshore_price"] = price_ratio * others["offshore_price"]
        others["inshore_cost"] = cost_ratio * others["offshore_cost"]
        return cls(*np.broadcast_arrays(*(np.asarray(others[name], float) for name in cls._fields)))

    def at(self, where: Any) -> "TwoFleets":
        return TwoFleets(*(values[where] for values in self))

    @property
    def carryover(self) -> Array:
        """β: the share of the offshore escapement that stays out at sea and lives a year."""
        return self.nonspawner_survival * (1 - self.spawning_fraction)

    @property
    def turnover(self) -> Array:
        """1 - β."""
        return np.maximum(1 - self.carryover, _LEAST_MORTALITY)

    @property
    def unfished_stock(self) -> Array:
        """0 where the stock can't replace itself."""
        a, b, sigma = self.max_recruits, self.half_saturation, self.spawning_fraction
        l0, l1 = self.nonspawner_survival, self.spawner_survival
        mortality = np.maximum((1 - l0) * (1 - sigma) + (1 - l1) * sigma, _LEAST_MORTALITY)
        return np.maximum(a / mortality - quotient(b, sigma), 0)

    @property
    def offshore_break_even(self) -> Array:
        """The stock below which a fish costs the offshore fleet more than it fetches."""
        return quotient(self.offshore_cost, self.offshore_price)

    @property
    def inshore_break_even(self) -> Array:
        """The same for the inshore fleet, in spawners."""
        return quotient(self.inshore_cost, self.inshore_price)

    def returns(self, spawners: Array) -> Array:
        """F: next year's recruits and surviving spawners."""
        # ASSUME Beverton-Holt recruitment, with no chance in it and no delay.
        per_spawner = self.max_recruits / (self.half_saturation + spawners)
        return spawners * (self.spawner_survival + per_spawner)

    def marginal_returns(self, spawners: Array) -> Array:
        """F'."""
        a, b = self.max_recruits, self.half_saturation
        return self.spawner_survival + a * b / (b + spawners) ** 2

    def next_stock(self, offshore_escapement: Array, inshore_escapement: Array) -> Array:
        return self.carryover * offshore_escapement + self.returns(inshore_escapement)

    def offshore_rent(self, stock: Array, escapement: Array) -> Array:
        return _rent(stock, escapement, self.offshore_price, self.offshore_cost)

    def inshore_rent(self, offshore_escapement: Array, escapement: Array) -> Array:
        arriving = self.spawning_fraction * offshore_escapement
        return _rent(arriving, escapement, self.inshore_price, self.inshore_cost)


class Season(NamedTuple):
    """One year's stock, and what each fleet leaves of it."""

    stock: Array
    offshore_escapement: Array
    inshore_escapement: Array

    def at(self, where: Any) -> "Season":
        return Season(*(values[where] for values in self))

    def catches(self, fleets: TwoFleets) -> tuple[Array, Array]:
        """Offshore, then inshore."""
        arriving = fleets.spawning_fraction * self.offshore_escapement
        return self.stock - self.offshore_escapement, arriving - self.inshore_escapement

    def rent(self, fleets: TwoFleets) -> Array:
        offshore = fleets.offshore_rent(self.stock, self.offshore_escapement)
        return offshore + fleets.inshore_rent(self.offshore_escapement, self.inshore_escapement)

    def regime(self, fleets: TwoFleets) -> Integers:
        """Positions in REGIMES."""
        offshore, inshore = self.catches(fleets)
        return (offshore > 0) + 2 * (inshore > 0).astype(np.int8)


def quotient(top: Numbers, bottom: Numbers) -> Array:
    """top / bottom, and infinite where `bottom` is not positive."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(bottom > 0, np.divide(top, bottom), np.inf)


def _rent(before: Array, after: Array, price: Array, cost: Array) -> Array:
    # ASSUME a fixed price, and a cost of c / x for the next fish when x are left.
    catch = before - after
    with np.errstate(divide="ignore", invalid="ignore"):
        return price * catch - np.where((catch > 0) & (cost > 0), cost * np.log1p(catch / after), 0)


def steady(fleets: TwoFleets, offshore_target: Array, inshore_target: Array) -> Season:
    """The largest steady state when each fleet takes whatever exceeds its target escapement."""
    sigma, unfished = fleets.spawning_fraction, fleets.unfished_stock
    uncut = np.minimum(unfished, offshore_target)
    inshore = inshore_target < sigma * uncut
    spawners = np.minimum(inshore_target, sigma * uncut)
    returns = fleets.returns(spawners)
    without_offshore = np.where(inshore, returns / fleets.turnover, unfished)
    escapement = np.minimum(without_offshore, offshore_target)
    replenished = np.maximum(fleets.carryover * escapement + returns, escapement)
    stock = np.where(offshore_target < without_offshore, replenished, escapement)
    return Season(stock, escapement, np.minimum(spawners, sigma * escapement))


def open_access(fleets: TwoFleets) -> Season:
    """Each fleet fishes until the next fish would not pay (the paper's eq. 8 and 9)."""
    # ASSUME a fleet that is paid nothing stays in port, even if fishing costs it nothing.
    return steady(fleets, fleets.offshore_break_even, fleets.inshore_break_even)


def landings_taxes(fleets: TwoFleets, optimum: Season) -> tuple[Array, Array]:
    """The taxes, p - c / E, at which each fleet breaks even at its optimal escapement.

    A fleet that would stay out anyway pays none, and nor does a fishery with no stock left.
    """
    offshore = fleets.offshore_price - quotient(fleets.offshore_cost, optimum.offshore_escapement)
    inshore = fleets.inshore_price - quotient(fleets.inshore_cost, optimum.inshore_escapement)
    return np.maximum(offshore, 0), np.maximum(inshore, 0)
