"""Which column of a yearly table is what."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import PureWindowsPath

from bionomic.data.reading import vocabulary
from bionomic.data.reading.cells import Row, key_of
from bionomic.data.reading.findings import as_yaml
from bionomic.data.reading.numerals import in_plain_form, is_blank, is_number
from bionomic.data.reading.source import ColumnNames
from bionomic.data.reading.table import Table
from bionomic.data.reading.vocabulary import meaning_of, role_of


@dataclass
class Roles:
    """Column numbers. `cpue` are those of the `indices` that only a header calls catch rates."""

    year: int
    catch: int | None = None
    effort: int | None = None
    indices: list[int] = field(default_factory=list)
    cpue: list[int] = field(default_factory=list)
    fleet: list[int] = field(default_factory=list)

    @property
    def amounts(self) -> list[int]:
        return [column for column in (self.catch, self.effort, *self.indices) if column is not None]

    @property
    def used(self) -> list[int]:
        return [self.year, *self.amounts, *self.fleet]


def declared_columns(table: Table, names: ColumnNames) -> dict[str, list[int]]:
    """The columns that the scenario names, by role."""
    declared: dict[str, list[int]] = {}
    for role, given in names.model_dump(exclude_none=True).items():
        headers = [given] if isinstance(given, str) else given
        found = (table.column(header, f"columns.{role}") for header in headers)
        declared[role] = [column for column in found if column is not None]
    taken = [column for columns in declared.values() for column in columns]
    for column in {column for column in taken if taken.count(column) > 1}:
        table.findings.problem(
            f"`columns` names {table.named(column)} twice.", "Give each column one role."
        )
    return declared


def pick(table: Table, role: str, free: Sequence[int]) -> int | None:
    """The one column whose header names a role most plainly."""
    meanings = {column: meaning_of(table.headers[column]) for column in free}
    doubts = {column: m.doubt for column, m in meanings.items() if m and m.role == role}
    best = [column for column, doubt in doubts.items() if doubt == min(doubts.values())]
    others = [column for column in doubts if column not in best]
    if best and doubts[best[0]] > 1:  # "Catch Japan" may be a part of "Total", or of "Tonnes"
        unknown = {c: table.headers[c] for c in free if not meanings[c]}
        others += [
            column
            for column, header in unknown.items()
            if vocabulary.is_total(header) or vocabulary.is_bare_amount(header)
        ]
    if len(best) > 1:
        same = len({key_of(table.headers[column]) for column in best}) == 1
        key = f"`columns: {{{role}: {as_yaml(table.headers[best[0]])}}}`"
        table.findings.problem(
            f"{table.named(*best)} could each be the {role}.",
            "Give each a header of its own." if same else f"Choose one, such as {key}.",
            table.line,
        )
    elif role != "year" and others:
        table.findings.note(
            "warning",
            f"the {role} is {table.named(*best)}, without {table.named(*others)}. "
            f"Set `columns: {{{role}: ...}}` to confirm or change that.",
        )
    return best[0] if best else None


def assign(table: Table, rows: Sequence[Row], year: int, declared: dict[str, list[int]]) -> Roles:
    """Roles by the scenario first, then by header. `rows` are those that have a year."""
    if not any(declared.values()) and _has_derived_effort(table, rows):
        table.findings.note("skipped", "`effort` is catch over the first index, so is not needed.")
        return Roles(year, catch=1, indices=list(range(3, len(table.headers))))
    taken = {year} | {column for columns in declared.values() for column in columns}
    free = [i for i, header in enumerate(table.headers) if header and i not in taken]
    by_header = {column: _role(table, rows, column) for column in free}
    roles = Roles(year)
    roles.catch, roles.effort = (
        next(iter(declared[role]), None) if role in declared else pick(table, role, free)
        for role in ("catch", "effort")
    )
    roles.fleet = declared.get("fleet", [c for c in free if by_header[c] == "fleet"])
    roles.cpue = [column for column in free if by_header[column] == "cpue"]
    roles.indices = [column for column in free if by_header[column] in ("cpue", "index")]
    if "index" in declared:
        checked = roles.cpue if roles.catch is not None and roles.effort is not None else []
        roles.indices, roles.cpue = declared["index"] + checked, checked
    if roles.catch is None and roles.indices and "effort" not in declared:
        _leave_out_effort(table, roles)
    if not roles.amounts and "index" not in declared:
        numeric = [c for c in free if by_header[c] is None and holds_numbers(rows, c)]
        _assign_unrecognised(table, roles, [c for c in numeric if not _counts_rows(rows, c)])
    return roles


def _role(table: Table, rows: Sequence[Row], column: int) -> str | None:
    """The header's role, unless the cells or a neighbour show that it is no index."""
    header = table.headers[column]
    if vocabulary.describes_another(header, table.headers):
        return "aside"
    if (role := role_of(header)) != "index":
        return role
    if _counts_rows(rows, column):
        return "aside"
    texts = [row.text(column) for row in rows[:200] if not is_blank(row.cell(column))]
    return "fleet" if texts and all(text[0].isalpha() for text in texts) else role


def _counts_rows(rows: Sequence[Row], column: int) -> bool:
    texts = [row.text(column) for row in rows]
    if len(texts) < 4 or not all(text.isdecimal() and len(text) < 7 for text in texts):
        return False
    numbers = sorted(map(int, texts))
    return numbers == list(range(numbers[0], numbers[0] + len(numbers)))


def _has_derived_effort(table: Table, rows: Sequence[Row]) -> bool:
    """Whether this is a run's own data.csv, with effort worked out from the index after it."""
    if table.headers[:3] != ["year", "catch", "effort"] or len(table.headers) < 4:
        return False
    if not all(table.headers) or table.headers[3].casefold() == "cpue":
        return False
    numbers = [[in_plain_form(row.cell(c), "point") for c in (1, 2, 3)] for row in rows]
    full = [[float(text) for text in row if text] for row in numbers if all(row)]
    # Nobody types an effort to twelve digits.
    computed = any(len(row.text(2)) > 12 for row in rows)
    return (
        computed and bool(full) and all(math.isclose(y, e * u, rel_tol=1e-12) for y, e, u in full)
    )


def _leave_out_effort(table: Table, roles: Roles) -> None:
    if roles.effort is not None:
        table.findings.note(
            "warning",
            f"{table.named(roles.effort)} was not used, since beside an index it may be a survey's "
            "effort. If it is the fishery's, name it under `columns: {effort: ...}`.",
        )
    roles.effort = None


def _assign_unrecognised(table: Table, roles: Roles, numeric: list[int]) -> None:
    """A lone `Value` is what the file's name says. Other columns are indices named by fleet."""
    findings = table.findings
    titles = (findings.sheet or "", PureWindowsPath(findings.file).stem)
    role = next(filter(None, map(vocabulary.role_in_title, titles)), None)
    bare = [column for column in numeric if vocabulary.is_bare_amount(table.headers[column])]
    if role and len(bare) == 1:
        setattr(roles, role, bare[0])
        findings.note(
            "warning",
            f"{table.named(*bare)} was taken as the {role} from the table's name alone. "
            f"Set `columns: {{{role}: ...}}` to confirm or change that.",
        )
    elif not role:
        aside = [column for column in numeric if vocabulary.is_aside(table.headers[column])]
        roles.indices = (
            numeric if len(numeric) == 1 and bare else [c for c in numeric if c not in aside]
        )


def holds_numbers(rows: Sequence[Row], column: int) -> bool:
    filled = [row.cell(column) for row in rows if not is_blank(row.cell(column))][:200]
    return 2 * sum(map(is_number, filled)) > len(filled)
