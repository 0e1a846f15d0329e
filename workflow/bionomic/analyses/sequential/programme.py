"""The best escapements from any stock, by dynamic programming. One cell at a time.

    V(X) = max over E0 ≤ X of  offshore rent(X, E0) + W(E0)
    W(E0) = max over E1 ≤ σ E0 of  inshore rent(E0, E1) + α V(β E0 + F(E1))

Stocks and escapements share one grid of values, V is linear between its nodes, and policy
iteration solves the equations. Offshore rent adds up along the grid, so the first maximum is
a running one.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bionomic.analyses.sequential.model import Season, TwoFleets
from bionomic.numerics.arrays import Array, Integers

# Without discounting every value is infinite. The policy is the limit of those with a little.
_MAX_DISCOUNT_FACTOR = 1 - 1e-6
_MAX_ROUNDS = 500
_FOLLOWED_YEARS = 25
_AROUND = 1 + np.concatenate(([0], *(sign * 2.5e-4 * 2.0 ** np.arange(6) for sign in (-1, 1))))


def stock_grid(
    fleets: TwoFleets, reach: Sequence[float], target: Season, nodes: int = 100
) -> Array:
    """Stocks that span `reach` and the unfished stock, densest around the steady state `aim`.

    It is made of a few overlapping runs of up to `nodes` each.
    """
    unfished = float(fleets.unfished_stock)
    top = max([*reach, unfished])
    usual = min(unfished, 10 * float(fleets.max_recruits + target.stock)) or top
    least = 1e-3 * usual
    lowest = min([1e-3 * least, *(stock / 2 for stock in reach)])
    runs = [np.linspace(0, usual, nodes + 1)[1:], np.geomspace(usual, top, nodes // 2)]
    if target.stock > 0:
        arriving = float(target.inshore_escapement / fleets.spawning_fraction)
        least = min(least, arriving / 2)
        runs += [
            np.outer([target.stock, target.offshore_escapement, arriving], _AROUND).ravel(),
            np.geomspace(0.7 * arriving, min(2 * float(target.stock), top), nodes),
        ]
    runs += [
        np.geomspace(least, usual, nodes),
        np.geomspace(lowest, least, nodes // 3),
        min(lowest, least) * np.geomspace(1e-6, 1, 4),
    ]
    stocks = np.unique(np.concatenate(runs))
    return stocks[np.diff(stocks, prepend=0) > 1e-9 * stocks]


def effective_discount(fleets: TwoFleets) -> float:
    """The discount factor that the programme uses."""
    return min(float(fleets.discount_factor), _MAX_DISCOUNT_FACTOR)


def iterate_policy(
    stocks: Array,
    rents: Array,
    following: Array,
    alpha: float,
    first_move: Array | None = None,
) -> Array:
    """V on the grid, where choice j at node i earns rents[i, j] and leads to following[i, j].

    `first_move` lets the stock first go down from any node i to k, for the rent
    first_move[i] - first_move[k]. The last choice open at a node, j = i, is not to fish.
    """
    nodes: Integers = np.arange(stocks.size)
    position = np.interp(following, stocks, nodes)
    below = np.minimum(position.astype(int), stocks.size - 2)
    weight = position - below
    rents = np.where(nodes[:, np.newaxis] >= nodes, rents, -np.inf)
    value = np.zeros(stocks.size)
    for _ in range(_MAX_ROUNDS):
        future_value = alpha * value
        total = rents + future_value[below] + weight * np.diff(future_value)[below]
        best, start, moved = total.max(axis=1), nodes, np.zeros(stocks.size)
        if first_move is not None:
            start = running_best(best - first_move)
            moved = first_move - first_move[start]
        improved = moved + best[start]
        if np.all(improved - value <= 1e-12 * (np.abs(value) + np.abs(moved) + 1e-3 * value.max())):
            return value
        chosen = start, total.argmax(axis=1)[start]
        system = np.eye(stocks.size)
        system[nodes, below[chosen]] -= alpha * (1 - weight[chosen])
        system[nodes, below[chosen] + 1] -= alpha * weight[chosen]
        # No round lowers a value. Holding to that stops rounding from going round in circles.
        value = np.maximum(np.linalg.solve(system, moved + rents[chosen]), improved)
    raise ArithmeticError("policy iteration did not converge")


def running_best(values: Array) -> Integers:
    """For each position, the last one up to it that holds the greatest value so far."""
    records = values >= np.maximum.accumulate(values)
    return np.maximum.accumulate(np.where(records, np.arange(values.size), 0))


@dataclass(frozen=True)
class Programme:
    """A solved programme: the value of each stock on a grid, and the policy that follows."""

    fleets: TwoFleets
    stocks: Array
    values: Array

    @classmethod
    def solve(cls, fleets: TwoFleets, stocks: Array) -> "Programme":
        left, spawners = stocks[:, np.newaxis], fleets.spawning_fraction * stocks
        values = iterate_policy(
            stocks,
            fleets.inshore_rent(left, spawners),
            fleets.next_stock(left, spawners),
            effective_discount(fleets),
            first_move=_offshore_rent_to(fleets, stocks),
        )
        return cls(fleets, stocks, values)

    def decide(self, stock: Array) -> Season:
        """The best escapements from each of a row of stocks, on the grid or off it."""
        fleets = self.fleets
        node = np.maximum(np.searchsorted(self.stocks, stock) - 1, 0)
        target, spawners, total = (values[node] for values in self._offshore_targets)
        spawners_if_out, total_if_out = self._inshore(stock)
        pays = (target < stock * (1 - 1e-9)) & (stock > fleets.offshore_break_even)
        pays &= fleets.offshore_rent(stock, target) + total > total_if_out
        emptied = (target == self.stocks[0]) & (fleets.offshore_cost == 0)
        return Season(
            stock,
            np.where(pays, target * ~emptied, stock),
            np.where(pays, spawners * ~emptied, spawners_if_out),
        )

    def value(self, stock: Array) -> Array:
        """The present value of the best policy from each stock."""
        # Following the policy for a while leaves little to the interpolation of V.
        seasons = self.path(stock, _FOLLOWED_YEARS)
        weights = effective_discount(self.fleets) ** np.arange(_FOLLOWED_YEARS)
        rest = self._future_value(*seasons.at((..., -1))[1:])
        return seasons.rent(self.fleets) @ weights + weights[-1] * rest

    def path(self, stock: Array, years: int) -> Season:
        """The seasons from each starting stock, with years on the last axis."""
        return follow(self.fleets, self.decide, stock, years)

    def opening_stocks(self) -> tuple[float, float]:
        """The least stock at which each fleet fishes, or infinity if it does at no node."""
        opening = []
        for fleet, catch in enumerate(self.decide(self.stocks).catches(self.fleets)):
            node = int(np.argmax(catch > 0))
            between = np.linspace(self.stocks[node - 1] if node > 1 else 0, self.stocks[node], 33)
            fishing = self.decide(between).catches(self.fleets)[fleet] > 0
            opening.append(between[fishing.argmax() - 1] if catch.any() else np.inf)
        return opening[0], opening[1]

    @cached_property
    def _offshore_targets(self) -> tuple[Array, Array, Array]:
        """For each node, the best one up to it to stop at, the spawners to leave then, and W."""
        spawners, total = self._inshore(self.stocks)
        best = running_best(total - _offshore_rent_to(self.fleets, self.stocks))
        return self.stocks[best], spawners[best], total[best]

    def _inshore(self, escapement: Array) -> tuple[Array, Array]:
        """The best inshore escapement after each offshore one, and W."""
        fleets, left = self.fleets, escapement[:, np.newaxis]
        sigma = fleets.spawning_fraction
        lower = sigma * self.stocks
        if fleets.inshore_cost == 0:  # only a fleet without costs can take the last fish
            lower[0] = 0
        pays = (self.stocks < left * (1 - 1e-9)) & (sigma * left > fleets.inshore_break_even)
        # Not fishing comes first, and so wins a tie.
        options = np.hstack([sigma * left, np.where(pays, lower, sigma * left)])
        total = fleets.inshore_rent(left, options) + self._future_value(left, options)
        return options[np.arange(escapement.size), total.argmax(axis=1)], total.max(axis=1)

    def _future_value(self, offshore_escapement: Array, inshore_escapement: Array) -> Array:
        following = self.fleets.next_stock(offshore_escapement, inshore_escapement)
        return effective_discount(self.fleets) * np.interp(following, self.stocks, self.values)


def _offshore_rent_to(fleets: TwoFleets, stocks: Array) -> Array:
    """The rent of fishing from one stock down to another is the difference of these."""
    return fleets.offshore_price * stocks - fleets.offshore_cost * np.log(stocks / stocks[-1])


def follow(
    fleets: TwoFleets, decide: Callable[[Array], Season], stock: Array, years: int
) -> Season:
    """The seasons that a policy gives from each starting stock, with years on the last axis."""
    seasons: list[Season] = []
    while len(seasons) < years:
        seasons.append(season := decide(stock))
        stock = fleets.next_stock(season.offshore_escapement, season.inshore_escapement)
        if np.all(np.abs(stock - season.stock) <= 1e-12 * stock):
            seasons += [season] * (years - len(seasons))
    return Season(*np.stack(seasons, axis=-1))
