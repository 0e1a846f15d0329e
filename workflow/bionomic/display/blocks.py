"""The pieces that a section of the report is made of. All text is plain; the page escapes it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from bionomic.display.results import Results
from bionomic.display.wording import compact, interval_ends
from bionomic.keys.grid import Grid
from bionomic.tables.declare import Column
from bionomic.tables.wording import chance, number, percent

MOST_ROWS = 200


@dataclass(frozen=True)
class Entry:
    """A cell of a table, with a smaller line below it and a class that styles it."""

    text: str
    aside: str = ""
    style: str = ""


@dataclass(frozen=True)
class Listing:
    """A table as it is shown."""

    caption: str
    headings: list[Entry]
    rows: list[list[Entry]]
    source: str = ""  # the table that it came from
    omitted: int = 0
    folded: bool = False


@dataclass(frozen=True)
class Highlight:
    """A figure that stands large above a fishery's answer."""

    label: str
    value: str
    unit: str
    interval: str
    verdict: str = ""


@dataclass
class Section:
    """What one analysis adds to a fishery's report. Its figures are added by name."""

    answers: list[str] = field(default_factory=list)  # a sentence or two for the top of the page
    warnings: list[str] = field(default_factory=list)
    paragraphs: list[str] = field(default_factory=list)  # open the section itself
    listings: list[Listing] = field(default_factory=list)
    highlights: list[Highlight] = field(default_factory=list)


def listing(
    results: Results,
    table: str,
    rows: pd.DataFrame,
    caption: str,
    columns: Sequence[str] | None = None,
    folded: bool = False,
) -> Listing:
    """Rows of a result table, with units in the headings and intervals under the values."""
    declared = {column.name: column for column in results.tables[table].columns}
    shown = [declared[name] for name in columns or declared if name in rows]
    shown = [column for column in shown if rows.empty or rows[column.name].notna().any()]
    headings = [
        Entry(c.heading, "" if c.unit == "%" else results.words.unit(c.unit), _style(c))
        for c in shown
    ]
    typed = {key for name in results.sections for key in Grid.of(results.settings(name)).axes}
    typed -= {column.name for column in shown if column.interval and column.unit == "{money}"}
    body = [
        [entry(row, column, 6 if column.name in typed else 4) for column in shown]
        for row in rows.iloc[:: max(1, -(-len(rows) // MOST_ROWS))].to_dict("records")
    ]
    return Listing(caption, headings, body, table, len(rows) - len(body), folded or len(body) > 40)


def entry(row: Any, column: Column, digits: int = 4) -> Entry:
    value = row[column.name]
    if pd.isna(value):
        return Entry("–", style=_style(column))
    if column.kind == "number":
        if column.unit != "%":
            text = number(value, digits)
        else:
            text = chance(value) if column.draws_only else percent(value, digits - 1)
        return figure_entry(text, interval_ends(row, column.name, column.unit))
    if column.kind == "flag":
        return Entry("yes" if value else "no")
    if column.kind == "integer" and value > 9999:  # years have no separator
        return Entry(f"{value:,}", style="number")
    return Entry(str(value), style=_style(column))


def figure_entry(value: str, interval: str = "") -> Entry:
    return Entry(compact(value), compact(interval), "number")


def highlight(
    results: Results, label: str, row: Any, column: str, unit: str = "", digits: int = 3
) -> Highlight:
    ends, value = interval_ends(row, column, digits=digits), number(row[column], digits)
    return Highlight(label, compact(value), results.words.unit(unit), compact(ends))


def _style(column: Column) -> str:
    return "number" if column.kind in ("number", "integer") else ""
