"""The correction, from how far the model's answers fall from the assessments', and the scores."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from bionomic.fits.calibrated import correction, sampler
from bionomic.fits.calibrated.estimator import Calibrated
from bionomic.fits.calibrated.knowledge import Correction, Knowledge
from bionomic.fits.calibrated.posterior import drawn, observations_of
from bionomic.numerics.arrays import Array
from priors import robust_fit
from stocks import Stocks, fold_of

DRAWS = 2000
TERMS = {
    "msy": ("constant", "productivity"),
    "stock_over_msy": ("unsurveyed", "last", "peak", "fully", "heavily"),
}
_RIDGE = 0.2
_COVERAGE = 0.925  # the last few misses are so far off that 95% takes intervals half as wide again


class Answer(NamedTuple):
    """The model's own answer to a trial, with priors that were learned without its stock."""

    fold: int
    trial: str
    informed: bool  # of `family` and `fished_before`
    truth: dict[str, float]  # logarithms, as are the draws
    draws: dict[str, Array]
    covariates: dict[str, float]


def answer(stocks: Stocks, known: Knowledge, row: dict[str, str], informed: bool) -> Answer:
    series, rng = stocks.series(row["stock"], row["trial"]), np.random.default_rng(1)
    keys = {key: row[key] for key in ("family", "fished_before") if informed and pd.notna(row[key])}
    prior = Calibrated.model_validate(keys).prior(known, series)
    data, _ = observations_of(series, prior)
    scores, weights, _ = sampler.sample(data, prior, 1000, rng)
    found = drawn(data, prior, scores, weights, DRAWS, rng)
    truth = {name: np.log(float(row[name])) for name in correction.QUANTITIES}
    truth["msy"] -= np.log(prior.mean_catch)
    covariates = correction.covariates(found, prior)
    return Answer(fold_of(row["stock"]), row["trial"], informed, truth, found.log_draws, covariates)


def corrected(answers: Sequence[Answer], by: Correction) -> dict[str, Array]:
    """By quantity, a row of draws for each answer."""
    errors = correction.errors(by, DRAWS, np.random.default_rng(1))
    shifts = [correction.shifts(by, x.draws, x.covariates) for x in answers]
    return {
        name: np.array([x.draws[name] + own[name] for x, own in zip(answers, shifts, strict=True)])
        + errors[name]
        for name in correction.QUANTITIES
    }


def learn(answers: Sequence[Answer]) -> Correction:
    shifts, misses = {}, {}
    for name, names in TERMS.items():
        miss = np.array([x.truth[name] - np.median(x.draws[name]) for x in answers])
        every = [correction.terms(x.draws[name], x.covariates) for x in answers]
        terms, known = pd.DataFrame(every)[list(names)].to_numpy(), np.isfinite(miss)
        slopes = robust_fit(terms[known], miss[known], _RIDGE)
        shifts[name], misses[name] = dict(zip(names, slopes, strict=True)), miss - terms @ slopes
    rho = float(pd.DataFrame(misses).corr("spearman").to_numpy()[0, 1])
    shifted = corrected(answers, Correction(shifts))
    unit = correction.errors(
        Correction(noise=dict.fromkeys(TERMS, 1.0)), DRAWS, np.random.default_rng(1)
    )
    noise = {}
    for name in TERMS:
        truth = np.array([x.truth[name] for x in answers])
        gaps = (shifted[name] - truth[:, np.newaxis])[np.isfinite(truth)]
        for scale in np.arange(0.05, 0.6, 0.01):
            below = (gaps + scale * unit[name] < 0).mean(axis=1)
            if np.mean(np.abs(below - 0.5) <= 0.475) >= _COVERAGE:
                break
        noise[name] = float(scale)
    return Correction(shifts, noise, rho)


def cross_validated(answers: Sequence[Answer]) -> pd.DataFrame:
    """A row for each answer, corrected by what the other folds' stocks taught."""
    rows = []
    for fold in sorted({x.fold for x in answers}):
        held = [x for x in answers if x.fold == fold]
        draws = corrected(held, learn([x for x in answers if x.fold != fold]))
        for at, x in enumerate(held):
            row = {
                "trial": x.trial,
                "informed": x.informed,
                "chance": np.mean(draws["stock_over_msy"][at] < 0),
            }
            for name, truth in x.truth.items():
                low, middle, high = np.quantile(draws[name][at], [0.025, 0.5, 0.975])
                inside = float(low <= truth <= high) if np.isfinite(truth) else np.nan
                row |= {f"{name} error": abs(middle - truth), f"{name} held": inside}
                row[f"{name} width"] = np.exp(high - low) if np.isfinite(truth) else np.nan
            rows.append(row | {"overfished": x.truth["stock_over_msy"] < 0})
    return pd.DataFrame(rows)


def scores(rows: pd.DataFrame) -> dict[str, float]:
    sure = rows[(rows["chance"] - 0.5).abs() >= 0.4]
    found = {
        str(name): values.mean() if str(name).endswith("held") else values.median()
        for name, values in rows.items()
        if str(name).endswith(("error", "held", "width"))
    }
    return found | {
        "Brier score": ((rows["chance"] - rows["overfished"]) ** 2).mean(),
        "sure calls": len(sure) / len(rows),
        "of them right": ((sure["chance"] > 0.5) == sure["overfished"]).mean(),
    }
