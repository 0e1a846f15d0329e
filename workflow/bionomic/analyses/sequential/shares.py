"""What it costs to promise the inshore fleet a fixed share s of each year's catch.

The manager then chooses only the total catch H:

    E0 = X - (1 - s) H,   E1 = σ E0 - s H

The loss is in present value, from the unconstrained optimum's stock. Steady rents alone would
mislead: a promise can leave a larger stock, and more yearly rent, after years of smaller catches.
"""

from typing import NamedTuple

import numpy as np

from bionomic.analyses.sequential.model import Season, TwoFleets
from bionomic.analyses.sequential.optimum import root_or_end
from bionomic.analyses.sequential.programme import (
    effective_discount,
    follow,
    iterate_policy,
    stock_grid,
)
from bionomic.numerics.arrays import Array

_YEARS = 150


class Promise(NamedTuple):
    """The best management that keeps a promise. Stock, catches and rent are long-run means."""

    stock: float
    offshore_catch: float
    inshore_catch: float
    rent: float
    steady: bool  # false if the best path pulses, or is still on its way after _YEARS
    rent_lost: float  # the constant yearly sum with the same present value as the loss


def promised(fleets: TwoFleets, best: Season, share: float) -> Promise:
    """One cell's outcome, where `best` is its unconstrained optimum."""
    free_rent = float(best.rent(fleets))
    if free_rent <= 0:
        return Promise(float(best.stock), 0, 0, 0, True, 0)
    target = _golden_rule(fleets, share)
    stocks = np.union1d(stock_grid(fleets, [float(best.stock)], target, nodes=60), [best.stock])
    spawners, alpha = fleets.spawning_fraction * stocks, effective_discount(fleets)
    options = _split(fleets, share, stocks[:, np.newaxis], spawners)
    values = iterate_policy(stocks, options.rent(fleets), fleets.next_stock(*options[1:]), alpha)

    def decide(stock: Array) -> Season:
        options = _split(fleets, share, stock, spawners)
        future_value = np.interp(fleets.next_stock(*options[1:]), stocks, values)
        return options.at((options.rent(fleets) + alpha * future_value).argmax())

    late = follow(fleets, decide, best.stock, _YEARS).at(slice(-60, None))
    arrived = bool(np.all(np.abs(late.stock[-10:] - target.stock) <= 0.02 * target.stock))
    late = target if arrived else late
    gone = bool(np.all(late.stock < 1e-6 * best.stock))
    series = late.stock, *late.catches(fleets), late.rent(fleets)
    stock, offshore, inshore, rent = (0.0 if gone else float(np.mean(x)) for x in series)
    steady = gone or bool(np.ptp(late.stock) <= 0.02 * stock)
    lost = free_rent - (1 - alpha) * float(np.interp(best.stock, stocks, values))
    lost = min(lost, free_rent) if lost > 1e-9 * free_rent else 0
    return Promise(stock, offshore, inshore, rent, steady, lost)


def _split(fleets: TwoFleets, share: float, stock: Array, spawners: Array) -> Season:
    """The season that keeps the promise and leaves these spawners, or all if there are fewer."""
    sigma = fleets.spawning_fraction
    total = np.maximum(sigma * stock - spawners, 0) / (share + (1 - share) * sigma)
    escapement = np.maximum(stock - (1 - share) * total, np.minimum(stock, spawners / sigma))
    left = np.minimum(spawners, sigma * escapement) if share else sigma * escapement
    return Season(*np.broadcast_arrays(stock, escapement, left))


def _sustained(fleets: TwoFleets, share: float, spawners: Array) -> Season:
    """The steady state that keeps the promise and has these spawners."""
    sigma, returns = fleets.spawning_fraction, fleets.returns(spawners)
    left = (share * returns + (1 - share) * spawners) / (
        share * fleets.turnover + (1 - share) * sigma
    )
    return _split(fleets, share, fleets.next_stock(left, spawners), spawners)


def _golden_rule(fleets: TwoFleets, share: float) -> Season:
    """The largest steady state at which one more fish caught is worth what it would have been."""
    p0, c0, p1 = fleets.offshore_price, fleets.offshore_cost, fleets.inshore_price
    c1, alpha = fleets.inshore_cost, fleets.discount_factor
    sigma, beta = fleets.spawning_fraction, fleets.carryover
    spawners_lost = share + (1 - share) * sigma

    def gain_from_catching(spawners: Array) -> Array:
        stock, left, _ = _sustained(fleets, share, spawners)
        slope, inshore = fleets.marginal_returns(spawners), p1 - c1 / spawners
        offshore = p0 - c0 / left - (sigma * p1 - c1 / left)
        rent_by_catch = (1 - share) * offshore + spawners_lost * inshore
        rent_by_stock = p0 - c0 / stock - offshore - sigma * inshore
        next_by_catch = (1 - share) * beta + spawners_lost * slope
        next_by_stock = beta + sigma * slope
        return rent_by_catch * (1 - alpha * next_by_stock) - alpha * rent_by_stock * next_by_catch

    points = sigma * fleets.unfished_stock * np.geomspace(1e-16, 1, 400)
    scarce = np.flatnonzero(gain_from_catching(points) <= 0)
    if not scarce.size:
        return Season(*np.zeros(3))
    low, high = points[scarce[-1:]], points[np.minimum(scarce[-1:] + 1, points.size - 1)]
    return _sustained(fleets, share, root_or_end(gain_from_catching, low, high)[0])
