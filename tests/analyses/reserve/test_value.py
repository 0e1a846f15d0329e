import numpy as np
import pytest

from bionomic.analyses.reserve import value

RATES = [(0.05, 0.02), (0.01, 0.4), (0.3, 0.01), (0.0, 0.03)]


def risky_rent(discount_rate, collapse_rate):
    return value.risky_rent(np.array(7.0), 0.6, discount_rate, collapse_rate)


def summary(stream):
    return [
        value.expected_value(stream),
        value.value_sd(stream),
        value.value_quantile(stream, 0.05),
        value.value_quantile(stream, 0.95),
        *(float(value.chance_of_multiple(stream, multiple)) for multiple in (0.5, 1.0, 1.5)),
    ]


@pytest.mark.parametrize(("discount_rate", "collapse_rate"), RATES)
def test_simulated_collapses_confirm_the_closed_forms(discount_rate, collapse_rate):
    years = np.random.default_rng(3).exponential(1 / (0.6 * collapse_rate), 500_000)
    realised = 7 * (-np.expm1(-discount_rate * years) / discount_rate if discount_rate else years)
    stream = risky_rent(discount_rate, collapse_rate)
    mean = value.expected_value(stream)
    assert realised.mean() == pytest.approx(mean, rel=0.005)
    assert realised.std() == pytest.approx(value.value_sd(stream), rel=0.015)
    for level in (0.05, 0.5, 0.95):
        quantile = value.value_quantile(stream, level)
        assert np.quantile(realised, level) == pytest.approx(quantile, rel=0.02)
    for multiple in (0.5, 0.75, 1.0, 1.25, 1.5):
        chance = value.chance_of_multiple(stream, multiple)
        assert np.mean(realised >= multiple * mean) == pytest.approx(chance, abs=0.003)
    lasted = np.mean(years >= value.years_to_value(stream))
    assert lasted == pytest.approx(value.chance_of_multiple(stream, 1.0), abs=0.003)


@pytest.mark.parametrize("small", [1e-12, 1e-16, 1e-20, 1e-59])
def test_zero_rates_are_the_limits_of_small_ones(small):
    assert summary(risky_rent(small, 0.02)) == pytest.approx(
        summary(risky_rent(0.0, 0.02)), rel=1e-8
    )
    assert summary(risky_rent(0.05, small)) == pytest.approx(
        summary(risky_rent(0.05, 0.0)), abs=1e-3
    )


def test_a_rent_that_is_not_at_risk_is_certain():
    assert summary(risky_rent(0.05, 0.0)) == [140, 0, 140, 140, 1, 1, 0]
    assert summary(risky_rent(0.0, 0.0)) == [np.inf, 0, np.inf, np.inf, 1, 1, 0]
    assert value.years_to_value(risky_rent(0.05, 0.0)) == np.inf
