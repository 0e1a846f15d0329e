"""One fleet on several species: its regimes, who is overfished, and who chokes it."""

from collections.abc import Mapping

import numpy as np

from bionomic.analyses.base import NO_ROWS, Case, JointAnalysis, Member
from bionomic.analyses.columns import interval_columns
from bionomic.analyses.mixed.next_year import next_year, quota_year
from bionomic.analyses.mixed.regimes import (
    chances_overfished,
    regime_names,
    regimes,
    revenue_curve,
    safety,
)
from bionomic.analyses.mixed.settings import MixedSettings, priced
from bionomic.analyses.mixed.species import Species
from bionomic.analyses.mixed.tables import (
    ALL,
    CURVE,
    MIXED,
    NEXT_YEAR,
    REGIMES,
    SAFETY,
    SPECIES,
)
from bionomic.data.books import Books
from bionomic.keys.grid import Cell, Cells
from bionomic.keys.settings import Economics
from bionomic.numerics.arrays import Columns, Labels


def _described(species: Species) -> Columns:
    members = species.members
    columns = {
        "species": Labels.each(tuple(members)),
        "lead_fit": np.array([x.fit_name for x in members.values()], dtype=object),
        "price": species.prices,
        "advice_year": [quota_year(x) or np.nan for x in members.values()],
    }
    if not species.fits:
        return columns
    return columns | {
        "effort_ratio": species.ratios,
        "advice_cost": np.multiply(
            [x.advice.get("cost", np.nan) for x in members.values()], species.ratios
        ),
        "msy_effort": species.point.msy_efforts[:, 0],
        "actual_year": species.actual.year if species.actual else np.nan,
    }


class Mixed(JointAnalysis[MixedSettings]):
    title = "Mixed fishery"
    question = "How hard should one fleet fish these species together?"
    settings = MixedSettings
    tables = (MIXED,)
    illustrations = (SPECIES, SAFETY, CURVE, NEXT_YEAR)
    headline_results = ("effort", "catch", "rent")

    def with_prices(
        self, settings: MixedSettings, books: Mapping[str, Books | None]
    ) -> tuple[MixedSettings, Economics, Books | None]:
        return priced(settings, books)

    def joined(self, settings: MixedSettings, members: Mapping[str, Member], seed: int) -> Species:
        return Species(settings, {name: members[name] for name in settings.species}, seed)

    def solve(self, case: Case[MixedSettings], cells: Cells) -> dict[str, Columns]:
        species: Species = case.joined
        if not species.fits:
            return {MIXED.name: NO_ROWS}
        point, several = regimes(species, species.point, cells)
        columns = {name: values[:, 0] for name, values in point.items()}
        if species.draw_count:
            drawn = regimes(species, species.draws, cells)[0]
            columns["p_overfished"] = chances_overfished(
                species, columns["effort"], drawn["stock_over_msy"]
            )
            columns |= interval_columns(drawn, axis=1)
        columns = {name: values.reshape(len(values), -1) for name, values in columns.items()}
        # A cell has a row for each species within each regime.
        names, kinds = (*species.members, ALL), regime_names(species)
        kind, name = np.indices((len(kinds), len(names))).reshape(2, -1)
        columns |= {"regime": Labels(kind, kinds), "species": Labels(name, names)}
        columns["several_optima"] = several & (kind == kinds.index("optimal"))
        return {MIXED.name: columns}

    def headline_rows(self, settings: MixedSettings) -> dict[str, str]:
        return {"regime": "optimal", "species": ALL}

    def rows_per_cell(self, settings: MixedSettings, has_data: bool) -> dict[str, int]:
        return {MIXED.name: (len(REGIMES) + has_data) * (len(settings.species) + 1)}

    def seconds_per_cell(self, settings: MixedSettings, draws: int) -> float:
        return len(settings.species) * (1e-6 + 1e-5 * draws)

    def illustrated(self, settings: MixedSettings) -> list[str]:
        names = super().illustrated(settings)
        return [name for name in names if name != NEXT_YEAR.name or settings.quotas]

    def illustrate(self, case: Case[MixedSettings], cell: Cell) -> dict[str, Columns]:
        species: Species = case.joined
        made = dict.fromkeys(self.illustrated(case.settings), NO_ROWS)
        made[SPECIES.name] = _described(species)
        if species.fits:
            made[SAFETY.name], made[CURVE.name] = (
                safety(species, cell),
                revenue_curve(species, cell),
            )
            made[NEXT_YEAR.name] = next_year(species, cell)
        return made


ANALYSIS = Mixed()
