"""One source as checked records: a year, perhaps a fleet, and amounts on each row."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from bionomic.data.reading.files.cells import Row, key_of
from bionomic.data.reading.files.doubts import as_yaml
from bionomic.data.reading.files.findings import Refusal, gap_in_catch, some, spans
from bionomic.data.reading.files.source import Source
from bionomic.data.reading.layout import blocks, gears, shapes
from bionomic.data.reading.layout.header import YearlyLayout
from bionomic.data.reading.layout.numerals import holds_numbers, is_blank
from bionomic.data.reading.layout.table import Table, read_table
from bionomic.data.reading.layout.years import read_year
from bionomic.data.reading.meaning import columns, fleets, periods, rows, sums, which_rows
from bionomic.data.reading.meaning.amounts import Amounts, read_amounts
from bionomic.data.reading.meaning.records import Records
from bionomic.data.reading.meaning.roles import Roles, assign, counts_rows, declared_columns, pick
from bionomic.data.reading.terms import vocabulary
from bionomic.data.reading.terms.vocabulary import MONEY, PERIODS, meaning_of, role_of


def read_records(
    source: Source,
    folder: Path,
    *,
    by_fleet: bool = False,
    indices_only: bool = False,
    lacks_index: bool = False,
    split: bool = False,
    is_alone: bool = False,
) -> Records:
    """Reads a source. With `by_fleet`, only fleets and catch; with `indices_only`, no catch.

    `lacks_index` says that no table has effort or an index; `split`, that one has effort by fleet.
    A long table that `is_alone` and has no catch will be refused, so it may be returned abridged.
    """
    table = rows.narrowed(read_table(source, folder, YearlyLayout(source.columns)), source)
    context = by_fleet, indices_only, lacks_index, split
    if short := shapes.abridged(table):
        try:
            records = _described(short, source.model_copy(update={"years": None}), *context)
            if is_alone and records.roles.catch is None:
                return records
        except Refusal as refusal:
            if any(x.cause and x.kind == "which_rows" for x in refusal.findings.doubts):
                raise
    return _described(table, source, *context)


def _described(
    table: Table, source: Source, by_fleet: bool, indices_only: bool, lacks_index: bool, split: bool
) -> Records:
    table = shapes.upright(table, source)
    if not indices_only:
        table = gears.in_rows(table, source.columns, split or by_fleet)
    findings = table.findings
    declared = declared_columns(table, source.columns) | sums.declared(table, source)
    by_row = {name: source.kept(name) for name in source.where if name not in table.chosen_above}
    where = {table.column(name, "where"): value for name, value in by_row.items()}
    taken = {column for own in declared.values() for column in own}
    free = [column for column in range(len(table.headers)) if column not in taken]
    year = next(iter(declared.get("year", [])), None)
    year = pick(table, "year", free) if year is None else year
    if year is None:
        year = next((c for c in free if role_of(table.headers[c]) in PERIODS), None)
    findings.stop_on_problems()
    if year is None:
        raise findings.fatal("no column is left for the year.", "Check `columns`.", table.line)

    table.rows = rows.with_years_filled(table, year)
    filters = {column: value for column, value in where.items() if column is not None}
    if source._part:  # a batch's stock has its own name, and none of the others that are listed
        filters = {column: _own(table, column, values) for column, values in filters.items()}
    data, years, others = rows.dated(table, rows.select(table, filters, year), year)
    if not data:
        raise findings.fatal("none of the rows read has a year.", "Check `where` and `columns`.")
    findings.size = findings.size or len(data)
    if source._memory:
        source._memory.rows_read += len(data) + len(table.rows) // 10
    if by_fleet:
        declared |= {"effort": [], "index": []} | {kind: [] for kind in MONEY}
    elif indices_only:
        declared = {"catch": [], "effort": []} | declared
    table.units = columns.units_in_columns(table, data) | table.units
    roles = assign(table, data, year, declared, lacks_index)
    columns.drop_mixed_currencies(table, roles)
    one_row_a_year = len(set(years)) == len(years) and roles.catch is not None
    if one_row_a_year and not by_fleet and "fleet" not in declared:
        _ignore_fleets(table, data, roles)
    note_roles(table, roles)
    others = rows.without_codes(table, others, year, years, source)
    rows.skip_undated(table, rows.without_workings(table, others, data, years, source), data, roles)
    return _checked(table, *rows.within(table, data, years, source.years), roles, source)


def _own(table: Table, column: int, values: tuple[str, ...]) -> tuple[str, ...]:
    """The one of them that every row has, if there is one."""
    held = {key_of(row.cell(column)) for row in table.rows}
    return tuple(x for x in values if held == {key_of(x)}) or values


def _ignore_fleets(table: Table, data: Sequence[Row], roles: Roles) -> None:
    """With one catch a year there is nothing to add up."""
    for column in roles.fleet:
        if len({row.text(column) for row in data}) > 1:
            table.findings.warn(
                f"{table.named(column)} changes between years, but the rows were read as one "
                "series. Check that effort and indices mean the same throughout."
            )
    roles.fleet = []


def _checked(
    table: Table, data: list[Row], years: list[int], roles: Roles, source: Source
) -> Records:
    findings = table.findings
    rows.check_shape(table, data, roles)
    if source.columns.year is None:
        _check_one_table(table, data, years, roles)
    names = fleets.names_of(table, data, roles.fleet)
    parts = periods.of_rows(table, data, list(zip(years, names, strict=True)), roles, source)
    parts = sums.by_date(data, roles, parts) if parts and source.sum_over else parts
    moments = parts.moments if parts else [""] * len(data)
    keys = list(zip(years, names, moments, strict=True))
    blocks.check_stacked(table.stacked, [row.line for row in data], keys, findings)
    which_rows.check(which_rows.Labels(table, data, roles, source), years, names, parts)
    amounts = _amounts(table, data, roles, source)
    units = fleets.effort_units(table, data, years, names, roles)
    if findings.failed and roles.catch is not None and not roles.fleet:
        # Gaps are for the joined sources to show, but this one will not get that far.
        dated = zip(years, data, strict=True)
        caught = [year for year, row in dated if not is_blank(row.cell(roles.catch))]
        if gaps := set(range(min(caught, default=0), max(caught, default=0))) - set(caught):
            gap_in_catch(findings, f"there is no catch for {spans(gaps)}.", gaps, caught)
    findings.stop_on_problems()
    when = list(zip(years, parts.moments, strict=True)) if parts else years
    labelled = sums.with_labels(table, data, roles, source)
    kept = fleets.without_totals(table, data, when, names, labelled, amounts)
    if source.sum_over:
        sums.prepare(table, data, keys, kept, roles, amounts, source)
    findings.stop_on_problems()
    known = {*roles.used, *roles.extras, roles.effort_unit, *(roles.periods if parts else ())}
    known |= set(sums.listed(table, source))
    unused = [column for column in range(len(table.headers)) if column not in known]
    numeric = [c for c in unused if table.headers[c] and holds_numbers(data, c)]
    spare = [c for c in numeric if not counts_rows(data, c)]
    filters = set(map(key_of, source.where))
    unused = [c for c in unused if key_of(table.headers[c]) not in filters]
    _note_columns(table, data, roles, unused, spare)
    fractions = [year.fraction if (year := read_year(row.text(roles.year))) else 0 for row in data]
    arrays = np.array([row.line for row in data]), np.array(years), np.array(fractions, dtype=float)
    return Records(source, table, roles, *arrays, names, amounts, spare, units, parts).only(kept)


def _check_one_table(table: Table, data: Sequence[Row], years: list[int], roles: Roles) -> None:
    """A table beside the first, with years of its own, would be read under the wrong ones."""
    for column, header in enumerate(table.headers):
        # A `Date` or a `Season` beside the year is a remark on it.
        if column in roles.used or meaning_of(header) not in (("year", 0), ("year", 2)):
            continue
        # A table's years stand on its left.
        end = roles.year if column < roles.year else len(table.headers)
        beyond = [c for c in roles.amounts if column < c < end]
        theirs = zip((read_year(row.text(column)) for row in data), years, strict=True)
        if beyond and any(x and x.form != "count" and x.number != ours for x, ours in theirs):
            table.findings.problem(
                f"{table.named(column)} holds different years from {table.named(roles.year)}, so "
                f"{table.named(*beyond)} may belong to another table.",
                "List the file twice under `data`, each time with the `columns` of one table; or "
                f"confirm it with `columns: {{year: {as_yaml(table.headers[roles.year])}}}`.",
                table.line,
            )


def _amounts(table: Table, data: Sequence[Row], roles: Roles, source: Source) -> dict[int, Amounts]:
    """Columns that were only guessed to be indices are none if they can't be read as such."""
    findings = table.findings
    if not roles.guessed or vocabulary.title_role(findings.titles) == "index" or findings.failed:
        return read_amounts(table, data, roles, source)
    trial = replace(table, findings=findings.copy())
    amounts = read_amounts(trial, data, roles, source)
    if not trial.findings.failed:
        findings.notes = trial.findings.notes
        return amounts
    roles.indices, roles.guessed = [], False
    return read_amounts(table, data, roles, source)


