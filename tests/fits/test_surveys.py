"""Yearly CVs, timing, and indices that end before or after the catches."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize

import bionomic
from bionomic.fits import estimator
from places import ROOT
from simulated_indices import (
    ALBACORE_PRIORS,
    HARVEST_RATES,
    K,
    R,
    series_of,
    surplus,
    timed_survey,
    true_stock,
)

CASES = ROOT / "tests" / "data" / "cases"
# Median and 95% interval by JAGS 4.3, from tests/benchmarks/bench_timed_survey.py.
JAGS = {
    0.0: {
        "r": (0.2333, 0.09871, 0.5012),
        "K": (306.2, 180.4, 484.4),
        "q": (0.1621, 0.0927, 0.2953),
        "msy": (17.99, 10.84, 23.79),
        "stock_over_msy": (0.5559, 0.3913, 0.806),
        "process_sd": (0.04252, 0.01718, 0.09906),
        "observation_sd": (0.1002, 0.04665, 0.2013),
    },
    0.6: {
        "r": (0.2298, 0.09741, 0.5087),
        "K": (303.3, 176.2, 474.3),
        "q": (0.1668, 0.09594, 0.3072),
        "msy": (17.59, 10.47, 23.53),
        "stock_over_msy": (0.5669, 0.4229, 0.7932),
        "process_sd": (0.04321, 0.01739, 0.1024),
        "observation_sd": (0.09988, 0.0455, 0.2074),
    },
}


def fit(method, series, **keys):
    chosen = estimator(method)
    return chosen.fit(series, chosen.settings(**keys), 1)


@pytest.mark.parametrize("timing", JAGS)
def test_the_state_space_posterior_is_that_of_jags(timing):
    found = fit("state_space", timed_survey(timing), priors=ALBACORE_PRIORS).estimates
    for name, (median, *ends) in JAGS[timing].items():
        assert found[name].value == pytest.approx(median, rel=0.03), name
        assert found[name][1:] == pytest.approx(ends, rel=0.08), name


def test_observation_error_recovers_a_stock_that_is_surveyed_late_in_the_year():
    stock = true_stock(np.append(HARVEST_RATES, 0))
    series = series_of(HARVEST_RATES * stock[:-1], survey=stock[:-1] ** 0.25 * stock[1:] ** 0.75)
    timed, untimed = (
        fit("observation_error", replace(series, timing=x), bootstrap=0).parameters
        for x in ({"survey": 0.75}, {})
    )
    assert (timed.r, timed.K, timed.q, timed.stock) == pytest.approx((R, K, 1, stock[-2]), 1e-4)
    assert untimed.stock != pytest.approx(stock[-2], 0.01)


def test_observation_error_with_cvs_finds_the_plain_likelihoods_optimum():
    series = timed_survey(0.6)

    def nll(logs):
        r, capacity, q, sd = np.exp(logs)
        stock = [capacity]
        for catch in series.catch:
            stock.append(max(stock[-1] + surplus(stock[-1], r, capacity, 1) - catch, 1e-6))
        x, variance = np.log(stock), sd**2 + np.log1p(series.cv["index"] ** 2)
        errors = np.log(series.cpue / q) - 0.4 * x[:-1] - 0.6 * x[1:]
        return np.sum(errors**2 / variance + np.log(variance)) / 2

    options = {"xatol": 1e-7, "fatol": 1e-10, "maxfev": 5000}
    best = minimize(nll, np.log([0.28, 270, 0.2, 0.08]), method="Nelder-Mead", options=options)
    found = fit("observation_error", series, bootstrap=100).estimates
    ours = [found[name].value for name in ("r", "K", "q", "observation_sd")]
    assert ours == pytest.approx(np.exp(best.x), rel=0.005, abs=1e-4)
    assert found["msy"].lower < 0.28 * 270 / 4 < found["msy"].upper


def test_the_survey_after_the_last_catch_is_used():
    data = bionomic.read_data(CASES / "latest_survey_dropped" / "stock.csv")
    fitted = bionomic.estimate(data, "state_space")
    assert list(fitted.estimates.loc["stock_over_msy"]) == pytest.approx([0.19, 0.12, 0.30], 0.1)
    status = bionomic.analyse("equilibria", fitted, price=1000, cost=100)["status"]
    assert status["year"].item() == 2019


@pytest.mark.parametrize("method", ["calibrated", "state_space", "observation_error"])
def test_an_index_that_ended_long_ago_is_a_warning(method):
    data = bionomic.read_data(CASES / "index_ended_long_ago" / "stock.csv")
    check = bionomic.estimate(data, method).diagnostics.loc["index_age"]
    assert check["status"] == "warn"
    assert "after 2004 is projected" in check["message"]
