"""A proposal for the states given the parameters and the anchor's level, for many draws at once.

Linearised, the dynamics are ln P_t = offset_t + slope_t ln P_t-1 + shock. One pass back over the
years then sums up, as a normal curve, what the later indices say of each year's stock: the
Laplace approximation. A path is drawn forwards under the true dynamics, steered by those curves.
Weights or accept-reject steps remove what error is left.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bionomic.fits.state_space.model import FLOOR, Model, StockDynamics, expected_depletion
from bionomic.numerics.arrays import Array
from bionomic.stock.growth import crowding

_LOWEST, _HIGHEST = -8.0, 2.5  # ln P at which the dynamics may be linearised
_LONGEST_STEP = 1.0


class Laplace(NamedTuple):
    """The other levels' distribution, and each year's given those and the year before."""

    centre: Array
    spread: Array
    prior_weight: Array  # weight of what the dynamics expect
    level_weight: Array  # weight of each level, by year and index
    level_root: Array  # Cholesky factor of the levels' precision
    level_centre: Array  # their mean, times the transpose of that factor
    log_volume: Array  # ln of the Jacobian of `states`

    def states(self, model: Model, dynamics: StockDynamics, noise: Array) -> Array:
        """The free states that standard normal noise stands for."""

        def expect(year: int, state: Array) -> Array:
            depletion = expected_depletion(np.exp(state), model.catch[year], dynamics)
            return np.log(np.maximum(depletion, FLOOR))

        return self.forwards(noise, expect)

    def forwards(self, noise: Array, expect: Callable[[int, Array], Array]) -> Array:
        """The states, given what to expect of ln P after a year and its ln P."""
        years = len(self.centre)
        states = np.empty((len(noise), self.centre.shape[1]))
        path, levels = states[:years], states[years:]
        levels[:] = self.level_centre + noise[years:]
        for i in reversed(range(len(levels))):
            levels[i] /= self.level_root[i, i]
            levels[:i] -= self.level_root[i, :i] * levels[i]
        path[:] = self.centre + self.spread * noise[:years]
        path -= np.einsum("tin,in->tn", self.level_weight, levels)
        for year in range(years - 1):
            path[year + 1] += self.prior_weight[year + 1] * expect(year, path[year])
        return states


def approximate(
    model: Model, dynamics: StockDynamics, level: Array, path: Array, steps: int
) -> Laplace:
    """The approximation after some Gauss-Newton steps from a guess at the path of ln P."""
    path = np.clip(path, _LOWEST, _HIGHEST)
    expected = path[1:]
    for _ in range(steps - 1):
        offset, slope = _linearise(model, dynamics, path, expected)
        mode = _mode(model, _factor(model, dynamics, level, path, offset, slope), offset, slope)
        expected = _towards(expected, offset + slope * mode[:-1])
        path = _towards(path, mode)
    return _factor(model, dynamics, level, path, *_linearise(model, dynamics, path, expected))


def _mode(model: Model, laplace: Laplace, offset: Array, slope: Array) -> Array:
    still = np.zeros((model.free_states, 1))
    return laplace.forwards(still, lambda year, x: offset[year] + slope[year] * x)[: model.years]


def _towards(old: Array, new: Array) -> Array:
    return np.clip(old + np.clip(new - old, -_LONGEST_STEP, _LONGEST_STEP), _LOWEST, _HIGHEST)


def _linearise(
    model: Model, dynamics: StockDynamics, path: Array, expected: Array
) -> tuple[Array, Array]:
    """Expands ln(P + F/K) = ln(e^expected + Y/K), which holds up where a guess can't bear Y."""
    r, K, _, _, shape = dynamics
    depletion, left = np.exp(path[:-1]), np.exp(expected)
    per_capita = crowding(depletion, shape)
    gain = np.maximum(1 + r * per_capita, 0.05)
    needed = left + model.catch[: len(left), None] / K
    leverage = needed / left
    slope = leverage * (1 - r * (1 - shape * per_capita) / gain)
    return expected + leverage * np.log(depletion * gain / needed) - slope * path[:-1], slope


def _factor(
    model: Model, dynamics: StockDynamics, level: Array, path: Array, offset: Array, slope: Array
) -> Laplace:
    """The indices from a year on add -precision x²/2 + (linear - border · levels) x at x = ln P."""
    shock, (values, weights) = dynamics.process_sd**2, model.evidence(dynamics, path)
    median, log_sd = model.priors.initial_depletion
    precision, weighted = weights.sum(axis=0), weights * values
    sides = np.empty((model.years, len(weights), shock.size))
    linear, border = sides[:, 0], sides[:, 1:]
    linear[:] = weighted.sum(axis=0) - weights[model.anchor] * level
    weights, weighted = (np.delete(rows, model.anchor, axis=0) for rows in (weights, weighted))
    border[:] = weights.swapaxes(0, 1)
    prior_weight = np.empty_like(precision)
    for year in range(model.years - 1, 0, -1):
        prior_weight[year] = 1 / (1 + shock * precision[year])
        carry = slope[year - 1] * prior_weight[year]
        carried = carry * precision[year]
        precision[year - 1] += carried * slope[year - 1]
        sides[year - 1] += carry * sides[year]
        linear[year - 1] -= carried * offset[year - 1]
    prior_weight[0] = 1 / (1 + log_sd**2 * precision[0])
    variance = shock * prior_weight
    variance[0] = log_sd**2 * prior_weight[0]
    centre, level_weight = linear * variance, border * variance[:, None]
    centre[0] += prior_weight[0] * np.log(median)
    drift = centre.copy()
    drift[1:] += prior_weight[1:] * offset
    root, level_centre = _factor_levels(
        weights.sum(axis=1),
        -np.einsum("tin,tjn->ijn", level_weight, border),
        weighted.sum(axis=1) - np.einsum("tin,tn->in", border, drift),
    )
    volume = np.log(variance).sum(axis=0) / 2 - np.log(np.diagonal(root)).sum(axis=1)
    return Laplace(
        centre, np.sqrt(variance), prior_weight, level_weight, root, level_centre, volume
    )


def _factor_levels(diagonal: Array, root: Array, centre: Array) -> tuple[Array, Array]:
    """Cholesky's method in place, since NumPy's rejects a whole batch for one bad draw."""
    for i in range(len(root)):
        root[i, i] = np.sqrt(root[i, i] + diagonal[i])
        centre[i] /= root[i, i]
        below = root[i + 1 :, i]
        below /= root[i, i]
        centre[i + 1 :] -= below * centre[i]
        root[i + 1 :, i + 1 :] -= below[:, None] * below
    return root, centre
