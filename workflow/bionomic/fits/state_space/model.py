"""Surplus production with process and observation error (Meyer and Millar 1999). With P = X/K,

    ln P_t+1 ~ Normal(ln max(P_t + F(X_t)/K - Y_t/K, 0.001), process_sd²)
    ln U_it  ~ Normal(ln q_i K + (1 - τ_i) ln P_t + τ_i ln P_t+1,
                      observation_sd_i² + ln(1 + CV_it²))

with lognormal priors on the parameters and on P_1, and a flat one on each ln q_i. The `states`
are the ln P_t up to the last year with an index, followed by each index's level ln q_i K.
Draws run along the last axis of every array.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bionomic.fits.checks import at_timing
from bionomic.fits.priors import STEEPEST, Lognormal
from bionomic.numerics.arrays import Array, Numbers
from bionomic.stock.growth import crowding

FLOOR = 0.001


class JointPrior(NamedTuple):
    """The priors. A `shape` that is a number is known."""

    r: Lognormal
    K: Lognormal
    initial_depletion: Lognormal
    process_sd: Lognormal
    observation_sd: Lognormal
    shape: Lognormal | float


class StockDynamics(NamedTuple):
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
    priors: JointPrior
    timing: Array  # by index; if any is not 0, the arrays end in a year with no index
    cv_variance: Array | None = None  # as `log_index`

    @cached_property
    def years(self) -> int:
        """The number of years whose stock an index bears on."""
        index, year = np.nonzero(np.isfinite(self.log_index))
        return int((year + (self.timing[index] > 0)).max()) + 1

    def _at_nearest_year(self, values: Array) -> Array:
        """For the proposal, which takes an index to measure the start of the nearest year."""
        is_late = self.timing[:, None] > 0.5
        return np.where(is_late, np.roll(values, 1, axis=1), values)[:, : self.years]

    @cached_property
    def seen(self) -> Array:
        """1 where an index has a value and 0 where not, by index and nearest year."""
        return np.isfinite(self._at_nearest_year(self.log_index)).astype(float)

    @cached_property
    def observed(self) -> Array:
        """The log indices likewise, with 0 in gaps."""
        return np.nan_to_num(self._at_nearest_year(self.log_index))

    def evidence(self, dynamics: StockDynamics, path: Array) -> tuple[Array, Array]:
        """By index, nearest year and draw: what each value says of ln P, and its precision."""
        precision, values = dynamics.observation_sd[:, None] ** -2, self.observed[..., None]
        more: Numbers = 0.0
        if self.cv_variance is not None:
            more = self._at_nearest_year(self.cv_variance)[..., None]
        if self.timing.any():
            steps = np.diff(path, axis=0, prepend=path[:1], append=path[-1:])
            off = (self.timing - (self.timing > 0.5))[:, None, None]
            values = values - off * np.where(off < 0, steps[:-1], steps[1:])
            more = more + (off * dynamics.process_sd) ** 2
        return values, self.seen[..., None] * (precision / (1 + precision * more))

    @cached_property
    def anchor(self) -> int:
        """The index that starts first, which every shorter series therefore has too."""
        return int(self.seen.argmax(axis=1).argmin())

    @property
    def free_states(self) -> int:
        """The number of states other than the anchor's level."""
        return self.years + len(self.log_index) - 1

    @cached_property
    def score_priors(self) -> Array:
        """Median and log sd of r, K, process_sd, each observation_sd, and an unknown shape."""
        r, K, _, process_sd, observation_sd, shape = self.priors
        unknown = [shape] if isinstance(shape, Lognormal) else []
        return np.array([r, K, process_sd, *[observation_sd] * len(self.log_index), *unknown])

    def dynamics(self, scores: Array) -> StockDynamics:
        """The parameters that lie `scores` prior standard deviations from their prior medians."""
        median, log_sd = self.score_priors[:, :1], self.score_priors[:, 1:]
        values = median * np.exp(log_sd * scores[: len(median)])
        shape = self.priors.shape
        return StockDynamics(
            r=values[0],
            K=values[1],
            process_sd=values[2],
            observation_sd=values[3 : 3 + len(self.log_index)],
            shape=values[-1] if isinstance(shape, Lognormal) else shape,
        )


def expected_depletion(depletion: Array, catch: Numbers, dynamics: StockDynamics) -> Array:
    """Next year's P before its shock and before the floor."""
    return depletion * (1 + dynamics.r * crowding(depletion, dynamics.shape)) - catch / dynamics.K


def log_density(model: Model, dynamics: StockDynamics, states: Array) -> Array:
    """ln p(states, indices | parameters), up to a constant."""
    path, levels = states[: model.years], states[model.years :]
    expected = expected_depletion(np.exp(path[:-1]), model.catch[: len(path) - 1, None], dynamics)
    shocks = path[1:] - np.log(np.maximum(expected, FLOOR))
    median, log_sd = model.priors.initial_depletion
    total = (
        _log_normal(shocks, dynamics.process_sd) - ((path[0] - np.log(median)) / log_sd) ** 2 / 2
    )
    for row, (index, sd) in enumerate(zip(model.log_index, dynamics.observation_sd, strict=True)):
        years = np.flatnonzero(np.isfinite(index))
        errors = at_timing(path, model.timing[row])[years] + levels[row] - index[years, None]
        if model.cv_variance is None:
            total += _log_normal(errors, sd)
        else:
            variance = sd**2 + model.cv_variance[row, years, None]
            total -= (errors**2 / variance + np.log(variance)).sum(axis=0) / 2
    # ASSUME the stock stayed off the floor while an index still measured it. Otherwise a stock
    # that is caught many times over each year, and rests on the floor, explains any level index.
    return np.where((expected > FLOOR).all(axis=0) & (dynamics.shape <= STEEPEST), total, -np.inf)


def _log_normal(errors: Array, sd: Array) -> Array:
    return -np.einsum("tn,tn->n", errors, errors) / (2 * sd**2) - len(errors) * np.log(sd)


def project(start: Array, catch: Array, dynamics: StockDynamics, shocks: Array) -> Array:
    """ln P in the year after each catch, from ln P = `start`, given standard normal shocks."""
    path = np.empty(shocks.shape)
    for year, shock in enumerate(shocks):
        expected = expected_depletion(np.exp(start), catch[year], dynamics)
        path[year] = start = np.log(np.maximum(expected, FLOOR)) + dynamics.process_sd * shock
    return path
