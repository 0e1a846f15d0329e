"""Prices, landed values, costs and a price index, by year and fleet as they were given."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bionomic.data.reading.findings import quoted
from bionomic.data.reading.meaning.records import Records
from bionomic.data.reading.terms.vocabulary import WHOLE_COST, cost_basis, is_a_cost
from bionomic.data.words import words_in

Money = dict[tuple[int, str], dict[str, float]]
_COSTS = {"effort": "cost", "catch": "cost_per_catch", "total": "total_cost"}
_SAID = {"effort": "a unit of effort", "catch": "a unit of catch", "total": "the whole year"}


class MoneyColumn(NamedTuple):
    name: str  # as in money.csv
    records: Records
    column: int
    repeated: bool = False  # it is the whole fishery's, on each fleet's row

    @property
    def header(self) -> str:
        return self.records.table.headers[self.column]

    def cells(self) -> list[tuple[int, str, float, int]]:
        """Year, fleet, value and line. A figure for all the fleets together has no fleet."""
        records, shared = self.records, self.repeated or self.records.is_shared(self.column)
        rows = zip(records.year, records.fleet, records.amounts[self.column].values, strict=True)
        return [
            (int(year), "" if shared else fleet, float(value), int(line))
            for (year, fleet, value), line in zip(rows, records.line, strict=True)
        ]


def money_columns(tables: Sequence[Records]) -> list[MoneyColumn]:
    columns = [
        MoneyColumn(_COSTS[_basis(records, at)] if kind == "cost" else kind, records, at)
        for records in tables
        for kind, at in records.roles.money.items()
    ]
    for column in (x for x in columns if x.name in _COSTS.values()):
        _check_whole(column)
    return [column._replace(repeated=_is_repeated(column)) for column in columns]


def _is_repeated(column: MoneyColumn) -> bool:
    cells = [(year, fleet, x) for year, fleet, x, _ in column.cells() if fleet and x > 0]
    years, figures = {x[0] for x in cells}, {(year, x) for year, _, x in cells}
    if column.name not in ("value", "total_cost") or not len(years) == len(figures) < len(cells):
        return False
    column.records.table.findings.note(
        "warning",
        f"{quoted(column.header)} is the same for every fleet in a year, so it was taken as theirs "
        "together, and not added up.",
    )
    return True


def _check_whole(column: MoneyColumn) -> None:
    table = column.records.table
    others = [at for at, x in enumerate(table.headers) if at != column.column and is_a_cost(x)]
    if others and not words_in(column.header) & WHOLE_COST:
        table.findings.note(
            "warning",
            f"{quoted(column.header)} was taken as the whole cost of fishing, without "
            f"{table.named(*others)}. If it is only a part, add a column `Total cost`.",
        )


def money_in(columns: Sequence[MoneyColumn]) -> Money:
    money: Money = {}
    for column in columns:
        for year, fleet, value, _ in column.cells():
            if np.isfinite(value):
                money.setdefault((year, fleet), {}).setdefault(column.name, value)
    return dict(sorted(money.items(), key=lambda item: item[0][0]))


def _basis(records: Records, column: int) -> str:
    """By the header; or by which reading is nearer the revenue; or as a scenario's `cost` is."""
    roles, table = records.roles, records.table
    basis = cost_basis(table.headers[column]) or ("total" if roles.periods else None)
    if basis == "total" and not cost_basis(table.headers[column]):
        said = "added up over each year. A header such as `Cost per day` would have it averaged"
        table.findings.note("warning", f"{table.named(column)} was {said}.")
    if basis is None:
        named = {"catch": roles.catch, "effort": roles.effort} | roles.money
        of = {key: records.amounts[c].values for key, c in named.items() if c is not None}
        revenue = of.get("value", of.get("price", np.nan) * of.get("catch", np.nan))
        with np.errstate(all="ignore"):
            shares = np.abs(
                np.log([of["cost"] / revenue, of["cost"] * of.get("effort", 1) / revenue])
            )
        shares = shares[:, np.isfinite(shares).all(axis=0)]
        basis = "total" if shares.size and np.less_equal(*np.median(shares, axis=1)) else "effort"
        table.findings.note(
            "column",
            f"{table.named(column)} was taken as the cost of {_SAID[basis]}. A header such as "
            "`Total cost` or `Cost per day` would say which.",
        )
    return basis
