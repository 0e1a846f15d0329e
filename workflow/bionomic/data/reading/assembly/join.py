"""The tables, joined on year."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bionomic.data.reading.assembly import checks, effort, slips
from bionomic.data.reading.assembly.books import with_money
from bionomic.data.reading.assembly.details import keys_for, with_details
from bionomic.data.reading.assembly.indices import usable_indices
from bionomic.data.reading.assembly.sums import summed_over
from bionomic.data.reading.assembly.whole_years import added_up
from bionomic.data.reading.assembly.yearly import Index, Yearly, by_year
from bionomic.data.reading.files.findings import gap_in_catch, quoted, spans
from bionomic.data.reading.meaning import errors, which_columns
from bionomic.data.reading.meaning.amounts import Amounts
from bionomic.data.reading.meaning.records import Records, stop_on_problems
from bionomic.data.reading.meaning.unused import check_unused_catches
from bionomic.data.series import Fleets, Series
from bionomic.numerics.arrays import Array, Integers
from bionomic.tables.wording import counted


def assembled(tables: list[Records], summed: bool) -> tuple[Series, list[dict[str, Any]]]:
    """The series, and each table's keys for `init`. One of the tables has a catch."""
    for records in tables:
        checks.check_flagged_zeros(records)
        check_unused_catches(records)
    tables = [summed_over(slips.without_zero_money(x)) for x in tables]
    tables = [checks.without_subtotals(added_up(slips.with_effort_once(x))) for x in tables]
    every_year = np.concatenate([records.year for records in tables])
    years = np.arange(every_year.min(), every_year.max() + 2, dtype=np.int64)
    parts = [by_year(records, years) for records in tables]
    first = next(part for part in parts if "catch" in part.totals)
    main, catch = first.records, _joined(parts, "catch")
    # `years` on the catch shuts out the year after it too.
    ahead = not main.source.years or main.source.years[1] > years[catch.values >= 0].max(initial=0)
    span = _span_of_catch(main, years, catch.values, ahead)
    slips.check_last_years(first, catch.values, span)
    exerted, fleets = _effort(parts, span, catch, summed)
    offered = [index for part in parts for index in part.indices]
    false = checks.false_indices(offered, catch)
    offered = [index for index in offered if not any(index is x for x in false)]
    indices, origins = usable_indices(offered, years, span, catch, exerted, ahead)
    if not indices:
        unjudged = [x for x in tables if not any(index.records is x for index in false)]
        which_columns.check_catches_alone(main, unjudged, catch.values[span])
    elif exerted is None:
        _check_units(main, next(iter(origins.values())))
    stop_on_problems(tables)
    caught = catch.values[span]
    of_effort = next((x.records for x in parts if "effort" in x.totals), main).findings
    spent = exerted.values[span] if exerted else None
    checks.check_steps(years[span], caught, spent, main.findings, of_effort)
    for index in indices.values():
        checks.check_spikes(years[span], caught, index, main.findings)
    derived, after = exerted is None, span.stop if ahead else None
    plain = exerted.values[span] if exerted else caught / next(iter(indices.values()), np.nan)
    series = Series(years[span], caught, plain, indices, fleets)
    found = errors.find(tables)
    series = with_details(series, tables, origins, found, after, derived)
    stop_on_problems(tables)
    catches = {name: values[span] for name, values in first.by_fleet.get("catch", {}).items()}
    series = with_money(series, tables, main, catches, derived)
    notes = tuple(note for records in tables for note in records.findings.notes)
    keys = [keys_for(records, series, origins, found) for records in tables]
    return replace(series, notes=notes), keys


def _effort(
    parts: Sequence[Yearly], span: slice, catch: Amounts, summed: bool
) -> tuple[Amounts | None, Fleets | None]:
    if not (giving := [part for part in parts if "effort" in part.totals]):
        return None, None
    findings, years = giving[0].records.findings, giving[0].years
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
        exerted = _joined(parts, "effort")
    usable = effort.usable(exerted, catch.values, years, span, bool(fleets), findings)
    return usable, fleets if usable else None


def _joined(parts: Sequence[Yearly], role: str) -> Amounts:
    """Catch or effort from whichever sources give it. Where they overlap they must agree."""
    giving = [part for part in parts if role in part.totals]
    joined = giving[0].totals[role]
    for part in giving[1:]:
        more = part.totals[role]
        first, own = (x.records.described(role) for x in (giving[0], part))
        if first and own and first.unit.is_unlike(own.unit):
            raise part.records.findings.fatal(
                f"{quoted(own.header)} is not in the unit of {quoted(first.header)} in "
                f"{giving[0].records.findings.name}.",
                "Put them in one unit.",
            )
        if (clash := np.abs(more.values - joined.values) > 1e-9 * joined.values).any():
            part.records.findings.problem(
                f"its {role} differs from that in {giving[0].records.findings.name} in "
                f"{spans(part.years[clash].tolist())}.",
                "Files are joined, not added up: put fleets in one table. To take only an index "
                "from this file, list it last and name the index under `columns: {index: ...}`.",
            )
        lacking = np.isnan(joined.values)
        joined = Amounts(*(np.where(lacking, *pair) for pair in zip(more, joined, strict=True)))
    return joined


def _span_of_catch(main: Records, years: Integers, catch: Array, ahead: bool) -> slice:
    """From the first known catch to the last. A gap between them is a problem."""
    findings, known = main.findings, np.flatnonzero(~np.isnan(catch))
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
        cause = f"there is no catch for {spans(gaps)}{blank}{whose}."
        gap_in_catch(findings, cause, gaps, years[span].tolist())
    first, last = years[span][[0, -1]]
    findings.note("years", f"{counted(last - first + 1, 'year')}, {first} to {last}.")
    indexed = np.any([main.amounts[c].values > 0 for c in main.roles.indices], axis=0)
    kept = main.year[indexed & (main.year == last + 1) & ahead]
    outside = main.year[(main.year < first) | (main.year > last)]
    if ends := set(outside.tolist()) - set(kept.tolist()):
        with_values = np.any([main.amounts[c].values > 0 for c in main.roles.amounts], axis=0)
        kind = "warning" if np.isin(main.year[with_values], list(ends)).any() else "skipped"
        findings.note(kind, f"left out {spans(ends)}, for which the catch is not known.")
    return span


def _check_units(main: Records, index: Index) -> None:
    """Tonnes over kilograms a day are thousands of days, which a cost per day would miss."""
    catch, rate = main.catch_column, index.described
    caught, counted_in = catch.unit.kilograms, rate.unit._replace(scale=1).kilograms
    if caught and counted_in and caught != counted_in and rate.is_rate:
        factor = f"{caught / counted_in:,.4g}"
        main.findings.warn(
            f"{quoted(catch.header)} is in {catch.unit.mass_label} but {quoted(index.name)} in "
            f"{rate.unit.mass}. Effort is catch over the index, so its unit is {factor} of the "
            f"index's units of effort. `cost` must be {factor} times the cost of one of those."
        )
