"""The peaks of many one-humped functions at once, where a call costs more than its width does."""

from collections.abc import Callable

import numpy as np

from bionomic.numerics.arrays import Array, Numbers

_POINTS = 11  # so a round narrows the range fivefold


def peak(function: Callable[[Array], Array], low: Numbers, high: Numbers, rounds: int) -> Array:
    """Where a function is greatest. It is given candidates along a new last axis."""
    low, high = (x[..., np.newaxis] for x in np.broadcast_arrays(low, high))
    for _ in range(rounds):
        tried = low + (high - low) * np.linspace(0, 1, _POINTS)
        best = np.argmax(function(tried), axis=-1, keepdims=True)
        low, middle, high = (
            np.take_along_axis(tried, np.clip(best + step, 0, _POINTS - 1), -1)
            for step in (-1, 0, 1)
        )
    return np.asarray(middle[..., 0])
