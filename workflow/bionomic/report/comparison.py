"""Sets expected values beside computed ones. Expected values are never an input to a result."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bionomic.data.reading.expected import Expected
from bionomic.display.results import Results
from bionomic.keys.errors import suggest
from bionomic.tables.declare import Column, Table
from bionomic.tables.frames import to_frame

COMPARISON = Table(
    "comparison",
    "expected value",
    (
        Column("fishery", "As in the `compare` file.", kind="text"),
        Column("table", "Likewise.", kind="text"),
        Column("where", "Likewise.", kind="text"),
        Column("column", "Likewise.", kind="text"),
        Column("printed", "The value in the source.", kind="text"),
        Column("corrected", "What its own equations give, where that differs.", kind="text"),
        Column("computed", "The value in the results.", kind="text"),
        Column("difference", "Computed less printed, for numbers.", blank=True),
        Column("tolerance", "The largest difference that still holds.", minimum=0),
        Column(
            "status",
            "`holds`; `corrected` if the corrected value holds; `differs`; or `not_computed`.",
            kind="text",
        ),
        Column("source", "As in the `compare` file.", kind="text"),
        Column("note", "Why the values differ, or why there is none to compare.", kind="text"),
    ),
)


_Known = dict[tuple[str, str], dict[str, np.ndarray]]  # by fishery and table, since pandas is slow


class _NotComputed(Exception):
    pass


def compare(expected: Sequence[Expected], fisheries: Mapping[str, Results]) -> pd.DataFrame:
    known: _Known = {}
    rows = [
        asdict(value)
        | {"where": ";".join(map("=".join, value.where.items()))}
        | _verdict(value, fisheries, known)
        for value in expected
    ]
    columns = {column.name: [row[column.name] for row in rows] for column in COMPARISON.columns}
    return to_frame(COMPARISON, columns)


def _verdict(value: Expected, fisheries: Mapping[str, Results], known: _Known) -> dict[str, Any]:
    try:
        found = _look_up(value, fisheries, known)
    except _NotComputed as why:
        return {"computed": "", "difference": np.nan, "status": "not_computed", "note": str(why)}
    wanted = value.corrected or value.printed
    holds = str(found) == wanted or math.isclose(
        _as_number(found), _as_number(wanted), rel_tol=1e-9, abs_tol=value.tolerance
    )
    if not holds:
        status = "differs"
        note = "Outside the tolerance: check that the scenario's inputs are the source's."
    elif value.corrected:
        status = "corrected"
        note = value.note or (
            "The printed value does not follow from the source's own equations and data. The "
            "corrected one does."
        )
    else:
        status, note = "holds", value.note
    difference = _as_number(found) - _as_number(value.printed)
    return {"computed": str(found), "difference": difference, "status": status, "note": note}


def _as_number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        return math.nan


def _look_up(value: Expected, fisheries: Mapping[str, Results], known: _Known) -> Any:
    if (results := fisheries.get(value.fishery)) is None:
        raise _NotComputed("The scenario has no such fishery.")
    if not results.has(value.table):
        raise _NotComputed("The fishery has no such table.")
    rows = results.table(value.table)
    for name in (*value.where, value.column):
        if name not in rows:
            raise _NotComputed(f"The table has no column `{name}`. {suggest(name, rows.columns)}")
    if (dataset := f"{value.table}.parquet/") in results.files:
        columns = _arrays(_near(results.folder / dataset, _wanted(value, _arrays(rows))))
    else:
        columns = known.get(key := (value.fishery, value.table)) or known.setdefault(
            key, _arrays(rows)
        )
    chosen, wanted = np.ones(len(columns[value.column]), dtype=bool), _wanted(value, columns)
    for name, text in value.where.items():
        if isinstance(number := wanted.get(name), float):
            chosen &= np.isclose(columns[name].astype(float), number, 1e-9, 1e-300)
        else:
            chosen &= columns[name].astype(str) == text
    if (count := chosen.sum()) != 1:
        raise _NotComputed("Several rows match `where`." if count else "No row matches `where`.")
    return columns[value.column][chosen].tolist()[0]


def _arrays(rows: pd.DataFrame) -> dict[str, np.ndarray]:
    return {str(name): values.to_numpy() for name, values in rows.items()}


def _wanted(value: Expected, columns: Mapping[str, np.ndarray]) -> dict[str, float | str]:
    """The values in `where`, as numbers where their columns are; flags are left to their text."""
    kinds = {key: columns[key].dtype.kind for key in value.where}
    flags = {key for key in kinds if any(isinstance(x, bool) for x in columns[key][:50].tolist())}
    return {
        key: _as_number(text) if kinds[key] in "fi" else text
        for key, text in value.where.items()
        if key not in flags
    }


def _near(path: Path, wanted: Mapping[str, float | str]) -> pd.DataFrame:
    """The first few rows of a dataset that may match."""
    import pyarrow.dataset as ds

    test = ds.scalar(True)
    for key, value in wanted.items():
        if isinstance(value, str):
            test &= ds.field(key) == value
        else:
            slack = 1e-9 * abs(value)
            test &= (ds.field(key) >= value - slack) & (ds.field(key) <= value + slack)
    scan = {"batch_readahead": 1, "fragment_readahead": 1, "use_threads": False}
    return ds.dataset(path).head(100, filter=test, **scan).to_pandas()
