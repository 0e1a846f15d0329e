"""What the model still lacks, put into the draws: a shift, and an error with long tails.

Both were fitted to how far the model's answers fell from assessed stocks' own. The shift grows with
the posterior's variance, as a prior's pull does, so that it fades where the data speak.
"""

import numpy as np

from bionomic.fits.calibrated.knowledge import Correction
from bionomic.fits.calibrated.posterior import Posterior
from bionomic.fits.calibrated.priors import JointPrior
from bionomic.fits.checks import FEWEST_VALUES
from bionomic.numerics.arrays import Array

QUANTITIES = ("msy", "stock_over_msy")
FREEDOM = 4  # of the added error's Student's t
_FARTHEST = 6.0  # in its own scales
_WIDEST = 0.8  # a posterior's spread counts up to this, beyond which few stocks were seen


def covariates(posterior: Posterior, prior: JointPrior) -> dict[str, float]:
    """What a shift may depend on. Where there is a survey, the catches' pattern adds nothing."""
    pattern, before = prior.pattern, prior.fished_before
    values = np.isfinite(posterior.data.log_index).sum(axis=1)
    unsurveyed = float(not (values[~posterior.data.is_rate] >= FEWEST_VALUES).any())
    return {
        "constant": 1.0,
        "productivity": float(np.clip(posterior.productivity, -0.3, 0.3)),
        "unsurveyed": unsurveyed,
        # Catches near nothing tell of a closure, and no more of the stock.
        "last": unsurveyed * max(pattern["last"], -0.7),
        "peak": unsurveyed * pattern["peak"],
        # Assessments keep stocks low under catches that a growth curve could not bear there.
        "fully": float(before == "fully"),
        "heavily": float(before == "heavily"),
    }


def terms(log_draws: Array, covariates: dict[str, float]) -> dict[str, float]:
    return {name: min(float(log_draws.std()), _WIDEST) ** 2 * x for name, x in covariates.items()}


def shifts(
    correction: Correction, draws: dict[str, Array], covariates: dict[str, float]
) -> dict[str, float]:
    """By quantity, on the log scale of `draws`."""
    found = {}
    for name in QUANTITIES:
        own = terms(draws[name], covariates)
        found[name] = sum(x * own[term] for term, x in correction.shifts.get(name, {}).items())
    return found


def errors(correction: Correction, count: int, rng: np.random.Generator) -> dict[str, Array]:
    """Even quantiles in random order, so that chance moves neither a median nor an interval."""
    from scipy.special import stdtrit

    rho = correction.correlation
    first, other = rng.standard_normal((2, count)) / np.sqrt(rng.chisquare(FREEDOM, count))
    ranks = np.argsort(np.argsort([first, rho * first + np.sqrt(1 - rho**2) * other]))
    both = np.clip(stdtrit(FREEDOM, (ranks + 0.5) / count), -_FARTHEST, _FARTHEST)
    return {x: correction.noise.get(x, 0.0) * row for x, row in zip(QUANTITIES, both, strict=True)}
