"""The made-up cases, each with its right reading."""

import numpy as np
import pandas as pd
import pytest
import yaml
from numpy.testing import assert_allclose

from bionomic.data.frames import data_frames, series_in
from bionomic.fits import estimator
from bionomic.keys.errors import InputError
from bionomic.scenario.starting.starter import Starter
from bionomic.tables.frames import to_csv

CATCH = [1210, 1340, 1525, 1610, 1480, 1395]
EFFORT = [2100, 2450, 2980, 3420, 3510, 3600]


def fitted(series):
    method = estimator("state_space")
    return method.fit(series, method.settings(draws=1000), 1).estimates


def started(desk, *files, keys=None):
    """The `data` that `init` writes."""
    paths = [desk.folder / file for file in files]
    Starter(desk.folder / "s", paths, keys or [[]] * len(paths), "1", "1", None, None, None).write()
    (scenario,) = (desk.folder / "s" / "scenarios").iterdir()
    return next(iter(yaml.safe_load(scenario.read_text())["fisheries"].values()))["data"]


def test_boats_are_effort(desk):
    series = desk.join(*desk.case("boats_file_read_as_abundance", "catch.csv", "fleet.csv"))
    assert list(series.effort[:3]) == [42, 62, 76]
    assert list(series.indices) == ["cpue"]
    assert fitted(series)["msy"].value == pytest.approx(805, rel=0.05)


def test_decimal_and_suffixed_years(desk):
    *two, chinese = desk.case("decimal_and_suffixed_years", "catch.csv", "survey.csv", "zh.csv")
    assert desk.join(*two).timing == {"Index": 0.75}
    for series in (desk.join(*two), desk.join(chinese)):
        assert list(series.year) == list(range(2010, 2016))
        assert np.isfinite(series.cpue).all()


def test_error_cells(desk):
    with pytest.raises(InputError, match=r"(?s)cell C5.*cell D5"):
        desk.join(*desk.case("error_cells_in_a_workbook", "fleets.xlsx"))


@pytest.mark.parametrize("files", [("catch.csv", "effort.csv"), ("thesis.csv",), ("typed.csv",)])
def test_the_hints_lead_to_the_right_columns(desk, files):
    series = desk.follow(*desk.case("hints_name_the_wrong_column", *files))
    assert_allclose([series.catch, series.effort], [CATCH, EFFORT])


def test_years_across_the_page_need_only_their_measure_named(desk):
    sources = desk.case("hints_name_the_wrong_column", "wide.csv", "effort.csv")
    series = desk.follow(*sources)
    assert_allclose([series.catch, series.effort], [CATCH, EFFORT])


def test_hooks_are_not_added_to_days(desk):
    (source,) = desk.case("hooks_added_to_days", "gears.csv")
    series = desk.join(source)
    assert "standardised, since the fleets' units differ" in desk.notes(series, "warning")
    estimates = fitted(series)
    assert estimates["msy"].value == pytest.approx(805, rel=0.08)
    assert estimates["stock_over_msy"].value == pytest.approx(0.55, abs=0.05)
    assert desk.follow(source.model_copy(update={"standardise": False})).fleets.standardised
    drift = estimator("drifting_catchability")
    assert "different units" in drift.fit(series, drift.settings(), 1).diagnostics[0].message


@pytest.mark.parametrize(
    ("name", "files", "cv", "typical"),
    [
        (
            "interval_columns_read_as_indices",
            ["one.csv"],
            {"CPUE": ["CPUE_low", "CPUE_high"]},
            0.114,
        ),
        (
            "interval_columns_read_as_indices",
            ["catch.csv", "survey.csv"],
            {"Estimate": ["lwr", "upr"]},
            0.114,
        ),
        (
            "se_file_read_as_indices",
            ["catch.csv", "cpue.csv", "se.csv"],
            {"Longline": "Longline"},
            0.207,
        ),
    ],
)
def test_errors_are_no_index_and_init_names_them(desk, name, files, cv, typical):
    sources = desk.case(name, *files)
    series = desk.join(*sources)
    assert (list(series.indices), series.cv, series.cpue[0]) == (list(cv), {}, 9.49)
    written = started(desk, *files)
    assert (written[-1] if len(files) > 1 else written)["columns"] == {"cv": cv}
    (note,) = (note.message for note in series.notes if "To weigh" in note.message)
    named = desk.join(*sources[:-1], desk.with_key(sources[-1], note))
    assert_allclose(named.cv[next(iter(cv))], typical, atol=0.006)


