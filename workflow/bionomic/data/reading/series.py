"""From the tables that a scenario names to one yearly series."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from bionomic.data.reading.amounts import Amounts
from bionomic.data.reading.findings import quoted, spans
from bionomic.data.reading.indices import usable_indices
from bionomic.data.reading.records import FILL_THE_GAP, Records, read_records
from bionomic.data.reading.schema import validated
from bionomic.data.reading.source import Source
from bionomic.data.reading.vocabulary import mass_unit, role_of
from bionomic.data.reading.yearly import Yearly, by_year
from bionomic.data.series import Fleets, Series
from bionomic.numerics.arrays import Array, Integers
from bionomic.scenario.errors import InputError
from bionomic.tables.wording import counted


def read_series(sources: Sequence[Source], folder: Path) -> Series:
    """The sources, joined on year. Raises InputError with every problem that can be seen."""
    tables = _read_all(sources, folder)
    every_year = np.concatenate([records.year for records in tables])
    years = np.arange(every_year.min(), every_year.max() + 1, dtype=np.int64)
    parts = [by_year(records, years) for records in tables]
    catch, effort = _joined(parts, "catch"), _joined(parts, "effort")
    if catch is None:
        raise tables[0].table.findings.fatal(
            "no column of catches was found.", tables[0].ask_for("catch"), tables[0].table.line
        )
    main = next(part.records for part in parts if "catch" in part.totals)
    span = _span_of_catch(main, years, catch.values)
    if effort is not None:
        effort = _usable_effort(parts, span, catch, effort)
    offered = [index for part in parts for index in part.indices]
    indices = usable_indices(offered, years, span, catch, effort)
    if not indices:
        main.table.findings.problem(
            "there is a catch, but no effort and no index of abundance in the same years.",
            _ask_for_effort(main),
        )
    elif effort is None:
        _check_units(main, next(iter(indices)))
    _stop_on_problems(tables)
    notes = tuple(note for records in tables for note in records.table.findings.notes)
    caught = catch.values[span]
    exerted = caught / next(iter(indices.values())) if effort is None else effort.values[span]
    fleets = None if effort is None else _fleets(parts, span)
    return validated(Series(years[span], caught, exerted, indices, fleets, notes))


def _read_all(sources: Sequence[Source], folder: Path) -> list[Records]:
    if not sources:
        raise InputError("`data` names no file.\nName a table of years, catch and effort.")
    tables: list[Records] = []
    problems: list[str] = []
    for source in sources:
        # A survey's own catch and effort are not the fishery's.
        only = bool(source.columns.index) and any(t.roles.catch is not None for t in tables)
        try:
            tables.append(read_records(source, folder, indices_only=only))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    if any(records.roles.catch is not None for records in tables):
        for records in tables:
            if not records.roles.amounts:
                cause = "no catch, effort or index was found."
                records.table.findings.problem(cause, records.ask_for("index"), records.table.line)
    return tables


def _stop_on_problems(tables: Sequence[Records]) -> None:
    if problems := [p for records in tables for p in records.table.findings.error().problems]:
        raise InputError(*problems)


def _joined(parts: Sequence[Yearly], role: str) -> Amounts | None:
    """Catch or effort from whichever sources give it. Where they overlap they must agree."""
    giving = [part for part in parts if role in part.totals]
    if not giving:
        return None
    joined = giving[0].totals[role]
    for part in giving[1:]:
        more = part.totals[role]
        if (clash := np.abs(more.values - joined.values) > 1e-9 * joined.values).any():
            part.records.table.findings.problem(
                f"its {role} differs from that in {giving[0].records.table.findings.name} in "
                f"{spans(part.years[clash].tolist())}.",
                "Files are joined, not added up: put fleets in one table. To take only an index "
                "from this file, list it last and name that under `columns: {index: ...}`.",
            )
        lacking = np.isnan(joined.values)
        joined = Amounts(*(np.where(lacking, *pair) for pair in zip(more, joined, strict=True)))
    return joined


def _span_of_catch(main: Records, years: Integers, catch: Array) -> slice:
    """From the first known catch to the last. A gap between them is a problem."""
    findings, known = main.table.findings, np.flatnonzero(~np.isnan(catch))
    if not np.any(catch > 0):
        raise findings.fatal(
            "no year has a catch above 0.",
            "Check `columns` and `where`. If the cells are formulas, save the workbook from a "
            "spreadsheet, so that it holds their results.",
        )
    span = slice(known[0], known[-1] + 1)
    if gaps := years[span][np.isnan(catch[span])].tolist():
        lines = main.line[np.isin(main.year, gaps)].tolist()
        blank = f" ({findings.lines(lines)})" if lines and not main.roles.fleet else ""
        whose = ", or not for every fleet that fished" if lines and main.roles.fleet else ""
        findings.problem(f"there is no catch for {spans(gaps)}{blank}{whose}.", FILL_THE_GAP)
    first, last = years[span][[0, -1]]
    findings.note("years", f"{counted(last - first + 1, 'year')}, {first} to {last}.")
    if ends := main.year[(main.year < first) | (main.year > last)].tolist():
        with_values = np.any([each.values > 0 for each in main.amounts.values()], axis=0)
        kind = "warning" if np.isin(main.year[with_values], ends).any() else "skipped"
        findings.note(kind, f"left out {spans(ends)}, for which the catch is not known.")
    return span


def _usable_effort(
    parts: Sequence[Yearly], span: slice, catch: Amounts, effort: Amounts
) -> Amounts | None:
    """Effort, NaN where some catch came with none; or None if it gives no catch rate at all."""
    part = next(part for part in parts if "effort" in part.totals)
    findings = part.records.table.findings
    unexplained = (catch.values > 0) & ~(effort.values > 0)
    if by_fleet := _by_fleet(parts):
        _, catches, efforts = by_fleet
        unexplained |= ((catches > 0) & ~(efforts > 0)).any(axis=1)
    if not np.any((catch.values > 0) & ~unexplained):
        findings.note("warning", "no year has the effort behind its catch, so effort is not used.")
        return None
    if lacking := part.years[span][unexplained[span]].tolist():
        findings.note(
            "warning",
            f"effort is blank or 0 for {'some of ' * bool(by_fleet)}the catch in {spans(lacking)}, "
            "so there is no catch per unit effort then.",
        )
    return effort._replace(values=np.where(unexplained, np.nan, effort.values))


def _by_fleet(parts: Sequence[Yearly]) -> tuple[tuple[str, ...], Array, Array] | None:
    """Names, catch and effort, if one source gives each by fleet, and for the same fleets."""
    catch, effort = (
        [part.by_fleet.get(role, {}) for part in parts if role in part.totals]
        for role in ("catch", "effort")
    )
    if len(catch) != 1 or len(effort) != 1 or not catch[0] or not effort[0]:
        return None
    if not effort[0].keys() <= catch[0].keys():
        return None
    names, none = tuple(catch[0]), np.zeros(parts[0].years.size)
    efforts = [effort[0].get(name, none) for name in names]
    return names, np.column_stack(list(catch[0].values())), np.column_stack(efforts)


def _fleets(parts: Sequence[Yearly], span: slice) -> Fleets | None:
    if not (by_fleet := _by_fleet(parts)):
        return None
    names, catch, effort = by_fleet
    return Fleets(names, catch[span], np.where((catch > 0) & (effort == 0), np.nan, effort)[span])


def _check_units(main: Records, index: str) -> None:
    """Tonnes over kilograms a day are thousands of days, which a cost per day would miss."""
    header = main.table.headers[main.roles.catch or 0]
    caught, rate = mass_unit(header), mass_unit(index)
    if caught and rate and caught[1] != rate[1] and role_of(index) == "cpue":
        factor = f"{caught[1] / rate[1]:,.4g}"
        main.table.findings.note(
            "warning",
            f"{quoted(header)} is in {caught[0]} but {quoted(index)} in {rate[0]}. Effort is the "
            f"one over the other, so a unit of it is {factor} of the index's, and `cost` must be "
            f"{factor} times the cost of one of those.",
        )


def _ask_for_effort(main: Records) -> str:
    if main.spare:
        return (
            f"If one is among {main.table.named(*main.spare)}, name it under "
            "`columns: {effort: ...}` or `columns: {index: ...}`."
        )
    return (
        "Give it in a column headed `effort` or `index`, or in a second file listed under `data`."
    )
