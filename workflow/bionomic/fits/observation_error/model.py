"""The observation-error model, for many fits at once.

X_t+1 = X_t + F(X_t) - Y_t, and ln U_t ~ Normal(ln q X_t, σ²), with a q and a σ for each index.
Without yearly CVs both have closed forms, which leaves
nll = Σ over indices of n/2 (ln 2π + 2 ln σ + 1).

A candidate is a column of ln r, ln MSY, ln(1 + m), and ln X_t/K for each year. Catch and MSY are
in units of the greatest catch, so that nothing depends on the user's. The last axis of every
array here runs over the candidates.
"""

from typing import NamedTuple

import numpy as np

from bionomic.numerics.arrays import Array, Flags, Integers, Numbers
from bionomic.stock.growth import crowding, growth, msy

RATE, YIELD, SHAPE, FIRST = range(4)
PATH = slice(FIRST, None)

# The range that is searched. Above r = 2 an unfished stock never settles at K.
R_RANGE = (0.005, 2.0)
MSY_RANGE = (1e-5, 100.0)
SHAPE_RANGE = (0.01, 10.0)
DEPLETION_RANGE = (0.01, 4.0)
LIMITS = np.log(np.array([R_RANGE, MSY_RANGE, np.add(1, SHAPE_RANGE), DEPLETION_RANGE]))

LEAST_SD = 1e-6  # keeps the likelihood of an exact fit finite
_SCORINGS = 10


class Structure(NamedTuple):
    """What is held fixed; None is estimated."""

    shape: float | None
    initial_depletion: float | None

    @property
    def free(self) -> list[int]:
        """The rows of a candidate that are estimated."""
        optional = {SHAPE: self.shape, FIRST: self.initial_depletion}
        return [RATE, YIELD, *(row for row, fixed in optional.items() if fixed is None)]

    def growth_parameters(self, candidates: Array) -> tuple[Array, Array, Numbers]:
        """r, K and m."""
        r = np.exp(candidates[RATE])
        shape = np.expm1(candidates[SHAPE]) if self.shape is None else self.shape
        return r, np.exp(candidates[YIELD]) / msy(r, 1.0, shape), shape


class Dataset(NamedTuple):
    """What is fitted. A last axis of length one serves every candidate."""

    catch: Array  # by year
    log_index: Array  # by index and year
    seen: Array  # likewise: 1 where there is a value to fit, else 0
    cv_variance: Array  # likewise: ln(1 + CV²)
    timing: Array  # by index; if any is not 0, the arrays end in a year with no index

    @classmethod
    def of(
        cls, catch: Array, indices: Array, cv_variance: Numbers = 0.0, timing: Numbers = 0.0
    ) -> "Dataset":
        """From yearly catches, and indices (one a row) that are NaN where unknown."""
        more = ((0, 0), (0, int(np.any(timing))))
        variance = np.pad(np.broadcast_to(cv_variance, indices.shape), more)[..., np.newaxis]
        indices, catch = np.pad(indices, more, constant_values=np.nan), np.pad(catch, more[1])
        seen = np.isfinite(indices)[..., np.newaxis]
        log_index = np.log(np.where(seen, indices[..., np.newaxis], 1))
        timing = np.broadcast_to(timing, len(indices)).reshape(-1, 1, 1)
        return cls(
            (catch / catch.max())[:, np.newaxis], log_index, seen.astype(float), variance, timing
        )

    @property
    def is_plain(self) -> bool:
        return not (self.cv_variance.any() or self.timing.any())

    @property
    def typical_cv_variance(self) -> Array:
        return (self.cv_variance * self.seen).sum(axis=1) / np.maximum(self.seen.sum(axis=1), 1)

    def measured(self, path: Array) -> Array:
        """A log stock, or its slopes, as each index sees it. Years run along the last axis but
        one."""
        steps = np.diff(path, axis=-2, append=path[..., -1:, :])
        return np.expand_dims(path, -3) + self.timing * np.expand_dims(steps, -3)

    def take(self, columns: Integers) -> "Dataset":
        return Dataset(*(x if x.shape[-1] == 1 else x.take(columns, axis=-1) for x in self))


class IndexFit(NamedTuple):
    """How each index departs from the stock."""

    residuals: Array  # by index and year; 0 where unseen
    values: Array  # how many
    variance: Array  # of a typical year's, its CV included
    levels: Array  # ln qK
    precision: Array  # by index and year, or by index alone if every year's is the same
    nll: Array


def fit_indices(log_depletion: Array, data: Dataset) -> IndexFit:
    """Residuals and σ² at the best q."""
    # ASSUME each index is proportional to the stock, and that its errors are lognormal,
    # independent, and of one size throughout but for its CVs.
    count = data.seen.sum(axis=1)
    divisor = np.maximum(count, 1)
    measured = data.measured(log_depletion) if data.timing.any() else log_depletion
    ratios = (data.log_index - measured) * data.seen
    levels = ratios.sum(axis=1) / divisor
    residuals = ratios - levels[:, np.newaxis] * data.seen
    variance = np.einsum("itb,itb->ib", residuals, residuals) / divisor + LEAST_SD**2
    if data.cv_variance.any():
        return _weighted(ratios, variance, data)
    nll = np.sum(count / 2 * (np.log(2 * np.pi * variance) + 1), axis=0)
    return IndexFit(residuals, count, variance, levels, 1 / variance[:, np.newaxis], nll)


