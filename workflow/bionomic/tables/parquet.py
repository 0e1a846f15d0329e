"""Writes a result table to Parquet as its blocks arrive."""

from pathlib import Path
from typing import Self

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from bionomic.tables.declare import Table

_ROWS_PER_GROUP = 131_072
_TYPES = {
    "number": pa.float64(),
    "integer": pa.int64(),
    "flag": pa.bool_(),
    "text": pa.dictionary(pa.int32(), pa.string()),
}


def options(table: Table, keys: list[str]) -> dict[str, object]:
    """Keys and text repeat, so they get dictionaries and statistics. Results hardly ever do."""
    repeating = [c.name for c in table.columns if c.name in keys or c.kind == "text"]
    # Without Arrow's own schema, text reads back as plain text, as it does from a CSV.
    return {"use_dictionary": repeating, "write_statistics": keys, "store_schema": False}


class PartWriter:
    """One file of a dataset. It holds no more than a row group in memory."""

    def __init__(self, path: Path, table: Table, keys: list[str]) -> None:
        self._table = table
        self._schema = pa.schema([(column.name, _TYPES[column.kind]) for column in table.columns])
        self._writer = pq.ParquetWriter(path, self._schema, **options(table, keys))
        self._waiting: list[pa.Table] = []

    def add(self, frame: pd.DataFrame) -> None:
        # Looking for blanks is a pass over the column, which most can be spared.
        columns = [
            pa.array(frame[column.name], from_pandas=column.blank).cast(_TYPES[column.kind])
            for column in self._table.columns
        ]
        self._waiting.append(pa.Table.from_arrays(columns, schema=self._schema))
        if sum(map(len, self._waiting)) >= _ROWS_PER_GROUP:
            self._flush()

    def _flush(self) -> None:
        if self._waiting:
            self._writer.write_table(pa.concat_tables(self._waiting).combine_chunks())
        self._waiting = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        with self._writer:
            if kind is None:
                self._flush()
