"""A sweep at a glance: its main results over the two inputs that matter most."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from bionomic.analyses import analysis
from bionomic.analyses.reporting import of_lead_fit
from bionomic.analyses.sweeps.tables import DRIVERS, MAP
from bionomic.display.results import Results
from bionomic.display.style import (
    BLUE,
    COLOURS,
    INK,
    REGIMES,
    SHADES,
    Plot,
    number_ticks,
    panels,
    wrap_title,
)
from bionomic.tables.wording import percent, quoted


def draw(results: Results) -> Iterator[Plot]:
    for name in results.sweeps:
        main = analysis(name).tables[0].name
        rows, drivers = (of_lead_fit(results, main, main + part) for part in (MAP, DRIVERS))
        varied = [key for key in results.grid(name).axes if rows[key].nunique() > 1]
        if varied:
            yield _maps(results, name, rows, varied)
        if drivers["key"].nunique() > 1:
            yield _drivers(results, main, drivers)


def _maps(results: Results, name: str, rows: pd.DataFrame, keys: list[str]) -> Plot:
    solver = analysis(name)
    main = solver.tables[0].name
    regime = [solver.regime_column] if solver.regime_column and len(keys) == 2 else []
    moving = [column for column in solver.headline_results if rows[column].nunique() > 1]
    columns = [*(moving or solver.headline_results)[: 4 - len(regime)], *regime]
    down = -(-len(columns) // 2)
    figure, axes = panels(down, min(len(columns), 2), height=2.8 * down)
    for panel, column in zip(axes, columns, strict=False):
        if len(keys) == 1:
            ordered = rows.sort_values(keys[0])
            panel.plot(ordered[keys[0]], ordered[column], color=BLUE)
            number_ticks(panel.yaxis, results.column(main, column).unit)
        else:
            _map(panel, rows, keys, column, results.column(main, column).unit)
        for axis, key in zip((panel.xaxis, panel.yaxis), keys, strict=False):
            axis.set_label_text(results.label(main, key))
            number_ticks(axis, results.column(main, key).unit)
        panel.set_title(results.label(main, column))
        wrap_title(panel, 45)
    for unused in axes[len(columns) :]:
        unused.remove()
    others = tuple(key for key in results.grid(name).axes if key not in keys)
    caption = "The main results over the inputs that drive them most"
    caption += "".join(
        f", for {key} {quoted(x)}"
        for key, x in solver.headline_rows(results.settings(name)).items()
    )
    caption += f", at {results.conditions(name, others)}." if others else "."
    if "fit" in rows:
        caption += f" Fit {quoted(results.lead(main))}."
    return Plot(f"{main}_map", "How do the results change across the sweep?", caption, figure)


def _map(panel: Axes, rows: pd.DataFrame, keys: list[str], column: str, unit: str) -> None:
    names: list[str] = []
    if not pd.api.types.is_numeric_dtype(rows[column]):
        codes, found = pd.factorize(rows[column], sort=True)
        rows, names = rows.assign(**{column: codes}), list(found)
    plane = rows.drop_duplicates(keys).pivot(index=keys[1], columns=keys[0], values=column)
    mesh = (plane.columns, plane.index, np.ma.masked_invalid(plane.to_numpy(dtype=float)))
    if names:
        shades = [REGIMES.get(x, COLOURS[at % len(COLOURS)]) for at, x in enumerate(names)]
        panel.pcolormesh(
            *mesh, cmap=ListedColormap(shades), vmin=-0.5, vmax=len(names) - 0.5, rasterized=True
        )
        patches = [Patch(facecolor=shade, edgecolor=INK, linewidth=0.5) for shade in shades]
        labels = [name.replace("_", " ") for name in names]
        panel.legend(patches, labels, frameon=True, framealpha=0.9, loc="upper right")
    else:
        image = panel.pcolormesh(*mesh, cmap=SHADES, rasterized=True)
        number_ticks(panel.figure.colorbar(image, ax=panel).ax.yaxis, unit)


def _drivers(results: Results, main: str, rows: pd.DataFrame) -> Plot:
    groups = list(rows.groupby("result", sort=False))
    height = 1.1 + 0.25 * rows["key"].nunique()
    figure, axes = panels(1, len(groups), height=height, sharey=True)
    for panel, (result, shares) in zip(axes, groups, strict=True):
        bars = panel.barh(range(len(shares)), shares["variance_share"], color=BLUE)
        panel.bar_label(bars, [percent(round(x, 2)) for x in shares["variance_share"]], padding=3)
        names = [results.column(main, key).heading for key in shares["key"]]
        panel.set_yticks(range(len(shares)), names)
        panel.set(xlim=(0, 1.2), xticks=[0, 0.5, 1], ylim=(len(shares) - 0.4, -0.6))
        panel.set(title=results.column(main, str(result)).heading, xlabel="Share of variance")
        number_ticks(panel.xaxis, "%")
    caption = (
        "The share of each result's variance across the sweep that one input explains alone. What "
        "is left over comes from inputs acting together. It depends on the ranges that were swept."
    )
    return Plot(f"{main}_drivers", "Which inputs drive each result?", caption, figure)
