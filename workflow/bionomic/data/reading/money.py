"""Prices, landed values, costs and a price index, kept by year and fleet as they were given."""

from collections.abc import Sequence

import numpy as np

from bionomic.data.reading.recorded import Records
from bionomic.data.reading.vocabulary import cost_basis

Money = dict[tuple[int, str], dict[str, float]]
_COSTS = {"effort": "cost", "catch": "cost_per_catch", "total": "total_cost"}
_SAID = {"effort": "a unit of effort", "catch": "a unit of catch", "total": "the whole year"}


def money_in(tables: Sequence[Records]) -> Money:
    """A figure for all the fleets together has no fleet."""
    money: Money = {}
    for records in tables:
        for kind, column in records.roles.money.items():
            name = _COSTS[_basis(records, column)] if kind == "cost" else kind
            values = records.amounts[column].values
            for at in np.flatnonzero(np.isfinite(values)):
                fleet = "" if records.is_shared(column) else records.fleet[at]
                row = money.setdefault((int(records.year[at]), fleet), {})
                row.setdefault(name, float(values[at]))
    return dict(sorted(money.items(), key=lambda item: item[0][0]))


def _basis(records: Records, column: int) -> str:
    """By the header; or by which reading is nearer the revenue; or as a scenario's `cost` is."""
    roles, table = records.roles, records.table
    basis = cost_basis(table.headers[column]) or ("total" if roles.periods else None)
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
