"""The top of each table as it is, and the series as it has been read."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from bionomic.data.reading.asking.attempts import Attempt
from bionomic.data.reading.files.cells import key_of
from bionomic.data.reading.layout.header import years_across
from bionomic.data.reading.layout.shapes import VALUE
from bionomic.data.series import LAST_YEARS, OF_A_COLUMN, OF_A_YEAR, Series
from bionomic.display import canvas
from bionomic.display.language import Language, Message, message
from bionomic.display.quantities import Amount
from bionomic.display.style import BLUE, MARKERS, panels, shortened, stroke, styled, year_ticks
from bionomic.report.page import data_address

_ROWS, _COLUMNS, _LETTERS, _INDICES = 8, 24, 40, 6
_TRANSLATED = (*OF_A_YEAR, *OF_A_COLUMN, "incomplete_year")


class Top(NamedTuple):
    table: int
    name: str
    headers: list[str]
    rows: list[list[str]]
    roles: list[str]  # by column; empty where it has none yet
    elsewhere: dict[str, str]  # the roles of headers that are no single cell of these rows
    is_cut: bool  # at the right


def tops(attempt: Attempt) -> Iterator[Top]:
    for table, found in sorted(attempt.reading.findings.items()):
        texts = [row.texts() for row in found.top if not row.is_blank][:_ROWS]
        if not texts:
            continue
        width = max(map(len, texts))
        rows = [(row + [""] * width)[: min(width, _COLUMNS)] for row in texts]
        roles, elsewhere = _placed(found.roles, rows)
        shown = [[shortened(cell, _LETTERS) for cell in row] for row in rows]
        yield Top(table, found.name, found.headers, shown, roles, elsewhere, width > _COLUMNS)


def _placed(roles: Mapping[str, str], rows: list[list[str]]) -> tuple[list[str], dict[str, str]]:
    """Each column's role, and those of the headers that were not found."""
    by_column, elsewhere = [""] * len(rows[0]), {}
    cells = [(column, key_of(cell)) for row in rows for column, cell in enumerate(row)]
    under_years = max(map(years_across, rows), key=len)
    for header, role in roles.items():
        if under_years and header == VALUE:
            for column in under_years:
                by_column[column] = role
        elif columns := [column for column, cell in cells if header and cell == key_of(header)]:
            by_column[columns[0]] = role
        elif role != "year":  # which then has no header of the user's
            elsewhere[header] = role
    return by_column, elsewhere


def warnings_on(series: Series) -> tuple[list[Message], list[str]]:
    """Those that the brief will give too; and the reader's own notes, which are in English."""
    said = [message("check_no_index")] if series.is_catch_only else []
    notes = [note for note in series.notes if note.kind == "warning"]
    for note in notes:
        name = "incomplete_year" if note.topic == LAST_YEARS and note.year else note.topic
        if name in _TRANSLATED and (own := message(name, year=note.year)) not in said:
            said.append(own)
    return said, [note.message for note in notes]


def plot(series: Series, language: Language) -> str:
    """Its address: the catch, any real effort, and any index."""
    has_effort = not (series.is_catch_only or series.effort_is_derived)
    with styled():
        count = 1 + has_effort + bool(series.indices)
        figure, (catch, *others) = panels(1, count, height=2.4, sharex=True)
        catch.bar(series.year, series.catch, color=BLUE)
        unit = series.labels.get("biomass")
        catch.set_title(language.say("app_role_catch") + (f" ({unit})" if unit else ""))
        if has_effort:
            others[0].plot(series.year, series.effort, marker="o", markersize=3, color=BLUE)
            others[0].set_title(language.say("app_role_effort"))
        indices = list(series.indices.items())[:_INDICES]
        for at, (name, values) in enumerate(indices):
            marks = {"marker": MARKERS[at % len(MARKERS)], "markersize": 3, **stroke(at)}
            scaled = values / np.nanmean(values) if indices[1:] else values
            others[-1].plot(series.year, scaled, label=shortened(name, 18).lstrip("_"), **marks)
        if indices:
            others[-1].set_title(language.say("app_catch_rate" if has_effort else "app_role_index"))
        if indices[1:]:
            figure.legend(loc="outside lower right", ncols=_INDICES)
        for panel in (catch, *others):
            panel.set_ylim(bottom=0)
            year_ticks(panel.xaxis, 4)
            if language.code != "en":
                panel.yaxis.set_major_formatter(lambda x, _: language.words(Amount(x, digits=5)))
        return data_address(canvas.render(figure)[".svg"])
