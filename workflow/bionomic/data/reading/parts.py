"""A table that holds many stocks, cut into one part for each. The file is read only here."""

import json
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import astuple, dataclass, field, replace
from pathlib import Path

from bionomic.data.reading.files.cells import Row, key_of
from bionomic.data.reading.findings import quoted, some
from bionomic.data.reading.key_columns import KeyColumn, unit_factor
from bionomic.data.reading.layout import gears
from bionomic.data.reading.layout.header import YearlyLayout
from bionomic.data.reading.layout.numerals import holds_numbers, is_blank, is_number
from bionomic.data.reading.layout.shapes import upright
from bionomic.data.reading.layout.table import Table, read_table
from bionomic.data.reading.source import Source
from bionomic.data.reading.terms.vocabulary import is_total, money_of, role_of, title_role
from bionomic.keys.errors import InputError, suggest

IN_COLUMNS = "columns"  # as `for_each`, where no column is headed so


@dataclass
class Stock:
    """What the tables hold for one value of the column."""

    parts: dict[int, str] = field(default_factory=dict)  # by source, as JSON for `Source._part`
    lines: dict[int, list[int]] = field(default_factory=dict)  # apart, since other stocks move them
    values: dict[str, str] = field(default_factory=dict)  # of the key columns; empty if blank
    problems: list[str] = field(default_factory=list)
    headers: list[str] = field(default_factory=list)

    @property
    def has_money(self) -> bool:
        return any(map(money_of, self.headers))


def split(
    sources: Sequence[Source],
    folder: Path,
    column: str,
    keys: Mapping[str, str] | None = None,
    biomass: str = "",
) -> tuple[dict[str, Stock], list[str]]:
    """The stocks by name, and warnings. A table without the column is every stock's.

    `keys` gives the scenario key that each other column stands for.
    """
    keys = keys or {}
    tables = [
        read_table(x, folder, YearlyLayout(x.columns, column if sources[1:] else ""))
        for x in sources
    ]
    if column == IN_COLUMNS and all(_place(table, column) is None for table in tables):
        tables = _stocks_in_rows(tables, sources)
    for name, key in ((column, "for_each"), *((x, "column") for x in keys)):
        if all(_place(table, name) is None for table in tables):
            headers = (header for table in tables for header in table.headers if header)
            cause = f"no column is headed {quoted(name)}, which `{key}` names."
            raise tables[0].findings.fatal(cause, suggest(name, headers), tables[0].line)
    warnings: list[str] = []
    places = _stock_columns(tables, column)
    groups = [_groups(*each, warnings) for each in zip(tables, sources, places, strict=True)]
    stocks = {
        name: Stock()
        for table, own in zip(tables, groups, strict=True)
        for name in own
        if name and table.form != "undated"
    }
    if not stocks:
        raise InputError(f"{sources[0].file}: no row has a value in {quoted(column)}.")
    for at, (table, source, own) in enumerate(zip(tables, sources, groups, strict=True)):
        named = {key_of(x) for headers in source.columns.headers().values() for x in headers}
        named |= set(map(key_of, source.where))
        spent = [x for x in (column, *keys) if key_of(x) not in named and not money_of(x)]
        hidden = {_place(table, name) for name in spent} | (
            {places[at]} if column in spent else set()
        )
        columns = {
            name: KeyColumn(
                table,
                source,
                place,
                unit_factor(table.with_unit(place), key, tables, sources, biomass, warnings),
            )
            for name, key in keys.items()
            if (place := _place(table, name)) is not None
        }
        for name, stock in stocks.items():
            if rows := own.get(name) or own.get(""):
                stock.headers += table.headers
                if table.form != "undated":
                    stock.parts[at] = _as_json(table, rows, hidden)
                    stock.lines[at] = [x.line for x in rows]
                for header, key_column in columns.items():
                    value = key_column.value(rows, stock.problems)
                    stock.values[header] = stock.values.get(header) or value
    return stocks, warnings + _check_names(stocks)


def _stock_columns(tables: Sequence[Table], column: str) -> list[int | None]:
    """Where a table has no column of that name, it is the one that holds the same stocks."""
    places = [_place(table, column) for table in tables]
    names = {
        row.text(c)
        for table, c in zip(tables, places, strict=True)
        if c is not None
        for row in table.rows
    } - {""}
    for at, table in enumerate(tables):
        for c, header in enumerate(table.headers if places[at] is None else ()):
            own = {row.text(c) for row in table.rows} - {""}
            is_label = role_of(header) == "stock" or not holds_numbers(table.rows, c)
            if is_label and own and 2 * len(own & names) >= min(len(own), len(names)):
                places[at] = c
                break
        if table.form == "undated" and places[at] is None:
            raise table.findings.fatal(
                f"there is no column of years, and none with the stocks of {quoted(column)}.",
                "Add one of the two.",
            )
    return places


