"""The advice in a manager's words. The report and the brief both say these."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from bionomic.analyses.advice.loop import YEARS
from bionomic.display.results import Results
from bionomic.display.wording import interval_ends
from bionomic.money.report import sources_of_uncertainty
from bionomic.tables.wording import chance, likelihood, number, percent

_NAMES = {
    "no_fishing": "No fishing",
    "same_catch": "The same catch",
    "same_rate": "The same share of the stock",
    "msy_rate": "The MSY rate",
    "hockey_stick": "The MSY rate, cautiously",
    "optimal_rate": "The most profitable rate",
    "direct_approach": "Straight to the target stock",
    "steady_approach": "Steadily to the target stock",
    "recommended": "Recommended",
}
_REASONS = {
    "standard": "That rule did best on real stocks, and here it keeps within the accepted risk.",
    "safer": "The usual rule would exceed the accepted risk, so this is a more cautious one.",
    "least_risk": "No rule that is allowed keeps within the accepted risk; this one risks least.",
    "best_value": "No other rule that avoids a collapse does better.",
}
_INFORMATION = {
    "stock_size": "an estimate of the stock's absolute size, from a survey or from tagging",
    "growth_rate": "knowing how fast the stock grows, from a study of its ages and sizes",
    "depletion": "knowing how far the stock has been fished down, from older records or its ages",
}


def rule_name(rule: str) -> str:
    kind, _, share = rule.rpartition("_")
    return f"{_NAMES[kind]}, less {100 - int(share)}%" if share.isdigit() else _NAMES[rule]


@dataclass(frozen=True)
class Words:
    """For the lead fit at the grid's centre."""

    results: Results

    def table(self, name: str) -> pd.DataFrame:
        return self.results.central("advice", name)

    @cached_property
    def row(self) -> Any:
        return self.table("advice").to_dict("records")[0]

    @cached_property
    def rules(self) -> dict[str, Any]:
        return {row["rule"]: row for row in self.table("rules").to_dict("records")}

    @property
    def dated(self) -> bool:
        return bool(pd.notna(self.row["year"]))

    @property
    def has_draws(self) -> bool:
        return bool(self.table("catch_options").filter(like="p_overfished").notna().any(axis=None))

    @property
    def priced(self) -> bool:
        return "price" in self.row

    def amount(self, value: float, unit: str) -> str:
        return self.results.words.amount(value, unit)

    def rough(self, money: float) -> str:
        """A mean over the futures is good to two digits at most."""
        return self.results.words.amount(money, "{money}", digits=2 if self.has_draws else 3)

    @property
    def headline(self) -> str:
        row, quota = self.row, self.amount(self.row["quota"], "{biomass}")
        if not self.dated:
            return f"Set the first year's quota at {quota}."
        before = f"the {row['year'] - 1} catch"
        if self.interim_years:
            before = f"the catch assumed for {row['year'] - 1}"
        if row["quota"] == 0:
            cut = f", 100% below {before}" if row["change"] == -1 else ""
            return f"Close the fishery in {row['year']}: a quota of {quota}{cut}."
        if math.isnan(change := row["change"]):
            return f"Set the {row['year']} quota at {quota}, after a year with no catch."
        against = f"{abs(change):.0%} {'above' if change > 0 else 'below'}"
        against = f"{number(1 + change, 2)} times" if change >= 2 else against
        against = "the same as" if abs(change) < 0.005 else against
        return f"Set the {row['year']} quota at {quota}, {against} {before}."

    @cached_property
    def interim_years(self) -> int:
        last = self.results.table("history").dropna(subset="catch")["year"].max()
        return int(self.row["year"] - last - 1) if self.dated else 0

    @property
    def why(self) -> str:
        row = self.row
        if row.get("max_change") == 0:
            return "The cap allows no change."
        if row["reason"] == "no_case":
            within = " within the cap" if "max_change" in row else ""
            because = "no safe rule clearly beats the same catch."
            return f"The data can't support a change{within}: {because}"
        kind, _, share = row["rule"].rpartition("_")
        if "approach" not in row["rule"]:
            said = (
                f"The rule is “{rule_name(row['rule']).replace('The', 'the', 1)}”, set anew "
                "each year."
            )
        else:
            target = "its most profitable size" if self.priced else "its MSY level"
            pace = "steadily" if "steady" in kind else "straight"
            spare = f", and holds back {100 - int(share)}% for safety" if share.isdigit() else ""
            said = f"The rule behind it steers the stock {pace} towards {target}{spare}."
            said += " Set it anew each year."
        if "max_change" in row and abs(row["change"]) > row["max_change"] - 1e-9 and row["quota"]:
            said += f" The cap of {percent(row['max_change'])} on the yearly change binds."
        said = f"{said} {_REASONS[row['reason']]}"
        if row["change"] >= 1:
            said += (
                " So large a rise assumes that catches were low for lack of fishing, not of fish. "
                "Check that, or cap the yearly change."
            )
        return said

    @property
    def risk(self) -> str:
        if not self.has_draws:
            return "This fit has no measure of its own doubt, so the advice ignores risk."
        own, base = (self.rules.get(self.row[x]) for x in ("rule", "baseline"))
        risk = self.rules[self.row["rule"]]["p_collapse"]
        said = f"Under this rule a collapse within {YEARS} years is {likelihood(risk)}"
        if base and base is not own:
            other = chance(base["p_collapse"])
            said += ", as it is" if other == chance(risk) else f", against {other}"
            said += " with the same catch every year"
        said += f". The accepted risk is {percent(self.row['max_risk'])}."
        if not self.priced:
            return said
        taken, other = self.row["p_collapse_if_taken"], self.row["baseline_p_collapse_if_taken"]
        said += (
            " That counts on boats tying up when fishing does not pay. If they fish on at a loss, "
            f"a collapse is {likelihood(taken)}"
        )
        beside = base and base is not own
        return f"{said}, against {chance(other)} with the same catch." if beside else f"{said}."

    @property
    def loss(self) -> str:
        """Since that is why a stock which may be healthy gets a deep cut."""
        rent = self.table("catch_options").set_index("option")["rent"]
        if rent["recommended"] < 0:
            return (
                "Taking this whole quota would lose about "
                f"{self.amount(-rent['recommended'], '{money}')}, so the "
                "figures that follow have boats leave some or all of it."
            )
        if not rent["same_catch"] < 0:
            return ""
        lost = self.amount(-rent["same_catch"], "{money}")
        said = f"At this price and cost, taking the same catch again would lose about {lost}."
        # The data's years paid, so the reader would not expect a loss.
        if self.row["cost_share"] < 1:
            said += " The fit expects a lower catch rate than in the years that paid."
        return said

    @property
    def worth(self) -> str:
        row = self.row
        if not self.priced:
            return "No price and cost were given, so this is biological advice, with no earnings."
        if not self.dated or row["rule"] == row["baseline"]:
            value = self.results.words.result(self.rules[row["rule"]], "npv", "{money}")
            return f"In today's money the fishery is then worth {value}."
        ends = interval_ends(row, "gain", digits=2)
        said = (
            "Against keeping the same catch as a quota, the rule "
            f"{'gains' if row['gain'] >= 0 else 'loses'} "
            f"{self.rough(abs(row['gain']))} in today's "
            f"money{f' (95% interval for the gain, {ends})' if ends else ''}."
        )
        if pd.notna(row.get("p_gain")):
            said += f" Where the two differ, a gain is {likelihood(row['p_gain'])}."
        if row["early_cost"] == 0:
            return f"{said} It costs nothing in the first years."
        cost = self.rough(row["early_cost"])
        if pd.isna(row["payback_year"]):
            return f"{said} It gives up as much as {cost}, not repaid within {YEARS} years."
        return f"{said} It first gives up {cost}, and has paid that back by {row['payback_year']}."

    @property
    def state(self) -> str:
        """From the fit's own estimate, so that it agrees with the rest of the report."""
        fit = self.row["fit"]
        rows = self.results.table("estimates")
        rows = rows[(rows["fit"] == fit) & (rows["quantity"] == "stock_over_msy")]
        if rows.empty:
            return "No data say how the stock stands."
        value, lower, upper = rows[["value", "lower", "upper"]].iloc[0]
        history = self.results.table("history")
        year = history[history["fit"] == fit].dropna(subset="stock")["year"].max()
        said = (
            f"In {year} the stock was about {number(value, 2)} times the size that gives the "
            "largest lasting catch (the MSY stock)."
        )
        if not math.isnan(lower):
            said += f" It could be anywhere from {number(lower, 2)} to {number(upper, 2)} times."
        verdicts = self.results.table("agreement").query("quantity == 'stock_over_msy'")["verdict"]
        if (verdicts == "disagree").any():
            said += " The methods tried disagree on whether it is overfished, that is, below 1."
        elif lower < 1 < upper:
            said += " So the data can't settle whether it is overfished, that is, below 1."
        return said

    @property
    def uncertainty(self) -> str:
        if not self.results.has("advice_uncertainty"):
            return ""
        names = {"quota": "the best catch", "rent": "what this quota earns"}
        return sources_of_uncertainty(self.table("advice_uncertainty"), names)

    @property
    def information(self) -> str:
        if not self.has_draws or not self.row["best_information"]:
            return ""
        what = _INFORMATION[self.row["best_information"]]
        if self.uncertainty:
            return f"Of the stock, what would most narrow this advice is {what}."
        share = percent(self.row["doubt_explained"], 1)
        return f"What would most narrow this advice is {what}. That is {share} of the uncertainty."
