"""The one way from a file, of any format, to its rows of cells."""

import csv
import re
from collections.abc import Iterable, Sequence
from itertools import groupby, islice
from pathlib import Path
from typing import NamedTuple, Protocol

from bionomic.data.reading.files import limits, text, workbook
from bionomic.data.reading.files.cells import Row
from bionomic.data.reading.files.doubts import Choice, Doubt, with_others
from bionomic.data.reading.files.findings import Findings, quoted, some
from bionomic.data.reading.files.memory import Memory
from bionomic.data.reading.files.source import Source
from bionomic.keys.errors import suggest
from bionomic.keys.names import locate

_SAMPLE_CHARACTERS = 300_000
_TOP = 30  # rows, to show to the owner


class Header(NamedTuple):
    """A row that could be the header. The best `merit` wins."""

    merit: tuple[int, ...]
    line: int
    # Or the years are in an `unnamed` first column, `across` the page, `in_names`, or `undated`.
    # A `headless` table's line is that of its first figures.
    form: str = "down"


class Layout(Protocol):
    """How the header of one kind of table is known."""

    def find(self, rows: Sequence[Row]) -> Header | None:
        """The header among a file's first rows."""

    def explain(self, rows: Sequence[Row]) -> tuple[str, str | Doubt]:
        """The cause and the remedy, where no header is found."""


def read_grid(
    source: Source, folder: Path, layout: Layout, findings: Findings
) -> tuple[list[Row], Header, str | None]:
    """With the delimiter. The sheet and the delimiter are those under which there is a header."""
    content = _content(source, folder, findings) if source._content is None else source._content
    delimiter = None
    if isinstance(content, list):
        rows = [Row(line, cells) for line, cells in enumerate(content, 1)]
        _check_width(rows[:1], findings)
        findings.top = rows[:_TOP]
        if not (header := layout.find(top := _top(rows))):
            raise findings.fatal(*_no_header(top, layout))
    elif len(content) > limits.FILE_BYTES:
        size = limits.FILE_BYTES // limits.MEGABYTE
        raise findings.fatal(f"the file is larger than {size} MB.", limits.TOO_LARGE)
    elif workbook.is_workbook(content):
        rows, header = _from_workbook(content, source, layout, findings)
    else:
        delimiter, rows, header = _from_text(content, source, layout, findings)
    if len(rows) > limits.ROWS:
        raise findings.fatal(f"there are more than {limits.ROWS:,} rows.", limits.TOO_LARGE)
    findings.top = rows[:_TOP]
    return rows, header, delimiter


def _top(rows: Iterable[Row]) -> list[Row]:
    """The rows among which the header is sought. Of many comments in a row, only the ends count."""
    top: list[Row] = []
    for are_comments, run in groupby((r for r in rows if not r.is_blank), lambda r: r.is_comment):
        found = list(run if are_comments else islice(run, limits.ROWS_ABOVE_HEADER))  # noqa: B031
        top += found[:20] + found[20:][-20:] if are_comments else found
        if len(top) >= limits.ROWS_ABOVE_HEADER:
            break
    return top


def _content(source: Source, folder: Path, findings: Findings) -> bytes:
    path = locate(folder, source.file)
    try:
        if not path.exists():
            beside = [p.name for p in path.parent.iterdir()] if path.parent.is_dir() else []
            guess = suggest(path.name, sorted(beside)) if beside else ""
            remedy = f"Paths are relative to the scenario file. {guess}".strip()
            raise findings.fatal("there is no such file.", remedy)
        if not path.is_file():
            raise findings.fatal("this is not a file.", "Name a CSV file or a workbook.")
        with path.open("rb") as file:
            return file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        cause = f"the file can't be read ({error.strerror})."
        raise findings.fatal(cause, "Check its name and its permissions.") from None


def _from_workbook(
    content: bytes, source: Source, layout: Layout, findings: Findings
) -> tuple[list[Row], Header]:
    sheets = workbook.read_sheets(content, source.sheet, findings, source._memory or Memory())
    for rows in sheets.values():
        _check_width(rows[:1], findings)
    tops = {name: _top(rows) for name, rows in sheets.items()}
    found = {name: header for name, rows in tops.items() if (header := layout.find(rows))}
    # A sheet with an unknown header for its years is a table too, once that is named.
    unknown = [x for x in tops if x not in found and _only_lacks_a_name(tops[x], layout)]
    possible = [name for name in sheets if name in found or name in unknown]
    found = {name: x for name, x in found.items() if x.form == "down"} or found
    if len(found) > 1 or (unknown[1:] and not found):
        cause = f"sheets {some(map(quoted, possible))} each hold a table."
        findings.top = sheets[possible[0]][:_TOP]
        raise findings.fatal(cause, _which_sheet(possible, is_safe=False))
    if possible[1:]:
        findings.doubt(_which_sheet(list(dict.fromkeys([*found, *possible])), is_safe=True))
    fullest = max(tops, key=lambda name: len(tops[name]), default="")
    findings.sheet = next(iter([*found, *unknown]), fullest)
    if not found:
        findings.top = sheets.get(findings.sheet, [])[:_TOP]
        raise findings.fatal(*_no_header(tops.get(findings.sheet, []), layout))
    findings.note("format", "read as a workbook.")
    if others := [name for name, rows in sheets.items() if rows and name not in possible]:
        findings.note("skipped", f"no table was found in {some(map(quoted, others))}.")
    if unread := [name for name in possible if name not in found]:
        findings.note("skipped", f"the tables in {some(map(quoted, unread))} were not read.")
    return sheets[findings.sheet], found[findings.sheet]


