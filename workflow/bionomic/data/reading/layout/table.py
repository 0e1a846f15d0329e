"""A header and the rows under it."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from bionomic.data.reading.files.cells import Row, key_of
from bionomic.data.reading.files.findings import Findings, quoted, some
from bionomic.data.reading.files.grid import Header, Layout, read_grid
from bionomic.data.reading.files.limits import ROWS_ABOVE_HEADER
from bionomic.data.reading.files.memory import Memory
from bionomic.data.reading.files.source import Source
from bionomic.data.reading.layout import above, blocks
from bionomic.data.reading.layout.numerals import is_blank, is_number
from bionomic.data.reading.layout.years import is_calendar_year
from bionomic.data.reading.terms.units import unit_of
from bionomic.data.reading.terms.vocabulary import role_of
from bionomic.data.series import Note
from bionomic.keys.errors import suggest


@dataclass
class Table:
    """The rows under a header. `delimiter` is None for a workbook."""

    headers: list[str]
    line: int
    rows: list[Row]
    delimiter: str | None
    findings: Findings
    form: str = "down"
    above: Row | None = None  # the row just above the header
    # Once fleets' columns are turned into rows: the columns that were not any one fleet's.
    shared: frozenset[int] | None = None
    units: dict[str, str] = field(default_factory=dict)  # by header, from a row or a column of them
    fleets_catch: str = ""  # the header that one of their catches had, with its unit
    flagged_zeros: frozenset[tuple[int, int]] = frozenset()  # by line and year, if years ran across
    stacked: list[blocks.Block] = field(default_factory=list)  # the sheet's, if none was chosen
    # What the rows above the header say of each column, by their names; and those `where` used.
    names_above: dict[str, dict[int, str]] = field(default_factory=dict)
    chosen_above: list[str] = field(default_factory=list)
    held: dict[str, list[str]] = field(default_factory=dict)  # by each column that `where` names

    def with_unit(self, column: int) -> str:
        """The header, with any unit that stands apart from it."""
        header = self.headers[column]
        return f"{header} ({self.units[header]})" if header in self.units else header

    def having(self, *roles: str | None) -> list[int]:
        """The columns whose headers name one of these roles."""
        return [column for column, header in enumerate(self.headers) if role_of(header) in roles]

    def column(self, name: str, key: str) -> int | None:
        """The column that a scenario key names. If there is not just one, that is a problem."""
        found = [i for i, header in enumerate(self.headers) if header == name]
        found = found or [i for i, h in enumerate(self.headers) if key_of(h) == key_of(name)]
        if len(found) == 1:
            return found[0]
        if found:
            cause, remedy = f"{len(found)} columns are headed", "Give each a header of its own."
        else:
            cause, remedy = "no column is headed", suggest(name, filter(None, self.headers))
        self.findings.problem(f"{cause} {quoted(name)}, which `{key}` names.", remedy, self.line)
        return None

    @property
    def listed(self) -> str:
        return some(map(quoted, filter(None, self.headers)))

    def named(self, *columns: int) -> str:
        return some(quoted(self.headers[column]) for column in columns)


def read_table(source: Source, folder: Path, layout: Layout) -> Table:
    if source._part:
        return _from_part(source.file, *source._part)
    key = source.sheet, source.encoding, source.columns.year
    sheet = (source._memory or Memory()).recall(key, lambda: _sheet(source, folder, layout))
    rows, header, delimiter, found, first = sheet
    findings = first.copy()
    if source.table:
        rows, header = _one_of(found, source.table, rows, layout, findings)
    else:
        blocks.check_side_by_side(found, header.line, findings)
    at = next(at for at, row in enumerate(rows) if row.line == header.line)
    if skipped := [row.line for row in rows[:at] if not row.is_blank]:
        findings.note("skipped", f"skipped {findings.lines(skipped)}, above the header.")
    where = {} if header.form == "across" else {x: source.kept(x) for x in source.where}
    left_out, used = above.columns_left_out(rows[at].texts(), rows[:at], where, findings)
    if left_out:
        rows = [Row(n, [x for c, x in enumerate(cells) if c not in left_out]) for n, cells in rows]
    headers = rows[at].texts()
    headers[0] = headers[0].lstrip("# ")
    below = rows[at + 1 :]
    if has_row_names(rows[at], below):
        headers.insert(0, "")
    if header.form == "across":
        named = source.columns.header_keys() | set(map(key_of, (*source.where, *source.sum_over)))
        headers = above.with_labels_named(headers, rows[:at], named)
    over = rows[at - 1] if at and not rows[at - 1].is_comment else None
    units = row_of_units(headers, below)
    table = Table(headers, header.line, below, delimiter, findings, header.form, over, units=units)
    table.stacked = [] if source.table else found
    if header.form != "across":
        table.names_above, table.chosen_above = above.names_above(headers, rows[:at]), used
    return table


def _sheet(
    source: Source, folder: Path, layout: Layout
) -> tuple[list[Row], Header, str | None, list[blocks.Block], Findings]:
    findings = Findings(source.file)
    rows, header, delimiter = read_grid(source, folder, layout, findings)
    if header.form == "headless":
        findings.note("format", "there is no header, so the columns are named by their numbers.")
        rows = [row for row in rows if row.line >= header.line]
        header = Header(header.merit, header.line - 1)
        rows.insert(0, Row(header.line, [*numbered_headers(max(len(x.cells) for x in rows))]))
    return rows, header, delimiter, blocks.find_blocks(rows, header), findings


def numbered_headers(count: int) -> list[str]:
    return [f"Column {number}" for number in range(1, count + 1)]


def _one_of(
    found: Sequence[blocks.Block], number: int, rows: list[Row], layout: Layout, findings: Findings
) -> tuple[list[Row], Header]:
    block = blocks.chosen(found, number, findings)
    rows = block.cut_from(rows)
    top = [row for row in rows if row.line >= block.line and not row.is_blank][:ROWS_ABOVE_HEADER]
    if header := layout.find(top):
        return rows, header
    raise findings.fatal(*layout.explain(top), block.line)


def row_of_units(headers: Sequence[str], rows: Sequence[Row]) -> dict[str, str]:
    first = next((row for row in rows if not row.is_blank), Row(0, []))
    pairs = zip(headers, first.texts(), strict=False)
    said = {header: text for header, text in pairs if header and not is_blank(text)}
    texts = said.values()
    is_units = any(unit_of(x).mass or unit_of(x).effort or unit_of(x, True).currency for x in texts)
    has_data = any((is_number(x) and unit_of(x).scale == 1) or is_calendar_year(x) for x in texts)
    return {x: text.strip("()[]") for x, text in said.items()} if is_units and not has_data else {}


def _from_part(file: str, text: str, lines: list[int]) -> Table:
    part = json.loads(text)
    findings = Findings(file, part.pop("sheet"), [Note(*note) for note in part.pop("notes")])
    part["rows"] = [Row(*row) for row in zip(lines, part["rows"], strict=True)]
    part["above"] = part["above"] and Row(*part["above"])
    part["stacked"] = [blocks.Block(*block) for block in part.get("stacked", ())]
    return Table(findings=findings, **part)


def has_row_names(header: Row, rows: Sequence[Row]) -> bool:
    """R names its rows, by number or by year, and gives the names no header."""
    filled = []
    for row in (row for row in rows if not row.is_blank and not row.is_comment):
        if not (len(row.cells) == len(header.cells) + 1 and row.cells[-1]):
            return False
        filled.append(row)
    dated = "year" not in map(role_of, header.texts())
    return all(
        row.text(0) == str(number) or (dated and is_calendar_year(row.text(0)))
        for number, row in enumerate(filled, 1)
    )
