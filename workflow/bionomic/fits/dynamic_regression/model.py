"""Three ways to make the growth equation a straight line. U is catch per unit effort, E effort, and
a prime marks next year.

    walters_hilborn          U'/U - 1 = r - (r/qK) U - qE
    schnute                  ln(U'/U) = r - (r/qK)(U + U')/2 - q(E + E')/2
    clarke_yoshimoto_pooley  ln U' = (2r ln qK + (2 - r) ln U - q(E + E')) / (2 + r), for Fox growth
"""

from typing import NamedTuple

import numpy as np

from bionomic.numerics.arrays import Array
from bionomic.numerics.residuals import durbin_watson, r_squared
from bionomic.stock.growth import FOX, SCHAEFER
from bionomic.stock.parameters import Parameters

TERMS = ("intercept", "cpue", "effort")
FOX_FORM = "clarke_yoshimoto_pooley"


class LeastSquares(NamedTuple):
    """The coefficients are those of the `TERMS`, with their signs."""

    coefficients: Array
    errors: Array
    residuals: Array
    r_squared: float
    durbin_watson: float

    @property
    def residual_df(self) -> int:
        return self.residuals.size - len(TERMS)


def variables(form: str, cpue: Array, effort: Array) -> Array:
    """The response, and the terms in catch rate and in effort, by pair of years."""
    now, then = cpue[:-1], cpue[1:]
    efforts = effort[:-1] + effort[1:]
    if form == "walters_hilborn":
        return np.array([then / now - 1, now, effort[:-1]])
    if form == "schnute":
        return np.array([np.log(then / now), (now + then) / 2, efforts / 2])
    return np.array([np.log(then), np.log(now), efforts])


def regress(response: Array, *terms: Array) -> LeastSquares | None:
    """Ordinary least squares; None if the terms do not vary apart from each other."""
    design = np.column_stack([np.ones(response.size), *terms])
    scale = np.linalg.norm(design, axis=0)
    if not scale.all() or np.linalg.cond(design / scale) > 1e9:
        return None
    inverse = np.linalg.pinv(design / scale) / scale[:, np.newaxis]
    coefficients = inverse @ response
    residuals = response - design @ coefficients
    unexplained, total = residuals @ residuals, response.size * response.var()
    return LeastSquares(
        coefficients,
        np.sqrt(np.sum(inverse**2, axis=1) * unexplained / (response.size - len(TERMS))),
        residuals,
        r_squared(unexplained, total),
        durbin_watson(residuals, unexplained),
    )


def parameters(form: str, coefficients: Array) -> Parameters:
    """They may be negative, or not finite, where a coefficient has the wrong sign."""
    a, b, c = coefficients
    with np.errstate(all="ignore"):
        if form != FOX_FORM:
            return Parameters(r=a, K=a / (b * c), q=-c, shape=SCHAEFER)
        r = 2 * (1 - b) / (1 + b)
        q = -c * (2 + r)
        return Parameters(r=r, K=np.exp(a * (2 + r) / (2 * r)) / q, q=q, shape=FOX)


def wrong_signs(form: str, coefficients: Array) -> list[str]:
    a, b, c = coefficients
    right = (True, -1 < b < 1, c < 0) if form == FOX_FORM else (a > 0, b < 0, c < 0)
    return [term for term, holds in zip(TERMS, right, strict=True) if not holds]
