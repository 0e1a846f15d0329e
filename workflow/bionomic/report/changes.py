"""What has changed since the last advice, and why."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from bionomic.batch.summary import row_of
from bionomic.display.results import Results
from bionomic.tables.declare import Column, Table
from bionomic.tables.frames import from_rows
from bionomic.tables.wording import counted, listed, number

CHANGES = Table(
    "changes",
    "quantity, after `update`",
    (
        Column(
            "quantity", "A column of `summary`, for the lead fit at the central cell.", kind="text"
        ),
        Column("before", "In the results that were archived.", blank=True),
        Column("after", "Now.", blank=True),
    ),
)
_QUANTITIES = (
    "quota",
    "quota_year",
    "msy",
    "stock_over_msy",
    "p_overfished",
    "harvest_rate_over_msy",
    "catch",
    "year",
)
_NO_SETTINGS = ("data", "title", "description", "units", "assessment", "figures")


def record_of(results: Results, keys: dict[str, Any]) -> dict[str, Any]:
    """What the next update compares with. `keys` are the fishery's, as they were run."""
    record = {"answer": row_of(results, []), "keys": keys, "data": _values(results)}
    if "quota" in record["answer"]:
        advice = results.central("advice", "advice").iloc[0]
        record["answer"] |= {"last_quota": advice["last_quota"]} if "last_quota" in advice else {}
    return record


def _values(results: Results) -> dict[str, dict[str, float]]:
    """By year and column."""
    rows = results.yearly.set_index("year").to_dict("index") if results.has("data") else {}
    return {
        str(year): {str(x): value for x, value in row.items() if pd.notna(value)}
        for year, row in rows.items()
    }


def changes(
    results: Results, keys: dict[str, Any], before: dict[str, Any]
) -> tuple[pd.DataFrame, str, list[str]]:
    """The table, the brief's sentences, and a line for each past value that was revised."""
    now = record_of(results, keys)
    old, new = before["answer"], now["answer"]
    rows = [
        {"quantity": x, "before": old.get(x, math.nan), "after": new.get(x, math.nan)}
        for x in _QUANTITIES
        if x in old or x in new
    ]
    revised = list(_revised(before["data"], now["data"]))
    causes = []
    if added := [
        year
        for year, row in now["data"].items()
        if row.keys() - before["data"].get(year, {}).keys()
    ]:
        causes.append(
            f"new data for {listed(added) if len(added) < 4 else counted(len(added), 'year')}"
        )
    if years := list(dict.fromkeys(year for year, _ in revised)):
        causes.append(
            f"revised data for {listed(years) if len(years) < 4 else counted(len(years), 'year')}"
        )
    if any(
        _differs(x, keys.get(name))
        for name, x in before["keys"].items()
        if name not in _NO_SETTINGS
    ):
        causes.append("other settings")
    moves = [
        f"{label} went from {number(old[x], 2)} to {number(new[x], 2)}"
        for x, label in (("msy", "MSY"), ("stock_over_msy", "the stock over its MSY size"))
        if x in old and x in new and number(old[x], 2) != number(new[x], 2)
    ]
    said = f"Since the last advice, {listed(moves) or 'the assessment has hardly moved'}"
    said += f", with {listed(causes)}." if causes else "."
    return from_rows(CHANGES, rows), said, [line for _, line in revised]


def _revised(
    old: dict[str, dict[str, float]], new: dict[str, dict[str, float]]
) -> Iterator[tuple[str, str]]:
    for year, row in old.items():
        for name, value in row.items():
            now = new.get(year, {}).get(name)
            if now is None or not math.isclose(now, value, rel_tol=1e-6):
                yield (
                    year,
                    f"{name} in {year} was {number(value, 6)}, and is "
                    f"{'gone' if now is None else number(now, 6)}.",
                )


def _differs(old: Any, new: Any) -> bool:
    """A key that a later release added is no change."""
    if isinstance(old, dict) and isinstance(new, dict):
        return any(_differs(x, new.get(key)) for key, x in old.items())
    return bool(old != new)
