"""A year of fishing, as the estimators model it. Draws run along the last axis.

    X(t+1) = max(X + F(X) - catch, 0) exp(a(t+1)),    a(t+1) = φ a(t) + σ √(1 - φ²) ε

a is the year's productivity, φ its `persistence`, σ the `process_sd` and ε standard normal.
"""

from typing import NamedTuple

import numpy as np

from bionomic.numerics.arrays import Array, Flags, Numbers
from bionomic.stock.growth import growth
from bionomic.stock.parameters import Parameters

COLLAPSE = 0.1  # of K


class State(NamedTuple):
    """The start of a year. The two flags tell of the years before, and stay true once they are."""

    stock: Array
    productivity: Numbers = 0.0
    cut: Flags | bool = False  # a catch has been more than the stock and its growth
    collapsed: Flags | bool = False  # there has been a cut, or a stock below the collapse level


class FishedYear(NamedTuple):
    landings: Array
    left: Array  # what the catch leaves of the stock and its growth
    after: State


def supply(p: Parameters, stock: Numbers) -> Array:
    """The stock and its growth."""
    # A run of good years can carry a stock far above K, where the curve would end it in one year.
    # The fit that has such runs lets it fall by no more than half.
    least = np.where(np.greater(p.persistence, 0), 0.5, 0.0) * stock
    return np.maximum(stock + growth(stock, p.r, p.K, p.shape), least)


def fish(
    p: Parameters, state: State, catch: Numbers, shock: Numbers, collapse_level: Numbers = COLLAPSE
) -> FishedYear:
    """`shock` is standard normal. A catch that can't be supplied lands what is there, and ends the
    stock."""
    # ASSUME the catch is taken in full while there are fish.
    available = supply(p, state.stock)
    falls_short = catch > available
    landings = np.where(falls_short, np.minimum(state.stock, available), catch)
    left = np.maximum(available - catch, 0)
    productivity = p.persistence * state.productivity + p.shock_sd * shock
    cut = state.cut | falls_short
    collapsed = state.collapsed | cut | (state.stock < collapse_level * p.K)
    after = State(left * np.exp(productivity), productivity, cut, collapsed)
    return FishedYear(landings, left, after)
