"""The fit whose priors, and whose allowance for its own errors, come from assessed stocks."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import Field, field_validator

from bionomic.data.series import Series
from bionomic.fits import checks
from bionomic.fits.base import FITTED, STOCK, Estimator, by_index, median_point, reference_points
from bionomic.fits.calibrated import checks as own
from bionomic.fits.calibrated import correction, sampler
from bionomic.fits.calibrated.knowledge import Knowledge
from bionomic.fits.calibrated.learned import KNOWLEDGE
from bionomic.fits.calibrated.model import DRIFT, PRODUCTIVITY, Observations
from bionomic.fits.calibrated.posterior import Posterior, drawn, observations_of, reweighted
from bionomic.fits.calibrated.priors import SHARED, Dynamics, JointPrior, Priors, is_given
from bionomic.fits.fit import Check, Estimate, Fit, History
from bionomic.fits.priors import (
    PRIOR_SUMMARY,
    PRIORS,
    Lognormal,
    Update,
    density_table,
    summary_table,
)
from bionomic.keys.settings import Label, Settings, Whole
from bionomic.numerics.arrays import Array
from bionomic.numerics.draws import interval
from bionomic.stock.growth import stock_msy
from bionomic.stock.harvest import PROPORTIONAL, catchability
from bionomic.stock.parameters import Parameters

_MEDIANS = ("elasticity", "persistence", "productivity")
_LOOSE = 0.5  # a prior of the user's with this `log_sd` leaves room for the whole correction


class Calibrated(Settings):
    """`method: calibrated` learns its priors, and how wrong it tends to be, from assessed
    stocks."""

    family: Label | None = Field(None, description="The species' family, such as `Gadidae`.")
    resilience: Literal["very_low", "low", "medium", "high"] | None = Field(
        None, description="How fast it grows back. It stands in for `family`, and outranks it."
    )
    fished_before: Literal["lightly", "fully", "heavily"] | None = Field(
        None,
        description="By the first year the stock was above 1.6, between, or below 0.7 of the MSY "
        "stock, as far as you can tell.",
    )
    priors: Priors = Field(Priors.model_construct(), description="Lognormal priors of your own.")
    draws: Whole = Field(4000, ge=500, le=100_000, description="Posterior draws to keep.")

    @field_validator("family")
    @classmethod
    def _is_a_family(cls, name: str | None) -> str | None:
        """One that was not among the assessed stocks is no mistake, and the fit says so."""
        if name is not None and not name.strip().lower().endswith("idae"):
            near = own.near_families(name, KNOWLEDGE)
            raise ValueError(f"`{name}` is no family, whose name would end in -idae. {near}")
        return name and name.strip().capitalize()

    def prior(self, known: Knowledge, series: Series) -> JointPrior:
        catch = series.catch[np.isfinite(series.catch)]
        return JointPrior.of(
            known, self.priors, catch, self.family, self.resilience, self.fished_before
        )


def fit(series: Series, settings: Calibrated, seed: int) -> Fit:
    series = series.through_latest()
    if reason := checks.unfit(series):
        return Fit((Check("data", "fail", np.nan, reason),))
    series, rng = series.with_values(), np.random.default_rng(seed)
    prior = settings.prior(KNOWLEDGE, series)
    data, levels = observations_of(series, prior)
    sample = sampler.sample(data, prior, max(own.EFFECTIVE, settings.draws // 4), rng)
    if (size := own.sample_size(sample.log_weights)).status == "fail":
        return Fit((size,))
    posterior = drawn(data, prior, sample.scores, sample.log_weights, settings.draws, rng)
    expected = {
        name: np.exp(posterior.expected(at) + levels[at]).T
        for at, name in enumerate(series.indices)
    }
    draws, stocks = _corrected(posterior, prior, series, next(iter(expected.values())), rng)
    estimates = _estimates(series, posterior, draws, stocks, expected)
    state = np.median(stocks / stock_msy(draws.K, draws.shape), axis=1)
    point = median_point(estimates, 0.0)
    stock = state * stock_msy(point.K, point.shape)
    medians = {x: float(np.median(getattr(draws, x))) for x in _MEDIANS}
    point = replace(point, stock=float(stock[-1]), **medians)
    # The medians of q, K and the stock together would not give the median catch rate.
    rate = np.median(draws.q_at(draws.stock) * draws.stock)
    point = replace(point, q=float(point.q * rate / (point.q_at(point.stock) * point.stock)))
    # The peels are of the model alone, so they take the whole fit's correction.
    lift = state / np.exp(np.median(posterior.log_state, axis=1))
    peels = [
        _peel(series, x, data, levels, prior, sample, lift, rng) for x in checks.peel_years(series)
    ]
    updates = list(_updates(series, prior, posterior.dynamics, rng))
    fitted = {name: np.median(x, axis=0) for name, x in expected.items()}
    r_given = settings.resilience is not None or is_given(settings.priors.r)
    first = settings.fished_before is not None or is_given(settings.priors.initial_depletion)
    diagnostics = (
        size,
        own.family(settings.family, r_given, KNOWLEDGE, updates[0]),
        own.fished_before(first, posterior, int(series.year[0])),
        *map(own.prior, updates),
        *checks.residual_checks(checks.log_residuals(series, fitted)),
        checks.retrospective_bias(series, state, peels, point),
        checks.hindcast_skill(series, peels),
        checks.interval_width(estimates),
        *checks.recency(series),
    )
    tables = {
        STOCK.name: checks.stock_table(series, point, stock, draws, stocks.T),
        FITTED.name: checks.fitted_table(series, fitted, expected),
        checks.RETROSPECTIVE.name: checks.retrospective_table(series, state, peels),
        PRIORS.name: density_table(updates),
        PRIOR_SUMMARY.name: summary_table(updates),
    }
    history = History(series.year, stock, series.catch, series.effort)
    return Fit(diagnostics, point, draws, history, estimates, tables)


def _corrected(
    posterior: Posterior, prior: JointPrior, series: Series, cpue: Array, rng: np.random.Generator
) -> tuple[Parameters, Array]:
    """The draws, and the stock by year and draw. The correction keeps within the user's priors."""
    p, priors, learned = posterior.dynamics, prior.own, prior.known.correction
    covariates = correction.covariates(posterior, prior)
    shifts = correction.shifts(learned, posterior.log_draws, covariates)
    errors = correction.errors(learned, p.msy.size, rng)
    more_msy, more_stock = (shifts[name] + errors[name] for name in correction.QUANTITIES)
    for_K, for_r, for_first = (
        min((x.log_sd or _LOOSE) / _LOOSE, 1) if is_given(x) else 1
        for x in (priors.K, priors.r, priors.initial_depletion)
    )
    # MSY moves through K, which is the less well known, and through r only if K can't.
    K = p.K * prior.mean_catch * np.exp(for_K * more_msy)
    r = p.r * np.exp((1 - for_K) * for_r * more_msy)
    share = np.linspace(for_first, 1, series.year.size)[:, np.newaxis]
    stocks = np.exp(posterior.log_state + share * more_stock) * stock_msy(K, p.shape)
    # A catch rate drifts, so advice takes the catchability of its last year.
    last = np.flatnonzero(np.isfinite(series.cpue))[-1]
    late = series.timing.get(next(iter(series.indices)), 0.0)
    seen = np.exp(checks.at_timing(np.log(stocks), late)[last])
    elasticity = p.elasticity if posterior.data.is_rate[0] else PROPORTIONAL
    q = cpue[:, last] / seen / catchability(seen, K, 1.0, elasticity)
    draws = Parameters(
        r=r,
        K=K,
        q=q,
        shape=p.shape,
        stock=stocks[-1],
        process_sd=p.process_sd,
        elasticity=elasticity,
        persistence=p.persistence,
        productivity=posterior.states[len(stocks) - 1, PRODUCTIVITY],
    )
    return draws, stocks


