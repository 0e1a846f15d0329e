"""The tables in one sheet, stacked or side by side."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from bionomic.data.reading.files.cells import Row, key_of
from bionomic.data.reading.files.doubts import Choice, Doubt, with_others
from bionomic.data.reading.files.findings import Findings, quoted, some
from bionomic.data.reading.files.grid import Header
from bionomic.data.reading.files.limits import ROWS_ABOVE_HEADER
from bionomic.data.reading.layout.numerals import is_number
from bionomic.data.reading.layout.years import is_calendar_year, year_runs, years_in_headers
from bionomic.data.reading.terms.vocabulary import meaning_of, role_of

_ROWS_OF_TITLE = 6
_ROWS_OF_UNITS = 3  # at most, between a header and its first year


class Block(NamedTuple):
    """One table of a sheet. Its `number` is what the key `table` takes."""

    number: int
    title: str  # the sheet's own words above it, if there are any
    headers: list[str]
    line: int  # of the header
    first_line: int  # of the title
    last_line: int
    left: int = 0
    right: int | None = None

    @property
    def label(self) -> str:
        return self.title or ", ".join(list(filter(None, self.headers))[:4])

    def cut_from(self, rows: Sequence[Row]) -> list[Row]:
        own = (row for row in rows if self.first_line <= row.line <= self.last_line)
        return [Row(row.line, row.cells[self.left : self.right] or [""]) for row in own]


def find_blocks(rows: Sequence[Row], header: Header) -> list[Block]:
    """In reading order. `header` is the first table's."""
    filled = [row for row in rows if not row.is_blank]
    first = next(at for at, row in enumerate(filled) if row.line == header.line)
    heads, tops = [first], [0]
    for at in range(first + 1, len(filled) - 1):
        if not _is_header(filled, at) or not any(map(_has_numbers, filled[heads[-1] + 1 : at])):
            continue
        top = _top_of_title(filled, at)
        titles = [row.texts() for row in filled[tops[-1] : heads[-1]]]
        is_untitled = all(row.texts() in titles for row in filled[top:at])
        if not (is_untitled and _is_next_page(filled, heads[-1], at)):
            heads.append(at)
            tops.append(top)
    blocks: list[Block] = []
    for top, head, end in zip(tops, heads, [*tops[1:], len(filled)], strict=True):
        lines = filled[head].line, filled[top].line, filled[end - 1].line
        for left, right in pairwise([0, *_left_edges(filled[head:end]), None]):
            title = _title(filled[top:head], slice(left, right))
            headers = filled[head].texts()[left:right]
            blocks.append(Block(len(blocks) + 1, title, headers, *lines, left or 0, right))
    return blocks if blocks[1:] else _staggered(filled) or blocks


def _staggered(rows: Sequence[Row]) -> list[Block]:
    """Tables with an empty column between them, whose headers are on different rows."""
    top = rows[:ROWS_ABOVE_HEADER]
    used = {c for row in top for c, text in enumerate(row.texts()) if text}
    heads = {}
    for left, right in pairwise([*(c for c in sorted(used) if c - 1 not in used), None]):
        own = [Row(row.line, row.cells[left:right]) for row in top]
        if found := [at for at in range(len(own)) if _is_header(own, at)]:
            heads[left] = found[0]
    if len(set(heads.values())) < 2:
        return []
    blocks: list[Block] = []
    for left, right in pairwise([*heads, None]):
        head, columns = rows[heads[left or 0]], slice(left, right)
        title = _title(rows[: heads[left or 0]], columns)
        lines = head.line, rows[0].line, rows[-1].line
        blocks.append(
            Block(len(blocks) + 1, title, head.texts()[columns], *lines, left or 0, right)
        )
    return blocks


def _has_numbers(row: Row) -> bool:
    return any(is_number(x) or is_calendar_year(x) for x in row.texts())


def _is_header(rows: Sequence[Row], at: int) -> bool:
    row = rows[at]
    if len(row.cells) < 2 or row.is_comment:
        return False
    texts = row.texts()
    if any(x.isdecimal() and len(x) < 4 for x in texts):  # most rows, and quickly told
        return False
    numbers = (x for x in texts if x[:1].isdecimal() and is_number(x))
    if not all(map(is_calendar_year, numbers)):
        return False
    if year_runs(texts):
        return True
    if any(map(is_calendar_year, texts)) or row.filled < 2:
        return False
    below = rows[at + 1 : at + 1 + _ROWS_OF_UNITS]
    dated = (c for c, text in enumerate(texts) if role_of(text) == "year")
    has_years = any(is_calendar_year(x.text(c)) for c in dated for x in below)
    return has_years or bool(years_in_headers(texts))


def _top_of_title(rows: Sequence[Row], head: int) -> int:
    """The title is the text above a header, up to a blank line or the last table's numbers."""
    top = head
    while head - top < _ROWS_OF_TITLE and top > 1:
        above = rows[top - 1]
        is_apart = top < head and above.line < rows[top].line - 1
        if is_apart or (above.filled > 1 and _has_numbers(above)):
            break
        top -= 1
    return top


def _is_next_page(rows: Sequence[Row], head: int, again: int) -> bool:
    """Whether a header is only repeated, over rows that go on and do not start afresh."""
    headers = rows[head].texts()

    def labels(row: Row) -> list[str]:
        pairs = zip(headers, row.texts(), strict=False)
        return [text for header, text in pairs if role_of(header) == "year" or not is_number(text)]

    is_repeat = list(map(key_of, rows[again].cells)) == list(map(key_of, headers))
    return is_repeat and labels(rows[head + 1]) != labels(rows[again + 1])


