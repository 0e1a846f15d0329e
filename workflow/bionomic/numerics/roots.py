"""A bracketed root-finder for whole arrays (Chandrupatla's method).

SciPy has one too, but it is slower and costly to import: see docs/benchmarks.md.
"""

from collections.abc import Callable

import numpy as np

from bionomic.numerics.arrays import Array, Numbers

_MAX_STEPS = 200


def find_root(
    function: Callable[..., Array],
    low: Numbers,
    high: Numbers,
    *arguments: Numbers,
    tolerance: float = 1e-13,
) -> Array:
    """Solve function(x, *arguments) = 0 between `low` and `high`, element by element.

    `tolerance` is relative to |x|. An element stops when it converges, so its answer does not
    depend on its neighbours. Raises where there is no sign change or no convergence.
    """
    wide = np.broadcast_arrays(*(np.asarray(x, dtype=float) for x in (low, high, *arguments)))
    a, b, *rest = (x.ravel() for x in wide)
    fa, fb = function(a, *rest), function(b, *rest)
    if not np.all(np.sign(fa) * np.sign(fb) <= 0):
        raise ArithmeticError("the root is not bracketed")
    roots = np.empty(a.size)
    active = np.arange(a.size)
    floor = np.abs(b - a) * 1e-30 + np.finfo(float).tiny
    step = np.full(a.size, 0.5)
    for _ in range(_MAX_STEPS):
        x = a + step * (b - a)
        fx = function(x, *rest)
        if np.isnan(fx).any():
            raise ArithmeticError("the function is undefined inside the bracket")
        kept_side = np.sign(fx) == np.sign(fa)
        c, fc = np.where(kept_side, a, b), np.where(kept_side, fa, fb)
        b, fb = np.where(kept_side, b, a), np.where(kept_side, fb, fa)
        a, fa = x, fx
        best = np.where(np.abs(fa) < np.abs(fb), a, b)
        with np.errstate(all="ignore"):
            least_step = (tolerance * np.abs(best) + floor) / np.abs(b - a)
            xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
            quadratic = fa / (fb - fa) * fc / (fb - fc)
            quadratic += (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
            step = np.where((phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi), quadratic, 0.5)
            step = np.clip(step, least_step, 1 - least_step)
        done = (least_step > 0.5) | (fa == 0) | (fb == 0)
        roots[active[done]] = best[done]
        if done.all():
            return roots.reshape(wide[0].shape)
        if done.any():
            going = np.flatnonzero(~done)
            active, a, b, fa, fb = active[going], a[going], b[going], fa[going], fb[going]
            step, floor, rest = step[going], floor[going], [x[going] for x in rest]
    raise ArithmeticError("the root-finder did not converge")
