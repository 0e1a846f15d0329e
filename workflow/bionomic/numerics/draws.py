"""Summaries of equally weighted draws."""

import numpy as np

from bionomic.numerics.arrays import Array


def interval(draws: Array, axis: int = 0) -> tuple[Array, Array]:
    """The central 95% of draws. Order statistics, so that infinite draws give no NaN."""
    ordered = np.sort(draws, axis=axis)
    tail = int(0.025 * (ordered.shape[axis] - 1) + 0.5)
    lower, upper = np.moveaxis(ordered.take([tail, -1 - tail], axis=axis), axis, 0)
    return lower, upper


def paired_normals(shape: tuple[int, ...], rng: np.random.Generator) -> Array:
    """Standard normals that cancel in pairs along the last axis. Where neighbours are alike, a
    mean over them is far steadier than with independent ones."""
    half = rng.standard_normal((*shape[:-1], (shape[-1] + 1) // 2))
    return np.stack([half, -half], axis=-1).reshape(*shape[:-1], -1)[..., : shape[-1]]
