"""A mixture of Student's t distributions, fitted to weighted draws: a proposal with long tails.

Draws are columns.
"""

from typing import NamedTuple

import numpy as np

from bionomic.numerics.arrays import Array
from bionomic.numerics.importance import resample

_DEGREES = 5
_WIDE_SHARE, _WIDE_SCALE = 0.1, 1.7


class Mixture(NamedTuple):
    shares: Array
    centres: Array
    roots: Array  # Cholesky factors of the scale matrices

    def sample(self, count: int, rng: np.random.Generator) -> Array:
        draws = rng.standard_normal((self.centres.shape[1], count))
        draws /= np.sqrt(rng.chisquare(_DEGREES, count) / _DEGREES)
        part = np.searchsorted(np.cumsum(self.shares[:-1]), rng.random(count))
        each = self.centres[:, :, None] + self.roots @ draws
        return np.ascontiguousarray(each[part, :, np.arange(count)].T)

    def log_density(self, draws: Array) -> Array:
        """Up to a constant that depends on the number of dimensions alone."""
        parts = self.log_parts(draws)
        top = parts.max(axis=0)
        return top + np.log(np.exp(parts - top).sum(axis=0))

    def log_parts(self, draws: Array) -> Array:
        """Each part's term of the density."""
        scores = np.linalg.inv(self.roots) @ (draws - self.centres[:, :, None])
        distance = np.einsum("pdn,pdn->pn", scores, scores)
        height = np.log(self.shares) - np.log(np.diagonal(self.roots, 0, 1, 2)).sum(axis=1)
        return height[:, None] - (_DEGREES + len(draws)) / 2 * np.log1p(distance / _DEGREES)


def moments(draws: Array, weights: Array) -> tuple[Array, Array]:
    """Mean and covariance under each row of weights. The covariance is kept positive definite."""
    weights = (weights / weights.sum(axis=-1, keepdims=True))[..., None, :]
    mean = (draws * weights).sum(axis=-1)
    centred = draws - mean[..., None]
    covariance = (centred * weights) @ centred.mT
    return mean, covariance + np.eye(len(draws)) * (1e-6 * covariance + 1e-12)


def fit_mixture(draws: Array, weights: Array, rng: np.random.Generator, most: int = 4) -> Mixture:
    """As many parts as the draws can bear, by expectation-maximisation, and one wide part."""
    size, dimensions = 1 / np.square(weights).sum(), len(draws)
    mean, covariance = moments(draws, weights)
    root = np.linalg.cholesky(covariance)
    count = int(np.clip(size // (20 * dimensions), 1, most))
    seeds = draws[:, resample(weights, count, rng)].T
    mixture = Mixture(np.full(count, 1 / count), seeds, np.array([root] * count))
    for _ in range(6 if count > 1 else 1):
        parts = mixture.log_parts(draws)
        owned = np.exp(parts - parts.max(axis=0)) + 1e-12
        owned *= weights / owned.sum(axis=0)
        shares = owned.sum(axis=1)
        centres, scales = moments(draws, owned)
        # A part with few draws leans on the covariance of them all.
        lean = (dimensions / (dimensions + shares * size))[:, None, None]
        roots = np.linalg.cholesky(0.9 * (1 - lean) * scales + lean * covariance)
        mixture = Mixture(shares, centres, roots)
    return Mixture(
        np.append((1 - _WIDE_SHARE) * mixture.shares, _WIDE_SHARE),
        np.vstack([mixture.centres, mean]),
        np.concatenate([mixture.roots, _WIDE_SCALE * root[None]]),
    )
