"""One source as checked records: a year, perhaps a fleet, and amounts on each row."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bionomic.data.reading import fleets, rows
from bionomic.data.reading.amounts import Amounts, read_amounts
from bionomic.data.reading.cells import Row, key_of
from bionomic.data.reading.findings import as_yaml, quoted, some, spans
from bionomic.data.reading.layout import YearlyLayout
from bionomic.data.reading.numerals import is_blank
from bionomic.data.reading.roles import Roles, assign, declared_columns, holds_numbers, pick
from bionomic.data.reading.source import Source
from bionomic.data.reading.table import Table, read_table
from bionomic.data.reading.vocabulary import is_total, meaning_of, role_of
from bionomic.data.reading.years import read_year
from bionomic.numerics.arrays import Integers

FILL_THE_GAP = (
    "The models need every year's catch. Give it, with 0 for no fishing, or keep only the years "
    "on one side of the gap."
)


@dataclass(frozen=True)
class Records:
    """No two rows share a year and a fleet. `fleet` is empty text where there are no fleets."""

    table: Table
    roles: Roles
    line: Integers
    year: Integers
    fleet: list[str]
    amounts: dict[int, Amounts]
    spare: list[int]  # columns of numbers that have no role

    def ask_for(self, role: str) -> str:
        """The remedy for a role that no column has."""
        if not (candidates := self.spare or self.roles.indices * (self.roles.catch is None)):
            return f"Add a column headed `{role}`."
        likeliest = max((self.table.headers[column] for column in candidates), key=is_total)
        key = f"`columns: {{{role}: {as_yaml(likeliest)}}}`"
        return f"If it is among {self.table.named(*candidates)}, name it, such as {key}."


def read_records(
    source: Source, folder: Path, *, by_fleet: bool = False, indices_only: bool = False
) -> Records:
    """Reads a source. With `by_fleet`, only fleets and catch; with `indices_only`, no catch."""
    table = read_table(source, folder, YearlyLayout(source.columns))
    findings = table.findings
    declared = declared_columns(table, source.columns)
    where = {table.column(name, "where"): value for name, value in source.where.items()}
    taken = {column for columns in declared.values() for column in columns}
    free = [column for column in range(len(table.headers)) if column not in taken]
    year = next(iter(declared.get("year", [])), None)
    year = pick(table, "year", free) if year is None else year
    findings.stop_on_problems()
    if year is None:
        raise findings.fatal("no column is left for the year.", "Check `columns`.", table.line)

    filters = {column: value for column, value in where.items() if column is not None}
    data, years, others = rows.dated(table, rows.select(table, filters, year), year)
    if not data:
        raise findings.fatal("none of the rows read has a year.", "Check `where` and `columns`.")
    if by_fleet:
        declared |= {"effort": [], "index": []}
    elif indices_only:
        declared = {"catch": [], "effort": []} | declared
    roles = assign(table, data, year, declared)
    one_row_a_year = len(set(years)) == len(years) and roles.catch is not None
    if one_row_a_year and not by_fleet and "fleet" not in declared:
        _ignore_fleets(table, data, roles)
    return _checked(table, data, years, others, roles, source)


def _ignore_fleets(table: Table, data: Sequence[Row], roles: Roles) -> None:
    """With one catch a year there is nothing to add up."""
    for column in roles.fleet:
        if len({row.text(column) for row in data}) > 1:
            table.findings.note(
                "warning",
                f"{table.named(column)} changes between years, but the rows were read as one "
                "series. Check that effort and indices mean the same throughout.",
            )
    roles.fleet = []


def _checked(
    table: Table, data: list[Row], years: list[int], others: list[Row], roles: Roles, source: Source
) -> Records:
    findings = table.findings
    rows.check_shape(table, data, roles)
    rows.skip_undated(table, others, data, roles)
    if source.columns.year is None:
        _check_one_table(table, data, years, roles)
    amounts = read_amounts(table, data, roles, source)
    names = fleets.names_of(table, data, roles.fleet)
    if _is_one_stock(table, data, roles):
        _check_repeats(table, data, list(zip(years, names, strict=True)), roles)
    if findings.failed and roles.catch is not None and not roles.fleet:
        # Gaps are for the joined sources to show, but this one will not get that far.
        caught = [
            y for y, row in zip(years, data, strict=True) if not is_blank(row.cell(roles.catch))
        ]
        if gaps := set(range(min(caught, default=0), max(caught, default=0))) - set(caught):
            findings.problem(f"there is no catch for {spans(gaps)}.", FILL_THE_GAP)
    findings.stop_on_problems()
    kept = fleets.without_totals(table, data, years, roles, amounts)
    findings.stop_on_problems()
    unused = [column for column in range(len(table.headers)) if column not in roles.used]
    spare = [c for c in unused if table.headers[c] and holds_numbers(data, c)]
    _note_columns(
        table, data, roles, [c for c in unused if not _is_filter(table, c, source)], spare
    )
    return Records(
        table,
        roles,
        np.array([row.line for row in data])[kept],
        np.array(years)[kept],
        [names[i] for i in kept],
        {column: Amounts(*(part[kept] for part in both)) for column, both in amounts.items()},
        spare,
    )


def _check_one_table(table: Table, data: Sequence[Row], years: list[int], roles: Roles) -> None:
    """A table beside the first, with years of its own, would be read under the wrong ones."""
    for column, header in enumerate(table.headers):
        # A `Date` or a `Season` beside the year is a remark on it.
        if column in roles.used or meaning_of(header) not in (("year", 0), ("year", 2)):
            continue
        # A table's years stand on its left.
        end = roles.year if column < roles.year else len(table.headers)
        beyond = [c for c in roles.amounts if column < c < end]
        theirs = [read_year(row.text(column)) for row in data]
        dated = [
            (x.number, ours)
            for x, ours in zip(theirs, years, strict=True)
            if x and x.form != "count"
        ]
        if beyond and any(their != our for their, our in dated):
            table.findings.problem(
                f"{table.named(column)} holds other years than {table.named(roles.year)}, so "
                f"{table.named(*beyond)} may belong to another table.",
                "List the file twice under `data`, each time with the `columns` of one table; or "
                f"confirm it with `columns: {{year: {as_yaml(table.headers[roles.year])}}}`.",
                table.line,
            )


def _is_filter(table: Table, column: int, source: Source) -> bool:
    return key_of(table.headers[column]) in map(key_of, source.where)


def _is_one_stock(table: Table, data: Sequence[Row], roles: Roles) -> bool:
    """Rows of different stocks, or in different units, are never read as one series."""
    for column, header in enumerate(table.headers):
        role = role_of(header)
        if column in roles.used or role not in ("stock", "unit"):
            continue
        values = {
            key_of(r.cell(column)): r.text(column) for r in data if not is_blank(r.cell(column))
        }
        if len(values) > 1 and not holds_numbers(data, column):
            first = as_yaml(next(iter(values.values())))
            table.findings.problem(
                f"the rows are of more than one {role}: {table.named(column)} holds "
                f"{some(map(quoted, values.values()))}.",
                f"Choose one, such as `where: {{{as_yaml(header)}: {first}}}`.",
            )
            return False
    return True


def _check_repeats(
    table: Table, data: Sequence[Row], keys: Sequence[tuple[int, str]], roles: Roles
) -> None:
    groups: dict[tuple[int, str], list[Row]] = defaultdict(list)
    for key, row in zip(keys, data, strict=True):
        groups[key].append(row)
    repeats = {key: group for key, group in groups.items() if len(group) > 1}
    remedy = _remedy_for_repeats(table, list(repeats.values())[:50], roles) if repeats else ""
    for (year, fleet), (first, second, *rest) in repeats.items():
        what = f"year {year} of {quoted(fleet)}" if fleet else f"year {year}"
        times = f"{len(rest) + 2} times" if rest else "twice"
        elsewhere = table.findings.lines(row.line for row in (first, *rest))
        table.findings.problem(
            f"{what} appears {times} (also on {elsewhere}).", remedy, second.line
        )


def _remedy_for_repeats(table: Table, groups: Sequence[Sequence[Row]], roles: Roles) -> str:
    """Names the column that best tells the repeated rows apart, labels before numbers."""
    repeated = [row for group in groups for row in group[:200]]

    def merit(column: int) -> tuple[bool, int, int]:
        apart = sum(len({row.text(column) for row in group[:200]}) - 1 for group in groups)
        return apart > 0, -len({row.text(column) for row in repeated}) + 2 * apart, -column

    unused = [c for c, header in enumerate(table.headers) if header and c not in roles.used]
    column = max(unused, key=merit, default=None)
    if column is None or not merit(column)[0]:
        return (
            "Keep one row for each year. If the rows are different fleets, add a column that names "
            "them, and name it under `columns: {fleet: ...}`."
        )
    header, values = as_yaml(table.headers[column]), [row.text(column) for row in repeated]
    if total := next(filter(is_total, values), None):
        return (
            "Some are totals of the others. To read those, set "
            f"`where: {{{header}: {as_yaml(total)}}}`."
        )
    fleet = ", ".join(as_yaml(table.headers[c]) for c in (*roles.fleet, column))
    return (
        f"They differ in {table.named(column)}. Choose one, such as "
        f"`where: {{{header}: {as_yaml(values[0])}}}`, or add them up as fleets with "
        f"`columns: {{fleet: [{fleet}]}}`."
    )


def _note_columns(
    table: Table, data: Sequence[Row], roles: Roles, unused: Sequence[int], spare: Sequence[int]
) -> None:
    single = {"the year": roles.year, "the catch": roles.catch, "the effort": roles.effort}
    said = [f"{table.named(c)} is {role}" for role, c in single.items() if c is not None]
    if roles.fleet:
        said.append(f"the fleet is named by {table.named(*roles.fleet)}")
    table.findings.note("column", f"{some(said)}.")
    if named := [column for column in unused if table.headers[column]]:
        hint = " To use one as an index, name it under `columns: {index: ...}`."
        hint *= any(column in spare for column in named)
        table.findings.note("skipped", f"not used: {table.named(*named)}.{hint}")
    if any(row.text(c) for c in unused if not table.headers[c] for row in data):
        table.findings.note("skipped", "cells in columns with no header were not used.")