def _stocks_in_rows(tables: Sequence[Table], sources: Sequence[Source]) -> list[Table]:
    """For stocks that stand side by side, named by the headers of the catches."""
    tables = [upright(*pair) for pair in zip(tables, sources, strict=True)]
    catches = (gears.in_columns(table, {}).get("catch", {}) for table in tables)
    if not (names := [x for x in next(filter(None, catches), {}) if x != gears.TOTAL]):
        raise tables[0].findings.fatal(
            f"no columns of catch by stock were found among {tables[0].listed}.",
            "Head them such as `Catch cod` and `Catch hake`, or name the file `catch.csv`.",
        )
    return [_turned(table, names) for table in tables]


def _turned(table: Table, names: list[str]) -> Table:
    """A column that names no stock, such as one fleet's effort, is every stock's."""
    title, shared = title_role(table.findings.titles), []
    own: dict[str, dict[str, int]] = defaultdict(dict)  # columns, by their new header and stock
    for c, header in enumerate(table.headers):
        name, rest = gears.split_off(header, names)
        if name:
            is_bare = not (role_of(rest) or money_of(rest))
            own[f"{title or 'catch'} {rest}".strip() if is_bare else rest][name] = c
        elif not (is_total(header) or role_of(header) == "catch") or role_of(header) == "effort":
            shared.append(c)
    if not own:
        return table
    rows = [
        Row(
            row.line,
            [
                *map(row.cell, shared),
                name,
                *(row.cell(x[name]) if name in x else "" for x in own.values()),
            ],
        )
        for row in table.rows
        for name in names
        if any(
            name in x
            and not is_blank(row.cell(x[name]))
            and table.units.get(table.headers[x[name]]) != row.text(x[name])
            for x in own.values()
        )
    ]
    headers = [*(table.headers[c] for c in shared), IN_COLUMNS, *own]
    return replace(table, headers=headers, rows=rows, form="down", above=None)


def _check_names(stocks: Mapping[str, Stock]) -> list[str]:
    spellings = defaultdict(list)
    for name, stock in stocks.items():
        spellings[key_of(name)].append(name)
        if is_total(name):
            stock.problems.append(
                f"{quoted(name)} looks like a total of other rows, which would be counted twice. "
                "If it is a stock, rename it."
            )
    twins = [" and ".join(map(quoted, names)) for names in spellings.values() if len(names) > 1]
    return [
        f"These names differ only in case, and were taken as separate stocks: {some(twins)}. If "
        "they are one stock, spell it one way."
    ] * bool(twins)


def _place(table: Table, name: str) -> int | None:
    if key_of(name) not in map(key_of, table.headers):
        return None
    found = table.column(name, "for_each")
    table.findings.stop_on_problems()
    return found


def _groups(
    table: Table, source: Source, at: int | None, warnings: list[str]
) -> dict[str, list[Row]]:
    """By name, exactly as it is spelled; under no name if the table has no such column."""
    if at is None:
        return {"": table.rows}
    where = {_place(table, name): key_of(value) for name, value in source.where.items()}
    groups, unnamed = defaultdict(list), []
    for row in table.rows:
        chosen = all(key_of(row.cell(c)) == x for c, x in where.items() if c is not None)
        if (
            row.is_comment
            or not chosen
            or row.text(at) in (table.headers[at], table.units.get(table.headers[at]))
        ):
            continue
        if (name := row.text(at)) and any(row.texts()[:at] + row.texts()[at + 1 :]):
            groups[name].append(row)
        elif sum(map(bool, row.texts())) > 1 and any(map(is_number, row.cells)):
            unnamed.append(row.line)
    if unnamed:
        warnings.append(
            f"{table.findings.name}: {table.named(at)} is blank on "
            f"{table.findings.lines(unnamed)}, "
            "so those rows are no stock's, and were left out. Fill it in, with no merged cells."
        )
    return groups


def _as_json(table: Table, rows: Sequence[Row], hidden: Collection[int | None]) -> str:
    """The columns that were used here are left out, so that none is taken for an index."""

    def kept(cells: Sequence[object]) -> list[object]:
        return [cell for at, cell in enumerate(cells) if at not in hidden]

    part = {
        "headers": kept(table.headers),
        "line": table.line,
        "rows": [kept(row.cells) for row in rows],
        "delimiter": table.delimiter,
        "form": table.form,
        "units": table.units,
        "above": table.above and [table.above.line, kept(table.above.cells)],
        "sheet": table.findings.sheet,
        "notes": [list(astuple(note)) for note in table.findings.notes],
    }
    return json.dumps(part, separators=(",", ":"))
