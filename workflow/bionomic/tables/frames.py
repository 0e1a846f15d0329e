"""Result tables as DataFrames: built from columns, checked by pandera, and kept as CSV."""

import re
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bionomic.numerics.arrays import KEEP, Columns, Labels, shape_of
from bionomic.tables.declare import Column, Table
from bionomic.tables.pandera import pa

_DTYPES = {"number": "float64", "integer": "Int64", "text": "category", "flag": "boolean"}
# Before 3.1, pandas may misread a number's last digit unless told otherwise.
_PANDAS = tuple(map(int, pd.__version__.split(".")[:2]))
_EXACTLY: dict[str, Any] = {"float_precision": "round_trip"} if _PANDAS < (3, 1) else {}
_TEXT = "str" if _PANDAS >= (3, 0) else "object"  # the older "str" makes a blank into "nan"
# A spreadsheet would run these as formulas. A leading apostrophe keeps them text.
_FORMULA = re.compile(r"(?![-+][\d.]+([eE][-+]?\d+)?$)'*[=+\-@\t\r]")


def to_frame(table: Table, columns: Columns, keep: Any = None) -> pd.DataFrame:
    """Broadcast columns into the rows of a checked table, or those of them that `keep` flags."""
    if unknown := set(columns) - {column.name for column in table.columns}:
        raise KeyError(f"{table.name} declares no column {sorted(unknown)}")
    given = {name: _labelled(values) for name, values in columns.items()}
    shape = np.broadcast_shapes(shape_of(given), np.shape(keep))
    rows: Any = slice(None) if keep is None else np.broadcast_to(keep, shape).ravel()

    def flat(values: Any) -> Any:
        return np.ravel(values if np.shape(values) == shape else np.broadcast_to(values, shape))[
            rows
        ]

    def spread(column: Column) -> Any:
        values = given.get(column.name, _blank(column))
        if isinstance(values, Labels):
            codes = values.codes.astype(np.min_scalar_type(-len(values.names) - 1))
            return pd.Categorical.from_codes(flat(codes), pd.Index(values.names, dtype="str"))
        if column.kind == "number":
            return flat(np.asarray(values, dtype=float) + 0.0)  # no -0.0
        return pd.array(flat(values), dtype=_DTYPES[column.kind])

    frame = pd.DataFrame({column.name: spread(column) for column in table.columns}, copy=False)
    return checked(table, frame)


def _labelled(values: Any) -> Any:
    if isinstance(values, Labels):
        return values
    array = np.asarray(values)
    if array.dtype.kind not in "UO" or not any(isinstance(value, str) for value in array.flat):
        return array
    codes, names = pd.factorize(array.ravel())
    return Labels(codes.reshape(array.shape), tuple(map(str, names)))


def _blank(column: Column) -> Any:
    return Labels(np.array(-1), ()) if column.kind == "text" else np.nan


def by_fit(table: Table, parts: dict[str, Columns]) -> pd.DataFrame:
    """One table from each fit's columns, with intervals if any fit gives them."""
    plain = {column.name for column in table.widened(draws=False).columns}
    table = table.widened(draws=any(set(part) - plain - {KEEP} for part in parts.values()))
    return stacked(table, (fit_rows(table, name, columns) for name, columns in parts.items()))


def fit_rows(table: Table, fit: str, columns: Columns) -> pd.DataFrame:
    """One fit's rows of a table; a table of no fit passes an empty name."""
    columns = dict(columns)
    keep = columns.pop(KEEP, None)
    if fit:
        columns["fit"] = Labels(np.array(0), (fit,))
    return to_frame(table, columns, keep)


def stacked(table: Table, frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Parts of one table, one under another."""
    names = [column.name for column in table.columns]
    parts = [frame for frame in frames if len(frame)] or [pd.DataFrame(columns=names)]
    whole = pd.concat(parts, ignore_index=True).reindex(columns=names)
    # On long tables this is several times quicker than `astype`.
    for name in whole.select_dtypes("category") if len(whole) > 10_000 else ():
        labels = whole[name].cat
        texts = labels.categories.astype(_TEXT).array
        whole[name] = texts.take(labels.codes.to_numpy(int), allow_fill=True)
    return whole.astype(_plain_dtypes(table))


def _plain_dtypes(table: Table) -> dict[str, Any]:
    return {c.name: _TEXT if c.kind == "text" else _DTYPES[c.kind] for c in table.columns}


def checked(table: Table, frame: pd.DataFrame) -> pd.DataFrame:
    """The frame, once it has met the table's declaration."""
    return _schema(table).validate(frame, inplace=True)


@cache
def _schema(table: Table) -> pa.DataFrameSchema:
    """Checks on the whole table, since pandera takes a millisecond for each one on a column."""

    def check(name: str, holds: Callable[[Column, pd.Series], Any]) -> pa.Check:
        def whole(frame: pd.DataFrame) -> bool:
            if broken := [c.name for c in table.columns if not holds(c, frame[c.name])]:
                raise ValueError(f"{table.name}: not so of {broken}")
            return True

        return pa.Check(whole, name=name)

    checks = [
        check("of its kind", lambda c, x: c.kind == "text" or x.dtype == _DTYPES[c.kind]),
        check("never blank", lambda c, x: c.blank or c.kind == "text" or not x.hasnans),
        check("at least its minimum", lambda c, x: c.minimum is None or not (x < c.minimum).any()),
        check("at most its maximum", lambda c, x: c.maximum is None or not (x > c.maximum).any()),
    ]
    return pa.DataFrameSchema(checks=checks, name=table.name)


def to_csv(frame: pd.DataFrame) -> bytes:
    """UTF-8 CSV that reads back exactly, and in which no text is a formula."""
    guarded = frame.copy()
    for name, values in frame.items():
        if not pd.api.types.is_numeric_dtype(values):
            guarded[name] = values.map(_guard, na_action="ignore")
    return guarded.rename(columns=_guard).to_csv(index=False, lineterminator="\n").encode()


def read_csv(table: Table, path: Path) -> pd.DataFrame:
    """A table that `to_csv` wrote. Its values were checked then, and its digest since."""
    blanks = {_guard(column.name): [""] for column in table.columns if column.kind != "text"}
    frame = pd.read_csv(
        path,
        dtype={_guard(name): dtype for name, dtype in _plain_dtypes(table).items()},
        keep_default_na=False,
        na_values=blanks,
        **_EXACTLY,
    ).rename(columns=_unguard)
    for column in table.columns:
        if column.kind == "text":
            frame[column.name] = frame[column.name].map(_unguard).astype("str")
    if list(frame.columns) != [column.name for column in table.columns]:
        raise ValueError(f"{path} does not have the columns of `{table.name}`")
    return frame


def read_result(table: Table, path: Path) -> pd.DataFrame:
    """The same, for a table that has intervals only where a fit had draws."""
    draws = len(read_header(path)) > len(table.widened(draws=False).columns)
    return read_csv(table.widened(draws), path)


def read_header(path: Path) -> list[str]:
    return [_unguard(name) for name in pd.read_csv(path, nrows=0).columns]


def _guard(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def _unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
