"""The top of each table as it is, and the series as it has been read."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bionomic.data.reading.asking.attempts import Attempt
from bionomic.data.reading.files.cells import key_of
from bionomic.data.series import Series
from bionomic.display import canvas
from bionomic.display.language import Language
from bionomic.display.quantities import Amount
from bionomic.display.style import BLUE, MARKERS, panels, shortened, stroke, styled, year_ticks
from bionomic.report.page import data_address

_ROWS, _COLUMNS, _LETTERS, _INDICES = 8, 24, 40, 6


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
        roles, elsewhere = [""] * len(rows[0]), {}
        for header, role in found.roles.items():
            places = (
                at for x in rows for at, cell in enumerate(x) if key_of(cell) == key_of(header)
            )
            if header and (column := next(places, None)) is not None:
                roles[column] = role
            else:
                elsewhere[header] = role
        shown = [[shortened(cell, _LETTERS) for cell in row] for row in rows]
        yield Top(table, found.name, found.headers, shown, roles, elsewhere, width > _COLUMNS)


def plot(series: Series, language: Language) -> str:
    """Its address: the catch, any real effort, and any index."""
    has_effort = not (series.is_catch_only or series.effort_is_derived)
    with styled():
        figure, (catch, *others) = panels(1, 1 + has_effort + bool(series.indices), height=2.4)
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
