"""Several tables in one sheet, names above the header, and years within headers."""

import pytest

import bionomic

YEARS = list(range(2010, 2022))
FIRST = [410, 520, 610, 700, 820, 905, 960, 930, 880, 810, 760, 655]
SECOND = [164, 108, 244, 380, 328, 262, 384, 172, 352, 324, 204, 262]
BREAM = {"where": {"Species": "Bream"}, "columns": {"catch": "Value"}}


def text(rows):
    return "\n".join(",".join(map(str, row)) for row in rows)


def down(title, catch, years=YEARS):
    return [[title, ""], ["Year", "Catch"], *map(list, zip(years, catch, strict=True))]


def across(title, catch, years=YEARS, name="Bream"):
    return [[title] + [""] * 12, ["Species", *years], [name, *catch]]


def stacked(one, other):
    return [*one, [], *other]


def beside(one, other):
    return [[*left, "", *right] for left, right in zip(one, other, strict=True)]


@pytest.mark.parametrize("name", ["sheet.csv", "sheet.xlsx"])
@pytest.mark.parametrize("placed", [stacked, beside])
@pytest.mark.parametrize(("shape", "keys"), [(down, {}), (across, BREAM)])
def test_each_table_is_listed_and_read(desk, name, placed, shape, keys):
    rows = placed(shape("Landed", FIRST), shape("Processed", SECOND))
    content = text(rows) if name.endswith("csv") else rows
    question = bionomic.draft(desk.folder / desk.save(content, name).file).question
    assert [x.label for x in question.answers[:2]] == ["Landed", "Processed"]
    assert desk.read(content, name, table=1, **keys).catch.tolist() == FIRST
    assert desk.read(content, name, table=2, **keys).catch.tolist() == SECOND
    for more in ({}, {"sum_over": "all"}, {"table": 3}):
        assert "`table: 1` or `table: 2`" in desk.refusal(content, name, **keys, **more)


def test_a_lower_table_is_never_read_under_the_years_of_the_first(desk):
    later = [year + 2 for year in YEARS]
    rows = text(stacked(across("Lakes", FIRST, name="Pike"), across("Sea", SECOND, later)))
    assert "there are 2 tables" in desk.refusal(rows, **BREAM)
    assert desk.read(rows, table=2, **BREAM).year.tolist() == later


def test_a_header_repeated_on_each_page_is_one_table(desk):
    rows = down("Landed", FIRST[:6], YEARS[:6]) + down("Landed", FIRST[6:], YEARS[6:])
    assert desk.read(text(rows), table=1).catch.tolist() == FIRST


def test_where_chooses_columns_by_a_name_above_them(desk):
    top = [["Stock name", "East", "West"], ["Kind", "Catch", "Catch"], ["Year", "Tonnes", "Tonnes"]]
    rows = text([*top, *zip(YEARS, FIRST, SECOND, strict=True)])
    assert desk.read(rows, where={"Stock name": "West"}).catch.tolist() == SECOND
    assert "no column has `North`" in desk.refusal(rows, where={"Stock name": "North"})


def test_where_sees_a_header_one_row_above_the_years(desk):
    rows = [["Species", "Genus"], ["", "", *YEARS], ["Pike", "Esox", *FIRST]]
    assert desk.read(text([*rows, ["Bream", "Abramis", *SECOND]]), **BREAM).catch.tolist() == SECOND


@pytest.mark.parametrize("form", ["{}_{}", "{}{}", "{1} {0}", "{} ({})"])
def test_years_within_headers(desk, form):
    headers = [form.format(measure, year) for measure in ("Catch", "Trips") for year in YEARS]
    rows = [["District", *headers, "Total catch"], ["North", *FIRST, *SECOND, sum(FIRST)]]
    series = desk.read(text([*rows, ["South", *SECOND, *FIRST, 1]]), where={"District": "North"})
    assert series.year.tolist() == YEARS
    assert (series.catch.tolist(), series.effort.tolist()) == (FIRST, SECOND)
