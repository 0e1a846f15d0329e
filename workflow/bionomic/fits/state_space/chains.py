"""The sturdy route to the state-space posterior: tempering, then many Markov chains at once.

Particles pass from the proposal to the posterior by sequential Monte Carlo (Del Moral, Doucet
and Jasra 2006), and then each runs on as a Metropolis chain. The scores move with the noise held,
so that the states follow them. The noise moves by Crank-Nicolson steps (Cotter et al. 2013).
"""

import numpy as np

from bionomic.fits.state_space.laplace import Laplace
from bionomic.fits.state_space.model import Model
from bionomic.fits.state_space.proposal import Proposal, place
from bionomic.numerics.arrays import Array, Flags
from bionomic.numerics.importance import normalised, resample, tempering_power
from bionomic.numerics.mixture import fit_mixture

CHAINS = 200
_PARTICLES = 1000
_MOST_STAGES = 30
_NOISE_MOVES = 3


class Chains:
    """Particles that target the proposal at `power` 0, and the posterior at 1."""

    def __init__(self, model: Model, proposal: Proposal, rng: np.random.Generator) -> None:
        self.model, self.proposal, self.rng = model, proposal, rng
        self.power = 0.0
        self.scores = proposal.mixture.sample(_PARTICLES, rng)
        self.noise = rng.standard_normal((model.free_states, _PARTICLES))
        self.laplace = self.proposal.laplace(model, self.scores)
        self.states, self.target = place(model, self.laplace, self.scores, self.noise)

    def temper(self) -> bool:
        """Carries the particles to the posterior, and says whether they got there."""
        for _ in range(_MOST_STAGES):
            log_weights = self.target - self.proposal.mixture.log_density(self.scores)
            if not np.isfinite(log_weights).any():
                return False
            left = 1 - self.power
            step = tempering_power(log_weights, 0.5, left)
            self.power = 1.0 if step == left else self.power + step
            self._keep(normalised(step * log_weights), _PARTICLES)
            self.run(3)
            if self.power == 1:
                self._refit(self.scores)
                self._keep(np.ones(_PARTICLES), CHAINS)
                return True
        return False

    def warm_up(self, sweeps: int) -> None:
        """Lets the chains forget shared ancestors, and fits the proposal to where they go."""
        for _ in range(2):
            scores, _ = self.run(sweeps // 8, thin=4)
            self._refit(scores.reshape(len(scores), -1))

    def run(self, kept: int, thin: int = 1) -> tuple[Array, Array]:
        """Scores and states after every `thin` sweeps. The last two axes are step and chain."""
        scores, states = [], []
        for _ in range(kept):
            for _ in range(thin):
                self._move_scores()
                for _ in range(_NOISE_MOVES):
                    self._move_noise()
            scores.append(self.scores.copy())
            states.append(self.states.copy())
        return np.stack(scores, axis=1), np.stack(states, axis=1)

    def _refit(self, scores: Array) -> None:
        weights = np.full(scores.shape[1], 1 / scores.shape[1])
        self.proposal = self.proposal._replace(mixture=fit_mixture(scores, weights, self.rng))

    def _keep(self, weights: Array, count: int) -> None:
        kept = resample(weights, count, self.rng)
        self.laplace = Laplace(*(part.take(kept, axis=-1) for part in self.laplace))
        self.scores, self.noise, self.states, self.target = (
            values.take(kept, axis=-1)
            for values in (self.scores, self.noise, self.states, self.target)
        )

    def _move_scores(self) -> None:
        """Most chains try a fresh draw from the proposal, and the rest a step of random length."""
        mixture, rng, count = self.proposal.mixture, self.rng, self.target.size
        fresh = rng.random(count) < 0.6
        stride = np.exp(rng.uniform(-1.5, 0.5, count)) / np.sqrt(len(self.scores))
        walked = self.scores + stride * (mixture.roots[-1] @ rng.standard_normal(self.scores.shape))
        scores = np.where(fresh, mixture.sample(count, rng), walked)
        laplace = self.proposal.laplace(self.model, scores)
        states, target = place(self.model, laplace, scores, self.noise)
        likelier = mixture.log_density(scores) - mixture.log_density(self.scores)
        accepted = self._accept(target, states, (1 - self.power - fresh) * likelier)
        for old, new in zip((self.scores, *self.laplace), (scores, *laplace), strict=True):
            np.copyto(old, new, where=accepted)

    def _move_noise(self) -> None:
        """Each chain renews a random share of its noise over a random span of years."""
        rng, (size, count) = self.rng, self.noise.shape
        reach = size * np.exp(rng.uniform(-2, 0.5, count))
        inside = np.abs(np.arange(size)[:, None] - rng.uniform(0, size, count)) < reach
        share = np.minimum(np.exp(rng.uniform(-1.8, 0.4, count)), 1)
        renewed = np.sqrt(1 - share**2) * self.noise + share * rng.standard_normal((size, count))
        noise = np.where(inside, renewed, self.noise)
        states, target = place(self.model, self.laplace, self.scores, noise)
        np.copyto(self.noise, noise, where=self._accept(target, states, np.zeros(count)))

    def _accept(self, target: Array, states: Array, correction: Array) -> Flags:
        log_odds = self.power * (target - self.target) + correction
        accepted = -self.rng.standard_exponential(target.size) < log_odds
        np.copyto(self.target, target, where=accepted)
        np.copyto(self.states, states, where=accepted)
        return accepted
