"""Steady states of the Gordon-Schaefer fishery, after Reed (1989, eq. 1-6).

The optimum solves the golden rule F'(X) + β c F(X) / (X (pU - c)) = δ, U being the catch per unit
effort at X. With Y = qEX, β is 1 and U is qX.
"""

from typing import NamedTuple

import numpy as np

from bionomic.numerics.arrays import Array, Numbers
from bionomic.numerics.roots import find_root
from bionomic.stock.growth import SCHAEFER, crowding, depletion_at
from bionomic.stock.harvest import PROPORTIONAL, is_proportional


class SteadyState(NamedTuple):
    """What holding a stock level yields and takes each year."""

    stock: Array
    harvest: Array
    effort: Array
    rent: Array


def open_access_stock(
    K: Numbers, q: Numbers, price: Numbers, cost: Numbers, elasticity: Numbers = PROPORTIONAL
) -> Array:
    """Where rent is nil, which is c / (pq) at β = 1; K where even the unfished stock does not
    pay."""
    # ASSUME price and the cost of a unit of effort do not change with landings or effort.
    revenue = np.asarray(price * q)
    pays = revenue * K > cost
    stock = np.where(pays, cost / np.where(pays, revenue, 1), K)
    return stock if is_proportional(elasticity) else K * (stock / K) ** (1 / elasticity)


def optimal_stock(
    r: Numbers,
    K: Numbers,
    q: Numbers,
    price: Numbers,
    cost: Numbers,
    discount_rate: Numbers,
    shape: Numbers = SCHAEFER,
    elasticity: Numbers = PROPORTIONAL,
) -> Array:
    """The stock with the greatest present value: MEY at δ = 0, and 0 where extinction pays."""
    z = open_access_stock(K, q, price, cost) / K
    # A stock that does not grow is mined down to open access, as under an infinite discount rate.
    grows = np.greater(r, 0)
    delta_over_r = np.where(grows, discount_rate / np.where(grows, r, 1), 1e100)
    if np.all(np.equal(shape, SCHAEFER)) and is_proportional(elasticity):
        depletion = _schaefer_optimum(z, delta_over_r)
    else:
        depletion = _general_optimum(z, delta_over_r, shape, elasticity)
    least = z if is_proportional(elasticity) else z ** (1 / elasticity)
    return K * np.where(grows & (z < 1), np.clip(depletion, least, 1), least)


def _schaefer_optimum(z: Array, delta_over_r: Array) -> Array:
    a = z + 1 - delta_over_r
    root = np.sqrt(a * a + 8 * z * delta_over_r)
    # The second form avoids cancellation when δ is well above r.
    return np.where(a >= 0, (a + root) / 4, 2 * z * delta_over_r / np.where(a >= 0, 1, root - a))


def _general_optimum(z: Array, delta_over_r: Array, shape: Numbers, elasticity: Numbers) -> Array:
    def golden_rule(
        log_P: Array, log_least: Array, delta_over_r: Array, m: Array, b: Array
    ) -> Array:
        depletion = np.exp(log_P)
        margin = -np.expm1(b * (log_least - log_P))  # the share of the price that is rent
        saving = 1 + (b - 1) * (1 - margin)
        return crowding(depletion, m) * saving - margin * (depletion**m + delta_over_r)

    interior = (z > 0) & (z < 1)
    log_least = np.log(np.where(interior, z, 0.5)) / elasticity
    costly = np.exp(
        find_root(golden_rule, log_least, 0.0, log_least, delta_over_r, shape, elasticity)
    )
    return np.where(interior, costly, depletion_at((1 + delta_over_r) / (1 + shape), shape))


def hold(
    stock: Numbers,
    r: Numbers,
    K: Numbers,
    q: Numbers,
    price: Numbers,
    cost: Numbers,
    shape: Numbers = SCHAEFER,
) -> SteadyState:
    """The harvest, effort and rent that keep a stock where it is. Nobody fishes an empty sea.

    Here and below, `q` is the catchability at that stock.
    """
    rate = np.where(np.greater(stock, 0), r * crowding(stock / K, shape), 0)
    harvest, effort = rate * stock, rate / q
    return SteadyState(np.asarray(stock), harvest, effort, price * harvest - cost * effort)


def shadow_price(stock: Numbers, q: Numbers, price: Numbers, cost: Numbers) -> Array:
    """Value of one more unit of fish left in the sea: p - c / (qX)."""
    return price - cost / (q * np.where(np.greater(stock, 0), stock, np.inf))


def marginal_stock_effect(
    state: SteadyState,
    q: Numbers,
    price: Numbers,
    cost: Numbers,
    elasticity: Numbers = PROPORTIONAL,
) -> Array:
    """The return from cheaper fishing on a larger stock: β c F(X) / (X (pqX - c)).

    It is 0 where fishing is free or nobody fishes, and undefined where fishing earns no rent.
    """
    margin = price * q * state.stock - cost
    saving = elasticity * cost * q * state.effort
    earns = margin > 1e-12 * cost
    return np.divide(saving, margin, out=np.where(saving > 0, np.nan, 0.0), where=earns)
