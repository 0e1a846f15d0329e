"""Which row of a yearly table is its header."""

from collections.abc import Sequence
from dataclasses import dataclass

from bionomic.data.reading.cells import Row, key_of
from bionomic.data.reading.findings import as_yaml, quoted, some
from bionomic.data.reading.numerals import is_number
from bionomic.data.reading.source import ColumnNames
from bionomic.data.reading.table import Header
from bionomic.data.reading.vocabulary import role_of
from bionomic.data.reading.years import is_calendar_year, read_year
from bionomic.scenario.errors import suggest

_ROWS_TO_FIRST_YEAR = 10


@dataclass(frozen=True)
class YearlyLayout:
    """The header is a row that names a column of years, a little above the first year."""

    names: ColumnNames

    def _year_columns(self, row: Row) -> list[int]:
        if self.names.year is not None:
            wanted = key_of(self.names.year).lstrip("# ")
            return [i for i, cell in enumerate(row.cells) if key_of(cell).lstrip("# ") == wanted]
        return [
            i
            for i, text in enumerate(row.texts())
            if not text[:1].isdecimal() and role_of(text) == "year"
        ]

    def find(self, rows: Sequence[Row]) -> Header | None:
        filled = [i for i, row in enumerate(rows) if not row.is_blank]
        found: list[Header] = []
        first_year = len(rows)
        for place, position in enumerate(filled):
            if position >= first_year:
                break
            row = rows[position]
            columns = self._year_columns(row) if len(row.cells) > 1 else []
            below = filled[place + 1 : place + 1 + _ROWS_TO_FIRST_YEAR]
            dated = (i for i in below if any(read_year(rows[i].text(c)) for c in columns))
            if (start := next(dated, None)) is not None:
                first_year = start
                fits = _width(row) >= _width(rows[start])
                roles = len(set(map(role_of, row.texts())) - {None})
                even = sum(len(row.cells) == len(other.cells) for other in rows[start:])
                found.append(Header((not row.is_comment, fits, roles, even, position), position))
        return max(found, default=None)

    def explain(self, rows: Sequence[Row]) -> tuple[str, str]:
        for row in rows:
            if columns := self._year_columns(row) if len(row.cells) > 1 else []:
                if sum(map(is_calendar_year, row.texts())) > 2:
                    break
                return (
                    f"there are no years under {quoted(row.text(columns[0]))}.",
                    "Give one row for each year, with years such as 1967, 1967/68 or 1967-12-31.",
                )
        first = next((i for i, row in enumerate(rows) if any(map(is_number, row.cells))), 1)
        numbered = rows[min(first, len(rows) - 1)]
        years = [i for i, text in enumerate(numbered.texts()) if is_calendar_year(text)]
        if len(years) > 2 and len(years) >= _width(numbered) / 2:
            return "the years run across the page.", "Transpose the table: one row for each year."
        if first == 0:
            return "there is no header.", "Add a first row such as `year,catch,effort`."
        header = rows[first - 1]
        headers = list(filter(None, header.texts()))
        if self.names.year is not None:
            cause = f"no column is headed {quoted(self.names.year)}, which `columns.year` names."
            return cause, suggest(self.names.year, headers)
        likely = as_yaml(header.text(years[0])) if years and header.text(years[0]) else "..."
        return (
            f"no column of years was found among {some(map(quoted, headers))}.",
            f"Head it `year`, or name it: `columns: {{year: {likely}}}`.",
        )


def _width(row: Row) -> int:
    return sum(map(bool, row.texts()))
