"""The one way from a file, of any format, to a header and the rows under it."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple, Protocol

from bionomic.data.reading import limits, text, workbook
from bionomic.data.reading.cells import Row, key_of
from bionomic.data.reading.findings import Findings, as_yaml, quoted, some
from bionomic.data.reading.source import Source
from bionomic.scenario.errors import suggest
from bionomic.scenario.names import locate

_SAMPLE_CHARACTERS = 300_000


class Header(NamedTuple):
    """A row that could be the header. The best `merit` wins."""

    merit: tuple[int, ...]
    position: int


class Layout(Protocol):
    """How the header of one kind of table is known."""

    def find(self, rows: Sequence[Row]) -> Header | None:
        """The header among a file's first rows."""

    def explain(self, rows: Sequence[Row]) -> tuple[str, str]:
        """The cause and the remedy, where no header is found."""


@dataclass
class Table:
    """The rows under a header. `delimiter` is None for a workbook."""

    headers: list[str]
    line: int
    rows: list[Row]
    delimiter: str | None
    findings: Findings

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

    def named(self, *columns: int) -> str:
        return some(quoted(self.headers[column]) for column in columns)


def read_table(source: Source, folder: Path, layout: Layout) -> Table:
    findings = Findings(source.file)
    content = _content(source, folder, findings)
    if workbook.is_workbook(content):
        delimiter = None
        rows, header = _from_workbook(content, source, layout, findings)
    else:
        delimiter, rows, header = _from_text(content, source, layout, findings)
    if len(rows) > limits.ROWS:
        raise findings.fatal(f"there are more than {limits.ROWS:,} rows.", limits.TOO_LARGE)
    if above := [row.line for row in rows[: header.position] if not row.is_blank]:
        findings.note("skipped", f"skipped {findings.lines(above)}, above the header.")
    top = rows[header.position]
    headers = top.texts()
    headers[0] = headers[0].lstrip("# ")
    below = rows[header.position + 1 :]
    if _has_row_names(top, below):
        headers.insert(0, "")
    return Table(headers, top.line, below, delimiter, findings)


def _has_row_names(header: Row, rows: Sequence[Row]) -> bool:
    """R numbers its rows, and gives the numbers no header."""
    return all(
        len(row.cells) == len(header.cells) + 1 and row.text(0) == str(number) and row.cells[-1]
        for number, row in enumerate((row for row in rows if not row.is_blank), 1)
    )


def _content(source: Source, folder: Path, findings: Findings) -> bytes:
    path = locate(folder, source.file)
    try:
        if not path.exists():
            beside = [p.name for p in path.parent.iterdir()] if path.parent.is_dir() else []
            remedy = suggest(path.name, sorted(beside)) if beside else ""
            raise findings.fatal(
                "there is no such file.",
                f"Paths are relative to the scenario file. {remedy}".strip(),
            )
        if not path.is_file():
            raise findings.fatal("this is not a file.", "Name a CSV file or a workbook.")
        with path.open("rb") as file:
            content = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise findings.fatal(
            f"the file can't be read ({error.strerror}).", "Check its name and its permissions."
        ) from None
    if len(content) > limits.FILE_BYTES:
        size = limits.FILE_BYTES // limits.MEGABYTE
        raise findings.fatal(f"the file is larger than {size} MB.", limits.TOO_LARGE)
    return content


def _from_workbook(
    content: bytes, source: Source, layout: Layout, findings: Findings
) -> tuple[list[Row], Header]:
    sheets = workbook.read_sheets(content, source.sheet, findings)
    for rows in sheets.values():
        _check_width(rows[:1], findings)
    tops = {name: rows[: limits.ROWS_ABOVE_HEADER] for name, rows in sheets.items()}
    found = {name: header for name, rows in tops.items() if (header := layout.find(rows))}
    if len(found) > 1:
        raise findings.fatal(
            f"sheets {some(map(quoted, found))} each hold a table.",
            f"Choose one, such as `sheet: {as_yaml(next(iter(found)))}`.",
        )
    findings.sheet = next(iter(found), None) or max(tops, key=lambda n: len(tops[n]), default="")
    if not found:
        raise findings.fatal(*_no_header(tops.get(findings.sheet, []), layout))
    findings.note("format", "read as a workbook.")
    if others := [name for name, rows in sheets.items() if rows and name not in found]:
        findings.note("skipped", f"no table was found in {some(map(quoted, others))}.")
    return sheets[findings.sheet], found[findings.sheet]


def _from_text(
    content: bytes, source: Source, layout: Layout, findings: Findings
) -> tuple[str, list[Row], Header]:
    if source.sheet:
        raise findings.fatal("this is a text file, which has no sheets.", "Remove `sheet`.")
    whole, encoding = text.decode(content, source.encoding, findings)
    try:
        delimiter, header = _delimiter(whole[:_SAMPLE_CHARACTERS], layout, findings)
        _check_lines(whole, delimiter, findings)
        rows = list(islice(text.split(whole, delimiter), limits.ROWS + 1))
    except csv.Error:
        raise findings.fatal(
            f"a cell or a line is longer than {csv.field_size_limit():,} characters.",
            'Look for a quotation mark (") that is never closed.',
        ) from None
    _check_width(rows[header.position :] if " " in delimiter else [], findings)
    if '"' in whole:
        _check_quotes(rows, delimiter, findings)
    findings.note("format", f"read as {encoding} text, separated by {text.DELIMITERS[delimiter]}.")
    return delimiter, rows, header


def _delimiter(sample: str, layout: Layout, findings: Findings) -> tuple[str, Header]:
    """The delimiter under which the best header appears."""
    tops = {
        delimiter: [
            Row(row.line, row.cells[: limits.COLUMNS])
            for row in islice(text.split(sample, delimiter), limits.ROWS_ABOVE_HEADER)
        ]
        for delimiter in text.DELIMITERS
    }
    marks = [delimiter for delimiter in tops if " " not in delimiter]
    for group in (marks, ["  ", " "]):
        if found := {d: header for d in group if (header := layout.find(tops[d]))}:
            best = max(found, key=lambda d: found[d].merit)
            return best, found[best]
    likeliest = max(marks, key=lambda d: sum(len(row.cells) > 1 for row in tops[d]))
    rows = tops[likeliest if likeliest in sample else " "]
    raise findings.fatal(*_no_header(rows, layout))


def _no_header(rows: Sequence[Row], layout: Layout) -> tuple[str, str]:
    if filled := [row for row in rows if not row.is_blank]:
        return layout.explain(filled)
    return "there is nothing in it.", "Check that the table was saved, and that this is the file."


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
            raise findings.fatal(
                "a quoted cell starts here and runs over the rows below.",
                'Close or remove its quotation mark (").',
                row.line,
            )
