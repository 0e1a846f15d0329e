"""Which rows of a yearly table are data, and that none of the others hides any."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from bionomic.data.reading.files.cells import BROKEN, MEND_FORMULA, Row, key_of
from bionomic.data.reading.files.doubts import Choice, Doubt, as_keys
from bionomic.data.reading.files.findings import quoted, runs_of_years, some, spans
from bionomic.data.reading.files.source import Source
from bionomic.data.reading.layout.numerals import MARKS, Numerals, is_blank, is_number
from bionomic.data.reading.layout.table import Table
from bionomic.data.reading.layout.years import is_calendar_year, is_part_of_a_year, read_year
from bionomic.data.reading.meaning.roles import Roles
from bionomic.data.reading.terms.vocabulary import PERIODS, is_summary
from bionomic.keys.errors import suggest

_YEAR_NOTES = {
    "season": ("years", "each season is counted under the year in which it starts."),
    "marked": ("years", "the marks beside some years were ignored."),
    "date": ("years", "each date stands for its year."),
    "count": ("warning", "the years do not have four digits, and were used as they are written."),
}
_CODE = re.compile(r"-\d+|9{4,}")  # in place of a year, as in an assessment's input
_STRAY = re.compile(r"(?<!\d)[\s.,;:*?'_-]+(?!\d)|(?<=[^\W\d])[\s._-]+|[\s.,;:*?']+$")
_MANY_CELLS = 2_000
_REMARK = re.compile(r"\W*(sources?|notes?|notas?|fuentes?)\b", re.IGNORECASE)


def select(table: Table, where: Mapping[int, Sequence[str]], year: int) -> list[Row]:
    """The rows that `where` keeps."""
    rows, findings = table.rows, table.findings
    for column, values in where.items():
        wanted, name = set(map(key_of, values)), table.named(column)
        keys = {cell: key_of(cell) for cell in {row.cell(column) for row in rows}}
        kept = [row for row in rows if keys[row.cell(column)] in wanted]
        for value in (x for x in values if key_of(x) not in keys.values()):
            seen = dict.fromkeys(row.text(column)[:60] for row in rows[:50_000])
            cause = f"no row has {quoted(value)} in {name}, as `where` asks."
            raise findings.fatal(cause, suggest(value, filter(None, seen)))
        lines, years = {row.line for row in kept}, {row.text(year) for row in kept}
        for row in rows:
            unlabelled = row.line - 1 in lines and all(wanted) and not keys[row.cell(column)]
            if unlabelled and is_calendar_year(row.text(year)) and row.text(year) not in years:
                cause = f"{name} is blank, so `where` can't tell whether to keep this row."
                findings.problem(cause, "Fill it in on every row, with no merged cells.", row.line)
        _warn_of_spellings(table, column, values, rows)
        chosen = " or ".join(map(quoted, values[:8])) + " and so on" * bool(values[8:])
        said = f"only the {len(kept):,} rows where {name} is {chosen} were read."
        findings.note("skipped", said)
        rows = kept
    return rows


def _letters(text: str) -> str:
    """With no accents, spaces or stray marks. Those between digits count: 1.1 is not 11."""
    bare = (c for c in unicodedata.normalize("NFKD", key_of(text)) if not unicodedata.combining(c))
    return _STRAY.sub("", "".join(bare))


def _warn_of_spellings(
    table: Table, column: int, values: Sequence[str], rows: Sequence[Row]
) -> None:
    """`Kuha.` beside `Kuha` is likely a slip, but only the owner can say."""
    wanted, alike = set(map(key_of, values)), set(map(_letters, values)) - {""}
    texts = sorted({row.text(column) for row in rows})
    if missed := [x for x in texts if key_of(x) not in wanted and _letters(x) in alike]:
        header = table.headers[column]
        lines = table.findings.lines(row.line for row in rows if row.text(column) in missed)
        keys = as_keys({"where": {header: [*values, *missed]}, "sum_over": header})
        table.findings.warn(
            f"{table.named(column)} has {some(map(quoted, missed))} on {lines}, which was left "
            f"out. If that is only another spelling, correct it, or set `{keys}`."
        )


def narrowed(table: Table, source: Source) -> Table:
    """Where years run across, `where` goes first, since each row is about to become many."""
    rows, headers = table.rows, table.headers
    for name in (x for x in source.where if headers.count(x) == 1):
        column, wanted = headers.index(name), set(map(key_of, source.kept(name)))
        table.held[name] = list(dict.fromkeys(row.text(column) for row in table.rows))
        is_long = table.form == "across" and len(rows) * len(headers) > _MANY_CELLS
        if is_long and wanted <= {key_of(row.cell(column)) for row in rows}:
            alike = {"", *map(_letters, wanted)}  # other spellings stay, to be warned of
            kept = {x for x in table.held[name] if _letters(x) in alike}
            rows = [row for row in rows if row.text(column) in kept]
    return replace(table, rows=rows)


def with_years_filled(table: Table, column: int) -> list[Row]:
    """A year may be written, or merged, once for each block of fleets or months."""
    labels = table.having("fleet", *PERIODS)
    if all(row.text(column) for row in table.rows):
        return table.rows
    labelled = [row for row in table.rows if any(map(row.text, labels)) and not row.is_comment]
    blank = {row.line for row in labelled if not row.text(column)}
    if table.shared is not None or 3 * len(blank) < len(labelled) or not blank:
        return table.rows
    rows, year = [], ""
    for row in table.rows:
        year = row.text(column) or year
        cells = [*row.cells[:column], year, *row.cells[column + 1 :]]
        rows.append(Row(row.line, cells) if row.line in blank and is_calendar_year(year) else row)
    table.findings.note("years", "a row with no year was read under the year above it.")
    return rows


def dated(table: Table, rows: Sequence[Row], column: int) -> tuple[list[Row], list[int], list[Row]]:
    """The rows that have a year, their years, and the other rows that are not blank."""
    read = {text: read_year(text) for text in {row.text(column) for row in rows}}
    live = {row.text(column) for row in rows if not row.is_comment}
    forms = {year.form for text in live if (year := read[text])}
    if forms - {"count"}:
        forms.discard("count")
    data, years, others = [], [], []
    for row in rows:
        year = read[row.text(column)]
        # A footnote may start with its year: "1969 (provisional)".
        remark = year and year.form == "marked" and row.filled == 1
        if year and year.form in forms and not row.is_comment and not remark:
            data.append(row)
            years.append(year.number)
        elif not row.is_blank:
            others.append(row)
    if len(set(years)) < len(live) / 2:  # several to a year, which is noted where they are added up
        forms -= {"date", "season"} if "date" in forms else set()
    for form in sorted(forms & _YEAR_NOTES.keys()):
        table.findings.note(*_YEAR_NOTES[form])
    return data, years, others


def within(
    table: Table, rows: list[Row], years: list[int], span: tuple[int, int] | None
) -> tuple[list[Row], list[int]]:
    """Those of the rows that `years` asks for."""
    if span is None:
        return rows, years
    kept = [at for at, year in enumerate(years) if span[0] <= year <= span[1]]
    if not kept:
        raise table.findings.fatal(
            f"`years` asks for {span[0]} to {span[1]}, but the table has {spans(years)}.",
            f"Choose among those, such as `years: [{min(years)}, {max(years)}]`.",
        )
    table.findings.note("skipped", f"only {span[0]} to {span[1]} were read, as `years` asks.")
    return [rows[at] for at in kept], [years[at] for at in kept]


def check_shape(table: Table, rows: Sequence[Row], roles: Roles) -> None:
    """In text, a row with too many or too few cells may have them under the wrong headers."""
    if table.delimiter is None:
        return
    findings, width, spaced = table.findings, len(table.headers), " " in table.delimiter
    usual = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    needed = max(column for column in (roles.year, roles.catch, roles.effort) if column is not None)
    short = []
    for row in rows:
        count = len(row.cells)
        if count > width:
            spilt = any(row.texts()[width:]) and not row.text(width).startswith("#")
            shifted = table.delimiter == "," and count > usual and not row.text(count - 1)
            wrong = spilt or (shifted and _may_be_split(row))
            remedy = (
                "Give every column a header, and put quotes around a cell that holds the separator."
            )
        else:
            wrong = 1 < count < width and (spaced or count <= needed)
            remedy = "Give every row a cell for each column, with NA where there is no value."
            if 1 < count <= max(roles.used):
                short.append(row.line)
        if wrong:
            cause = f"there are {count} cells, but the header has {width}."
            findings.problem(cause, remedy, row.line)
    if short:
        lines = findings.lines(short)
        findings.warn(f"the missing cells at the end of {lines} were read as blank.")


def _may_be_split(row: Row) -> bool:
    return bool(re.search(r"(^|,)\d{1,3},\d", ",".join(row.texts())))


def without_codes(
    table: Table, others: Sequence[Row], column: int, years: Sequence[int], source: Source
) -> list[Row]:
    """Rows such as those of the year -999 are outside any `years`."""
    findings = table.findings
    if coded := [row for row in others if _CODE.fullmatch(row.text(column))]:
        code = quoted(coded[0].text(column))
        if source.years:
            lines = findings.lines(row.line for row in coded)
            findings.note("skipped", f"skipped {lines} (codes such as {code}, and no years).")
        else:
            whole = runs_of_years(range(min(years), max(years) + 1))
            doubt = Doubt("year_codes", whole, coded[0].text(column))
            findings.problem(
                f"{code} in {table.named(column)} is not a year.", doubt, coded[0].line
            )
    return [row for row in others if not _CODE.fullmatch(row.text(column))]


def without_workings(
    table: Table, others: Sequence[Row], data: Sequence[Row], years: Sequence[int], source: Source
) -> Sequence[Row]:
    """Once `years` names a first and a last year that are there, the table ends with them."""
    if not source.years or not set(source.years) <= set(years):
        return others
    first, last = source.years
    end = max(row.line for row, year in zip(data, years, strict=True) if first <= year <= last)
    below = {row.line for row in others if row.line > end and not row.is_comment}
    if below:
        said = f"skipped {table.findings.lines(below)} (below the last of `years`)."
        table.findings.note("skipped", said)
    return [row for row in others if row.line not in below]


def skip_undated(table: Table, others: Sequence[Row], data: Sequence[Row], roles: Roles) -> None:
    """Notes the units, remarks and totals. A row that may be data with a bad year is a problem."""
    findings = table.findings
    skipped: dict[str, list[int]] = {}
    for row in others:
        if what := _kind(table, row, data, roles):
            skipped.setdefault(what, []).append(row.line)
    among = [row for row in others if data[0].line < row.line < data[-1].line]
    if titles := [row.line for row in among if not row.is_comment and row.filled == 1]:
        findings.warn(
            f"there is text among the data on {findings.lines(titles)}. The rows above and below "
            "were read as one table."
        )
    for what, lines in skipped.items():
        findings.note("skipped", f"skipped {findings.lines(lines)} ({what}).")


def _kind(table: Table, row: Row, data: Sequence[Row], roles: Roles) -> str | None:
    label, below = row.text(roles.year), row.line > data[-1].line
    if row.is_comment:
        return "comments"
    if is_part_of_a_year(label) and row.filled > 1:
        table.findings.warn(f"{quoted(label)} is left out: it is not a whole year.")
        return "part of a year"
    if _is_another_header(table, row, data, roles):
        table.findings.problem(
            "this looks like a second header, which changes what the columns are.",
            "Keep one table to a file or sheet, with one row of headers.",
            row.line,
        )
        return None
    if not any(is_number(row.cell(column)) for column in roles.amounts or roles.extras):
        return "text, with no year"
    labels = [label] if re.search(r"\d", label) else row.texts()
    if any(map(is_summary, labels)) or (below and _adds_up(row, data, roles)):
        return "totals"
    wordy = re.search(r"[^\W\d]{3}", label) and not re.search(r"\d\d", label)
    if below and not BROKEN.match(label) and (wordy or _REMARK.match(label)):
        return "notes below the data"
    name = table.named(roles.year)
    cause = f"{quoted(label)} in {name} is not a year."
    if is_blank(label):
        cause = f"{name} is blank in a row that has values."
    remedy = "Give every row a year such as 1967, 1967/68 or 1967-12-31, or delete the row."
    whole = _years_above(row, data, roles)
    if whole and not BROKEN.match(label):
        doubt = Doubt("year_codes", whole, label or next(filter(None, row.texts())))
        table.findings.problem(cause, doubt, row.line)
    else:
        table.findings.problem(cause, MEND_FORMULA if BROKEN.match(label) else remedy, row.line)
    return None


def _years_above(row: Row, data: Sequence[Row], roles: Roles) -> list[Choice]:
    """The answer that ends the table above this row, if it may be a part of someone's workings.
    Only a row just below the figures could be one of them with its year mistyped or left out."""
    filled = [x for x in data if any(is_number(x.cell(c)) for c in roles.amounts)]
    if not filled or row.line <= filled[-1].line:
        return []
    if row.line == filled[-1].line + 1 and not row.text(roles.year)[:1].isalpha():
        return []
    years = [year.number for x in filled if (year := read_year(x.text(roles.year)))]
    return runs_of_years(range(min(years), max(years) + 1))


def _is_another_header(table: Table, row: Row, data: Sequence[Row], roles: Roles) -> bool:
    if row.line < data[0].line:
        # Under a header that spans several columns, each holds only a part.
        spanning = [c for c in roles.amounts if table.headers[c + 1 : c + 2] == [""]]
        return any(row.text(c) and row.text(c + 1) and data[0].text(c + 1) for c in spanning)
    headers = [key_of(header) for header in table.headers]
    same = [key_of(row.cell(column)) == headers[column] for column in roles.used]
    return row.line < data[-1].line and same[0] and not all(same)


def _adds_up(row: Row, data: Sequence[Row], roles: Roles) -> bool:
    """Whether a row with no label holds the sum of the first column of amounts."""
    if row.line > data[-1].line + 10:
        return False
    column = Numerals.of([each.cell((roles.amounts + roles.extras)[0]) for each in (row, *data)])
    readings = (column.values[mark].tolist() for mark in MARKS)
    return any(
        math.isclose(total, sum(part for part in parts if part > 0), rel_tol=1e-3)
        for total, *parts in readings
    )
