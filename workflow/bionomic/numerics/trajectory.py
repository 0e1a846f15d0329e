"""Follows a differential equation with LSODA, which copes with stiffness, in bounded time."""

import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from bionomic.numerics.arrays import Array, Numbers

FOR_EVER = 1e12  # years


class Trajectory(NamedTuple):
    """States by time, dense enough to interpolate along straight lines."""

    time: Array
    states: Array  # a row for each time
    finished: bool  # if not, the solver failed or ran out of steps


def integrate(
    rates: Callable[[float, Array], Any],
    start: Array,
    remaining: Callable[[Array], float],
    *,
    tolerance: float,
    scale: Numbers = 1.0,
    most_steps: int,
    points_per_step: int,
    band: int | None = None,
) -> Trajectory:
    """Run from time 0 until `remaining(state)` falls to 0, or for ever.

    Errors are held to `tolerance` times a state's size plus its `scale`. `band` is how far along
    the state a rate can look, where many small systems are solved as one.
    """
    from scipy.integrate import LSODA
    from scipy.optimize import brentq

    solver = LSODA(
        rates, 0.0, start, FOR_EVER, rtol=tolerance, atol=tolerance * scale, lband=band, uband=band
    )
    shares = np.arange(1, points_per_step + 1) / points_per_step
    times, states, finished = [np.zeros(1)], [start[np.newaxis]], False
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", UserWarning)  # a failure is returned, not printed
        while not finished and len(times) <= most_steps:
            before = solver.t
            solver.step()
            if solver.status == "failed" or not np.isfinite(solver.y.sum()):
                break
            now, piece = solver.t, solver.dense_output()
            finished = solver.status == "finished"
            if remaining(solver.y) <= 0:
                finished = True
                if remaining(piece(before)) > 0 > remaining(piece(now)):
                    now = brentq(
                        lambda t, at=piece: remaining(at(t)),
                        before,
                        now,
                        xtol=1e-14 * now,
                        disp=False,
                    )
            times.append(before + (now - before) * shares)
            states.append(piece(times[-1]).T)
    return Trajectory(np.concatenate(times), np.concatenate(states), finished)


def arrival(time: Array, stock: Array, low: Numbers, high: Numbers) -> Array:
    """When each column of `stock` last came between `low` and `high`; NaN if it ends outside."""
    outside = (stock < low) | (stock > high)
    columns = np.arange(stock.shape[1])
    last = len(time) - 1 - outside[::-1].argmax(axis=0)
    after = np.minimum(last + 1, len(time) - 1)
    out, back = stock[last, columns], stock[after, columns]
    share = (out - np.clip(out, low, high)) / np.where(out == back, 1, out - back)
    crossed = np.where(outside[-1], np.nan, time[last] + share * (time[after] - time[last]))
    return np.where(outside.any(axis=0), crossed, 0)
