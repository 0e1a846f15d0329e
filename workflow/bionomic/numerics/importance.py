"""Importance weights, and how far to trust them. Draws run along the last axis."""

import numpy as np

from bionomic.numerics.arrays import Array, Integers


def normalised(log_weights: Array) -> Array:
    """Weights that add up to 1. At least one must be above zero."""
    weights = np.exp(log_weights - log_weights.max())
    return weights / weights.sum()


def effective_size(log_weights: Array) -> float:
    """Kish's effective number of draws, (Σw)² / Σw²."""
    if not np.isfinite(log_weights).any():
        return 0.0
    return float(1 / np.square(normalised(log_weights)).sum())


def tempering_power(log_weights: Array, share: float, most: float = 1.0) -> float:
    """The highest power of the weights that leaves a share of the possible draws effective."""
    possible = log_weights[np.isfinite(log_weights)]
    wanted = share * possible.size
    if effective_size(most * possible) >= wanted:
        return most
    low, high = -40.0, 0.0
    for _ in range(12):
        middle = (low + high) / 2
        enough = effective_size(most * np.exp(middle) * possible) >= wanted
        low, high = (middle, high) if enough else (low, middle)
    return most * float(np.exp(low))


def trimmed(log_weights: Array) -> tuple[Array, float]:
    """Weights capped at √n times their mean (Ionides 2008), and the share that this cuts off."""
    if not np.isfinite(log_weights).any():
        return log_weights, 1.0
    weights = np.minimum(normalised(log_weights), log_weights.size**-0.5)
    with np.errstate(divide="ignore"):
        return np.log(weights), max(1 - float(weights.sum()), 0.0)


def resample(weights: Array, count: int, rng: np.random.Generator) -> Integers:
    """Which draws make up an equally weighted sample, by systematic resampling."""
    edges = np.cumsum(weights)
    return np.searchsorted(edges, (np.arange(count) + 1 - rng.random()) / count * edges[-1])


def pareto_k(log_weights: Array) -> float:
    """The shape of the weights' upper tail. Above 0.7, their averages can't be trusted.

    The tail is chosen as by Vehtari et al. (2024), and fitted as by Zhang and Stephens (2009).
    """
    count = int(min(log_weights.size / 5, 3 * np.sqrt(log_weights.size)))
    largest = np.sort(normalised(log_weights))[-count - 1 :]
    excess = largest[1:] - largest[0]
    quartile = excess[int(count / 4 + 0.5) - 1]
    if quartile <= 1e-100:  # either equal weights, or a handful that hold everything
        return 0.0 if excess[-1] == 0 else np.inf
    points = 30 + int(np.sqrt(count))
    rates = 1 / excess[-1] + (1 - np.sqrt(points / (np.arange(points) + 0.5))) / (3 * quartile)
    shapes = np.log1p(-rates[:, None] * excess).mean(axis=1)
    rate = (rates * normalised(count * (np.log(-rates / shapes) - shapes - 1))).sum()
    return float(np.log1p(-rate * excess).mean())


def chain_effective_size(values: Array) -> Array:
    """Effective draws in many Markov chains, from how much their means differ.

    The last two axes are step and chain. Chains that never move count as one draw each.
    """
    steps, chains = values.shape[-2:]
    between = values.mean(axis=-2).var(axis=-1, ddof=1)
    total = values.var(axis=(-2, -1))
    varies = between > 0
    return np.where(varies, chains * np.minimum(total / np.where(varies, between, 1), steps), 1)


def largest_gap(first: Array, second: Array) -> float:
    """How far two samples disagree: the largest gap between their distribution functions."""
    gaps = []
    for a, b in zip(np.sort(first), np.sort(second), strict=True):
        points = np.concatenate([a[:: 1 + a.size // 200], b[:: 1 + b.size // 200]])
        shares = np.searchsorted(a, points) / a.size - np.searchsorted(b, points) / b.size
        gaps.append(np.abs(shares).max())
    return float(max(gaps))
