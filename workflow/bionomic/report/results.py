"""A fishery's result tables, as the figures and the report see them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from bionomic import analyses
from bionomic.analyses.sweeps.tables import PREVIEW, summary_tables
from bionomic.batch.tables import SUMMARY
from bionomic.data.series import DERIVED
from bionomic.data.tables import BESIDE_THE_DATA, DATA, READING, TOTALS, data_table
from bionomic.fits import METHODS
from bionomic.fits.tables import AGREEMENT, fit_tables
from bionomic.money.check import Verdict
from bionomic.report.wording import Wording
from bionomic.scenario.grid import Grid
from bionomic.tables.declare import Column, Table
from bionomic.tables.frames import by_fit, read_header, read_result
from bionomic.tables.wording import listed


@dataclass(frozen=True)
class Results:
    """One fishery's folder, with the part of the scenario that is needed to read it."""

    folder: Path
    title: str
    units: dict[str, str]
    methods: dict[str, str]  # by fit
    sections: dict[str, dict[str, Any]]  # settings, by analysis
    files: Sequence[str]  # what the steps were to write, so that a missing table is an error
    lead_fit: str | None = None
    description: str = ""
    assessment: dict[str, Any] | None = None
    sweeps: Sequence[str] = ()  # the analyses that were split into shards
    warnings: dict[str, list[str]] = field(default_factory=dict)  # on each analysis's own files
    costs: dict[str, list[str]] = field(default_factory=dict)  # each analysis's `Verdict`
    _read: dict[str, pd.DataFrame] = field(default_factory=dict, repr=False, compare=False)

    @property
    def name(self) -> str:
        return self.folder.name

    @cached_property
    def words(self) -> Wording:
        return Wording(self.units)

    def settings(self, analysis: str) -> Any:
        return self._settings[analysis]

    @cached_property
    def _settings(self) -> dict[str, Any]:
        return {
            name: analyses.analysis(name).settings.model_validate(keys)
            for name, keys in self.sections.items()
        }

    def grid(self, analysis: str) -> Grid:
        return analyses.analysis(analysis).grid(self.settings(analysis))

    def has(self, table: str) -> bool:
        return self._file(table) is not None

    def _file(self, table: str) -> Path | None:
        names = (f"{table}{PREVIEW}.csv", f"{table}.csv")
        return next((self.folder / name for name in names if name in self.files), None)

    def table(self, name: str) -> pd.DataFrame:
        """A table; of a sweep, a thinned grid. It has no rows if the scenario asks for none."""
        if name not in self._read:
            declared, path = self.declared(name), self._file(name)
            self._read[name] = read_result(declared, path) if path else by_fit(declared, {})
        return self._read[name]

    @property
    def yearly(self) -> pd.DataFrame:
        """The data, a row a year."""
        return self.table(TOTALS if "fleet" in self.table(DATA.name) else DATA.name)

    @property
    def effort_from(self) -> str | None:
        """The index that effort was derived from, if the data have none."""
        derived = (self.table(READING.name)["kind"] == DERIVED).any()
        return str(self.yearly.columns[3]) if derived else None

    def declared(self, name: str) -> Table:
        if name in (DATA.name, TOTALS):
            return data_table(read_header(path) if (path := self._file(name)) else [])
        return self._declared[name]

    @cached_property
    def _declared(self) -> dict[str, Table]:
        tables = fit_tables(METHODS) | {
            table.name: table for table in (*BESIDE_THE_DATA, AGREEMENT, SUMMARY)
        }
        for name in self.sections:
            analysis, settings = analyses.analysis(name), self.settings(name)
            tables |= analysis.declared(settings) | summary_tables(analysis, settings)
        return tables

    def column(self, table: str, name: str) -> Column:
        return next(column for column in self.declared(table).columns if column.name == name)

    def label(self, table: str, name: str) -> str:
        """A column's heading with its unit, for an axis."""
        column = self.column(table, name)
        return self.words.label(column.heading, column.unit)

    def lead(self, table: str) -> str | None:
        """The fit to lead with, of those in a table: the one named, or else the best method's."""
        present = list(rows["fit"].unique()) if "fit" in (rows := self.table(table)) else []
        if self.lead_fit in present:
            return self.lead_fit
        return min(present, key=lambda fit: METHODS.index(self.methods[fit]), default=None)

    def central(self, analysis: str, table: str, free: tuple[str, ...] = ()) -> pd.DataFrame:
        """A table's rows for the lead fit at the grid's centre. `free` keys, or `fit`, may vary."""
        rows = self.table(table)
        fixed: dict[str, Any] = {}
        if any(over_grid.name == table for over_grid in analyses.analysis(analysis).tables):
            fixed |= self.grid(analysis).centre
        if "fit" in rows:
            fixed["fit"] = self.lead(analyses.analysis(analysis).tables[0].name)
        for key, value in fixed.items():
            if key not in free:
                rows = rows[rows[key] == value]
        return rows

    def cost_verdict(self, analysis: str) -> Verdict:
        return Verdict(*self.costs.get(analysis, ()))

    def elasticity(self, analysis: str) -> float:
        """That of the fit which an analysis leads with."""
        rows, lead = self.table("parameters"), self.lead(analyses.analysis(analysis).tables[0].name)
        return float(next(iter(rows[rows["fit"] == lead]["elasticity"]), 1))

    def conditions(self, analysis: str, keys: tuple[str, ...] | None = None) -> str:
        """The central cell in words: "a price of 1,300 USD per t and a discount rate of 5%"."""
        grid = self.grid(analysis)
        return listed(
            f"{'an' if key.name[0] in 'aeiou' else 'a'} {key.heading.lower()} of "
            + self.words.amount(
                grid.centre[key.name], key.unit, digits=_digits(grid.centre[key.name])
            )
            for key in grid.keys
            if keys is None or key.name in keys
        )


def _digits(value: float) -> int:
    """All those that were typed, but only three of a value that was worked out."""
    return 6 if float(f"{value:.6g}") == value else 3
