"""One fishery's advice as its tables have it, for the findings to be drawn from."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from bionomic.analyses.advice.procedure import LOW_INDEX
from bionomic.analyses.advice.trend import Trend
from bionomic.analyses.reporting import rows_by
from bionomic.display.language import Message, message
from bionomic.display.quantities import Amount, Percent
from bionomic.display.results import Results
from bionomic.money.cost_share import doubt_about

_EXPERIENCE, _FAR_MORE = 20, 1.2  # years; and times their largest catch


def rule_name(rule: str) -> Message:
    """Of a rule, or of an option."""
    kind, _, suffix = rule.rpartition("_")
    if not suffix.isdigit():
        return message(f"rule_{rule}")
    if kind == "proposed":
        return message("rule_proposed")
    return message("rule_less", rule=rule_name(kind), share=Percent(1 - int(suffix) / 100))


@dataclass(frozen=True)
class Advised:
    """The lead fit's rows at the grid's centre."""

    results: Results

    def table(self, name: str) -> pd.DataFrame:
        return self.results.central("advice", name)

    def of_fit(self, name: str) -> pd.DataFrame:
        rows = self.results.table(name)
        return rows[rows["fit"] == self.row["fit"]]

    @cached_property
    def row(self) -> Any:
        return self.table("advice").to_dict("records")[0]

    @cached_property
    def rules(self) -> dict[str, Any]:
        return rows_by(self.table("rules"), "rule")

    @cached_property
    def options(self) -> dict[str, Any]:
        return rows_by(self.table("catch_options"), "option")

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
        return self.results.methods[self.row["fit"]]

    @property
    def dated(self) -> bool:
        """Whether there are data, and so calendar years."""
        return bool(pd.notna(self.row["year"]))

    @property
    def year(self) -> int:
        return int(self.row["year"]) if self.dated else 1

    def when(self, year: int) -> int | Message:
        return year if self.dated else message("year_number", year=year)

    @property
    def has_draws(self) -> bool:
        return bool(pd.notna(self.row.get("p_collapse_if_taken")))

    @property
    def has_index(self) -> bool:
        return "no_index" not in self.checks

    @property
    def priced(self) -> bool:
        return "price" in self.row

    @property
    def by_effort(self) -> bool:
        return bool(pd.notna(self.row["rounded_effort"]))

    @property
    def change(self) -> float:
        """That of the rounded quota; under effort control, of the rounded effort."""
        now, before = self.row["rounded_quota"], self.row["changed_from"]
        if self.by_effort:
            now, before = self.row["rounded_effort"], self.row["effort_changed_from"]
        return now / before - 1 if before > 0 else math.nan

    @property
    def path(self) -> pd.DataFrame:
        rows = self.table("advice_outlook")
        return rows[rows["rule"] == self.row["rule"]]

    @property
    def status(self) -> float:
        """The median stock over the MSY stock, as the advice year opens."""
        return float(self.path["stock_over_msy"].iloc[0])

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

    @property
    def interim_years(self) -> int:
        return self.year - self.last_year_with("catch") - 1 if self.dated else 0

    @property
    def cost_doubt(self) -> str:
        """As `doubt_about` names it."""
        if not (self.priced and self.dated) or pd.isna(self.row["cost_share"]):
            return ""
        age = self.last_year_with("catch") - self.last_year_with("effort")
        return doubt_about(self.row["cost_share"], age)

    @property
    def can_tell_earnings(self) -> bool:
        return self.priced and self.has_index and not self.cost_doubt

    def catch(self, value: float, digits: int = 2) -> Amount:
        return self.amount(value, "{biomass}", digits)

    def effort(self, value: float, digits: int = 2) -> Amount:
        return self.amount(value, "{effort}", digits)

    def money(self, value: float) -> Amount:
        return self.amount(value, "{money}")

    def amount(self, value: float, unit: str, digits: int = 2) -> Amount:
        return Amount(value, self.results.words.labels(unit), digits)
