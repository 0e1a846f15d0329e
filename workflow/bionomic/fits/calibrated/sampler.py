"""The parameters' posterior, by adaptive importance sampling on the filter's likelihood."""

from collections import deque
from typing import NamedTuple

import numpy as np

from bionomic.fits.calibrated.model import STOCK, Observations, run
from bionomic.fits.calibrated.priors import SHARED, JointPrior
from bionomic.numerics.arrays import Array, Integers
from bionomic.numerics.importance import effective_size, normalised, resample, tempering_power
from bionomic.numerics.mixture import Mixture, fit_mixture

_ROUND = 2000
_MOST_DRAWS, _MOST_EACH = 50_000, 8  # or that many for each effective draw that is wanted
_WALK_AFTER = (7, 14, 24)  # rounds, if the sample is still poor
_WALKERS, _STEPS = 400, 60


class Sample(NamedTuple):
    scores: Array
    log_weights: Array
    log_likelihood: Array
    log_status: Array  # the filter's, in the last year

    def take(self, draws: Integers) -> "Sample":
        return Sample(*(x[..., draws] for x in self))


def filtered(data: Observations, prior: JointPrior, scores: Array) -> tuple[Array, Array]:
    """The log likelihood, and the last year's ln of the stock over the MSY stock."""
    with np.errstate(all="ignore"):  # far-fetched draws overflow, and get no weight
        (last,) = deque(run(data, prior.dynamics(scores)), maxlen=1)
    possible = np.isfinite(last.log_likelihood + last.mean[STOCK])
    return np.where(possible, last.log_likelihood, -np.inf), np.where(possible, last.mean[STOCK], 0)


def sample(
    data: Observations, prior: JointPrior, wanted: int, rng: np.random.Generator, most: int = 0
) -> Sample:
    """Weighted draws, worth `wanted` independent ones unless the work allowed runs out.

    Every draw is weighed against all the proposals together (Cornuet and others 2012), so one that
    an early proposal found by luck loses its great weight once a later one covers that ground.
    `most`, if given, limits their number.
    """
    size = SHARED + len(data.log_index)
    proposals = [Mixture(np.ones(1), np.zeros((1, size)), np.eye(size)[np.newaxis])]
    scores, found, density = np.empty((size, 0)), np.empty((2, 0)), np.empty(0)
    while True:
        new = proposals[-1].sample(_ROUND, rng)
        density = np.append(
            np.logaddexp(density, proposals[-1].log_density(scores)),
            np.logaddexp.reduce([proposal.log_density(new) for proposal in proposals]),
        )
        scores = np.hstack([scores, new])
        likelihood, status = found = np.hstack([found, filtered(data, prior, new)])
        weights = likelihood - np.square(scores).sum(axis=0) / 2 - density
        spent = likelihood.size >= max(_MOST_DRAWS, _MOST_EACH * wanted) * size / (SHARED + 1)
        if (
            spent
            or len(proposals) == most
            or effective_size(weights) >= wanted
            or np.isfinite(weights).sum() < 5 * size
        ):
            return Sample(scores, weights, likelihood, status)
        power = tempering_power(
            weights, min(0.15 * _ROUND / weights.size * len(proposals) ** 0.3, 1)
        )
        if len(proposals) in _WALK_AFTER and effective_size(weights) < 15 * len(proposals):
            start = scores[:, resample(normalised(power * weights), _WALKERS, rng)]
            walked = _walk(data, prior, start, rng)
            proposals.append(
                fit_mixture(walked, np.full(walked.shape[1], 1 / walked.shape[1]), rng)
            )
            continue
        picked = resample(normalised(power * weights), _ROUND, rng)
        kept, counts = np.unique(picked, return_counts=True)
        proposals.append(fit_mixture(scores[:, kept], counts / _ROUND, rng))


def _walk(data: Observations, prior: JointPrior, scores: Array, rng: np.random.Generator) -> Array:
    """Later steps of Metropolis chains, which follow a narrow ridge faster than weights do.

    Each move is a share of the gap between two other chains (ter Braak 2006).
    """

    def height(at: Array) -> Array:
        return filtered(data, prior, at)[0] - np.square(at).sum(axis=0) / 2

    now, kept = height(scores), []
    for step in range(_STEPS):
        one, other = (scores[:, rng.permutation(_WALKERS)] for _ in range(2))
        tried = scores + rng.uniform(0.1, 0.7, _WALKERS) * (one - other)
        then = height(tried)
        moves = then > now - rng.exponential(size=_WALKERS)
        scores, now = np.where(moves, tried, scores), np.where(moves, then, now)
        if step >= _STEPS / 2 and step % 6 == 5:
            kept.append(scores)
    return np.hstack(kept)
