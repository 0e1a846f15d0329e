"""What the numbers alone show: sums, multiples, steps, unused catches and flagged zeros."""

import numpy as np
import pytest

from bionomic.data.reading.meaning.arithmetic import Sum, step_in, sums_among

YEARS = np.arange(2010, 2024)
A, B, C, DAYS = np.random.default_rng(3).uniform(300, 900, (4, 14))


def table(header, *columns, years=YEARS):
    rows = zip(years, *columns, strict=True)
    cells = ([x if isinstance(x, str) else f"{x:.0f}" for x in row] for row in rows)
    return "\n".join([header, *map(",".join, cells)])


def in_rows(header, **catches):
    names = np.repeat(list(catches), YEARS.size)
    years = np.tile(YEARS, len(catches))
    return table(header, names, np.concatenate(list(catches.values())), years=years)


def topics(series):
    return {note.topic: note.year for note in series.notes if note.topic}


def test_sums_are_found_within_rounding_and_only_there():
    values = np.column_stack([A, B, A + C, C, DAYS, A + B + 9]).round()
    assert sums_among(values, np.full(values.shape, 0.5)) == [Sum(2, (0, 3), False)]


def test_a_subtotal_is_counted_once(desk):
    header = "Year,Catch trawl,Catch longline,Catch gillnet,Catch offshore"
    rows = in_rows("Year,Fleet,Catch", Vik=A, Nes=B, Hov=C, North=A + B)
    for text in (table(header, A, B, C, A + B), rows):
        assert desk.read(text).catch == pytest.approx(A + B + C, abs=1.5)


def test_a_subtotal_is_not_summed_over(desk):
    rows = in_rows("Year,Port,Catch", Vik=A, Nes=B, Hov=C, North=A + B)
    assert "`North` is the sum of `Nes` and `Vik`" in desk.refusal(rows, sum_over="Port")


def test_fixed_shares_that_happen_to_add_up_are_all_counted(desk):
    rows = in_rows("Year,Fleet,Catch", Vik=4 * A, Nes=3 * A, Hov=2 * A, Bru=A)
    assert desk.read(rows).catch == pytest.approx(10 * A, abs=2)


def test_a_multiple_of_the_catch_is_no_index(desk):
    text = table("Year,Harvest,Biomass", 250 * A, A)
    series = desk.read(text)
    assert series.is_catch_only and "false_index" in topics(series)
    assert "Biomass" in desk.read(text, columns={"index": "Biomass"}).indices
    assert "Biomass" in desk.read(table("Year,Harvest,Biomass", 250 * A, A + B / 20)).indices


@pytest.mark.parametrize(
    ("catch", "effort", "found"),
    [(1, 40, {"effort_step": 2018}), (1000, 1, {"catch_step": 2018}), (40, 40, {}), (1, 2, {})],
)
def test_a_step_in_catch_or_effort_alone_is_named(desk, catch, effort, found):
    scaled = (x * np.where(YEARS >= 2018, by, 1) for x, by in ((A, catch), (DAYS, effort)))
    assert topics(desk.read(table("year,catch,effort", *scaled))) == found


def test_one_odd_year_and_fast_growth_are_no_steps():
    assert step_in(YEARS, A * np.where(YEARS == 2018, 40, 1), 5) is None
    assert step_in(YEARS, A * 6.0 ** np.clip(YEARS - 2014, 0, 3), 5) is None


def test_an_unused_column_in_the_catchs_unit(desk):
    header = "Year,Catch (t),Effort,Beach (t),Reef (t)"
    assert "unused_catch" in topics(desk.read(table(header, A, DAYS, B, C)))
    assert not topics(desk.read(table(header, A, DAYS, B, C), columns={"catch": "Catch (t)"}))
    assert not topics(desk.read(table(header, B + C, DAYS, B, C)))
    assert not topics(desk.read(table("Year,Catch (t),Effort,TAC (t)", A, DAYS, B)))


@pytest.mark.parametrize("name", ["Other", "Jabega"])
def test_a_gear_with_an_unknown_name_is_counted(desk, name):
    header = f",Trawl,Trawl,Seine,Seine,{name},{name}\nYear" + ",Days,Tonnes" * 3
    series = desk.read(table(header, DAYS, A, DAYS + 9, B, DAYS + 5, C))
    assert series.catch == pytest.approx(A + B + C, abs=1.5)


def test_days_come_before_boats(desk):
    header = ",Line,Line,Line,Pot,Pot,Pot\nYear" + ",Licences,Days,Tonnes" * 2
    series = desk.read(table(header, C / 20, DAYS, A, C / 30, DAYS / 2, B))
    assert series.fleets.effort == pytest.approx(np.column_stack([DAYS, DAYS / 2]), abs=0.5)
    assert "`Line Licences` and `Pot Licences`" in desk.notes(series, "skipped")


@pytest.mark.parametrize(("flag", "found"), [("...", {"false_zeros": 2016}), ("N", {})])
def test_zeros_that_are_flagged_as_missing(desk, flag, found):
    gap = (YEARS == 2016) | (YEARS == 2017)
    catch, flags = np.where(gap, 0, A), np.where(gap, flag, "")
    across = "Measure" + "".join(f",[{year}],S" for year in YEARS) + "\nCatch"
    across += "".join(f",{x:.0f},{mark}" for x, mark in zip(catch, flags, strict=True))
    for text in (across, table("Year,Catch,Status", catch, flags)):
        assert topics(desk.read(text)) == found


def test_a_row_that_has_slipped_a_column(desk):
    stock, slipped = 6 * A + B, YEARS == 2016
    assert not topics(desk.read(table("Year,Catch,Biomass", A, stock)))
    catch, index = np.where(slipped, stock, A), np.where(slipped, A / 2, stock)
    assert topics(desk.read(table("Year,Catch,Biomass", catch, index))) == {"misplaced": 2016}
    # A survey may fail by itself.
    assert not topics(desk.read(table("Year,Catch,Biomass", A, index)))
