"""A costlier proposal, for the few posteriors that the plain one fits badly.

Its mixture has more components, it learns the mean of the noise, and it widens some of the noise,
for paths that the Laplace approximation thinks too unlikely.
"""

import numpy as np

from bionomic.fits.state_space.model import Model
from bionomic.fits.state_space.proposal import Proposal, Weighted, fitted, place
from bionomic.numerics.arrays import Array
from bionomic.numerics.importance import normalised, resample

_BATCH = 1500
_WIDE_SHARE, _WIDER = 0.35, 1.5
_CAPPED = 5  # so many of the largest weights are capped, so that none dominates the refit
_TRAINING_SIZE = 4000
_COMPONENTS, _STEPS = 8, 2


class AdaptiveProposal:
    """A proposal that learns from all that it has drawn."""

    def __init__(self, model: Model, proposal: Proposal, rng: np.random.Generator) -> None:
        self.model, self.proposal, self.rng = model, proposal._replace(steps=_STEPS), rng
        self.shift = np.zeros((model.free_states, 1))
        self._drawn: list[tuple[Array, ...]] = []  # scores, states, log weights and noise

    def draw(self) -> Weighted:
        model, rng, size = self.model, self.rng, self.model.free_states
        scores = self.proposal.mixture.sample(_BATCH, rng)
        wider = 1 + _WIDER / np.sqrt(size)
        spread = np.where(rng.random(_BATCH) < _WIDE_SHARE, wider, 1)
        noise = spread * rng.standard_normal((size, _BATCH))
        squares = np.einsum("tn,tn->n", noise, noise)
        noise += self.shift
        density = np.logaddexp(
            np.log(1 - _WIDE_SHARE) - squares / 2,
            np.log(_WIDE_SHARE) - squares / (2 * wider**2) - size * np.log(wider),
        )
        density += np.einsum("tn,tn->n", noise, noise) / 2
        states, target = place(model, self.proposal.laplace(model, scores), scores, noise)
        log_weights = target - self.proposal.mixture.log_density(scores) - density
        self._drawn.append((scores, states, log_weights, noise))
        return Weighted(scores, states, log_weights)

    def warm_up(self, rounds: int, batches: int) -> None:
        for _ in range(rounds):
            for _ in range(batches):
                self.draw()
            self.learn()

    def learn(self) -> None:
        scores, states, log_weights, noise = map(np.hstack, zip(*self._drawn, strict=True))
        ceiling = np.sort(log_weights)[-_CAPPED]
        if np.isfinite(ceiling):
            capped = np.minimum(log_weights, ceiling)
            weights = normalised(capped)
            self.shift = noise @ weights[:, None]
            kept, times = np.unique(resample(weights, _TRAINING_SIZE, self.rng), return_counts=True)
            path = states[: self.model.years, kept]
            found = fitted(scores[:, kept], path, times / _TRAINING_SIZE, self.rng, _COMPONENTS)
            self.proposal = found._replace(steps=_STEPS)
            # The training sample stands in for all that was drawn, so that the next costs no more.
            log_totals = np.log(times / _TRAINING_SIZE) + np.logaddexp.reduce(capped)
            self._drawn = [(scores[:, kept], states[:, kept], log_totals, noise[:, kept])]
