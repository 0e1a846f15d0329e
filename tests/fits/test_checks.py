import numpy as np
import pytest

from bionomic.fits import checks
from bionomic.fits.checks import Peel
from bionomic.fits.fit import Estimate
from bionomic.stock.parameters import Parameters
from simulated_indices import series_of

RISING = series_of(np.ones(10), cpue=np.exp(0.1 * np.arange(10)))
SLOW = Parameters(r=0.2, K=1.0, q=1.0, shape=1.0)
LEVEL = np.ones(10)


def test_residual_checks_name_the_index_with_a_pattern():
    noise = np.random.default_rng(1).normal(size=30)
    assert {check.status for check in checks.residual_checks({"survey": noise})} == {"pass"}
    for check in checks.residual_checks({"survey": noise, "trawl": np.sin(np.arange(30) / 4)}):
        assert check.status == "warn"
        assert "trawl" in check.message
        assert "survey" not in check.message


def test_a_check_that_cannot_be_made_does_not_pass():
    unmade = (
        *checks.residual_checks({"cpue": np.array([0.1, -0.1, 0.2])}),
        checks.retrospective_bias(RISING, LEVEL, [Peel(1998)], SLOW),
        checks.hindcast_skill(RISING, [Peel(1998)]),
        checks.interval_width({"msy": Estimate(1.0)}),
    )
    for check in unmade:
        assert (check.status, check.message[:11]) == ("warn", "Not checked")


def test_peels_count_back_from_whichever_index_ends_last():
    year = 1990 + np.arange(20)
    early, late = (np.where(year <= end, 1, np.nan) for end in (1999, 2007))
    series = series_of(np.ones(20), early=early, late=late)
    assert checks.peel_years(series) == [2006, 2005, 2004, 2003, 2002]


def test_mohns_rho_leaves_out_and_names_failed_peels():
    peels = [Peel(1998, np.linspace(1, 1.5, 9)), Peel(1997), Peel(1996, np.linspace(1, 1.1, 7))]
    check = checks.retrospective_bias(RISING, LEVEL, peels, SLOW)
    assert (check.status, check.value) == ("warn", pytest.approx(0.3))
    assert "1997" in check.message
    table = checks.retrospective_table(RISING, LEVEL, peels)
    assert dict(zip(table["peel"], table["year"], strict=True)) == {0: 1999, 1: 1998, 3: 1996}


@pytest.mark.parametrize("last", [0.8, 1.25])
def test_a_productive_stock_has_the_wider_range_for_mohns_rho(last):
    peels, fast = [Peel(1998, np.linspace(1, last, 9))], Parameters(r=0.8, K=1.0, q=1.0, shape=1.0)
    found = [checks.retrospective_bias(RISING, LEVEL, peels, x).status for x in (SLOW, fast)]
    assert found == ["warn", "pass"]


@pytest.mark.parametrize(("miss", "status"), [(0.05, "pass"), (0.2, "warn")])
def test_mase_is_the_forecast_error_over_the_yearly_change(miss, status):
    peels = [Peel(1989 + t, LEVEL[:t], {"cpue": np.exp(0.1 * t + miss)}) for t in (9, 8, 7)]
    check = checks.hindcast_skill(RISING, peels)
    assert (check.status, check.value) == (status, pytest.approx(miss / 0.1))


@pytest.mark.parametrize(
    ("lower", "width", "status"), [(6, 2, "pass"), (2, 6, "warn"), (0, np.inf, "warn")]
)
def test_interval_width_is_the_ratio_of_the_ends(lower, width, status):
    check = checks.interval_width({"msy": Estimate(10, lower, 12)})
    assert (check.value, check.status) == (width, status)


def test_each_draws_stock_is_set_against_its_own_reference_points():
    K = np.linspace(50, 200, 41)
    point, draws = (
        Parameters(r=0.4, K=100.0, q=1.0, shape=1.0),
        Parameters(r=0.4, K=K, q=1.0, shape=1.0),
    )
    table = checks.stock_table(RISING, point, 25 * LEVEL, draws, np.outer(K / 4, LEVEL))
    for column in ("stock_over_msy", "stock_over_msy_lower", "stock_over_msy_upper"):
        assert table[column] == pytest.approx(0.5)
    assert table["harvest_rate_over_msy"] == pytest.approx(1 / 25 / 0.2)