def _weighted(ratios: Array, own: Array, data: Dataset) -> IndexFit:
    """With CVs there is no closed form for σ², so it is found by Fisher's scoring."""
    count = data.seen.sum(axis=1)
    for _ in range(_SCORINGS):
        precision = data.seen / (own[:, np.newaxis] + data.cv_variance)
        levels = (precision * ratios).sum(axis=1) / np.maximum(precision.sum(axis=1), 1e-300)
        residuals = ratios - levels[:, np.newaxis] * data.seen
        weights, variance = precision**2, own
        excess = (weights * (residuals**2 - data.cv_variance)).sum(axis=1)
        own = np.maximum(excess / np.maximum(weights.sum(axis=1), 1e-300), LEAST_SD**2)
    spread = np.log(2 * np.pi * (variance[:, np.newaxis] + data.cv_variance))
    nll = (precision * residuals**2 + data.seen * spread).sum(axis=(0, 1)) / 2
    return IndexFit(residuals, count, variance + data.typical_cv_variance, levels, precision, nll)


def simulate(first: Numbers, r: Array, K: Array, shape: Numbers, catch: Array) -> Array:
    """X/K at the start of each year; NaN from the year in which the stock is gone."""
    # ASSUME catches are known exactly, and that growth follows its curve without error.
    path = np.empty((len(catch), *np.broadcast(first, r, K, shape, catch[0]).shape))
    path[0] = first
    for year, now in enumerate(path[:-1]):
        following = now + growth(now, r, 1.0, shape) - catch[year] / K
        path[year + 1] = np.where(following > 0, following, np.nan)
    return path


def linearise(candidates: Array, catch: Array, model: Structure) -> Array:
    """How candidates move with each free parameter, and what would mend their paths.

    The result is by direction, row and candidate. Its last direction is the Newton step that
    makes a path obey the stock equation at fixed parameters.
    """
    r, K, shape = model.growth_parameters(candidates)
    path = np.exp(candidates[PATH])
    now, following = path[:-1], path[1:]
    per_capita = crowding(now, shape)
    kept, taken = now / following, catch[:-1] / K / following
    surplus = r * per_capita * kept
    carried = (1 - r) * kept + (1 + shape) * surplus

    moves = np.zeros((len(candidates), len(model.free) + 1, candidates.shape[1]))
    moves[model.free, range(len(model.free))] = 1
    pushes = moves[FIRST + 1 :]
    pushes[:, RATE] = surplus - taken
    pushes[:, YIELD] = taken
    pushes[:, -1] = kept + pushes[:, RATE] - 1
    if model.shape is None:
        per_capita_slope = -((1 - shape * per_capita) * candidates[FIRST:-1] + per_capita) / shape
        capacity_slope = (1 - np.log1p(shape) / shape) / shape
        pushes[:, SHAPE] = (1 + shape) * (r * kept * per_capita_slope + taken * capacity_slope)
    for before, after, share in zip(moves[FIRST:], pushes, carried, strict=False):
        after += share * before
    return np.ascontiguousarray(moves.swapaxes(0, 1))


def at_limit(candidates: Array, model: Structure) -> Flags:
    """Whether each parameter is at its limit: by row, end (lower, upper) and candidate."""
    reached = np.abs(candidates[: FIRST + 1, np.newaxis] - LIMITS[..., np.newaxis]) < 1e-6
    return reached & np.isin(range(FIRST + 1), model.free)[:, np.newaxis, np.newaxis]


def starts(data: Dataset, model: Structure) -> Array:
    """Where to search from, by row, start and data set. One that can't take the catch is NaN.

    For each r, shape and first stock of a coarse grid, MSY is scanned upwards from the least
    that keeps the stock alive, since good fits to a depleted stock lie a hair above that.
    """
    shapes = [0.1, 1.0, 4.0] if model.shape is None else [model.shape]
    firsts = [0.015, 0.06, 0.2, 0.5, 1.0, 1.8]
    firsts = firsts if model.initial_depletion is None else [model.initial_depletion]
    rates = [0.008, 0.025, 0.06, 0.11, 0.18, 0.27, 0.4, 0.6, 0.85, 1.15, 1.45, 1.75, R_RANGE[1]]
    r, m, first = (x.reshape(-1, 1) for x in np.meshgrid(rates, shapes, firsts))
    shape = m if model.shape is None else model.shape
    per_capacity = msy(r, 1.0, shape)

    def paths(log_msy: Array) -> Array:
        return simulate(first, r, np.exp(log_msy) / per_capacity, shape, data.catch)

    sets = max(x.shape[-1] for x in data)
    low, high = (np.full((r.size, sets), end) for end in LIMITS[YIELD])
    for _ in range(36):
        middle = (low + high) / 2
        alive = np.isfinite(paths(middle)[-1])
        low, high = np.where(alive, low, middle), np.where(alive, middle, high)

    tiled = data.take(np.tile(np.arange(sets), r.size))
    best, least = high, np.full(high.shape, np.inf)
    for margin in (*np.geomspace(1e-8, 0.003, 9), *np.geomspace(0.01, 8, 13)):
        log_msy = np.minimum(high + margin, LIMITS[YIELD, 1])
        log_paths = np.log(paths(log_msy)).reshape(-1, high.size)
        nll = fit_indices(log_paths, tiled).nll.reshape(high.shape)
        best, least = np.where(nll < least, log_msy, best), np.fmin(nll, least)
    parameters = np.broadcast_arrays(np.log(r), best, np.log1p(m))
    return np.concatenate([parameters, np.log(paths(best))])
