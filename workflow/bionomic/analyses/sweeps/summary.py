"""The summary of a grid that is too large to look at: its drivers, regime shares and a map."""

from dataclasses import replace

import numpy as np
import pandas as pd

from bionomic.analyses.engine import Engine, Frames
from bionomic.analyses.sweeps.tables import DRIVERS, MAP, SHARES, summary_tables
from bionomic.analyses.sweeps.tally import Regimes
from bionomic.keys.grid import Axis, Grid
from bionomic.numerics.arrays import Array, Columns
from bionomic.tables.declare import PREVIEW
from bionomic.tables.frames import by_fit

_SECONDS = 2.0  # for each of the preview and the map
_MOST_ROWS = 80_000


def summarise(engine: Engine, regimes: Regimes, sample: pd.DataFrame, large: list[str]) -> Frames:
    """The summary tables, and a thinned preview of each large table.

    The preview and the map solve a few cells again, which is cheaper than finding them.
    """
    main = engine.analysis.tables[0].name
    declared = summary_tables(engine.analysis, engine.settings)
    drivers = by_fit(declared[main + DRIVERS], _drivers(engine, sample))
    ranked = drivers.groupby("key", sort=False)["variance_share"].sum().nlargest(2).index
    engine = replace(engine, settings=engine.analysis.for_preview(engine.settings))
    cells = _affordable_cells(engine)
    preview = engine.solve(engine.grid.thinned(min(cells, 1_000))) if large else {}
    mapped = engine.solve(_plane(engine.grid, list(ranked)).thinned(min(cells, 2_500)))[main]
    return {name + PREVIEW: preview[name] for name in large} | {
        main + DRIVERS: drivers,
        main + MAP: mapped.take(engine.headline(mapped)),
        main + SHARES: by_fit(declared[main + SHARES], _shares(regimes)),
    }


def _affordable_cells(engine: Engine) -> int:
    """Time gives way to a map of 5 x 5 cells; memory gives way only to a single cell."""
    rows = max(engine.analysis.rows_per_cell(engine.settings, engine.has_data).values())
    by_rows = _MOST_ROWS / (rows * max(len(engine.cases), 1))
    by_time = _SECONDS / max(engine.seconds_per_cell, 1e-9)
    return int(max(1, min(by_rows, max(25, by_time))))


def _plane(grid: Grid, free: list[str]) -> Grid:
    axes = {key: axis if key in free else Axis.of(axis.centre) for key, axis in grid.axes.items()}
    return replace(grid, axes=axes)


def _drivers(engine: Engine, sample: pd.DataFrame) -> dict[str, Columns]:
    pairs = [
        (result, key) for result in engine.analysis.headline_results for key in engine.grid.varied
    ]
    parts = {}
    for fit in engine.cases if pairs else ():
        rows = sample[sample["fit"] == fit] if fit else sample
        sampled = len(rows) < engine.grid.size
        parts[fit] = {
            "result": [result for result, _ in pairs],
            "key": [key for _, key in pairs],
            "variance_share": [
                variance_share(rows[key].to_numpy(float), rows[result].to_numpy(float), sampled)
                for result, key in pairs
            ],
        }
    return parts


def variance_share(key: Array, result: Array, sampled: bool) -> float:
    """Var(E[result | key]) / Var(result), from means in bins, less a sample's luck."""
    finite = np.isfinite(result)
    levels, level = np.unique(key[finite], return_inverse=True)
    bins = min(levels.size, 40)
    if bins < 2 or np.ptp(result[finite]) <= 1e-12 * np.abs(result[finite]).max():
        return 0.0
    centred = result[finite] - result[finite].mean()
    group = level * bins // levels.size
    between = np.sum(np.bincount(group, centred) ** 2 / np.bincount(group))
    total = centred @ centred
    by_chance = (bins - 1) * (total - between) / max(level.size - bins, 1) if sampled else 0
    return float(np.clip((between - by_chance) / total, 0, 1))


def _shares(regimes: Regimes) -> dict[str, Columns]:
    parts = {}
    for fit in dict.fromkeys(fit for fit, _ in regimes):
        names = sorted(regime for owner, regime in regimes if owner == fit)
        cells = np.array([regimes[fit, name] for name in names])
        parts[fit] = {"regime": names, "cells": cells, "share": cells / cells.sum()}
    return parts
