"""From the tables that a scenario names to one yearly series."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from bionomic.data.reading.assembly import effort
from bionomic.data.reading.assembly.books import with_money
from bionomic.data.reading.assembly.details import keys_for, with_details
from bionomic.data.reading.assembly.indices import usable_indices
from bionomic.data.reading.assembly.schema import validated
from bionomic.data.reading.assembly.yearly import Yearly, by_year
from bionomic.data.reading.findings import quoted, spans
from bionomic.data.reading.meaning import errors, evidence, hints
from bionomic.data.reading.meaning.amounts import Amounts
from bionomic.data.reading.meaning.describe import read_records
from bionomic.data.reading.meaning.records import Records
from bionomic.data.reading.source import Source
from bionomic.data.reading.terms.vocabulary import mass_unit, role_of
from bionomic.data.series import FEWEST_CATCHES, Fleets, Series
from bionomic.keys.errors import InputError
from bionomic.numerics.arrays import Array, Integers
from bionomic.tables.wording import counted

NO_INDEX_KEY = "columns: {index: []}"


def read_series(sources: Sequence[Source], folder: Path, *, summed: bool = False) -> Series:
    """The sources, joined on year. Raises InputError with every problem that can be seen.

    With `summed`, efforts in one unit are standardised only if a source asks for it.
    """
    return read_with_keys(sources, folder, summed)[0]


def read_with_keys(
    sources: Sequence[Source], folder: Path, summed: bool = False
) -> tuple[Series, list[dict[str, Any]]]:
    """The series, and for each source the keys that would make full use of it."""
    tables = _read_all(sources, folder)
    every_year = np.concatenate([records.year for records in tables])
    years = np.arange(every_year.min(), every_year.max() + 2, dtype=np.int64)
    parts = [by_year(records, years) for records in tables]
    if (catch := _joined(parts, "catch")) is None:
        raise hints.no_catch(tables)
    main = next(part.records for part in parts if "catch" in part.totals)
    # `years` on the catch shuts out the year after it too.
    ahead = not main.source.years or main.source.years[1] > years[catch.values >= 0].max(initial=0)
    span = _span_of_catch(main, years, catch.values, ahead)
    exerted, fleets = _effort(parts, span, catch, summed)
    offered = [index for part in parts for index in part.indices]
    indices, origins = usable_indices(offered, years, span, catch, exerted, ahead)
    if not indices:
        _check_catches_alone(main, tables, catch.values[span])
    elif exerted is None:
        _check_units(main, next(iter(indices)))
    _stop_on_problems(tables)
    caught = catch.values[span]
    plain = (
        caught / next(iter(indices.values()), np.nan) if exerted is None else exerted.values[span]
    )
    series = Series(years[span], caught, plain, indices, fleets)
    found = errors.find(tables, origins)
    series = with_details(
        series, tables, origins, found, span.stop if ahead else None, exerted is None
    )
    _stop_on_problems(tables)
    by_fleet = next(part for part in parts if part.records is main).by_fleet.get("catch", {})
    catches = {name: values[span] for name, values in by_fleet.items()}
    series = with_money(series, tables, main, catches, exerted is None)
    notes = tuple(note for records in tables for note in records.table.findings.notes)
    keys = [keys_for(records, series, origins, found) for records in tables]
    return validated(replace(series, notes=notes)), keys


def _read_all(sources: Sequence[Source], folder: Path) -> list[Records]:
    if not sources:
        raise InputError("`data` names no file.\nName a table of years, catch and effort.")
    tables, problems = _read_each(sources, folder)
    # What one table lacks or holds can settle how another is read.
    needy = not problems and not any(x.roles.effort is not None or x.roles.indices for x in tables)
    split = any(
        x.roles.catch is None
        and x.roles.effort is not None
        and (x.roles.fleet or effort.fleet_named(x))
        for x in tables
    )
    if needy or split:
        tables, problems = _read_each(sources, folder, needy=needy, split=split)
    if problems:
        raise InputError(*problems)
    if any(records.roles.catch is not None for records in tables):
        evidence.settle(tables)
        for records in tables:
            if not (records.roles.amounts or records.roles.extras or records.roles.set_aside):
                cause, table = "no catch, effort or index was found.", records.table
                table.findings.problem(cause, hints.for_effort_or_index(records), table.line)
        _stop_on_problems(tables)
    return tables


def _read_each(
    sources: Sequence[Source], folder: Path, **context: bool
) -> tuple[list[Records], list[str]]:
    tables: list[Records] = []
    problems: list[str] = []
    for source in sources:
        # A survey's own catch and effort are not the fishery's.
        only = bool(source.columns.index) and any(t.roles.catch is not None for t in tables)
        try:
            tables.append(read_records(source, folder, indices_only=only, **context))
        except InputError as error:
            problems += error.problems
    return tables, problems


def _effort(
    parts: Sequence[Yearly], span: slice, catch: Amounts, summed: bool
) -> tuple[Amounts | None, Fleets | None]:
    if not (giving := [part for part in parts if "effort" in part.totals]):
        return None, None
    findings, years = giving[0].records.table.findings, giving[0].years
    wishes = [x for part in parts if (x := part.records.source.standardise) is not None]
    if len(set(wishes)) > 1:
        findings.problem("the tables differ on `standardise`.", "Set it on one of them.")
    wish = wishes[0] if wishes else None
    if fleets := effort.matched_fleets(parts, span):
        if wish is None and summed and len(set(filter(None, fleets.units))) < 2:
            wish = False
        values = np.full(years.size, np.nan)
        values[span], fleets = effort.of_fleets(fleets, years[span], wish, findings)
        exerted = Amounts(values, giving[0].totals["effort"].rounding)
    else:
        effort.check_unmatched(parts, wish)
        exerted = _joined(parts, "effort") or giving[0].totals["effort"]
    usable = effort.usable(exerted, catch.values, years, span, bool(fleets), findings)
    return usable, fleets if usable else None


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


def _span_of_catch(main: Records, years: Integers, catch: Array, ahead: bool) -> slice:
    """From the first known catch to the last. A gap between them is a problem."""
    findings, known = main.table.findings, np.flatnonzero(~np.isnan(catch))
    if not np.any(catch > 0):
        raise findings.fatal(
            "no year has a catch above 0.",
            f"Its columns are {main.table.listed}. Check `columns`, `where` and `missing`.",
        )
    span = slice(known[0], known[-1] + 1)
    if gaps := years[span][np.isnan(catch[span])].tolist():
        lines = main.line[np.isin(main.year, gaps)].tolist()
        blank = f" ({findings.lines(lines)})" if lines and not main.roles.fleet else ""
        whose = ", or not for every fleet that fished" if lines and main.roles.fleet else ""
        remedy = hints.fill_the_gap(gaps, years[span].tolist())
        findings.problem(f"there is no catch for {spans(gaps)}{blank}{whose}.", remedy)
    first, last = years[span][[0, -1]]
    findings.note("years", f"{counted(last - first + 1, 'year')}, {first} to {last}.")
    indexed = np.any([main.amounts[c].values > 0 for c in main.roles.indices], axis=0)
    kept = main.year[indexed & (main.year == last + 1) & ahead]
    if ends := set(main.year[(main.year < first) | (main.year > last)].tolist()) - set(
        kept.tolist()
    ):
        with_values = np.any([main.amounts[c].values > 0 for c in main.roles.amounts], axis=0)
        kind = "warning" if np.isin(main.year[with_values], list(ends)).any() else "skipped"
        findings.note(kind, f"left out {spans(ends)}, for which the catch is not known.")
    return span


def _check_catches_alone(main: Records, tables: Sequence[Records], catch: Array) -> None:
    """Catches alone will do, but never because effort or an index went unread."""
    findings = main.table.findings
    lacking = "there is a catch, but no effort and no index of abundance in the same years."
    if unread := [x for x in tables if hints.may_have_index(x)]:
        remedy = hints.for_effort_or_index(unread[0])
        findings.problem(lacking, f"{remedy} To use the catches alone, set `{NO_INDEX_KEY}`.")
    elif (years := int(np.sum(catch > 0))) < FEWEST_CATCHES:
        findings.problem(
            lacking,
            f"Catches alone need {FEWEST_CATCHES} years with a catch, and these have {years}. "
            + hints.for_effort_or_index(main),
        )
    else:
        findings.note(
            "warning",
            "there is no index of abundance and no effort, only catches. Only the `calibrated` fit "
            "can use those, and its answer is far less sure.",
        )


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