def _only_lacks_a_name(rows: Sequence[Row], layout: Layout) -> bool:
    return isinstance(_no_header(rows, layout)[1], Doubt)


def _which_sheet(names: Sequence[str], is_safe: bool) -> Doubt:
    first, *others = ({"sheet": name} for name in names)
    each = [Choice(name, {"sheet": name}) for name in names]
    joined = Choice("", first, "all_joined", also=tuple(others))
    return Doubt("which_sheet", with_others(each, [joined]), is_safe=is_safe, several=True)


def _from_text(
    content: bytes, source: Source, layout: Layout, findings: Findings
) -> tuple[str, list[Row], Header]:
    if source.sheet:
        raise findings.fatal("this is a text file, which has no sheets.", "Remove `sheet`.")
    whole, encoding = text.decode(content, source.encoding, findings)
    try:
        remarks = sum(map(len, re.findall(r"(?m)^\"?(?:#|//).{0,1000}", whole)))
        delimiter, header = _delimiter(whole[: _SAMPLE_CHARACTERS + remarks], layout, findings)
        _check_lines(whole, delimiter, findings)
        rows = list(islice(text.split(whole, delimiter), limits.ROWS + 1))
    except csv.Error:
        cause = f"a cell or a line is longer than {csv.field_size_limit():,} characters."
        raise findings.fatal(cause, 'Look for a quotation mark (") that is never closed.') from None
    if " " in delimiter:
        _check_width([row for row in rows if row.line >= header.line], findings)
    if '"' in whole:
        _check_quotes(rows, delimiter, findings)
    findings.note("format", f"read as {encoding} text, separated by {text.DELIMITERS[delimiter]}.")
    return delimiter, rows, header


def _delimiter(sample: str, layout: Layout, findings: Findings) -> tuple[str, Header]:
    """The delimiter under which the best header appears."""
    tops = {}
    for delimiter in text.DELIMITERS:
        split = text.split(sample, delimiter)
        tops[delimiter] = _top(Row(row.line, row.cells[: limits.COLUMNS]) for row in split)
    marks = [delimiter for delimiter in tops if " " not in delimiter]
    for group in (marks, ["  ", " "]):
        if found := {d: header for d in group if (header := layout.find(tops[d]))}:
            best = max(found, key=lambda d: found[d].merit)
            return best, found[best]
    likeliest = max(marks, key=lambda d: sum(len(row.cells) > 1 for row in tops[d]))
    rows = tops[likeliest if likeliest in sample else " "]
    findings.top = rows[:_TOP]
    raise findings.fatal(*_no_header(rows, layout))


def _no_header(rows: Sequence[Row], layout: Layout) -> tuple[str, str | Doubt]:
    if rows:
        return layout.explain(rows)
    return "it is empty.", "Check that the table was saved, and that it is the right file."


def _check_width(rows: Sequence[Row], findings: Findings) -> None:
    if any(len(row.cells) > limits.COLUMNS for row in rows):
        raise findings.fatal(f"there are more than {limits.COLUMNS:,} columns.", limits.TOO_LARGE)


def _check_lines(whole: str, delimiter: str, findings: Findings) -> None:
    """Refuses a line of too many cells before they are made."""
    if " " not in delimiter:
        for line in re.finditer(rf"^.{{{limits.COLUMNS},}}", whole, re.MULTILINE):
            _check_width([Row(0, list(line[0].split(delimiter, limits.COLUMNS)))], findings)


def _check_quotes(rows: Sequence[Row], delimiter: str, findings: Findings) -> None:
    """A quotation mark left open swallows the rows below it."""
    ends = [row.line for row in rows[1:]] + [0]
    for row, following in zip(rows, ends, strict=True):
        if following == row.line + 1:
            continue
        least = max(len(row.cells) - 1, 1)
        inner = (line for cell in row.cells for line in str(cell).split("\n")[1:])
        if any(line.count(delimiter) >= least and re.search(r"\d", line) for line in inner):
            cause = "a quoted cell starts here and runs over the rows below."
            raise findings.fatal(cause, 'Close or remove its quotation mark (").', row.line)
