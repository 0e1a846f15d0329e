from dataclasses import replace

import numpy as np
import pytest

from bionomic.data.reading.files.source import Source
from bionomic.data.reading.series import read_series
from bionomic.data.series import Series
from bionomic.fits.drifting_catchability.estimator import ESTIMATOR, DriftingCatchability
from bionomic.tables.frames import to_frame
from outside import OUTSIDE, needs_outside
from places import ROOT
from simulated_fleets import Truth, as_series, simulate

TRUTH = Truth()


def fit(series):
    """A fit whose tables meet their declarations, and whose words and estimates hold no NaN."""
    fitted = ESTIMATOR.fit(series, DriftingCatchability(), 1)
    declared = {table.name: table.widened(draws=False) for table in ESTIMATOR.tables}
    for name, columns in fitted.tables.items():
        to_frame(declared[name], columns)
    assert all(np.isfinite(estimate.value) for estimate in fitted.estimates.values())
    assert not any("–" in check.message for check in fitted.diagnostics)
    return fitted


def estimates(fitted):
    return tuple(fitted.estimates[name].value for name in Truth._fields)


def with_status(fitted, status):
    return {check.check for check in fitted.diagnostics if check.status == status}


def test_the_shipped_table_gives_back_its_truth():
    fitted = fit(read_series([Source(file="data/simulated/drifting_fleets.csv")], ROOT))
    assert estimates(fitted) == pytest.approx((0.956, 1.56735, 292_208, 204_545.6), rel=1e-6)
    assert fitted.tables["fleet_catchability"]["q"] == pytest.approx([1.2e-4, 4e-5])
    assert fitted.estimates["p_initial_stock_below_K"].value == pytest.approx(1)
    assert not with_status(fitted, "warn")


def test_advice_uses_the_last_years_catchability_and_stock():
    series, stock, _ = simulate(TRUTH, years=12)
    point = fit(series).parameters
    assert (point.q, point.stock) == pytest.approx((1e-4 * 0.97**11, stock[-1]))


def test_units_change_nothing_else():
    series, *_ = simulate(TRUTH, years=12, noise=0.03)
    plain = fit(series)
    scaled = fit(as_series(series.fleets.catch * 1000, series.fleets.effort / 24))
    expected = np.multiply(estimates(plain), [1, 1, 1000, 1000])
    assert estimates(scaled) == pytest.approx(expected, rel=1e-7)
    assert [c.message for c in scaled.diagnostics] == [c.message for c in plain.diagnostics]


def test_years_of_closure_are_ordinary():
    series, *_ = simulate(TRUTH, years=14, closed=(5, 13))
    assert estimates(fit(series)) == pytest.approx(TRUTH, rel=1e-6)


def test_gaps_in_effort_keep_their_catches_and_a_late_start_is_reported():
    series, stock, _ = simulate(TRUTH, years=16)
    effort = series.fleets.effort.copy()
    effort[[0, 1, 8]] = 0
    fitted = fit(as_series(series.fleets.catch, effort))
    assert estimates(fitted) == pytest.approx((*TRUTH[:3], stock[2]), rel=1e-6)
    assert "leaves out 2 years" in fitted.diagnostics[0].message


def test_fleets_with_one_year_or_no_catch_have_no_t_ratio():
    series, stock, _ = simulate(TRUTH, years=12)
    catch, effort = (
        np.pad(x, ((0, 0), (0, 3))) for x in (series.fleets.catch, series.fleets.effort)
    )
    effort[3, 2], catch[3, 2], effort[4:7, 3] = 1e-3, 1e-7 * stock[3], 1e-3
    rows = fit(as_series(catch, effort)).tables["fleet_catchability"]
    assert list(rows["years"]) == [12, 12, 1, 3]
    assert list(np.isnan(rows["t_ratio"])) == [False, False, True, True]


@pytest.mark.parametrize("years", [0, 1, 6])
def test_too_few_years_fail(years):
    series = simulate(TRUTH)[0].until(1989 + years)
    assert with_status(fit(series), "fail") == {"enough_years"}


def test_catches_alone_fail():
    series = Series(np.arange(2000, 2020), np.ones(20), np.full(20, np.nan), {})
    assert with_status(fit(series), "fail") == {"enough_years"}


@pytest.mark.parametrize("catch", [0.0, 5.0])
def test_data_that_never_change_fail(catch):
    series = Series(np.arange(2000, 2020), np.full(20, catch), np.ones(20), {"cpue": np.ones(20)})
    assert with_status(fit(series), "fail") == {"one_solution"}


def test_without_fleets_every_solution_is_listed_and_none_is_chosen():
    series, *_ = simulate(TRUTH)
    one_fleet = as_series(series.catch[:, None], series.effort[:, None])
    for fitted in (fit(replace(series, fleets=None)), fit(one_fleet)):
        drifts = fitted.tables["drift_solutions"]["drift"]
        assert drifts.size > 1
        assert np.abs(drifts - TRUTH.drift).min() < 1e-8
        assert with_status(fitted, "fail") == {"one_solution"}


def test_without_fleets_a_single_solution_is_an_estimate_with_a_warning():
    source = Source(file="data/simulated/drifting_fleets.csv", standardise=False)
    fitted = fit(replace(read_series([source], ROOT), fleets=None))
    assert fitted.estimates["drift"].value == pytest.approx(0.956)
    assert "fleets" in with_status(fitted, "warn")


@pytest.mark.parametrize(
    ("truth", "keys", "check"),
    [
        (TRUTH, {"noise": 0.15}, "stability"),
        (TRUTH, {"noise": 0.04, "swing": 0.15}, "regression"),
        (TRUTH, {"noise": 0.01, "creep": 1.04}, "drift_fit"),
        (TRUTH._replace(drift=0.85), {}, "plausibility"),
        (TRUTH._replace(initial_stock=60_000.0), {}, "initial_stock"),
    ],
)
def test_a_doubtful_estimate_is_flagged(truth, keys, check):
    assert check in with_status(fit(simulate(truth, years=14, **keys)[0]), "warn")


def test_an_msy_that_the_data_do_not_pin_down_fails():
    folder = ROOT / "tests" / "data" / "cases" / "creep_without_fleets"
    fitted = fit(read_series([Source(file="stock.csv")], folder))
    assert with_status(fitted, "fail") == {"stability"}
    assert not fitted.estimates


@pytest.mark.parametrize("name", ["groundfish_2000_2014", "shrimp_2000_2010"])
@needs_outside
def test_the_flemish_cap_tables_have_no_self_consistent_drift(name):
    columns = {"fleet": ["country", "gear", "tonnage_class"]}
    fitted = fit(read_series([Source(file=f"flemish_cap_{name}.csv", columns=columns)], OUTSIDE))
    assert with_status(fitted, "fail") == {"one_solution"}
    assert "No yearly drift" in fitted.diagnostics[-1].message
