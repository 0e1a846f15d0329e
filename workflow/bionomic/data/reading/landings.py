"""Historical landings by fleet or flag."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from bionomic.data.reading.assembly.whole_years import added_up
from bionomic.data.reading.files.findings import quoted, spans
from bionomic.data.reading.files.source import Source
from bionomic.data.reading.meaning.columns import described
from bionomic.data.reading.meaning.describe import read_records


class Landings(NamedTuple):
    totals: dict[str, float]
    warnings: list[str]


def read_landings(source: Source, folder: Path, years: tuple[int, int] | None) -> Landings:
    """Total catch by fleet over the years, both ends included; over all years if None."""
    records = read_records(source, folder, by_fleet=True)
    records = added_up(described(records, records))
    findings, roles = records.findings, records.roles
    if not roles.fleet or roles.catch is None:
        raise findings.fatal(
            f"no column of {'catches' if roles.fleet else 'fleets or flags'} was found.",
            "Give one row for each year and fleet, under `year`, `fleet` and `catch`, or name "
            "the columns under `columns: {fleet: ..., catch: ...}`.",
            records.table.line,
        )
    catch, given = records.amounts[roles.catch].values, set(records.year.tolist())
    first, last = years or (min(given), max(given))
    if years and not (first <= last and sum(first <= y <= last for y in given) == last - first + 1):
        raise findings.fatal(
            f"`years` asks for {first} to {last}, but the file has {spans(given)}.",
            "Give a first and a last year, in that order, between which the file has every year.",
        )
    totals: dict[str, float] = {}
    for i in np.flatnonzero((records.year >= first) & (records.year <= last)):
        fleet = records.fleet[i]
        totals[fleet] = totals.get(fleet, 0.0) + float(catch[i])
        if np.isnan(catch[i]):
            cause = f"there is no catch for {quoted(fleet)} in {records.year[i]}."
            remedy = "A share needs every catch. Give it, with 0 for none, or choose other `years`."
            findings.problem(cause, remedy, int(records.line[i]))
    if not any(totals.values()):
        findings.problem(f"nothing was caught from {first} to {last}.", "Choose other `years`.")
    findings.stop_on_problems()
    return Landings(totals, [note.message for note in findings.notes if note.kind == "warning"])
