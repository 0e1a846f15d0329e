"""The checks by arithmetic, applied to what was read."""

from collections.abc import Sequence

import numpy as np

from bionomic.data.reading.assembly.yearly import Index
from bionomic.data.reading.files.findings import Findings, quoted, some, spans
from bionomic.data.reading.layout.flags import flagged_zeros
from bionomic.data.reading.meaning import arithmetic
from bionomic.data.reading.meaning.amounts import Amounts
from bionomic.data.reading.meaning.records import Records
from bionomic.data.series import CATCH_STEP, EFFORT_STEP, FALSE_INDEX, FALSE_ZEROS, MISPLACED
from bionomic.data.words import words_in
from bionomic.numerics.arrays import Array, Integers
from bionomic.tables.wording import number

_MATTERS = 0.1  # of a year's catch


def without_subtotals(records: Records) -> Records:
    """Leaves out a fleet that is the sum of others, or those others if only it has effort."""
    roles = records.roles
    column = roles.effort if roles.catch is None else roles.catch
    names, fleet = np.unique(records.fleet, return_inverse=True)
    if column is None or names.size < 3:
        return records
    cells = records.year - records.year.min(), fleet
    values, rounding = np.zeros((2, cells[0].max() + 1, names.size))
    for wide, own in zip((values, rounding), records.amounts[column], strict=True):
        np.add.at(wide, cells, np.nan_to_num(own))
    has_effort = records.amounts[column if roles.effort is None else roles.effort].values > 0
    twice = np.zeros(fleet.size, bool)
    for total, parts, may_be_chance in arithmetic.sums_among(values, rounding):
        name, others = str(names[total]), names[list(parts)].tolist()
        if may_be_chance and not all(words_in(x) < words_in(name) for x in others):
            continue
        is_total_row, is_part = fleet == total, np.isin(fleet, parts)
        if twice[is_total_row].all():
            continue
        said = f"{quoted(name)} is the sum of {some(map(quoted, others))}"
        if has_effort[is_total_row].any() and not has_effort[is_part].any():
            twice |= is_part & np.isin(
                records.year, records.year[is_total_row & (values[cells] > 0)]
            )
            records.findings.warn(f"{said}, which have no effort and were left out.")
        else:
            twice |= is_total_row
            records.findings.warn(f"{said}, and was left out so as not to count it twice.")
    return records.only(np.flatnonzero(~twice).tolist()) if twice.any() else records


def false_indices(offered: Sequence[Index], catch: Amounts) -> list[Index]:
    """Those to leave out as multiples of the catch. One that the scenario names is kept."""
    found = []
    for index in (x for x in offered if not x.checked_only):
        values, rounding = index.amounts
        if multiple := arithmetic.multiple_of(values, catch.values, rounding, catch.rounding):
            is_named = index.described.is_named
            index.records.findings.warn(
                f"{quoted(index.name)} is {number(multiple.factor, 4)} times the catch in every "
                "year, so it says nothing of abundance. "
                + ("It is used, as `columns` asks." if is_named else "It was left out."),
                FALSE_INDEX,
            )
            found += [] if is_named else [index]
    return found


def check_steps(
    years: Integers, catch: Array, effort: Array | None, of_catch: Findings, of_effort: Findings
) -> None:
    effort = np.full(years.size, np.nan) if effort is None else effort
    checks = (
        ("effort", effort, catch, arithmetic.EFFORT_STEP, of_effort, EFFORT_STEP),
        ("catch", catch, effort, arithmetic.CATCH_STEP, of_catch, CATCH_STEP),
    )
    for name, values, other, least, findings, topic in checks:
        if step := arithmetic.unexplained_step(years.tolist(), values, other, least):
            way = "rises" if step.factor > 1 else "falls"
            before = years[(years < step.year) & (values > 0)][-1]
            findings.warn(
                f"the {name} {way} by a factor of {number(max(step.factor, 1 / step.factor), 2)} "
                f"in one step, from {before} to {step.year}. If it was counted in another way from "
                "then on, convert it to one unit, or split the series there with `years`.",
                topic,
                step.year,
            )


def check_spikes(years: Integers, catch: Array, index: Array, findings: Findings) -> None:
    if odd := years[arithmetic.opposite_spikes(catch, index)].tolist():
        findings.warn(
            f"in {spans(odd)} the catch leaps while the index crashes, and both then return. Check "
            "that those years' figures are in the right columns.",
            MISPLACED,
            odd[0],
        )


def check_flagged_zeros(records: Records) -> None:
    """They reach the brief if they follow a catch of the same fleet that was not small."""
    table, column = records.table, records.roles.catch
    if column is None or not (zero := records.amounts[column].values == 0).any():
        return
    catch, flagged = np.nan_to_num(records.amounts[column].values), set(table.flagged_zeros)
    places = list(zip(records.line.tolist(), records.year.tolist(), strict=True))
    if column + 1 not in records.roles.used:
        pairs = ((row.cell(column), row.cell(column + 1)) for row in table.rows)
        lines = {table.rows[at].line for at in flagged_zeros(pairs)}
        flagged |= {place for place in places if place[0] in lines}
    unknown = zero & np.array([place in flagged for place in places])
    if not unknown.any():
        return
    years = records.year - records.year.min()
    totals, lacking = np.bincount(years, catch), np.zeros(years.max() + 1)
    latest: dict[str, float] = {}
    for at in np.argsort(years, kind="stable").tolist():
        if unknown[at]:
            lacking[years[at]] += latest.get(records.fleet[at], 0)
        else:
            latest[records.fleet[at]] = catch[at]
    grave = (np.flatnonzero(lacking > _MATTERS * totals) + records.year.min()).tolist()
    said = "the catch of {} has zeros that are flagged as missing. They were read as no catch."
    if grave:
        remedy = "Give the true figures, or leave those years out with `years`."
        table.findings.warn(f"{said.format(spans(grave))} {remedy}", FALSE_ZEROS, grave[0])
    if rest := set(records.year[unknown].tolist()) - set(grave):
        table.findings.warn(said.format(spans(rest)))
