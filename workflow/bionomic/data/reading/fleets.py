"""Rows by fleet: their names, and the totals among them that must not be counted twice."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from bionomic.data.reading import limits
from bionomic.data.reading.amounts import Amounts
from bionomic.data.reading.cells import Row, key_of
from bionomic.data.reading.findings import quoted
from bionomic.data.reading.roles import Roles
from bionomic.data.reading.table import Table
from bionomic.data.reading.vocabulary import is_total


def names_of(table: Table, data: Sequence[Row], columns: Sequence[int]) -> list[str]:
    """Each row's fleet, in its commonest spelling. Several columns make one name."""
    typed = [" / ".join(row.text(column) for column in columns) for row in data]
    for row, name in zip(data, typed, strict=True):
        if columns and not name.strip(" /"):
            table.findings.problem(
                f"{table.named(*columns)} is blank, so the row has no fleet.",
                "Name the fleet on every row, with no merged cells, or set `columns: {fleet: []}`.",
                row.line,
            )
    spellings: dict[str, str] = {}
    names = {
        name: spellings.setdefault(name.casefold().rstrip("."), name)
        for name, _ in Counter(typed).most_common()
    }
    if len(spellings) > limits.FLEETS:
        raise table.findings.fatal(
            f"there are more than {limits.FLEETS:,} fleets.", "Add them up into larger groups."
        )
    return [names[name] for name in typed]


def without_totals(
    table: Table,
    data: Sequence[Row],
    years: Sequence[int],
    roles: Roles,
    amounts: Mapping[int, Amounts],
) -> list[int]:
    """The rows that are not totals of others. A total that does not add up is a problem."""
    summed = roles.effort if roles.catch is None else roles.catch
    if summed is None or not roles.fleet:
        return list(range(len(data)))
    findings, (values, rounding) = table.findings, amounts[summed]
    keys = [[key_of(row.cell(column)) for column in roles.fleet] for row in data]
    totals = {i for i, key in enumerate(keys) if any(map(is_total, key))}
    parts_by_year: dict[int, list[int]] = defaultdict(list)
    for i, year in enumerate(years):
        parts_by_year[year] += [] if i in totals else [i]
    skipped = set()
    for i in sorted(totals):
        fixed = [(j, key) for j, key in enumerate(keys[i]) if key and not is_total(key)]
        parts = [k for k in parts_by_year[years[i]] if all(keys[k][j] == key for j, key in fixed)]
        if not parts:
            continue
        skipped.add(i)
        added = np.nansum(values[parts])
        if abs(added - values[i]) > np.nansum(rounding[[i, *parts]]) + 1e-3 * added:
            findings.problem(
                f"the total for {years[i]} is {values[i]:.10g}, but its parts make {added:.10g}.",
                "Delete the totals, or keep only them with `where`.",
                data[i].line,
            )
    if skipped:
        lines = findings.lines(data[i].line for i in skipped)
        findings.note("skipped", f"skipped {lines} (totals of other rows).")
    kept = [i for i in range(len(data)) if i not in skipped]
    _check_unnamed_total(table, data, years, kept, keys, amounts[summed])
    return kept


def _check_unnamed_total(
    table: Table,
    data: Sequence[Row],
    years: Sequence[int],
    kept: Sequence[int],
    keys: Sequence[list[str]],
    amounts: Amounts,
) -> None:
    """A "fleet" that equals the sum of two or more others in every year is their total."""
    by_year: dict[int, list[int]] = defaultdict(list)
    for i in kept:
        by_year[years[i]] += [i] if amounts.values[i] > 0 else []
    groups = [group for group in by_year.values() if len(group) > 2]
    largest = [max(group, key=lambda i: amounts.values[i]) for group in groups]
    if len(groups) < 3 or any(keys[i] != keys[largest[0]] for i in largest):
        return
    sums = np.array([amounts.values[group].sum() for group in groups])
    if np.allclose(2 * amounts.values[largest], sums, rtol=2e-3, atol=0):
        table.findings.problem(
            f"{quoted(' / '.join(keys[largest[0]]))} is the sum of the other fleets in every year.",
            "Call it `Total`, so that it is not counted twice, or keep only it with `where`.",
            data[largest[0]].line,
        )
