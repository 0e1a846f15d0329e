"""Tables that are not a row to a year, rearranged so that they are. Cells keep their lines."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import chain, islice, repeat

from bionomic.data.reading.files.cells import Cell, Row, key_of
from bionomic.data.reading.files.source import Source
from bionomic.data.reading.layout.flags import flagged_zeros
from bionomic.data.reading.layout.header import years_across
from bionomic.data.reading.layout.numerals import holds_numbers, is_blank, is_number
from bionomic.data.reading.layout.table import Table, row_of_units
from bionomic.data.reading.layout.years import (
    is_calendar_year,
    month_named,
    read_year,
    years_in_headers,
)
from bionomic.data.reading.terms.vocabulary import is_bare_amount, is_summary, money_of, role_of

_MEASURES = ("catch", "effort", "cpue", "index")
_LONG, _FEW = 10_000, 3  # cells, and years
_QUARTER = re.compile(r"(?i)(q|t|qtr|quarter) ?[1-4]")
VALUE = "Value"  # the header of the cells that stood under years or months


def upright(table: Table, source: Source) -> Table:
    named = source.columns.header_keys()
    if table.form == "unnamed":
        table.findings.note("column", "the first column has no header, and holds the years.")
        table = replace(table, headers=["year", *table.headers[1:]])
    if table.form == "in_names":
        table.findings.note("format", "the years run across the page, in the headers.")
        table = _with_months_down(_by_year_in_header(table), named)
    elif table.form == "across":
        table.findings.note("format", "the years run across the page.")
        columns = years_across(table.headers)
        labels = ["" if role_of(x) == "year" else x for x in table.headers[: columns[0]]]
        table = replace(table, flagged_zeros=_flagged(table, columns))
        table = _stacked(table, columns, labels, "year")
    else:
        table = _with_months_down(_with_both_header_rows(table, named), named)
    filters = set(map(key_of, source.where)) - {key_of(VALUE)}
    return _measures_in_columns(table, named | filters, named)


def _with_months_down(table: Table, named: Collection[str]) -> Table:
    if not (columns := _months_across(table.headers, named)):
        return table
    table.findings.note("format", "the parts of the year run across the page.")
    if table.headers[columns[0]].isdecimal():
        table.findings.warn("the columns 1 to 12 were taken to be months.")
    kind = "month" if len(columns) > 4 else "quarter"
    return _stacked(table, columns, table.headers[: columns[0]], kind)


def abridged(table: Table) -> Table | None:
    """A long table with years across, cut to each row's last few figures. Its labels raise the
    same doubts as the whole table's, in a small part of the time."""
    columns = years_across(table.headers) if table.form == "across" else []
    if len(table.rows) * len(columns) < _LONG or len(columns) < 4 * _FEW or table.stacked[1:]:
        return None
    rows, width = [], columns[0]
    for row in table.rows:
        figures = (x for c in reversed(columns) if not is_blank(x := row.cell(c)))
        last = list(islice(chain(figures, repeat("")), _FEW))
        if row.texts() != table.headers:
            rows.append(Row(row.line, [*map(row.cell, range(width)), *last]))
    headers = [*table.headers[:width], *(table.headers[c] for c in columns[:_FEW])]
    findings = table.findings.copy()
    findings.size = len(rows) * len(columns)
    return replace(table, headers=headers, rows=rows, findings=findings)


def _flagged(table: Table, columns: Sequence[int]) -> frozenset[tuple[int, int]]:
    """Each year's column may be followed by one of flags."""
    years = {c: x.number for c in columns if (x := read_year(table.headers[c]))}
    flagged = [c for c in columns if c + 1 not in years and c + 1 < len(table.headers)]
    cells = [(row, c) for row in table.rows for c in flagged]
    zeros = flagged_zeros((row.cell(c), row.cell(c + 1)) for row, c in cells)
    return frozenset((row.line, years[c]) for row, c in map(cells.__getitem__, zeros))