def _estimates(
    series: Series,
    posterior: Posterior,
    draws: Parameters,
    stocks: Array,
    expected: dict[str, Array],
) -> dict[str, Estimate]:
    p, names = posterior.dynamics, list(series.indices)
    ends = {name: np.flatnonzero(np.isfinite(x))[-1] for name, x in series.indices.items()}
    each_q = {name: expected[name][:, at] / stocks[at] for name, at in ends.items()}
    quantities = reference_points(draws) | {
        "initial_depletion": stocks[0] / draws.K,
        "process_sd": p.process_sd,
        "persistence": p.persistence,
        **by_index("q", series, each_q | {names[0]: draws.q}),
        **by_index("observation_sd", series, dict(zip(names, p.observation_sd, strict=True))),
    }
    if posterior.data.is_rate.any():
        quantities |= {"elasticity": p.elasticity, "drift": np.exp(posterior.states[-1, DRIFT])}
    return {
        name: Estimate(float(np.median(x)), *map(float, interval(np.asarray(x))))
        for name, x in quantities.items()
    }


def _peel(
    series: Series,
    year: int,
    data: Observations,
    levels: Array,
    prior: JointPrior,
    full: sampler.Sample,
    lift: Array,
    rng: np.random.Generator,
) -> checks.Peel:
    """The fit to the data up to a year, under the same priors, run on a year for its forecast."""
    count = year + 1 - series.year[0]
    log_index = data.log_index[:, : count + 1].copy()
    log_index[:, count:] = np.nan
    seen = np.isfinite(log_index).sum(axis=1)
    if seen.max() < checks.FEWEST_VALUES:
        return checks.Peel(year)
    cut = replace(data, catch=data.catch[:count], log_index=log_index)
    posterior = reweighted(cut, prior, full, rng)
    forecast = {
        name: float(np.exp(np.median(posterior.expected(at)[-1]) + levels[at]))
        for at, name in enumerate(series.indices)
        if seen[at]
    }
    state = np.exp(np.median(posterior.log_state[:count], axis=1)) * lift[:count]
    return checks.Peel(year, state, forecast)


