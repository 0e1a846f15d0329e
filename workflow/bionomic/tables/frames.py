"""Result tables as DataFrames: built from columns, checked by pandera, and kept as CSV."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pyarrow import csv as arrow_csv

from bionomic.numerics.arrays import KEEP, Columns, Labels, shape_of
from bionomic.tables.declare import Column, Table
from bionomic.tables.pandera import pa

_DTYPES = {"number": "float64", "integer": "Int64", "text": "category", "flag": "boolean"}
_AS_READ = {"number": "float64", "integer": "int64", "text": "string", "flag": "bool"}
_PANDAS = tuple(map(int, pd.__version__.split(".")[:2]))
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
        whole = values if np.shape(values) == shape else np.broadcast_to(values, shape)
        return np.ravel(whole)[rows]

    def spread(column: Column) -> Any:
        blank = Labels(np.array(-1), ()) if column.kind == "text" else np.nan
        values = given.get(column.name, blank)
        if isinstance(values, Labels):
            codes = values.codes.astype(np.min_scalar_type(-len(values.names) - 1))
            return pd.Categorical.from_codes(flat(codes), pd.Index(values.names, dtype="str"))
        if column.kind == "number":
            return flat(np.asarray(values, dtype=float) + 0.0)  # no -0.0
        return pd.array(flat(values), dtype=_DTYPES[column.kind])

    frame = pd.DataFrame({column.name: spread(column) for column in table.columns}, copy=False)
    return _schema(table).validate(frame, inplace=True)


def from_rows(table: Table, rows: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    """A checked table from rows by column name. What a row lacks is blank."""
    columns: Columns = {}
    for column in table.columns:
        if column.kind == "text":
            columns[column.name] = np.array([row.get(column.name, "") for row in rows], object)
        else:
            columns[column.name] = [row.get(column.name, np.nan) for row in rows]
    return to_frame(table, columns)


def _labelled(values: Any) -> Any:
    if isinstance(values, Labels):
        return values
    array = np.asarray(values)
    if array.dtype.kind not in "UO" or not any(isinstance(value, str) for value in array.flat):
        return array
    codes, names = pd.factorize(array.ravel())
    return Labels(codes.reshape(array.shape), tuple(map(str, names)))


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
    parts = [frame for frame in frames if len(frame)]
    whole = (
        pd.concat(parts, ignore_index=True) if len(parts) > 1 else next(iter(parts), pd.DataFrame())
    )
    columns = {}
    for name, dtype in _plain_dtypes(table).items():
        values: Any = whole[name].array if name in whole else np.full(len(whole), np.nan)
        if isinstance(values, pd.Categorical):  # several times quicker than `astype`
            values = pd.array(values.categories, dtype).take(values.codes, allow_fill=True)
        columns[name] = _as_array(values, dtype)
    return pd.DataFrame(columns, copy=False)


def _as_array(values: Any, dtype: str) -> Any:
    if dtype in ("float64", "object"):
        return np.asarray(values, dtype)
    return pd.array(values, dtype, copy=False)


def _plain_dtypes(table: Table) -> dict[str, Any]:
    return {c.name: _TEXT if c.kind == "text" else _DTYPES[c.kind] for c in table.columns}


@cache
def _schema(table: Table) -> pa.DataFrameSchema:
    """One check on the whole table, since pandera takes a millisecond for each."""

    def as_declared(frame: pd.DataFrame) -> bool:
        if faults := [f"`{c.name}` {x}" for c in table.columns if (x := _fault(c, frame[c.name]))]:
            raise ValueError(f"{table.name}: {', '.join(faults)}")
        return True

    return pa.DataFrameSchema(checks=[pa.Check(as_declared)], name=table.name)


def _fault(column: Column, values: pd.Series) -> str:
    if column.kind == "text":
        return ""
    if values.dtype != _DTYPES[column.kind]:
        return "is not of its kind"
    if column.blank and column.minimum is None and column.maximum is None:
        return ""
    numbers = (
        values.to_numpy() if column.kind == "number" else values.to_numpy(float, na_value=np.nan)
    )
    least = (np.fmin if column.blank else np.minimum).reduce(numbers, initial=np.inf)
    if np.isnan(least):
        return "is never to be blank"
    if column.minimum is not None and least < column.minimum:
        return "is below its minimum"
    if column.maximum is not None and (numbers > column.maximum).any():
        return "is above its maximum"
    return ""


def to_csv(frame: pd.DataFrame, quote_all: bool = False) -> bytes:
    """UTF-8 CSV that reads back exactly, and in which no text is a formula."""
    text = io.StringIO()
    writer = csv.writer(
        text, lineterminator="\n", quoting=csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL
    )
    writer.writerow(map(_guard, frame.columns))
    writer.writerows(zip(*(_cells(values) for _, values in frame.items()), strict=True))
    made = text.getvalue().encode()
    # Before Python 3.13, a lone carriage return is left unquoted.
    return to_csv(frame, True) if b"\r" in made and not quote_all else made


def _cells(values: pd.Series) -> list[Any]:
    cells = values.to_numpy(object, na_value="")
    if pd.api.types.is_numeric_dtype(values):
        return list(cells.tolist())
    guarded = {text: _guard(text) for text in set(cells)}
    return [guarded[text] for text in cells]


def read_csv(table: Table, path: Path) -> pd.DataFrame:
    """A table that `to_csv` wrote. Its values were checked then, and its digest since."""
    if read_header(path) != [column.name for column in table.columns]:
        raise ValueError(f"{path} does not have the columns of `{table.name}`")
    kinds = {_guard(c.name): _AS_READ[c.kind] for c in table.columns}
    read = arrow_csv.read_csv(
        str(path),
        arrow_csv.ReadOptions(use_threads=False),
        arrow_csv.ParseOptions(newlines_in_values=True),
        arrow_csv.ConvertOptions(column_types=kinds, null_values=[""]),
    )
    columns = {}
    for (name, dtype), values in zip(_plain_dtypes(table).items(), read.columns, strict=True):
        if dtype == _TEXT:
            coded = values.combine_chunks().dictionary_encode()
            texts = pd.array(list(map(_unguard, coded.dictionary.to_pylist())), dtype)
            values = texts.take(coded.indices.to_numpy())
        else:
            values = np.array(values.to_numpy())
        columns[name] = _as_array(values, dtype)
    return pd.DataFrame(columns, copy=False)


def read_result(table: Table, path: Path) -> pd.DataFrame:
    """The same, for a table that has intervals only where a fit had draws."""
    draws = len(read_header(path)) > len(table.widened(draws=False).columns)
    return read_csv(table.widened(draws), path)


def as_stored(table: Table, path: Path) -> Table:
    """With the columns that the file has, which an earlier release may have written."""
    known = {column.name: column for column in table.widened(draws=True).columns}
    return replace(
        table, columns=tuple(known.get(x, Column(x, "", kind="text")) for x in read_header(path))
    )


def read_header(path: Path) -> list[str]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(map(_unguard, next(csv.reader(file), [])))


def _guard(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def _unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
