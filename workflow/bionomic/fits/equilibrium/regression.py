"""The steady-state regression of catch per unit effort U on effort E, and Fox's integral q.

In a steady state U^m = α - βE (ln U for Fox growth). See Adu-Asamoah and Conrad (1982).
"""

from typing import NamedTuple

import numpy as np

from bionomic.numerics.arrays import Array, Numbers
from bionomic.numerics.residuals import durbin_watson, r_squared
from bionomic.stock.growth import FOX


class Line(NamedTuple):
    """A least-squares line y = α - βE."""

    alpha: float
    beta: float
    covariance: Array
    residuals: Array
    r_squared: float
    durbin_watson: float

    @property
    def errors(self) -> Array:
        return np.sqrt(np.diag(self.covariance))


def linearised(cpue: Array, shape: float) -> Array:
    """Catch per unit effort on the scale where it falls in a straight line with effort."""
    return np.log(cpue) if shape == FOX else cpue**shape


def steady_cpue(effort: Numbers, line: Line, shape: float) -> Array:
    """The catch per unit effort at which an effort settles."""
    y = line.alpha - line.beta * effort
    return np.exp(y) if shape == FOX else np.maximum(y, 0) ** (1 / shape)


def regress(effort: Array, response: Array) -> Line:
    """Ordinary least squares. Effort must vary, over three years or more."""
    mean, spread = effort.mean(), effort - effort.mean()
    # A response that varies only by rounding has no slope.
    varies = np.ptp(response) > 1e-12 * np.abs(response).max()
    centred = response - response.mean() if varies else np.zeros_like(response)
    squares = spread @ spread
    beta = -(spread @ centred) / squares
    residuals = centred + beta * spread
    unexplained, total = residuals @ residuals, float(centred @ centred)
    design = np.array([[squares / effort.size + mean**2, mean], [mean, 1]]) / squares
    return Line(
        alpha=response.mean() + beta * mean,
        beta=beta,
        covariance=design * unexplained / (effort.size - 2),
        residuals=residuals,
        r_squared=r_squared(unexplained, total),
        durbin_watson=durbin_watson(residuals, unexplained),
    )


def chance_of_artefact(catch: Array, cpue: Array, shape: float, seed: int) -> float:
    """How often an index shuffled among the years falls as clearly with catch over itself.

    Where effort is catch over the index, the index is on both sides, and noise alone makes a slope.
    """
    shuffled = np.random.default_rng(seed).permuted(np.tile(cpue, (1999, 1)), axis=1)
    trials = np.vstack([cpue, shuffled])
    x, y = (v - v.mean(axis=1, keepdims=True) for v in (catch / trials, linearised(trials, shape)))
    scale = np.sqrt((x * x).sum(axis=1) * (y * y).sum(axis=1))
    correlation = (x * y).sum(axis=1) / np.maximum(scale, np.finfo(float).tiny)
    return float(np.mean(correlation <= correlation[0] + 1e-9))


def yearly_catchability(cpue: Array, effort: Array, line: Line, shape: float) -> Array:
    """Fox's q between each year and the next: NaN where either is missing or q is undefined."""
    alpha, beta = line.alpha, line.beta
    y = linearised(cpue, shape)
    resting = alpha - beta * (effort[:-1] + effort[1:]) / 2
    with np.errstate(divide="ignore", invalid="ignore"):
        if shape == FOX:
            q = beta * np.log(np.abs((resting - y[:-1]) / (resting - y[1:])))
        else:
            ratio = (resting / y[:-1] - 1) / (resting / y[1:] - 1)
            q = beta * np.log(np.abs(ratio)) / (shape * resting)
    return np.where(np.isfinite(q), q, np.nan)


def growth_parameters(line: Line, q: float, shape: float) -> tuple[float, float]:
    """The r and K that the line implies at a catchability."""
    K = float(steady_cpue(0.0, line, shape)) / q
    return q / line.beta * (1 if shape == FOX else shape * line.alpha), K


def log_errors(line: Line, shape: float) -> tuple[float, float]:
    """Standard errors of ln MSY and of ln effort at MSY, by the delta method."""
    if shape == FOX:
        slopes = np.array([[1, -1 / line.beta], [0, -1 / line.beta]])
    else:
        slopes = np.array([[1 + 1 / shape, -1], [1, -1]]) / [line.alpha, line.beta]
    msy, effort = np.sqrt(np.maximum(np.diag(slopes @ line.covariance @ slopes.T), 0))
    return float(msy), float(effort)