def test_the_latest_survey_is_kept(desk):
    series = desk.join(*desk.case("latest_survey_dropped", "stock.csv"))
    assert (series.year[-1], series.latest["index"].value) == (2018, 0.9)
    assert not desk.notes(series, "warning")
    assert_allclose(data_frames(series)["data"].iloc[-1].astype(float), [2019, np.nan, np.nan, 0.9])
    assert not desk.join(
        *desk.case("latest_survey_dropped", "stock.csv", years=[2000, 2018])
    ).latest


@pytest.mark.parametrize("keys", [{}, {"columns": {"fleet": "Month"}}])
def test_months_add_up_and_a_part_year_is_left_out(desk, keys):
    series = desk.join(*desk.case("part_year_from_months", "months.csv", **keys))
    whole = pd.read_csv(desk.folder / "months.csv").groupby("Year").sum().iloc[:-1]
    assert_allclose(
        [series.year, series.catch, series.effort], whole.reset_index().drop(columns="Month").T
    )
    assert "2019 has 3 of 12 months" in desk.notes(series, "warning")


def test_dates_add_up_and_one_month_is_no_year(desk):
    assert len(desk.join(*desk.case("part_year_from_months", "dated.csv")).year) == 6
    january = desk.join(*desk.case("part_year_from_months", "months.csv", where={"Month": 1}))
    assert "only part of each year's" in desk.notes(january, "warning")


def test_three_gears_in_any_layout(desk):
    long, *others = map(
        desk.join, desk.case("three_gears", "long.csv", "wide.csv", "indonesian.csv")
    )
    for other in others:
        assert_allclose([other.catch, other.effort], [long.catch, long.effort])
    assert "the plain sum misleads" in desk.notes(long, "warning")
    assert fitted(long)["msy"].value == pytest.approx(4000, rel=0.1)  # the truth; summed, 9,570
    assert long.money[2014, "gillnet"] == {"price": 14_580_000, "cost": 900_000, "deflator": 100}
    assert "index: " not in desk.notes(long, "skipped")
    assert started(desk, "long.csv")["standardise"] is True


def test_two_rows_of_headers(desk):
    series = desk.join(*desk.case("two_row_header", "gears.csv"))
    assert (series.year.size, series.catch[0], series.effort[0]) == (6, 1220, 2150)
    assert series.fleets.names == ("Line", "Seine")
    totals = {"catch": "Total Catch", "effort": "Total Effort"}
    assert_allclose(
        desk.join(*desk.case("two_row_header", "gears.csv", columns=totals)).effort, series.effort
    )


@pytest.mark.parametrize("file", ["pandas.csv", "r_table.txt"])
def test_years_without_a_header(desk, file):
    series = desk.join(*desk.case("year_column_without_header", file))
    assert_allclose([series.year, series.catch, series.effort], [range(2010, 2016), CATCH, EFFORT])


def test_init_stops_where_there_is_no_evidence_and_a_scenario_goes_on(desk):
    (catch,) = desk.case("boats_file_read_as_abundance", "catch.csv")
    other = desk.save((desk.folder / "fleet.csv").read_text().replace("Boats", "North"), "b.csv")
    with pytest.raises(InputError, match=r"(?s)index: North.*effort: North"):
        started(desk, "catch.csv", "b.csv")
    series = desk.join(catch, other)
    assert list(series.indices) == ["North"]
    confirmed = desk.join(catch, desk.with_key(other, desk.notes(series, "warning")))
    assert not desk.notes(confirmed, "warning")
    assert started(desk, "catch.csv", "b.csv", keys=[[], ["columns: {effort: North}"]])


def test_all_that_a_fit_needs_comes_back_from_the_tables(desk):
    content = "year,gear,catch,effort,effort unit,Spring,cv\n" + "".join(
        f"{2000 + n},net,{9 + n},3,days,{20 - n},0.{n + 1}\n{2000 + n},line,5,{70 + n},hooks,,\n"
        for n in range(5)
    )
    keys = {"columns": {"index": "Spring", "cv": {"Spring": "cv"}}, "timing": {"spring": 0.25}}
    series = desk.read(content + "2005,net,,,,7,0.6\n", surveys="Spring", **keys)
    assert (series.surveys, series.latest) == (("Spring",), {"Spring": (7, 0.6)})
    frames = data_frames(series)
    for name, frame in frames.items():
        (desk.folder / f"{name}.csv").write_bytes(to_csv(frame))
    again = series_in(desk.folder, [f"{name}.csv" for name in frames])
    np.testing.assert_equal(vars(again.fleets), vars(series.fleets))
    apart = dict.fromkeys(("fleets", "books", "labels"))
    np.testing.assert_equal(vars(again) | apart, vars(series) | apart)