def note_roles(table: Table, roles: Roles, is_settled: bool = False) -> None:
    """A guess is no role until the other tables have been seen."""
    single = {"effort": roles.effort, "catch": roles.catch, "year": roles.year} | roles.money
    by_column = dict.fromkeys(roles.periods, "month") | dict.fromkeys(roles.fleet, "fleet")
    by_column |= dict.fromkeys([] if roles.guessed and not is_settled else roles.indices, "index")
    by_column |= dict.fromkeys(roles.errors, "error")
    by_column |= {column: role for role, column in single.items() if column is not None}
    table.findings.headers = list(table.headers)
    table.findings.roles |= {table.headers[column]: role for column, role in by_column.items()}


def _note_columns(
    table: Table, data: Sequence[Row], roles: Roles, unused: Sequence[int], spare: Sequence[int]
) -> None:
    single = {"the year": roles.year, "the catch": roles.catch, "the effort": roles.effort}
    said = [f"{table.named(c)} is {role}" for role, c in single.items() if c is not None]
    if roles.fleet:
        said.append(f"the fleet is named by {table.named(*roles.fleet)}")
    kept = {"deflator": "price index", "value": "landed value"}
    said += [f"{table.named(c)} is the {kept.get(x, x)}" for x, c in roles.money.items()]
    table.findings.note("column", f"{some(said)}.")
    headed = [c for c in unused if table.headers[c]]
    if named := [c for c in headed if c in spare or not vocabulary.names_a_unit(table.headers[c])]:
        table.findings.note("skipped", f"not used: {table.named(*named)}.")
    if any(row.text(c) for c in unused if not table.headers[c] for row in data):
        table.findings.note("skipped", "cells in columns with no header were not used.")