def _updates(
    series: Series, prior: JointPrior, posterior: Dynamics, rng: np.random.Generator
) -> Iterator[Update]:
    """Each prior, as the lognormal nearest to it, beside the model's draws before their
    correction."""

    def quantities(p: Dynamics) -> dict[str, Array]:
        noise = by_index(
            "observation_sd", series, dict(zip(series.indices, p.observation_sd, strict=True))
        )
        rates = {"elasticity": p.elasticity} if set(series.indices) - set(series.surveys) else {}
        return {
            "r": p.r,
            "K": p.K * prior.mean_catch,
            "msy": p.msy * prior.mean_catch,
            "initial_depletion": np.exp(p.first) * stock_msy(1.0, p.shape),
            "shape": p.shape,
            "process_sd": p.process_sd,
            **rates,
            **dict(list(noise.items())[len(noise) > 1 :]),
        }

    before = quantities(prior.dynamics(rng.standard_normal((SHARED + len(series.indices), 4000))))
    for name, values in quantities(posterior).items():
        typed = getattr(prior.own, "observation_sd" if "observation_sd" in name else name, None)
        median, log_sd = float(np.median(before[name])), float(np.log(before[name]).std())
        nearest = typed.over(median, log_sd) if typed else Lognormal(median, log_sd)
        yield Update(name, nearest, not (typed and is_given(typed)), np.log(values))


ESTIMATOR = Estimator(
    Calibrated,
    fit,
    tables=(STOCK, FITTED, checks.RETROSPECTIVE, PRIORS, PRIOR_SUMMARY),
    figures=("figures",),
    draws=lambda settings: settings.draws,
)
