"""From the tables that a scenario names to one yearly series, through the four stages."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from bionomic.data.reading.assembly.join import assembled
from bionomic.data.reading.files.findings import Findings, Refusal
from bionomic.data.reading.files.source import Source
from bionomic.data.reading.meaning import columns, evidence, which_columns
from bionomic.data.reading.meaning.describe import note_roles, read_records
from bionomic.data.reading.meaning.records import Records, stop_on_problems
from bionomic.data.series import Series
from bionomic.keys.errors import InputError


@dataclass
class Reading:
    """How far one try at some tables got. It has a series or problems."""

    findings: dict[int, Findings] = field(default_factory=dict)  # by table, with its doubts
    series: Series | None = None
    keys: list[dict[str, Any]] = field(default_factory=list)  # that would make full use of each
    problems: tuple[str, ...] = ()

    @property
    def questions(self) -> dict[str, tuple[str, str]]:
        """By problem, the kind of question that would settle it, and what it is about."""
        doubts = (doubt for findings in self.findings.values() for doubt in findings.doubts)
        return {x.problem: (x.kind, x.about) for x in doubts if x.problem in self.problems}

    def finished(self) -> Series:
        if self.series is None:
            raise InputError(*self.problems)
        return self.series


def read_series(
    sources: Sequence[Source], folder: Path, *, summed: bool = False, biomass: str = ""
) -> Series:
    """The sources, joined on year. Raises InputError with every problem that can be seen.

    With `summed`, efforts in one unit are standardised only if a source asks for it. `biomass`
    is the unit of a catch whose table names none.
    """
    return try_reading(sources, folder, summed=summed, biomass=biomass).finished()


def try_reading(
    sources: Sequence[Source], folder: Path = Path(), *, summed: bool = False, biomass: str = ""
) -> Reading:
    """As `read_series`, but a refusal is returned, with the doubts that were met on the way."""
    reading = Reading()
    try:
        tables = _read_all(sources, folder, reading)
        at = next((at for at, x in enumerate(tables) if x.roles.catch is not None), None)
        if at is None:
            raise which_columns.no_catch(tables)
        tables = [columns.described(records, tables[at]) for records in tables]
        tables[at] = columns.with_catch_unit(tables[at], tables, biomass)
        for records in tables:
            columns.check_units(records, tables[at].catch_column)
            note_roles(records.table, records.roles, is_settled=True)
        reading.series, reading.keys = assembled(tables, summed)
        if reading.series.indices:
            which_columns.ask_about_unused(tables[at], tables)
    except InputError as error:
        reading.problems = error.problems
    return reading


def read_tables(sources: Sequence[Source], folder: Path) -> list[Records]:
    """Each source with its columns described, and not yet joined."""
    tables = _read_all(sources, folder, Reading())
    main = next((x for x in tables if x.roles.catch is not None), None)
    if main is None:
        raise which_columns.no_catch(tables)
    return [columns.described(records, main) for records in tables]


def _read_all(sources: Sequence[Source], folder: Path, reading: Reading) -> list[Records]:
    if not sources:
        raise InputError("`data` names no file.\nName a table of years, catch and effort.")
    tables, problems = _read_each(sources, folder, reading)
    # What one table lacks or holds can settle how another is read.
    has_index = any(x.roles.effort is not None or x.roles.indices for x in tables)
    lacks_index = not (problems or has_index) and any(x.roles.has_capacity for x in tables)
    efforts = [x for x in tables if x.roles.catch is None and x.roles.effort is not None]
    split = any(x.roles.fleet or columns.fleet_named(x) for x in efforts)
    if lacks_index or split:
        context = {"lacks_index": not (problems or has_index), "split": split}
        tables, problems = _read_each(sources, folder, reading, **context)
    if problems:
        raise InputError(*problems)
    if main := next((x for x in tables if x.roles.catch is not None), None):
        evidence.settle(tables, main)
        for records in tables:
            which_columns.check_gives_something(records, main)
        stop_on_problems(tables)
    return tables


def _read_each(
    sources: Sequence[Source], folder: Path, reading: Reading, **context: bool
) -> tuple[list[Records], list[str]]:
    tables: list[Records] = []
    problems: list[str] = []
    for at, source in enumerate(sources):
        # A survey's own catch and effort are not the fishery's.
        only = bool(source.columns.index) and any(t.roles.catch is not None for t in tables)
        try:
            tables.append(
                read_records(source, folder, indices_only=only, is_alone=not sources[1:], **context)
            )
            reading.findings[at] = tables[-1].findings
        except Refusal as refusal:
            problems += refusal.problems
            reading.findings[at] = refusal.findings
    return tables, problems
