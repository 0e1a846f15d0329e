"""Which row of a yearly table is its header."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bionomic.data.reading.files.cells import Row, key_of
from bionomic.data.reading.files.doubts import Choice, Doubt
from bionomic.data.reading.files.findings import quoted, some
from bionomic.data.reading.files.grid import Header
from bionomic.data.reading.files.source import ColumnNames
from bionomic.data.reading.layout.numerals import is_number
from bionomic.data.reading.layout.table import has_row_names, numbered_headers
from bionomic.data.reading.layout.years import (
    is_calendar_year,
    read_year,
    year_runs,
    years_in_headers,
)
from bionomic.data.reading.terms.vocabulary import PERIODS, role_of
from bionomic.keys.errors import suggest

_ROWS_TO_FIRST_YEAR = 10
_LETTER = re.compile(r"[^\W\d_]")


@dataclass(frozen=True)
class YearlyLayout:
    """The header is a row that names a column of years, a little above the first year."""

    names: ColumnNames
    stock: str = ""  # a batch's column; a table with no years may then have a row for each stock

    def _year_columns(self, row: Row) -> list[int]:
        if self.names.year is not None:
            wanted = key_of(self.names.year).lstrip("# ")
            return [i for i, cell in enumerate(row.cells) if key_of(cell).lstrip("# ") == wanted]
        texts = [(i, text) for i, text in enumerate(row.texts()) if _LETTER.search(text)]
        texts = [(i, text) for i, text in texts if not text[:1].isdecimal()]
        headed = [i for i, text in texts if role_of(text) == "year"]
        return headed or [i for i, text in texts if role_of(text) in PERIODS]

    def find(self, rows: Sequence[Row]) -> Header | None:
        found = self._named(rows) or _without_a_name(rows) or self._undated(rows)
        return found or _with_years_in_names(rows) or self._headless(rows)

    def _headless(self, rows: Sequence[Row]) -> Header | None:
        first, names = _years_with_no_header(rows)
        is_named = key_of(self.names.year or "") in map(key_of, names)
        return Header((-3, first.filled), first.line, "headless") if is_named else None

    def _undated(self, rows: Sequence[Row]) -> Header | None:
        for row in rows if self.stock else ():
            names = [key_of(x) == key_of(self.stock) or role_of(x) == "stock" for x in row.texts()]
            if len(names) > 1 and any(names) and not self._year_columns(row):
                return Header((-1, row.filled), row.line, "undated")
        return None

    def _named(self, rows: Sequence[Row]) -> Header | None:
        found: list[Header] = []
        first_year = len(rows)
        live = [at for at, row in enumerate(rows) if not row.is_comment]
        for position, row in enumerate(rows):
            if position >= first_year:
                break
            columns = self._year_columns(row) if len(row.cells) > 1 else []
            below = [at for at in live if at > position][:_ROWS_TO_FIRST_YEAR] if columns else []
            # Under `Month`, only a date is a year, and 1 is not.
            is_period = columns and role_of(row.text(columns[0])) in PERIODS
            is_year = is_calendar_year if is_period else read_year
            dated = (i for i in below if any(is_year(rows[i].text(c)) for c in columns))
            if (start := next(dated, None)) is not None:
                first_year = start
                fits = row.filled >= rows[start].filled
                roles = len(set(map(role_of, row.texts())) - {None})
                even = sum(len(row.cells) == len(other.cells) for other in rows[start:])
                found.append(Header((1, not row.is_comment, fits, roles, even, position), row.line))
        return max(found, default=None)

    def explain(self, rows: Sequence[Row]) -> tuple[str, str | Doubt]:
        for row in rows:
            columns = self._year_columns(row) if len(row.cells) > 1 else []
            if columns and role_of(row.text(columns[0])) not in PERIODS:
                return (
                    f"there are no years under {quoted(row.text(columns[0]))}.",
                    "Give one row for each year, with years such as 1967, 1967/68 or 1967-12-31.",
                )
        if likely := _years_with_no_header(rows)[1]:
            return "there is no header.", _which_year(likely)
        first = next((i for i, row in enumerate(rows) if any(map(is_number, row.cells))), 1)
        if first == 0:
            return "there is no header.", "Add a first row such as `year,catch,effort`."
        header = rows[first - 1]
        headers = list(filter(None, header.texts()))
        if self.names.year is not None:
            cause = f"no column is headed {quoted(self.names.year)}, which `columns.year` names."
            return cause, suggest(self.names.year, headers)
        header, likely = _over_years(rows) or (header, [])
        headers = list(filter(None, header.texts()))
        cause = f"no column of years was found among {some(map(quoted, headers))}."
        if not likely:
            return cause, "Add one, headed `year`, with years such as 1967."
        return cause, _which_year(likely)


def _which_year(headers: Sequence[str]) -> Doubt:
    return Doubt("which_year", [Choice(x, {"columns": {"year": x}}) for x in headers])


def _years_with_no_header(rows: Sequence[Row]) -> tuple[Row, list[str]]:
    """The first row of several cells, and the names of its columns of years, if it has any."""
    rows = [row for row in rows if row.filled > 1 and not row.is_comment] or [Row(0, [])]
    names = numbered_headers(len(rows[0].cells))
    return rows[0], [name for c, name in enumerate(names) if _are_years(rows, c)]


def _over_years(rows: Sequence[Row]) -> tuple[Row, list[str]] | None:
    """The header above the first years, whatever it calls them, and its words for them."""
    rows = [row for row in rows if not row.is_comment]
    for at, row in enumerate(rows):
        dated = [c for c, text in enumerate(row.texts()) if is_calendar_year(text)]
        dated = [c for c in dated if _are_years([x for x in rows[at:] if x.text(c)], c)]
        for header in reversed(rows[max(at - 3, 0) : at]) if row.filled > 1 else ():
            names = [x for c in dated if _LETTER.search(x := header.text(c))]
            if names and header.filled > 1:
                return header, names
    return None


def _without_a_name(rows: Sequence[Row]) -> Header | None:
    """Years that run across the page, or down a first column that has no header."""
    rows = [row for row in rows if not row.is_comment]
    for at, row in enumerate(rows[:-1]):
        is_across = years_across(row.texts()) or year_runs(row.texts())[1:]
        if is_across and any(map(is_number, rows[at + 1].cells + rows[-1].cells)):
            return Header((0, row.filled), row.line, "across")
        if is_calendar_year(row.text(0)):
            return None
        # Not Excel's `sep=,`, nor a whole header that was split at the wrong mark.
        is_list = all(row.texts()) and (row.filled > 1 or row.text(0).count(",") < 2)
        unnamed = not row.text(0) or (is_list and has_row_names(row, rows[at + 1 :]))
        if unnamed and row.filled and _are_years(rows[at + 1 :], 0):
            return Header((0, row.filled), row.line, "unnamed")
    return None


def _with_years_in_names(rows: Sequence[Row]) -> Header | None:
    for row in rows[:-1]:
        if not row.is_comment and years_in_headers(row.texts()):
            return Header((-2, row.filled), row.line, "in_names")
    return None


def years_across(texts: Sequence[str]) -> list[int]:
    """The columns of a header that are years, if they run in order."""
    columns = [c for c, text in enumerate(texts) if is_calendar_year(text)]
    steps = np.diff([year.number for c in columns if (year := read_year(texts[c]))])
    in_order = (steps >= 0).all() or (steps <= 0).all()
    return columns if len(columns) > 2 and in_order and np.median(np.abs(steps)) <= 1 else []


def _are_years(rows: Sequence[Row], column: int) -> bool:
    """Whether the first rows hold years there, and not amounts that happen to be near 2,000."""
    years = [read_year(row.text(column)) for row in rows[:3]]
    numbers = [year.number for year in years if year and year.form != "count"]
    return len(numbers) == len(years) > 0 and max(numbers) - min(numbers) <= 20
