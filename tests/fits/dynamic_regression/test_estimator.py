"""The three regressions, against printed values, SciPy, and data that obey them exactly."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import curve_fit

import bionomic
from outside import OUTSIDE, needs_outside

EFFORT = 2000 * (1.2 + np.sin(np.arange(25) / 2.5))


def fitted(cpue, form, effort=EFFORT):
    rows = pd.DataFrame(
        {"year": 2000 + np.arange(len(cpue)), "catch": cpue * effort, "effort": effort}
    )
    return bionomic.estimate(bionomic.read_data(rows), "dynamic_regression", form=form)


def obeying(form, r=0.5, K=1e4, q=1e-4):
    cpue = [0.9 * q * K]
    for now, then in pairwise(EFFORT):
        u = later = cpue[-1]
        if form == "walters_hilborn":
            later = u * (1 + r - r * u / (q * K) - q * now)
        elif form == "schnute":
            for _ in range(60):
                later = u * np.exp(r - r * (u + later) / (2 * q * K) - q * (now + then) / 2)
        else:
            later = np.exp(
                (2 * r * np.log(q * K) + (2 - r) * np.log(u) - q * (now + then)) / (2 + r)
            )
        cpue.append(later)
    return np.array(cpue)


@pytest.mark.parametrize("form", ["walters_hilborn", "schnute", "clarke_yoshimoto_pooley"])
def test_exact_data_give_back_the_truth_even_across_a_gap(form):
    rows = pd.DataFrame({"year": range(25), "catch": obeying(form) * EFFORT, "effort": EFFORT})
    rows["year"] += 2000
    rows.loc[9, "effort"] = np.nan
    fit = bionomic.estimate(bionomic.read_data(rows), "dynamic_regression", form=form)
    assert list(fit.estimates["value"][["r", "K", "q"]]) == pytest.approx([0.5, 1e4, 1e-4])
    assert fit.tables["regression_statistics"]["pairs"].item() == 22


@needs_outside
@pytest.mark.parametrize(
    ("form", "values"),
    [
        ("walters_hilborn", [0.851798, 1_311_046, 279_186]),
        ("schnute", [0.379781, 1_573_437, 149_390]),
        ("clarke_yoshimoto_pooley", [1.163291, 441_524, 188_951]),
    ],
)
def test_pacific_yellowfin(form, values):
    data = bionomic.read_data(OUTSIDE / "pacific_yellowfin.csv")
    fit = bionomic.estimate(data, "dynamic_regression", form=form)
    assert list(fit.estimates["value"][["r", "K", "msy"]]) == pytest.approx(values, rel=4e-6)


def test_the_statistics_are_those_of_least_squares():
    cpue = obeying("walters_hilborn") * np.exp(0.03 * np.random.default_rng(2).standard_normal(25))
    fit, y = fitted(cpue, "walters_hilborn"), cpue[1:] / cpue[:-1] - 1

    def line(x, a, b, c):
        return a + b * x[0] + c * x[1]

    values, covariance = curve_fit(line, x := [cpue[:-1], EFFORT[:-1]], y)
    t = values / np.sqrt(np.diag(covariance))
    assert list(fit.tables["regression_coefficients"]["t_ratio"]) == pytest.approx(t, rel=1e-5)
    left, found = y - line(x, *values), fit.estimates["value"]
    assert found["r_squared"] == pytest.approx(np.corrcoef(y, y - left)[0, 1] ** 2)
    assert found["durbin_watson"] == pytest.approx(np.sum(np.diff(left) ** 2) / (left @ left))


def test_a_wrong_sign_fails_and_keeps_its_coefficients():
    fit = fitted(obeying("walters_hilborn"), "walters_hilborn", effort=5000 - EFFORT)
    assert fit.failed
    assert "wrong sign for" in fit.diagnostics["message"]["coefficient_signs"]
    assert fit.tables["regression_coefficients"]["coefficient"][2] == pytest.approx(1e-4)
    assert "msy" not in fit.estimates.index


@pytest.mark.parametrize(("years", "effort"), [(5, EFFORT[:5]), (25, np.full(25, 9.0))])
def test_too_few_years_or_a_constant_effort_fail(years, effort):
    fit = fitted(obeying("schnute")[:years], "schnute", effort)
    assert fit.diagnostics["status"].to_dict() == {"enough_data": "fail"}
