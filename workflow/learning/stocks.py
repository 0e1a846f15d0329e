"""The assessed stocks that the calibrated fit learns from. They are not ours to ship."""

import zlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from bionomic.data.series import Series

FOLDS = 10


@dataclass(frozen=True)
class Stocks:
    assessed: pd.DataFrame  # stock, year, catch, biomass, stock_over_msy
    trials: pd.DataFrame  # stock, trial, year, catch, index
    truth: pd.DataFrame  # stock, trial, family, fished_before, msy, stock_over_msy
    real_cpue: pd.DataFrame  # stock, year, cpue, biomass

    @classmethod
    def read(cls, folder: Path) -> "Stocks":
        names = ("assessed", "trials", "truth", "real_cpue")
        return cls(*(pd.read_csv(folder / f"{name}.csv") for name in names))

    def without(self, fold: int) -> "Stocks":
        tables = (self.assessed, self.trials, self.truth, self.real_cpue)
        return Stocks(*(rows[rows["stock"].map(fold_of) != fold] for rows in tables))

    @cached_property
    def by_trial(self) -> dict[tuple[str, str], pd.DataFrame]:
        """Each trial's years, with what the assessment says of them."""
        joined = self.trials.merge(self.assessed.drop(columns="catch"))
        return {(str(s), str(t)): rows for (s, t), rows in joined.groupby(["stock", "trial"])}

    def series(self, stock: str, trial: str) -> Series:
        """What a user would bring, and no more."""
        rows, name = self.by_trial[stock, trial], "survey" if trial == "survey" else "cpue"
        catch, index = (rows[column].to_numpy(float) for column in ("catch", "index"))
        surveys = (name,) if trial == "survey" else ()
        return Series(np.array(rows["year"]), catch, catch / index, {name: index}, surveys=surveys)


def fold_of(stock: str) -> int:
    """All of a stock's trials are held out together."""
    return zlib.crc32(stock.encode()) % FOLDS
