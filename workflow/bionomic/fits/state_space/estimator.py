"""The Bayesian fit, with error both in the stock's growth and in the indices."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from bionomic.data.series import Series
from bionomic.fits import checks
from bionomic.fits.base import FITTED, STOCK, Estimator, by_index, median_point, reference_points
from bionomic.fits.fit import Check, Estimate, Fit, History
from bionomic.fits.priors import (
    PRIOR_SUMMARY,
    PRIORS,
    Lognormal,
    Update,
    density_table,
    prior_check,
    summary_table,
)
from bionomic.fits.state_space.checks import FEWEST_DRAWS, boundary_checks, sampling_checks
from bionomic.fits.state_space.model import JointPrior, Model
from bionomic.fits.state_space.priors import Priors
from bionomic.fits.state_space.proposal import Proposal
from bionomic.fits.state_space.sampler import (
    SURPLUS,
    PosteriorSample,
    SamplingError,
    sample_briefly,
    sample_posterior,
)
from bionomic.keys.settings import EstimatedGrowth, Whole
from bionomic.numerics.arrays import Array, Columns
from bionomic.numerics.draws import interval
from bionomic.stock.growth import msy, stock_msy
from bionomic.stock.parameters import Parameters


class StateSpace(EstimatedGrowth):
    """`method: state_space` is Bayesian, with process and observation error."""

    priors: Priors = Field(Priors.model_construct(), description="Lognormal priors.")
    draws: Whole = Field(
        4000,
        ge=FEWEST_DRAWS,
        le=100_000,
        description="Posterior draws to keep, and the least effective sample size to aim at.",
    )

    @model_validator(mode="after")
    def _shape_prior_is_used(self) -> Self:
        if self.shape != "estimate" and (self.priors.shape.median or self.priors.shape.log_sd):
            raise ValueError(
                "A prior on `shape` needs `growth: pella_tomlinson` and `shape: estimate`. "
                "Set those, or remove the prior."
            )
        return self


def fit(series: Series, settings: StateSpace, seed: int) -> Fit:
    series = series.through_latest()
    if reason := checks.unfit(series):
        return Fit((Check("data", "fail", np.nan, reason),))
    series = series.with_values()
    shape = None if settings.shape == "estimate" else settings.exponent
    priors = settings.priors.with_defaults(series.catch[np.isfinite(series.catch)], shape)
    rng = np.random.default_rng(seed)
    model = _model(series, priors)
    try:
        posterior, quality, proposal = sample_posterior(model, settings.draws, rng)
    except SamplingError as error:
        said = f"{error} Check the priors, and that the one on K is in the units of the catch."
        return Fit((Check("convergence", "fail", np.nan, said),))
    diagnostics = sampling_checks(quality, settings.draws)
    diagnostics += boundary_checks(posterior, model.catch)
    if any(check.status == "fail" for check in diagnostics):
        return Fit(diagnostics)
    peels = [_peel(series, year, priors, proposal, rng) for year in checks.peel_years(series)]
    updates = list(_updates(series, settings.priors, priors, posterior))

    drawn = posterior.dynamics
    depletion = posterior.depletion[: series.year.size]
    stocks = drawn.K * depletion
    pool = Parameters(
        r=drawn.r,
        K=drawn.K,
        q=posterior.q[0],
        shape=np.broadcast_to(drawn.shape, drawn.r.shape),
        stock=stocks[-1],
        process_sd=drawn.process_sd,
    )
    estimates = _estimates(series, pool, posterior)
    stock = estimates["K"].value * np.median(depletion, axis=1)
    point = median_point(estimates, stock[-1])
    state = stock / stock_msy(point.K, point.shape)
    # Thinning in order of MSY keeps the pool's quantiles of it.
    order = np.argsort(msy(drawn.r, drawn.K, drawn.shape), kind="stable")
    kept = np.sort(order[SURPLUS // 2 :: SURPLUS])
    indices = {name: x[:, kept].T for name, x in _expected(series, posterior).items()}
    fitted = {name: np.median(draws, axis=0) for name, draws in indices.items()}
    tables: dict[str, Columns] = {
        STOCK.name: checks.stock_table(series, point, stock, pool, stocks.T),
        FITTED.name: checks.fitted_table(series, fitted, indices),
        checks.RETROSPECTIVE.name: checks.retrospective_table(series, state, peels),
        PRIORS.name: density_table(updates),
        PRIOR_SUMMARY.name: summary_table(updates),
    }
    diagnostics += (
        *map(prior_check, updates),
        *checks.residual_checks(checks.log_residuals(series, fitted)),
        checks.retrospective_bias(series, state, peels, point),
        checks.hindcast_skill(series, peels),
        checks.interval_width(estimates),
        *checks.recency(series),
    )
    history = History(series.year, stock, series.catch, series.effort)
    return Fit(diagnostics, point, pool.take(kept), history, estimates, tables)


def _model(series: Series, priors: JointPrior) -> Model:
    """An index that is taken during the last year needs the stock of one year more."""
    timing = np.array([series.timing.get(name, 0.0) for name in series.indices])
    more = ((0, 0), (0, int(timing.any())))
    # A last catch that is not known bears on nothing, unless an index follows it.
    catch = np.where(np.isnan(series.catch), np.roll(series.catch, 1), series.catch)
    variances = np.pad([series.cv_variance(name) for name in series.indices], more)
    return Model(
        np.pad(catch, more[1]),
        np.pad(np.log(list(series.indices.values())), more, constant_values=np.nan),
        priors,
        timing,
        variances if variances.any() else None,
    )


def _expected(series: Series, posterior: PosteriorSample) -> dict[str, Array]:
    """Each index by year and draw."""
    stock, expected = posterior.dynamics.K * posterior.depletion, {}
    for name, q in zip(series.indices, posterior.q, strict=True):
        timing = series.timing.get(name, 0.0)
        seen = np.exp(checks.at_timing(np.log(stock), timing)) if timing else stock
        expected[name] = (q * seen)[: series.year.size]
    return expected


def _peel(
    series: Series, year: int, priors: JointPrior, full: Proposal, rng: np.random.Generator
) -> checks.Peel:
    """A short refit under the same priors, run on a year for its forecast."""
    known = series.until(year).with_values()
    if max(np.isfinite(index).sum() for index in known.indices.values()) < checks.FEWEST_VALUES:
        return checks.Peel(year)
    ahead = series.until(year + 1)
    blanked = {name: np.append(index, np.nan) for name, index in known.indices.items()}
    kept = np.array([name in blanked for name in series.indices])
    ahead = replace(ahead, indices=blanked)
    model = _model(ahead, priors)
    try:
        posterior = sample_briefly(model, full.for_indices(kept), rng)
    except SamplingError:
        return checks.Peel(year)
    forecast = {name: float(np.median(x[-1])) for name, x in _expected(ahead, posterior).items()}
    depletion = np.median(posterior.depletion[: known.year.size], axis=1)
    return checks.Peel(
        year, depletion / stock_msy(1.0, np.median(posterior.dynamics.shape)), forecast
    )


def _updates(
    series: Series, keys: Priors, priors: JointPrior, posterior: PosteriorSample
) -> Iterator[Update]:
    drawn = posterior.dynamics._asdict() | {"initial_depletion": posterior.depletion[0]}
    for key, prior in priors._asdict().items():
        if isinstance(prior, Lognormal):
            given = getattr(keys, key)
            rows = np.atleast_2d(drawn[key])
            names = [f"{key}_{index}" for index in series.indices] if len(rows) > 1 else [key]
            for quantity, draws in zip(names, rows, strict=True):
                yield Update(quantity, prior, not (given.median or given.log_sd), np.log(draws))


def _estimates(series: Series, pool: Parameters, posterior: PosteriorSample) -> dict[str, Estimate]:
    quantities = reference_points(pool) | {
        "initial_depletion": posterior.depletion[0],
        "process_sd": pool.process_sd,
    }
    for name, rows in (("q", posterior.q), ("observation_sd", posterior.dynamics.observation_sd)):
        quantities |= by_index(name, series, dict(zip(series.indices, rows, strict=True)))
    estimates = {
        name: Estimate(float(np.median(draws)), *map(float, interval(np.asarray(draws))))
        for name, draws in quantities.items()
    }
    if np.ndim(posterior.dynamics.shape) == 0:
        estimates["shape"] = Estimate(estimates["shape"].value)
    return estimates


ESTIMATOR = Estimator(
    StateSpace,
    fit,
    tables=(STOCK, FITTED, checks.RETROSPECTIVE, PRIORS, PRIOR_SUMMARY),
    figures=("figures",),
    draws=lambda settings: settings.draws,
)