def _left_edges(rows: Sequence[Row]) -> list[int]:
    """The columns at which a further table starts. The first row is the header."""
    texts = rows[0].texts()
    if runs := year_runs(texts):
        return [_after_gap(texts, one[-1], other[0], one[-1] + 1) for one, other in pairwise(runs)]
    below = rows[1 : 2 + _ROWS_OF_UNITS]
    years = [
        c
        for c, text in enumerate(texts)
        if meaning_of(text) in (("year", 0), ("year", 2)) or (text and texts.count(text) > 1)
        if role_of(text) == "year" and any(is_calendar_year(row.text(c)) for row in below)
    ]
    if not all(any(texts[one + 1 : other]) for one, other in pairwise([*years, len(texts)])):
        return []
    return [_after_gap(texts, one, other, other) for one, other in pairwise(years)]


def _after_gap(texts: Sequence[str], start: int, end: int, otherwise: int) -> int:
    return max((c + 1 for c in range(start, end) if not texts[c]), default=otherwise)


def _title(rows: Sequence[Row], columns: slice) -> str:
    said = [list(dict.fromkeys(filter(None, row.texts()[columns]))) for row in rows]
    return " / ".join(texts[0] for texts in said[-_ROWS_OF_TITLE:] if len(texts) == 1)


def chosen(blocks: Sequence[Block], number: int, findings: Findings) -> Block:
    if number > len(blocks):
        cause = f"`table` asks for table {number}, but there is no such table."
        raise findings.fatal(cause, _which(blocks))
    block = blocks[number - 1]
    if blocks[1:]:
        findings.note("skipped", f"only table {number}, {quoted(block.label)}, was read.")
    return block


def _which(blocks: Sequence[Block]) -> Doubt:
    labels = [x.label for x in blocks]
    choices = [
        Choice(x.label, {"table": x.number}, under=f"{x.number}" * (labels.count(x.label) > 1))
        for x in blocks
    ]
    return Doubt("which_table", choices, several=True)


def _several(blocks: Sequence[Block], findings: Findings) -> Exception:
    doubt, every = _which(blocks), _joined([x.number for x in blocks], findings)
    cause = f"there are {len(blocks)} tables: {some(quoted(x.label) for x in blocks)}."
    return findings.fatal(cause, replace(doubt, choices=with_others(doubt.choices, [every])))


def _joined(numbers: Sequence[int], findings: Findings) -> Choice:
    sheet = {} if findings.sheet is None else {"sheet": findings.sheet}
    also = tuple(sheet | {"table": number} for number in numbers[1:])
    return Choice("", {"table": numbers[0]}, "all_joined", also=also)


def check_side_by_side(blocks: Sequence[Block], line: int, findings: Findings) -> None:
    """Tables that have the same header for their years can't be told apart by `columns`. Of
    those that start on different rows, the one whose header is on `line` is read."""
    seen: set[str] = set()
    for block in (x for x in blocks if x.line == blocks[0].line):
        years = {key_of(x) for x in block.headers if role_of(x) == "year"}
        if years & seen or (block.left and year_runs(block.headers)):
            raise _several(blocks, findings)
        seen |= years
    beside = [x for x in blocks if x.first_line == blocks[0].first_line]
    if len({x.line for x in beside}) > 1:
        read = next((x for x in beside if x.line == line), beside[0])
        said = f"of {len(blocks)} tables, {quoted(read.label)} was read."
        findings.warn(f"{said} To confirm that, set `table`.")
        _ask(blocks, [read.number], findings, _joined([x.number for x in blocks], findings))


def check_stacked(
    blocks: Sequence[Block], lines: Sequence[int], keys: Sequence[Hashable], findings: Findings
) -> None:
    """Rows of several tables are one series only under the same headers, and if no two tables
    give the same thing. `keys` say what each row gives, such as a year and a fleet."""
    stacked = [x for x in blocks if not x.left]
    if len(stacked) < 2:
        return
    at = {line: x.number for x in stacked for line in range(x.first_line, x.last_line + 1)}
    givers: dict[Hashable, int] = {}
    for line, key in zip(lines, keys, strict=True):
        if givers.setdefault(key, at[line]) != at[line]:
            raise _several(blocks, findings)
    numbers = set(givers.values())
    read = [x for x in stacked if x.number in numbers]
    if not all(_is_headed_alike(stacked[0], x) for x in read):
        raise _several(blocks, findings)
    labels = some(quoted(x.label) for x in read)
    if read[1:]:
        findings.warn(f"the tables {labels} were read as one. To read only one, set `table`.")
    else:
        findings.warn(f"of {len(blocks)} tables, {labels} was read. To confirm that, set `table`.")
    _ask(blocks, [x.number for x in read], findings)


def _ask(blocks: Sequence[Block], read: Sequence[int], findings: Findings, *more: Choice) -> None:
    doubt = _which(blocks)
    taken = _joined(read, findings) if read[1:] else doubt.choices[read[0] - 1]
    choices = [taken, *more, *(x for x in doubt.choices if x != taken)]
    findings.doubt(replace(doubt, choices=choices, is_safe=True))


def _is_headed_alike(first: Block, other: Block) -> bool:
    """The first column may be headed by the table's own name."""
    pairs = zip(first.headers[1:], other.headers[1:], strict=False)
    return all(key_of(a) == key_of(b) for a, b in pairs if a and b)
