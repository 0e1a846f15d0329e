"""One fishery's advice as its tables have it, for the findings to be drawn from."""

import math
from functools import cached_property
from typing import Any

import pandas as pd

from bionomic.analyses.advice.assessed import Assessed, Chances
from bionomic.analyses.reporting import rows_by
from bionomic.display.language import Message, message
from bionomic.display.quantities import Percent
from bionomic.display.results import Results
from bionomic.money.cost_share import doubt_about


def rule_name(rule: str) -> Message:
    """Of a rule, or of an option."""
    kind, _, suffix = rule.rpartition("_")
    if not suffix.isdigit():
        return message(f"rule_{rule}")
    if kind == "proposed":
        return message("rule_proposed")
    return message("rule_less", rule=rule_name(kind), share=Percent(1 - int(suffix) / 100))


class Advised(Assessed):
    """The lead fit's rows at the grid's centre."""

    def __init__(self, results: Results) -> None:
        super().__init__(results, results.lead("advice") or "")

    def table(self, name: str) -> pd.DataFrame:
        return self.results.central("advice", name)

    @cached_property
    def row(self) -> Any:
        return self.table("advice").to_dict("records")[0]

    @cached_property
    def rules(self) -> dict[str, Any]:
        return rows_by(self.table("rules"), "rule")

    @cached_property
    def options(self) -> dict[str, Any]:
        return rows_by(self.table("catch_options"), "option")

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

    @cached_property
    def chances(self) -> Chances:
        """As the advice has them, so that of a collapse is as its year opens."""
        return Chances(*(self.row.get(f"p_{name}", math.nan) for name in Chances._fields))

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
