"""A fishery's data as tidy tables, and back."""

from pathlib import Path

import numpy as np
import pandas as pd

from bionomic.data.series import Fleets, Note, Series
from bionomic.data.tables import DATA, READING, TOTALS, data_table
from bionomic.numerics.arrays import Columns
from bionomic.tables.frames import read_csv, read_header, to_frame


def data_frames(series: Series) -> dict[str, pd.DataFrame]:
    """What was read, and the notes on how."""
    yearly: Columns = {"year": series.year, "catch": series.catch, "effort": series.effort}
    yearly |= series.indices
    notes = {name: [getattr(note, name) for note in series.notes] for name in ("kind", "message")}
    frames = {
        DATA.name: to_frame(data_table(yearly), yearly),
        READING.name: to_frame(READING, notes),
    }
    if fleets := series.fleets:
        by_fleet = {
            "year": series.year[:, np.newaxis],
            "fleet": np.array(fleets.names, dtype=object),
            "catch": fleets.catch,
            "effort": fleets.effort,
        } | {name: x[:, np.newaxis] for name, x in series.indices.items() if name != "cpue"}
        fished = (fleets.catch != 0) | (fleets.effort != 0)
        fished[:, 0] |= ~fished.any(axis=1)  # a closed year is no gap
        frames[TOTALS] = frames[DATA.name]
        frames[DATA.name] = to_frame(data_table(by_fleet), by_fleet, fished)
    return frames


def read_data_frame(path: Path) -> pd.DataFrame:
    return read_csv(data_table(read_header(path)), path)


def series_in(folder: Path) -> Series:
    """The series that a fishery's folder holds."""
    yearly = rows = read_data_frame(folder / f"{DATA.name}.csv")
    fleets = None
    if "fleet" in rows:
        yearly = read_data_frame(folder / f"{TOTALS}.csv")
        columns, names = pd.factorize(rows["fleet"])
        wide = np.zeros((2, len(yearly), len(names)))
        years = (rows["year"] - yearly["year"].iloc[0]).to_numpy(dtype=int)
        wide[:, years, columns] = rows[["catch", "effort"]].to_numpy().T
        fleets = Fleets(tuple(names), wide[0], wide[1])
    values = {str(name): yearly[name].to_numpy(dtype=float, copy=True) for name in yearly}
    year, catch, effort = (values.pop(name) for name in ("year", "catch", "effort"))
    notes = read_csv(READING, folder / f"{READING.name}.csv").itertuples(index=False)
    return Series(year.astype(int), catch, effort, values, fleets, tuple(Note(*n) for n in notes))