def check_cells(table: Table, rows: Sequence[Row]) -> None:
    """In text, a row of another length than its header may have cells under the wrong ones."""
    width = len(table.headers)
    for row in rows if table.delimiter else ():
        if any(row.texts()[width:]) or (len(row.cells) < width and " " in str(table.delimiter)):
            cause = f"there are {len(row.cells)} cells, but the header has {width}."
            remedy = "Give every row a cell for each column, with NA where there is no value."
            table.findings.problem(cause, remedy, row.line)
    table.findings.stop_on_problems()


def _with_both_header_rows(table: Table, named: Collection[str]) -> Table:
    """Joins "Seine" over "Catch", or "Catch" over "Seine". A merged cell spans the blanks after
    it."""
    own, under = table.headers, next((row for row in table.rows if not row.is_blank), None)
    if under and not under.is_comment and not any(map(_is_data, under.texts())):
        lower = [under.text(c) for c in range(max(len(own), len(under.cells)))]
        upper = own + [""] * (len(lower) - len(own))
        spanned = any(
            lower[c] and lower[c - 1] and upper[c] in ("", upper[c - 1])
            for c in range(2, len(lower))
        )
        if spanned and not all(key_of(a) == key_of(b) for a, b in zip(upper, lower, strict=True)):
            rows = [row for row in table.rows if row.line != under.line]
            return _joined(replace(table, rows=rows), upper, lower, named)
    if table.above and any((upper := [table.above.text(c) for c in range(len(own))])[1:]):
        repeats = Counter(key_of(x) for x in own if x).most_common(1)[0][1] > 1
        has_catch = "catch" in map(role_of, own)
        says_more = {"catch", "effort"} & set(map(role_of, upper[1:])) and not has_catch
        if repeats or says_more:
            return _joined(table, upper, own, named)
    return table


def _is_data(text: str) -> bool:
    return is_number(text) or is_calendar_year(text)


def _joined(table: Table, upper: list[str], lower: list[str], named: Collection[str]) -> Table:
    headers, over = [], ""
    for top, bottom in zip(upper, lower, strict=True):
        over = top or over
        # The year, and what the scenario names, keep the headers that they had.
        alone = [x for x in (bottom, top) if role_of(x) == "year" or key_of(x) in named]
        is_unique = alone and (upper + lower).count(alone[0]) <= 1 + (top == bottom)
        if is_unique and (role_of(alone[0]) == "year" or alone[0] in table.headers):
            headers.append(alone[0])
            over = "" if role_of(alone[0]) == "year" else over
        else:
            headers.append(f"{over} {bottom}".strip() if bottom and bottom != top else top)
    table.findings.note("format", "the header has two rows, which were joined.")
    return replace(table, headers=headers, units=row_of_units(headers, table.rows))


def _months_across(headers: Sequence[str], named: Collection[str]) -> list[int]:
    months = {c: n for c, x in enumerate(headers) if (n := month_named(x) or _month_numbered(x))}
    quarters = [c for c, x in enumerate(headers) if _QUARTER.fullmatch(x)]
    columns = list(months) if len(set(months.values())) > 4 else quarters
    if all(headers[c].isdecimal() for c in columns) and sum(map(str.isdecimal, headers)) != 12:
        return []  # such as ages
    free = not any(key_of(headers[c]) in named for c in columns)
    has_own = {"catch", "effort"} & set(map(role_of, headers))
    return columns if len(columns) > 3 and free and not has_own else []


def _month_numbered(header: str) -> int | None:
    found = re.fullmatch(r"(\D*)(0?[1-9]|1[0-2])(\D*)", header)
    said = (found[1] + found[3]).strip(" _.-") if found else ""
    is_month = said in ("", "m", "M", "X") or role_of(said) == "month"
    return int(found[2]) if found and is_month else None


def _stacked(table: Table, columns: list[int], labels: list[str], name: str) -> Table:
    """A row for each cell under these columns, after the labels on their left."""
    filled = [row for row in table.rows if any(not is_blank(row.cell(c)) for c in columns)]
    filled = [row for row in filled if not row.is_comment and row.texts() != table.headers]
    if name != "year":
        filled = [row for row in filled if not is_summary(row.text(0))]
    check_cells(table, filled)
    rows = []
    for row in filled:
        own = [row.cell(c) for c in range(len(labels))]
        rows += [Row(row.line, [*own, table.headers[c], row.cell(c)]) for c in columns]
    return replace(table, headers=[*labels, name, VALUE], rows=rows, form="across")


