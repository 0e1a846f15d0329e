"""Where to look for the state-space posterior, learnt by adaptive importance sampling.

A draw is a pair: `scores`, the parameters in prior standard deviations, and `noise`, standard
normal values that the Laplace approximation turns into states. In those terms the posterior is
close to a smooth density of a few scores times a standard normal, however long the series.
One more score, the last, is the anchor's level. It raises or lowers the whole path, which is the
direction in which the states are furthest from normal.
"""

from typing import NamedTuple

import numpy as np

from bionomic.fits.state_space.laplace import Laplace, approximate
from bionomic.fits.state_space.model import Model, log_density
from bionomic.numerics.arrays import Array, Flags
from bionomic.numerics.importance import effective_size, normalised, tempering_power
from bionomic.numerics.mixture import Mixture, fit_mixture, moments

_MOST_ROUNDS = 25
_MOST_POLISHES = 6


class Proposal(NamedTuple):
    """A density of scores, and a guess at the path of ln P that is linear in them."""

    mixture: Mixture
    path: Array
    path_slopes: Array
    steps: int  # of Gauss-Newton, from that guess

    def laplace(self, model: Model, scores: Array) -> Laplace:
        guess = self.path[: model.years, None] + self.path_slopes[: model.years] @ scores
        return approximate(model, model.dynamics(scores), scores[-1], guess, self.steps)

    def for_indices(self, kept: Flags) -> "Proposal":
        """The proposal for a model with only some of the indices."""
        scores = np.delete(np.arange(self.path_slopes.shape[1]), 3 + np.flatnonzero(~kept))
        shares, centres, roots = self.mixture
        scales = roots[:, scores] @ roots[:, scores].mT
        mixture = Mixture(shares, centres[:, scores], np.asarray(np.linalg.cholesky(scales), float))
        return self._replace(mixture=mixture, path_slopes=self.path_slopes[:, scores])


class Weighted(NamedTuple):
    scores: Array
    states: Array
    log_weights: Array


def place(model: Model, laplace: Laplace, scores: Array, noise: Array) -> tuple[Array, Array]:
    """The states, and the ln posterior density of scores and noise over the noise's normal one."""
    dynamics = model.dynamics(scores)
    free = laplace.states(model, dynamics, noise)
    states = np.insert(free, model.years + model.anchor, scores[-1], axis=0)
    squares = np.einsum("tn,tn->n", noise, noise) - np.square(scores[:-1]).sum(axis=0)
    total = log_density(model, dynamics, states) + laplace.log_volume + squares / 2
    return states, np.where(np.isfinite(total), total, -np.inf)


def draw(
    model: Model, proposal: Proposal, count: int, rng: np.random.Generator, modes: bool = False
) -> Weighted:
    """Weighted draws. With `modes` the states carry no noise, and the weights are approximate."""
    scores = proposal.mixture.sample(count, rng)
    size = (model.free_states, count)
    noise = np.zeros(size) if modes else rng.standard_normal(size)
    states, target = place(model, proposal.laplace(model, scores), scores, noise)
    return Weighted(scores, states, target - proposal.mixture.log_density(scores))


def _from_priors(model: Model) -> Proposal:
    """The anchor starts at 1, so its level is about minus ln P in its first year."""
    dimensions, first = len(model.score_priors) + 1, np.log(model.priors.initial_depletion.median)
    centre = np.append(np.zeros(dimensions - 1), 0.3 - first)
    mixture = Mixture(np.ones(1), centre[None], np.eye(dimensions)[None])
    return Proposal(mixture, np.full(model.years, first), np.zeros((model.years, dimensions)), 5)


def search(model: Model, rng: np.random.Generator) -> Proposal | None:
    """From the priors to the posterior, in tempered steps. None if no draw bears the catches."""
    proposal, found = _from_priors(model), None
    for _ in range(_MOST_ROUNDS):
        sample = draw(model, proposal, _round_size(model), rng, modes=True)
        if not _enough_survive(sample):
            wider = proposal.mixture._replace(roots=1.5 * proposal.mixture.roots)
            proposal = proposal._replace(mixture=wider, steps=8)
            continue
        found = refit(model, sample, rng)
        if effective_size(sample.log_weights) > 0.2 * sample.log_weights.size:
            break
        proposal = found._replace(steps=2)
    return found


def polish(model: Model, proposal: Proposal, rng: np.random.Generator) -> Proposal:
    """Refits under the exact weights, until they are fairly even."""
    for attempt in range(_MOST_POLISHES):
        sample = draw(model, proposal, 2 * _round_size(model), rng)
        if not _enough_survive(sample):
            break
        proposal = refit(model, sample, rng)
        if effective_size(sample.log_weights) > 0.4 / (1 + attempt) * sample.log_weights.size:
            break
    return proposal


def _round_size(model: Model) -> int:
    return 500 + 125 * len(model.score_priors)


def _enough_survive(sample: Weighted) -> bool:
    return bool(np.isfinite(sample.log_weights).sum() >= 5 * len(sample.scores))


def refit(model: Model, sample: Weighted, rng: np.random.Generator) -> Proposal:
    """The proposal that fits weighted draws, their weights flattened if a few would rule."""
    possible = np.isfinite(sample.log_weights)
    scores, states, log_weights = (values[..., possible] for values in sample)
    weights = normalised(tempering_power(log_weights, 0.2) * log_weights)
    return fitted(scores, states[: model.years], weights, rng)


def fitted(
    scores: Array, path: Array, weights: Array, rng: np.random.Generator, parts: int = 4
) -> Proposal:
    mean, covariance = moments(scores, weights)
    joint = np.einsum("dn,tn->dt", (scores - mean[:, None]) * weights, path)
    slopes = np.linalg.solve(covariance, joint).T
    centre = np.einsum("tn,n->t", path, weights) - slopes @ mean
    return Proposal(fit_mixture(scores, weights, rng, parts), centre, slopes, 1)
