"""One fit as its tables have it, for the verdicts on the stock and the fishing pressure."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bionomic.analyses.advice.limits import LOW_INDEX
from bionomic.analyses.advice.trend import Trend
from bionomic.analyses.reporting import rows_by
from bionomic.display.quantities import Amount
from bionomic.display.results import Results
from bionomic.simulation.step import COLLAPSE
from bionomic.stock.growth import harvest_rate_msy, stock_msy

_EXPERIENCE, _FAR_MORE = 20, 1.2  # years; and times their largest catch


class Chances(NamedTuple):
    """Shares of the fit's draws. With no draws, each is 0 or 1."""

    overfished: float
    overfishing: float
    collapsed: float


class Assessed:
    def __init__(self, results: Results, fit: str) -> None:
        self.results, self.fit = results, fit

    @property
    def has_draws(self) -> bool:
        stocks = self.of_fit("parameters")["stock"].iloc[1:]  # the first row is the point estimate
        return bool(len(stocks) and np.isfinite(stocks).all())

    @cached_property
    def chances(self) -> Chances:
        parameters, history = self.of_fit("parameters"), self.of_fit("history")
        draws = parameters.iloc[1:] if self.has_draws else parameters.iloc[:1]
        r, K, shape, stock = draws[["r", "K", "shape", "stock"]].to_numpy().T
        overfishing = np.nan
        if len(fished := history.dropna(subset=["stock", "catch"])):
            # A later survey may have moved the draws past the last catch.
            last, latest = fished.iloc[-1], history["stock"].dropna().iloc[-1]
            then = stock * last["stock"] / (latest or 1)
            overfishing = np.mean(last["catch"] > harvest_rate_msy(r, shape) * then)
        overfished, collapsed = np.mean(stock < stock_msy(K, shape)), np.mean(stock < COLLAPSE * K)
        return Chances(float(overfished), float(overfishing), float(collapsed))

    def of_fit(self, name: str) -> pd.DataFrame:
        rows = self.results.table(name)
        return rows[rows["fit"] == self.fit]

    @cached_property
    def estimates(self) -> dict[str, Any]:
        return rows_by(self.of_fit("estimates"), "quantity")

    @cached_property
    def checks(self) -> dict[str, Any]:
        return rows_by(self.of_fit("diagnostics"), "check")

    @cached_property
    def topics(self) -> set[str]:
        """Those of the reader's warnings."""
        return set(self.results.table("reading").query("kind == 'warning'")["topic"].dropna())

    @property
    def method(self) -> str:
        return self.results.methods[self.fit]

    @property
    def has_index(self) -> bool:
        return "no_index" not in self.checks

    def last_year_with(self, column: str) -> int:
        """In the fit's history; 0 if it has none."""
        years = self.of_fit("history").dropna(subset=column)["year"]
        return int(years.max()) if len(years) else 0

    @cached_property
    def trend(self) -> Trend | None:
        return Trend.of(self.of_fit("history")["abundance"].to_numpy(float))

    @property
    def index_fall(self) -> float | None:
        """The index's level against its best ever, where that is a deep fall. A last value far
        below the two before counts alone."""
        if self.trend is None or self.trend.level_ever >= LOW_INDEX[1]:
            return None
        level, last = self.trend.level_ever, self.trend.last[-1] / self.trend.best_ever
        return float(last if last < level / 2 else level)

    @property
    def is_overruled(self) -> bool:
        """Whether the index has fallen far, though the fit has the stock above its MSY size."""
        status = self.estimates.get("stock_over_msy")
        return bool(self.index_fall is not None and status and status["value"] >= 1)

    def is_beyond_experience(self, catch: float) -> bool:
        """Whether that is far more than any recent catch, and so rests on the fit alone."""
        recent = self.of_fit("history")["catch"].dropna().tail(_EXPERIENCE)
        return bool(catch > _FAR_MORE * recent.max())

    def catch(self, value: float, digits: int = 2) -> Amount:
        return self.amount(value, "{biomass}", digits)

    def effort(self, value: float, digits: int = 2) -> Amount:
        return self.amount(value, "{effort}", digits)

    def money(self, value: float) -> Amount:
        return self.amount(value, "{money}")

    def amount(self, value: float, unit: str, digits: int = 2) -> Amount:
        return Amount(value, self.results.words.labels(unit), digits)
