"""Harvest: Y = q E K (X/K)^β, β being `elasticity`. At β = 1 that is Y = qEX.

Schooling fish have β near 0: their catch rate holds up while the stock falls (hyperstability).
"""

import numpy as np

from bionomic.numerics.arrays import Array, Numbers

PROPORTIONAL = 1.0
_TINY = np.finfo(float).tiny
_WIDEST = 300.0  # on the log scale, so that a vanishing stock overflows nothing


def is_proportional(elasticity: Numbers) -> bool:
    return bool(np.all(np.equal(elasticity, PROPORTIONAL)))


def catchability(stock: Numbers, K: Numbers, q: Numbers, elasticity: Numbers) -> Numbers:
    """The share of this stock that a unit of effort takes: q (X/K)^(β - 1)."""
    if is_proportional(elasticity):
        return q
    log_ratio = (elasticity - 1) * np.log(np.maximum(stock / K, _TINY))
    return q * np.exp(np.clip(log_ratio, -_WIDEST, _WIDEST))


def stock_at_rate(rate: Numbers, K: Numbers, q: Numbers, elasticity: Numbers) -> Array:
    """The stock that gives a catch per unit effort."""
    if is_proportional(elasticity):
        return np.asarray(rate / q)
    with np.errstate(divide="ignore"):
        return K * np.exp(np.minimum(np.log(rate / (q * K)) / elasticity, _WIDEST))
