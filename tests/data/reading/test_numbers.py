import numpy as np
import pytest
from numpy.testing import assert_allclose


def table(delimiter, **columns):
    rows = [("year", *columns), *zip(range(1967, 2000), *columns.values(), strict=False)]
    return "\n".join(delimiter.join(f'"{cell}"' for cell in row) for row in rows)


@pytest.mark.parametrize(
    ("delimiter", "catch", "expected"),
    [
        (";", ["53,2", "74,400"], [53.2, 74.4]),
        (";", ["53.200", "1.074.400"], [53200, 1074400]),
        (";", ["53.200", "74.400,5"], [53200, 74400.5]),
        (";", ["53 200", "74\u202f400,5"], [53200, 74400.5]),
        (";", ["53'200", "7,44E+04"], [53200, 74400]),
        (",", ["53,200", "74,400"], [53200, 74400]),
        (",", ["53,200", "1,74,400.5"], [53200, 174400.5]),
        (",", ["212.444", "93.51"], [212.444, 93.51]),
        (",", ["212.444", "195.032"], [212.444, 195.032]),
        ("\t", ["0,532", "1,744"], [0.532, 1.744]),
    ],
)
def test_the_file_settles_its_decimal_mark(desk, delimiter, catch, expected):
    assert_allclose(desk.read(table(delimiter, catch=catch, effort=[1, 2])).catch, expected)


@pytest.mark.parametrize(
    ("delimiter", "catch"),
    [
        (";", ["53,200", "74,400"]),
        (";", ["53.217", "74.412"]),
        ("\t", ["53,217", "74,412"]),
        ("\t", ["53.217", "74.412"]),
        (",", ["53.200", "74.400"]),
        (",", ["1.217", "9"]),
        (",", ["15,912", "25.7"]),
    ],
)
def test_an_open_mark_is_asked_for(desk, delimiter, catch):
    content = table(delimiter, catch=catch, effort=[1, 2])
    assert "line 2" in (message := desk.refusal(content))
    assert "`decimal: comma`" in message
    as_decimal, other = ("comma", "point") if "," in catch[0] else ("point", "comma")
    if "." not in catch[1] or "." in catch[0]:
        low, high = (desk.read(content, decimal=mark).catch[0] for mark in (as_decimal, other))
        assert low == float(catch[0].replace(",", ".")) == pytest.approx(high / 1000)


def test_another_column_settles_the_mark(desk):
    series = desk.read(table(";", catch=["53.200", "74.400"], index=["4,16", "4,8"]))
    assert_allclose(series.catch, [53200, 74400])


def test_catch_over_effort_settles_the_mark(desk):
    columns = {"catch": ["53,200", "74,400"], "effort": ["12,800", "15,500"]}
    series = desk.read(table(";", **columns, cpue=["4,156", "4,800"]))
    assert_allclose(series.catch, [53.2, 74.4])


def test_an_index_of_three_decimals_needs_no_key(desk):
    series = desk.read("year,catch,index\n1967,10,1.230\n1968,12,1.450\n1969,9,1\n")
    assert_allclose(series.cpue, [1.23, 1.45, 1])
    assert not desk.notes(series, "warning")


def test_a_catch_that_only_the_delimiter_settles_is_named(desk):
    series = desk.read(table(",", catch=["53,200", "74,400"], effort=[1, 2]))
    assert "`53,200` in `catch` was read as 53200" in desk.notes(series, "warning")


def test_mixed_marks_are_refused(desk):
    assert "mixes decimal marks" in desk.refusal(table(";", catch=["1,5", "2.5"], effort=[1, 2]))


@pytest.mark.parametrize("blank", ["", "NA", "n/a", "-", "–", "..", "#N/A", "NaN"])
def test_blanks(desk, blank):
    assert_allclose(desk.read(table(",", catch=[1, 2], index=[blank, 3])).cpue, [np.nan, 3])


@pytest.mark.parametrize(
    "code", ["-999", "-999.0", "-999.000", "−999", "-9.99e2", "-999,00", "-0999"]
)
def test_a_missing_code_must_be_declared(desk, code):
    content = table(",", catch=[1, 2], index=[code, 3])
    assert "`missing: [" in desk.refusal(content)
    assert_allclose(desk.read(content, missing=[-999]).cpue, [np.nan, 3])


@pytest.mark.parametrize(
    ("cell", "code", "value"),
    [
        ("99,90", "99.9", np.nan),
        ("9.999", "9999", np.nan),
        ("9,999", "9999", 9.999),
        ("0,00", 0, np.nan),
    ],
)
def test_a_code_matches_by_value_under_the_files_own_mark(desk, cell, code, value):
    content = table(";", catch=[1, 2, 3], index=[cell, "30,5", "12,25"])
    assert_allclose(desk.read(content, missing=[code]).cpue[0], value)


@pytest.mark.parametrize("cell", ["inf", "1e999", "1e-99", "12 t", "<5", "1_000", "1,23,4", "5²"])
def test_what_is_no_amount_is_named(desk, cell):
    assert f"line 3: `{cell}` in `catch`" in desk.refusal(table(",", catch=[1, cell], index=[1, 2]))


@pytest.mark.parametrize(("odd", "advice"), [(9999, "`missing: [9999]`"), (53200, "its unit")])
def test_a_value_far_above_the_rest_is_named(desk, odd, advice):
    series = desk.read(table(",", catch=[50, odd, 70, 80], effort=[1, 2, 3, 5]))
    assert advice in desk.notes(series, "warning")
