"""Surplus production with process and observation error (Meyer and Millar 1999). With P = X/K,

    ln P_t+1 ~ Normal(ln max(P_t + F(X_t)/K - Y_t/K, 0.001), process_sd²)
    ln U_it  ~ Normal(ln q_i K + ln P_t, observation_sd_i²)

with lognormal priors on the parameters and on P_1, and a flat one on each ln q_i. The `states`
are the ln P_t up to the last year with an index, followed by each index's level ln q_i K.
Draws run along the last axis of every array.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bionomic.numerics.arrays import Array, Numbers
from bionomic.stock.growth import crowding

FLOOR = 0.001
STEEPEST = 20.0  # the largest `shape`, where its prior is cut off


class Lognormal(NamedTuple):
    median: float
    log_sd: float


class Beliefs(NamedTuple):
    """The priors. A `shape` that is a number is known."""

    r: Lognormal
    K: Lognormal
    initial_depletion: Lognormal
    process_sd: Lognormal
    observation_sd: Lognormal
    shape: Lognormal | float


class Dynamics(NamedTuple):
    """The parameters, one value a draw. `observation_sd` has a row for each index."""

    r: Array
    K: Array
    process_sd: Array
    observation_sd: Array
    shape: Numbers


@dataclass(frozen=True)
class Model:
    """Catches, log indices (one row each, NaN in gaps, none empty) and priors."""

    catch: Array
    log_index: Array
    beliefs: Beliefs

    @cached_property
    def years(self) -> int:
        """The number of years up to the last index value."""
        return int(np.flatnonzero(np.isfinite(self.log_index).any(axis=0))[-1]) + 1

    @cached_property
    def seen(self) -> Array:
        """1 where an index has a value and 0 where not, by index and year."""
        return np.isfinite(self.log_index[:, : self.years]).astype(float)

    @cached_property
    def observed(self) -> Array:
        """The log indices, with 0 in gaps."""
        return np.nan_to_num(self.log_index[:, : self.years])

    @cached_property
    def anchor(self) -> int:
        """The index that starts first, which every shorter series therefore has too."""
        return int(self.seen.argmax(axis=1).argmin())

    @property
    def free_states(self) -> int:
        """The number of states other than the anchor's level."""
        return self.years + len(self.log_index) - 1

    @cached_property
    def priors(self) -> Array:
        """Median and log sd of r, K, process_sd, each observation_sd, and an unknown shape."""
        r, K, _, process_sd, observation_sd, shape = self.beliefs
        unknown = [shape] if isinstance(shape, Lognormal) else []
        return np.array([r, K, process_sd, *[observation_sd] * len(self.log_index), *unknown])

    def dynamics(self, scores: Array) -> Dynamics:
        """The parameters that lie `scores` prior standard deviations from their prior medians."""
        values = self.priors[:, :1] * np.exp(self.priors[:, 1:] * scores[: len(self.priors)])
        shape = self.beliefs.shape
        return Dynamics(
            r=values[0],
            K=values[1],
            process_sd=values[2],
            observation_sd=values[3 : 3 + len(self.log_index)],
            shape=values[-1] if isinstance(shape, Lognormal) else shape,
        )


def expected_depletion(depletion: Array, catch: Numbers, dynamics: Dynamics) -> Array:
    """Next year's P before its shock and before the floor."""
    return depletion * (1 + dynamics.r * crowding(depletion, dynamics.shape)) - catch / dynamics.K


def log_density(model: Model, dynamics: Dynamics, states: Array) -> Array:
    """ln p(states, indices | parameters), up to a constant."""
    path, levels = states[: model.years], states[model.years :]
    expected = expected_depletion(np.exp(path[:-1]), model.catch[: len(path) - 1, None], dynamics)
    shocks = path[1:] - np.log(np.maximum(expected, FLOOR))
    median, log_sd = model.beliefs.initial_depletion
    total = (
        _log_normal(shocks, dynamics.process_sd) - ((path[0] - np.log(median)) / log_sd) ** 2 / 2
    )
    for index, level, sd in zip(model.log_index, levels, dynamics.observation_sd, strict=True):
        years = np.flatnonzero(np.isfinite(index))
        total += _log_normal(path[years] + level - index[years, None], sd)
    # ASSUME the stock stayed off the floor while an index still measured it. Otherwise a stock
    # that is caught many times over each year, and rests on the floor, explains any level index.
    return np.where((expected > FLOOR).all(axis=0) & (dynamics.shape <= STEEPEST), total, -np.inf)


def _log_normal(errors: Array, sd: Array) -> Array:
    return -np.einsum("tn,tn->n", errors, errors) / (2 * sd**2) - len(errors) * np.log(sd)


def run_on(start: Array, catch: Array, dynamics: Dynamics, shocks: Array) -> Array:
    """ln P in the year after each catch, from ln P = `start`, given standard normal shocks."""
    path = np.empty(shocks.shape)
    for year, shock in enumerate(shocks):
        expected = expected_depletion(np.exp(start), catch[year], dynamics)
        path[year] = start = np.log(np.maximum(expected, FLOOR)) + dynamics.process_sd * shock
    return path
