"""Which of two steady states of the sequential fleets is reached from an unfished stock.

A larger stock is never best left smaller next year than a smaller one would be. So optimal paths
don't cross or cycle, and the path from above stops at the higher state unless it pays to leave it
for the lower. The best way down is a dynamic programme that needs one pass over the stocks between.
"""

import numpy as np

from bionomic.analyses.sequential.model import Season, TwoFleets, quotient
from bionomic.numerics.arrays import Array

_STEPS, _FINE_STEPS = 16, 128
_CLOSE_CALL = 0.01  # of the higher state's present value
_EXACT_YEARS = 12


def better(fleets: TwoFleets, one: Season, other: Season) -> Season:
    """The higher state, unless some path from it to the lower has a greater present value."""
    first_higher = one.stock >= other.stock
    high = Season(*np.where(first_higher, one, other))
    low = Season(*np.where(first_higher, other, one))
    gain = _gain_from_leaving(fleets, high, low, _STEPS)
    # A coarse grid can miss a gain but can't invent one, so only narrow losses are tried again.
    close = (gain <= 0) & (gain > -_CLOSE_CALL)
    if close.any():
        gain[close] = _gain_from_leaving(
            fleets.at(close), high.at(close), low.at(close), _FINE_STEPS
        )
    return Season(*np.where(gain > 0, low, high))


def _gain_from_leaving(fleets: TwoFleets, high: Season, low: Season, steps: int) -> Array:
    """What the best path down gains, as a share of the present value of staying."""
    alpha = np.minimum(fleets.discount_factor, 1 - 1e-9)
    forgone = high.rent(fleets)
    stocks = np.linspace(np.sqrt(low.stock), np.sqrt(high.stock), steps + 1) ** 2
    stocks[0], stocks[-1] = low.stock, high.stock
    gain = (low.rent(fleets) - forgone) / (1 - alpha) + _windfall(fleets, low, stocks, alpha)
    for k in range(1, steps + 1):
        # No cell can reach the lowest nodes in one year, if its carryover alone is above them.
        lowest = min(int((stocks[:k] < fleets.carryover * stocks[k]).all(axis=1).sum()), k - 1)
        wanted = stocks[lowest:k] - fleets.carryover * stocks[k]
        spawners = _spawners_for(fleets, np.maximum(wanted, 0))
        inshore = fleets.inshore_rent(stocks[k], spawners) - forgone + alpha * gain[lowest:k]
        offshore = fleets.offshore_rent(stocks[k], stocks[k - 1]) + gain[k - 1]
        gain[k] = np.maximum(gain[k], inshore.max(axis=0, where=wanted >= 0, initial=-np.inf))
        gain[k] = np.maximum(gain[k], offshore)
    return quotient((1 - alpha) * gain[-1], forgone) - 1e-12


def _windfall(fleets: TwoFleets, low: Season, stocks: Array, alpha: Array) -> Array:
    """What the fish above the lower state's stock add, if its escapements are kept from now on."""
    beta, surplus = fleets.carryover, stocks - low.stock
    inshore, base = np.zeros_like(stocks), fleets.spawning_fraction * low.stock
    for year in range(_EXACT_YEARS):
        inshore += alpha**year * fleets.inshore_rent(low.stock + beta**year * surplus, base)
    # What is left is valued at the margin of the steady state, which slightly understates it.
    margin = fleets.spawning_fraction * fleets.inshore_price - np.divide(
        fleets.inshore_cost, low.stock, out=np.zeros_like(low.stock), where=low.stock > 0
    )
    inshore += margin * surplus * (alpha * beta) ** _EXACT_YEARS / (1 - alpha * beta)
    offshore = fleets.offshore_rent(stocks, low.stock)
    return np.where(low.offshore_escapement < low.stock, offshore, inshore)


def _spawners_for(fleets: TwoFleets, returns: Array) -> Array:
    """The inverse of F."""
    b, l1 = fleets.half_saturation, fleets.spawner_survival
    linear = l1 * b + fleets.max_recruits - returns
    root = np.sqrt(linear**2 + 4 * l1 * b * returns)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(linear > 0, 2 * b * returns / (linear + root), (root - linear) / (2 * l1))
