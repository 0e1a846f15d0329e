"""A constant catch through the yearly model that the estimators fit.

X(t+1) = max(X + F(X) - catch, 0) exp(σε), with ε standard normal. A catch that the stock and its
growth can't supply lands only what is there, Y = min(X, X + F(X)), and ends the stock.
A year's rent is pY - cY/U, U being the catch per unit effort at X.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bionomic.numerics.arrays import Array, Flags, Numbers
from bionomic.stock.growth import growth, harvest_rate_msy, stock_msy
from bionomic.stock.parameters import Parameters


class Year(NamedTuple):
    """One year of every future. `cut` and `collapsed` stay true once they are."""

    stock: Array  # at the start of the year
    landings: Array
    effort: Array
    above_msy: Flags
    green: Flags  # above the MSY stock, fished below the MSY rate, and never cut
    cut: Flags
    collapsed: Flags


def next_stock(p: Parameters, stock: Numbers, catch: Numbers, shock: Numbers) -> Array:
    """The stock a year later. `shock` is standard normal."""
    left = np.maximum(stock + growth(stock, p.r, p.K, p.shape) - catch, 0)
    return left * np.exp(p.process_sd * shock)


def project(
    parameters: Parameters,
    known_catch: Array,
    catch: Numbers,
    collapse_level: Numbers,
    seed: int,
) -> Iterator[Year]:
    """Year after year of a constant catch, once `known_catch` has been taken from the stock.

    Draws run along the last axis. A draw meets the same shocks whatever the catch.
    """
    r, K, shape, stock = parameters.r, parameters.K, parameters.shape, parameters.stock
    draws = np.broadcast_shapes(*map(np.shape, vars(parameters).values()), (1,))[-1]
    random = np.random.default_rng(seed)
    for landed in known_catch:
        stock = next_stock(parameters, stock, landed, random.standard_normal(draws))
    now = stock + np.zeros(np.broadcast_shapes(np.shape(catch), np.shape(collapse_level), (draws,)))
    cut = collapsed = np.zeros(now.shape, dtype=bool)
    stock_limit, rate_limit = stock_msy(K, shape), harvest_rate_msy(r, shape)
    while True:
        # ASSUME the catch is taken in full while there are fish, even at a loss.
        supply = np.maximum(now + growth(now, r, K, shape), 0)
        landings = np.where(catch > supply, np.minimum(now, supply), catch)
        cut = cut | (catch > supply)
        collapsed = collapsed | cut | (now < collapse_level * K)
        above = now >= stock_limit
        effort = landings / (parameters.q_at(now) * np.where(now > 0, now, 1))
        green = above & (catch <= rate_limit * now) & ~cut
        yield Year(now, landings, effort, above, green, cut, collapsed)
        now = next_stock(parameters, now, catch, random.standard_normal(draws))
