"""A marine reserve as insurance against collapse (Li 2014).

With a share u of the grounds open, Y = q u E X, and the stock collapses at the rate h = uλ. The
fleet takes the greatest sustainable rent Π, whose expected present value is V = Π / (δ + h).

Two ratios carry the economics. θ = c / (pqK) is the open share at which fishing stops paying, and
z = θ / u is the depletion at which it breaks even. Functions take u, and not the reserve's size
1 - u, which would round a small open share away.
"""

from typing import NamedTuple

import numpy as np

from bionomic.analyses.paths.approach import Bioeconomics
from bionomic.numerics.arrays import Array, Flags, Numbers
from bionomic.stock.growth import SCHAEFER, crowding, depletion_at, stock_msy

_NEWTON_STEPS = 7  # enough for full precision at any shape up to 20


class Fishing(NamedTuple):
    """The yearly outcome on the open grounds, until the stock collapses."""

    rent: Array
    harvest: Array
    effort: Array
    stock: Array
    low_stock: Array


def least_open_share(fishery: Bioeconomics) -> Array:
    """θ: one less the feasibility limit. It is 1 where fishing never pays."""
    revenue = np.asarray(fishery.price * fishery.q * fishery.K)
    pays = (revenue > fishery.cost) & np.greater(fishery.r, 0)
    return np.where(pays, fishery.cost / np.where(pays, revenue, 1), 1)


def best_open_share(fishery: Bioeconomics, discount_rate: Numbers, collapse_rate: Numbers) -> Array:
    """The u with the greatest V, or the largest of several. It is 0 only where fishing is free.

    With y = z/P, the share of revenue that goes on cost, V peaks where δPy² = λθ(1 - 2y). For
    Schaefer growth that is Li's u = (3λθ + sqrt(9λ²θ² + 8θδλ)) / (2λ).
    """
    theta, shape = least_open_share(fishery), fishery.shape
    insures = np.greater(collapse_rate, 0) & (theta < 1)
    discount_over_risk = discount_rate / np.where(insures, collapse_rate, 1)
    if _is_schaefer(shape):
        share = (3 * theta + np.sqrt(theta) * np.sqrt(9 * theta + 8 * discount_over_risk)) / 2
    else:
        root = np.sqrt(theta)
        depletion = stock_msy(1.0, shape)
        # Solving for y at a fixed P, and then for P, shrinks the error at least fivefold a round.
        for _ in range(22):
            spread = np.maximum(root + np.sqrt(theta + discount_over_risk * depletion), 1e-300)
            depletion = _depletion(root / spread, shape)
        share = root * spread / depletion
    return np.where(insures, np.minimum(share, 1), 1)


def fish(fishery: Bioeconomics, open_share: Numbers, vanishing: bool | Flags = False) -> Fishing:
    """The steady state with the greatest rent. Past the limit nobody fishes.

    Where `vanishing`, an open share of 0 stands for the limit of ever smaller ones: a fleet that
    costs nothing still takes MSY, with endless effort.
    """
    # ASSUME fish mix evenly across the boundary, and a sole owner sets effort for the most rent.
    K, shape = fishery.K, fishery.shape
    theta = least_open_share(fishery)
    # The margin keeps a size typed at the limit from leaving a trace of fishing.
    fished = (open_share > theta * (1 + 1e-12)) | (vanishing & (theta == 0))
    share = np.where(np.greater(open_share, 0), open_share, 1)
    z = np.where(fished, theta / share, 1)
    depletion = _mey_depletion(z, shape)
    rate = fishery.r * crowding(depletion, shape)
    return Fishing(
        rent=fishery.price * K * rate * (depletion - z),
        harvest=K * rate * depletion,
        effort=np.where(fished & np.equal(open_share, 0), np.inf, rate / (fishery.q * share)),
        stock=K * depletion,
        low_stock=K * _low_depletion(depletion, shape),
    )


def _is_schaefer(shape: Numbers) -> bool:
    return bool(np.all(np.equal(shape, SCHAEFER)))


def _depletion(cost_share: Array, shape: Numbers) -> Array:
    """The P at which rent peaks when cost takes a share y of revenue: (1 + m(1 - y))^(-1/m)."""
    return depletion_at(1 - cost_share, -shape)


def _mey_depletion(z: Array, shape: Numbers) -> Array:
    """The P that maximises (P - z) F(P) / P: the MEY stock.

    `optimal_stock` gives the same, but its bracketed search is too slow for sizes times draws.
    """
    if _is_schaefer(shape):
        return (1 + z) / 2
    # y P(y) is convex, so Newton's steps fall to its root from this start above it.
    y = np.minimum(z / stock_msy(1.0, shape), 1)
    for _ in range(_NEWTON_STEPS):
        y = y - (y - z / _depletion(y, shape)) / (1 + y / (1 + shape * (1 - y)))
    return np.clip(_depletion(y, shape), z, 1)


def _low_depletion(depletion: Array, shape: Numbers) -> Array:
    """The P below the MSY stock that grows as much as a given P above it."""
    if _is_schaefer(shape):
        return 1 - depletion
    fished = depletion < 1
    high = np.where(fished, depletion, 0.99)
    log_growth = np.log(high * crowding(high, shape))
    peak = np.log(stock_msy(1.0, shape))
    # The mirror image is exact beside the peak, where the slope is too flat for Newton's steps.
    # Elsewhere they converge, because ln F is concave in ln P.
    low = 2 * peak - np.log(high)
    flat = peak - low < 1e-6
    for _ in range(_NEWTON_STEPS):
        per_head = crowding(np.exp(low), shape)
        slope = np.where(flat, np.inf, 1 + shape - 1 / per_head)
        low = low - (low + np.log(per_head) - log_growth) / slope
    return np.where(fished, np.exp(low), 0)