def _by_year_in_header(table: Table) -> Table:
    """A row for each year of `Catch_2010`, `Trips_2010` and so on, and a column for each
    measure."""
    dated = years_in_headers(table.headers)
    measures = {key_of(measure): measure for measure, _ in dated.values()}
    places = {(key_of(measure), year): c for c, (measure, year) in dated.items()}
    if twice := sorted(dated.keys() - set(places.values())):
        cause = f"two columns are headed {table.named(twice[0])}."
        raise table.findings.fatal(cause, "Give each a header of its own.", table.line)
    filled = [row for row in table.rows if any(not is_blank(row.cell(c)) for c in dated)]
    filled = [row for row in filled if not row.is_comment and row.texts() != table.headers]
    check_cells(table, filled)
    # An amount with no year, such as a total, is not every year's.
    labels = [
        c
        for c, header in enumerate(table.headers)
        if c not in dated
        if not holds_numbers(filled, c) or (c < min(dated) and role_of(header) not in _MEASURES)
    ]
    rows = []
    for row in filled:
        for year in dict.fromkeys(year for _, year in dated.values()):
            cells = [row.cell(places[x, year]) if (x, year) in places else "" for x in measures]
            rows.append(Row(row.line, [*map(row.cell, labels), year, *cells]))
    headers = [*(table.headers[c] for c in labels), "year", *measures.values()]
    return replace(table, headers=headers, rows=rows, form="down")


def _measures_in_columns(table: Table, fixed: Collection[str], named: Collection[str]) -> Table:
    """Where a column says what each row's `Value` is, such as catch or effort, each gets its
    own."""
    headers = table.headers
    values = [c for c, header in enumerate(headers) if is_bare_amount(header)]
    if len(values) != 1 or set(map(role_of, headers)) & {"catch", "effort", "cpue"}:
        return table
    value, is_across = values[0], table.form == "across"
    if key_of(headers[value]) in named:
        return table
    rows = [row for row in table.rows if not row.is_blank and not row.is_comment]
    if not is_across:
        rows = [row for row in rows if is_number(row.cell(value)) or is_blank(row.cell(value))]
    free = [c for c, x in enumerate(headers) if key_of(x) not in fixed and role_of(x) != "year"]
    texts = {c: list(dict.fromkeys(row.text(c) for row in rows)) for c in free if c != value}
    naming = [
        c for c in texts if any(role_of(x) in _MEASURES or money_of(x) for x in texts[c][:200])
    ]
    if is_across and len(headers) == 3 and not naming:  # rows named by fleet or index
        naming = [c for c in texts if role_of(headers[c]) is None and all(texts[c])]
    if not naming or len(texts[naming[0]]) > 200 or (not is_across and len(texts[naming[0]]) < 2):
        return table
    # A unit belongs to its measure, and would keep a year's catch and effort on separate rows.
    units = [c for c in texts if role_of(headers[c]) == "unit"]
    keys = [c for c in range(len(headers)) if c not in (value, naming[0], *units)]
    measures: dict[str, None] = {}
    wide: dict[tuple[object, ...], tuple[Row, dict[str, Cell]]] = {}
    repeats: Counter[tuple[object, ...]] = Counter()
    for row in rows:
        unit = "".join(f" ({row.text(c)})" for c in units if row.text(c))
        measures[measure := row.text(naming[0]) + unit] = None
        labels = tuple(map(row.text, keys))
        repeats[measure, labels] += 1
        wide.setdefault((repeats[measure, labels], labels), (row, {}))[1][measure] = row.cell(value)
    turned = [
        Row(row.line, [*map(row.cell, keys), *(cells.get(x, "") for x in measures)])
        for row, cells in wide.values()
    ]
    return replace(table, headers=[*(headers[c] for c in keys), *measures], rows=turned)
