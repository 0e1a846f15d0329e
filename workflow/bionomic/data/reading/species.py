"""The keys that read each species by itself, from tables that hold several."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

from bionomic.data.reading.files.cells import key_of
from bionomic.data.reading.files.doubts import merged
from bionomic.data.reading.files.source import Source
from bionomic.data.reading.layout import gears
from bionomic.data.reading.layout.header import YearlyLayout
from bionomic.data.reading.layout.shapes import upright
from bionomic.data.reading.layout.table import Table, read_table
from bionomic.data.reading.parts import split
from bionomic.data.reading.terms.vocabulary import BRACKETS, is_total

Keys = dict[str, list[dict[str, Any]]]  # by species, and then for each table


def keys_by_species(sources: Sequence[Source], column: str | None, named: Collection[str]) -> Keys:
    """Species are in rows, under `column` or a header such as `Species`, or else side by side.

    A column that is headed only `Cod` is a catch if the user has `named` that species.
    """
    layouts = (YearlyLayout(x.columns, column if column and sources[1:] else "") for x in sources)
    tables = [read_table(x, Path(), layout) for x, layout in zip(sources, layouts, strict=True)]
    if not column:
        column = next((x.headers[c] for x in tables for c in x.having("stock")), None)
    if column and any(_has(table, column) for table in tables):
        # `where` ignores case, so two spellings would each read the rows of both.
        spellings: dict[str, str] = {}
        for name in split(sources, Path(), column)[0]:
            spellings.setdefault(key_of(name), name)
        names = [x for x in spellings.values() if not is_total(x)]
        return {
            x: [{"where": {column: x}} if _has(t, column) else {} for t in tables] for x in names
        }
    headers = [_headers(upright(*pair), named) for pair in zip(tables, sources, strict=True)]
    names = list(next((own["catch"] for own in headers if own.get("catch")), {}))
    return {name: [_columns(own, name) for own in headers] for name in names}


def for_one_species(own: dict[str, Any], typed: dict[str, Any]) -> dict[str, Any]:
    """A table's keys. What was typed wins, but a typed list of species is narrowed to this one."""
    keys = merged(own, typed)
    return merged(keys, {"where": own["where"]}) if "where" in own else keys


def _has(table: Table, column: str) -> bool:
    return key_of(column) in map(key_of, table.headers)


def _bare(label: str) -> str:
    return BRACKETS.sub("", label).strip() or label


def _headers(table: Table, named: Collection[str]) -> dict[str, dict[str, str]]:
    """By measure and species."""
    found = {
        measure: {_bare(x): table.headers[c] for x, c in own.items() if x != gears.TOTAL}
        for measure, own in gears.in_columns(table, {}).items()
    }
    taken = {x for own in found.values() for x in own.values()}
    wanted = {key_of(_bare(name)) for name in named}
    plain = {_bare(x): x for x in table.headers if key_of(_bare(x)) in wanted and x not in taken}
    return found | ({"catch": plain} if plain and not found.get("catch") else {})


def _columns(headers: dict[str, dict[str, str]], species: str) -> dict[str, Any]:
    own = {
        "index" if measure == "cpue" else measure: header
        for measure, by_species in headers.items()
        for name, header in by_species.items()
        if key_of(name) == key_of(species)
    }
    return {"columns": own} if own else {}
