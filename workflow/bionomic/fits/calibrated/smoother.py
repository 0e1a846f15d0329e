"""A path of the states for each draw of the parameters, given all the data.

This is Durbin and Koopman's simulation smoother on the filter's own linear model. The filter's
errors are simulated forwards, and one pass back takes out what later evidence would have told.
"""

import numpy as np

from bionomic.fits.calibrated.model import (
    LEVELS,
    PRODUCTIVITY,
    STOCK,
    Observations,
    carry,
    combined,
    first_sds,
    run,
    shock_sd,
)
from bionomic.fits.calibrated.priors import Dynamics
from bionomic.numerics.arrays import Array
from bionomic.numerics.draws import paired_normals


def paths(data: Observations, p: Dynamics, rng: np.random.Generator) -> Array:
    """By year, state and draw."""
    count = p.msy.size
    errors = first_sds(data, p) * paired_normals((data.states, count), rng)
    states, years = np.empty((data.years, data.states, count)), []
    for at, year in enumerate(run(data, p)):
        if at:
            carry(data, p, year.slope, errors)
            errors[: PRODUCTIVITY + 1] += shock_sd(p) * paired_normals((count,), rng)
            for index in range(len(data.log_index)):
                errors[LEVELS + index] += data.step_sd(index, p) * paired_normals((count,), rng)
        steps = []
        for update in year.updates:
            made = combined(update.loadings, errors) + np.sqrt(update.noise) * paired_normals(
                (count,), rng
            )
            errors -= update.gain * made
            steps.append((update, (update.surprise - made) / update.variance))
        states[at] = year.mean + errors
        years.append((year.covariance.copy(), year.slope, steps))
    later = np.zeros_like(errors)
    for at, (covariance, slope, steps) in reversed(list(enumerate(years))):
        states[at] += np.einsum("ijn,jn->in", covariance, later)
        for update, news in reversed(steps):
            adjusted = news - np.einsum("in,in->n", update.gain, later)
            for state, weight in update.loadings.items():
                later[state] += weight * adjusted
        later[PRODUCTIVITY] = p.persistence * (later[PRODUCTIVITY] + later[STOCK])
        later[STOCK] *= slope
        if data.timing.any():
            later[STOCK] += later[-1]
            later[-1] = 0
    return states
