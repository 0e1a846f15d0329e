"""Fits as tidy tables, and back."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from bionomic.fits.fit import Check, Fit, History
from bionomic.fits.tables import ALWAYS, DIAGNOSTICS, ESTIMATES, HISTORY, PARAMETERS, fit_tables
from bionomic.numerics.arrays import Columns
from bionomic.stock.parameters import Parameters
from bionomic.tables.frames import by_fit

_STORED = [column.name for column in PARAMETERS.columns[1:]]


def fit_frames(fits: Mapping[str, Fit], methods: Iterable[str]) -> dict[str, pd.DataFrame]:
    """The tables of a fishery's fits. The first four are there even with no rows."""
    columns = {name: _columns(fit) for name, fit in fits.items()}
    frames = {}
    for name, table in fit_tables(methods).items():
        parts = {fit: made[name] for fit, made in columns.items() if name in made}
        if parts or name in ALWAYS:
            frames[name] = by_fit(table, parts)
    return frames


def _columns(fit: Fit) -> dict[str, Columns]:
    columns = {DIAGNOSTICS.name: _transposed(Check._fields, fit.diagnostics)} | fit.tables
    if known := [(name, *x) for name, x in fit.estimates.items() if not np.isnan(x.value)]:
        columns[ESTIMATES.name] = _transposed(("quantity", "value", "lower", "upper"), known)
    if fit.point is not None:
        drawn = vars(fit.draws or fit.point)
        columns[PARAMETERS.name] = {"draw": np.arange(1 + fit.draw_count)} | {
            name: np.append(value, np.broadcast_to(drawn[name], fit.draw_count))
            for name, value in vars(fit.point).items()
            if name in _STORED
        }
        if fit.history is not None:
            columns[HISTORY.name] = fit.history._asdict()
    return columns


def _transposed(names: Iterable[str], rows: Iterable[tuple[object, ...]]) -> Columns:
    return dict(zip(names, map(list, zip(*rows, strict=True)), strict=True))


def fits_from(frames: Mapping[str, pd.DataFrame]) -> dict[str, Fit]:
    """As much of each fit as an analysis needs, from its diagnostics, parameters and history."""
    fits = {}
    for name, checks in frames[DIAGNOSTICS.name].groupby("fit", sort=False):
        rows, years = (frames[t.name][frames[t.name]["fit"] == name] for t in (PARAMETERS, HISTORY))
        values = Parameters(**{name: rows[name].to_numpy(float) for name in _STORED})
        history = History(
            years["year"].to_numpy(dtype=int),
            *(years[column].to_numpy(dtype=float) for column in History._fields[1:]),
        )
        fits[str(name)] = Fit(
            tuple(Check(*row) for row in checks[list(Check._fields)].itertuples(index=False)),
            values.take(np.array(0)).each(float) if len(rows) else None,
            values.take(np.arange(1, len(rows))) if len(rows) > 1 else None,
            history if len(years) else None,
        )
    return fits
