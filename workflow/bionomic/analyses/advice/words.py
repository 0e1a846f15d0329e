"""The advice in a manager's words. The report and the brief both say these."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from bionomic.analyses.advice.loop import YEARS
from bionomic.analyses.advice.procedure import MAX_CUT, MAX_RISE
from bionomic.analyses.advice.rules import PROCEDURE
from bionomic.analyses.reporting import rows_by
from bionomic.display.results import Results
from bionomic.tables.wording import chance, listed, number, percent

_NAMES = {
    "no_fishing": "No fishing",
    "same_catch": "The same catch",
    "same_rate": "The same share of the stock",
    "msy_rate": "The MSY rate",
    "hockey_stick": "The MSY rate, cautiously",
    "optimal_rate": "The most profitable rate",
    "direct_approach": "Straight to the target stock",
    "steady_approach": "Steadily to the target stock",
    "guarded_trend": "The index's trend",
    "procedure": "The management procedure",
    "recommended": "Recommended",
}
_AHEAD = (3, 10)  # years
_MUCH_THE_SAME = 0.9
_VERY_DIFFERENT = 1.3  # another fit's quota over this one's, or this one's over it


def rule_name(rule: str) -> str:
    kind, _, share = rule.rpartition("_")
    if kind == "proposed":
        return "Proposed"
    return f"{_NAMES[kind]}, less {100 - int(share)}%" if share.isdigit() else _NAMES[rule]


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

    @property
    def dated(self) -> bool:
        return bool(pd.notna(self.row["year"]))

    @property
    def has_draws(self) -> bool:
        return bool(pd.notna(self.row.get("p_collapse_if_taken")))

    @property
    def has_index(self) -> bool:
        return "no_index" not in set(self.of_fit("diagnostics")["check"])

    @property
    def priced(self) -> bool:
        return "price" in self.row

    @property
    def change(self) -> float:
        """That of the rounded quota."""
        before = self.row["changed_from"]
        return self.row["rounded_quota"] / before - 1 if before > 0 else math.nan

    @property
    def path(self) -> pd.DataFrame:
        rows = self.table("advice_outlook")
        return rows[rows["rule"] == self.row["rule"]]

    @property
    def status(self) -> float:
        """The median stock over the MSY stock, as the advice year opens."""
        return float(self.path["stock_over_msy"].iloc[0])

    @cached_property
    def last_catch_year(self) -> int:
        return int(self.of_fit("history").dropna(subset="catch")["year"].max())

    @property
    def interim_years(self) -> int:
        return int(self.row["year"] - self.last_catch_year - 1) if self.dated else 0

    def catch(self, value: float) -> str:
        return self.results.words.amount(value, "{biomass}", digits=2)

    def money(self, value: float) -> str:
        return self.results.words.amount(value, "{money}", digits=2)


def headline(advised: Advised) -> str:
    row, change = advised.row, advised.change
    quota = advised.catch(row["rounded_quota"])
    if row["quota"] == 0:
        return f"Close the fishery in {row['year'] if advised.dated else 'the first year'}."
    said = f"Set the {row['year'] if advised.dated else 'first year’s'} quota at {quota}"
    if math.isnan(row["changed_from"]):
        return f"{said}."
    if "last_quota" in row:
        before = f"the last quota of {advised.results.words.amount(row['last_quota'], '{biomass}')}"
    elif advised.interim_years:
        before = f"the catch assumed for {row['year'] - 1}"
    else:
        before = f"the {row['year'] - 1} catch"
    if math.isnan(change):
        return f"{said}, after a year with no fishing."
    if change >= 1:
        return f"{said}, {number(1 + change, 2)} times {before}."
    if abs(change) < 0.025:
        return f"{said}, about the same as {before}."
    return f"{said}, {min(abs(change), 0.99):.0%} {'above' if change > 0 else 'below'} {before}."


def why(advised: Advised) -> str:
    row = advised.row
    if row["rule"] != PROCEDURE:
        name = rule_name(row["rule"])
        said = [f"This follows the rule that was asked for: {name[0].lower()}{name[1:]}."]
    elif row["quota"] == 0:
        said = ["The stock is too low to fish." if advised.has_index else _NO_RISE]
    else:
        said = [_parts(advised)]
    said.append(_limit(advised))
    if row["limit"] and abs(row["rounded_quota"] - row["quota"]) > 0.03 * row["quota"]:
        said.append(f"It is rounded {'up' if row['rounded_quota'] > row['quota'] else 'down'}.")
    if "last_quota" in row and advised.dated:
        catch = advised.of_fit("history")["catch"].dropna().iloc[-1]
        said.append(
            f"The {advised.last_catch_year} catch was "
            f"{advised.results.words.amount(catch, '{biomass}')}."
        )
    return " ".join(filter(None, [*said, _for_profit(advised), _heading(advised)]))


_NO_RISE = "With no index of abundance, the quota never rises above the recent catch."


def _parts(advised: Advised) -> str:
    row = advised.row
    aim = (
        "its most profitable size"
        if advised.priced and row["target_over_msy"] > 1.05
        else "its MSY size"
    )
    model = advised.catch(row["model_quota"])
    if not advised.dated:
        return f"This steers the stock towards {aim}."
    said = f"Steering the stock towards {aim} would mean a quota of {model}"
    if row["changed_from"] == 0:
        return f"{said}."
    if advised.has_index:
        said += f", and following the index’s trend {advised.catch(row['trend_quota'])}"
    if row["limit"]:
        return f"{said}."
    other = "the two" if advised.has_index else "that with the last catch"
    margin = "" if row["reason"] == "standard" else ", less a margin for the risk"
    return f"{said}. The advice blends {other}{margin}."


def _for_profit(advised: Advised) -> str:
    row = advised.row
    unpriced = row.get("biological_quota", math.nan)
    if not row["quota"] < _MUCH_THE_SAME * unpriced:
        falls = advised.path["catch"].iloc[_AHEAD[0]] < _MUCH_THE_SAME * row["quota"]
        is_for_profit = falls and advised.status >= 1 and row["target_over_msy"] > 1.05
        return "Later cuts are for profit, and rest on the cost." if is_for_profit else ""
    why = "A larger stock is cheaper to fish"
    if advised.change < 0 and unpriced >= row["changed_from"]:
        why = "The cut is for profit, since a larger stock is cheaper to fish"
    return f"{why}: on biology alone the quota would be about {advised.catch(unpriced)}."


def _limit(advised: Advised) -> str:
    row, change = advised.row, advised.row["change"]
    typed = row.get(f"max_{row['limit']}", row.get("max_change"))
    is_default = row["rule"] == PROCEDURE and row["quota"] > 0
    if row["limit"] == "rise" and is_default and not advised.has_index:
        return _NO_RISE
    if is_default and (
        row["changed_from"] == 0 or (typed is None and change > MAX_RISE + 1e-9 and row["limit"])
    ):
        return "A fishery that was closed or barely fished reopens by small steps."
    if row["limit"] and typed is not None:
        return f"The yearly {row['limit']} is held to the {percent(typed)} that was set."
    if not is_default:
        return ""
    if change < -MAX_CUT - 1e-9 and "max_cut" not in row and "max_change" not in row:
        return (
            f"The stock is low, so the usual limit of {percent(MAX_CUT)} on a yearly cut gives way."
        )
    usual = {"cut": -MAX_CUT, "rise": MAX_RISE}.get(row["limit"])
    if usual is None:
        return ""
    if abs(change - usual) < 1e-9:
        return f"A yearly {row['limit']} is limited to {percent(abs(usual))}."
    if row["limit"] == "cut":
        return "One year’s low catch is not allowed to pull the quota further down."
    if advised.status < 1:
        return (
            "The stock is low, so the quota may "
            f"{'rise only a little' if change > 0.025 else 'not rise'} until it recovers."
        )
    return "The index is too old to justify more."


def _heading(advised: Advised) -> str:
    path = advised.path.iloc[list(_AHEAD)]
    when = "{}" if advised.dated else "year {}"
    steps = (
        f"{advised.catch(x)} in {when.format(year)}"
        for year, x in zip(path["year"], path["catch"], strict=True)
    )
    return f"Set anew each year, it is expected to be about {listed(steps)}."


def other_fits(advised: Advised) -> str:
    """Those that passed their checks, and would advise very differently or see another stock."""
    own, rows = advised.row, advised.results.central("advice", "advice", free=("fit",))
    quotas, said = rows["quota"], []
    apart = rows[
        (quotas > _VERY_DIFFERENT * own["quota"]) | (quotas * _VERY_DIFFERENT < own["quota"])
    ]
    if len(apart):
        advice = listed(dict.fromkeys(map(advised.catch, sorted(apart["rounded_quota"])[:3])))
        said.append(f"{_methods(len(apart))} would advise very differently: {advice}.")
    if advised.has_draws and "p_overfished" in own:
        chances = rows["p_overfished"][(rows["p_overfished"] - own["p_overfished"]).abs() > 0.4]
        if len(chances):
            said.append(
                f"By {_methods(len(chances)).lower()}, the chance that the stock is overfished is "
                f"{listed(dict.fromkeys(map(chance, sorted(chances)[:3])))}."
            )
    return " ".join(said)


def _methods(count: int) -> str:
    return f"{'Another method' if count == 1 else 'Other methods'} of assessment"


def risk(advised: Advised) -> str:
    row, rules = advised.row, advised.rules
    meaning = (
        "Collapse means a stock below a tenth of its unfished size, or too small for the catch."
    )
    if not advised.has_draws:
        said = "This assessment has no measure of its own uncertainty, so the advice ignores risk."
        if rules[row["rule"]]["p_collapse"]:
            said += f" Even so, the stock collapses within {YEARS} years, or has already. {meaning}"
        return said
    said = (
        f"If every quota is taken in full, the chance of a collapse within {YEARS} years is "
        f"{chance(row['p_collapse_if_taken'])}"
    )
    if row["rule"] != row["baseline"] and rules.get(row["baseline"], {}).get("first_catch"):
        said += (
            f", against {chance(row['baseline_p_collapse_if_taken'])} with the same catch every "
            "year"
        )
    said += f". {meaning}"
    if row["reason"] == "safer":
        which = "Later" if row["limit"] else "This and later"
        return (
            f"{said} {which} quotas are held back to keep within the accepted "
            f"{percent(row['max_risk'])}."
        )
    return (
        said if too_risky(advised) else f"{said} The accepted risk is {percent(row['max_risk'])}."
    )


def too_risky(advised: Advised) -> str:
    """Where the risk is above the accepted one, or the stock has already collapsed."""
    said = " ".join(filter(None, [_collapsed(advised), _excess(advised)]))
    return said and f"{said} {_recovery(advised)}".strip()


def _collapsed(advised: Advised) -> str:
    share = advised.row["p_collapsed"]
    if not advised.has_draws:
        return "The stock has already collapsed." if share else ""
    if share <= advised.row["max_risk"]:
        return ""
    has = "has probably" if share > 2 / 3 else "may have"
    return f"The stock {has} collapsed already (a chance of {chance(share)})."


def _excess(advised: Advised) -> str:
    row, accepted = advised.row, percent(advised.row["max_risk"])
    if not advised.has_draws or row["p_collapse_if_taken"] <= row["max_risk"]:
        return ""
    if (unfished := advised.rules["no_fishing"]["p_collapse"]) > row["max_risk"]:
        return (
            f"No quota keeps the risk within the accepted {accepted}: it is {chance(unfished)} "
            f"with no fishing, and {chance(row['p_collapse_if_taken'])} with this advice."
        )
    if row["rule"] == PROCEDURE:
        return f"The risk is above the accepted {accepted}, and the limit on cuts keeps it there."
    return f"The risk of this rule is above the accepted {accepted}."


def _recovery(advised: Advised) -> str:
    if advised.status >= 1:
        return ""
    year = advised.row["recovery_year"]
    when = f"by {year}" if advised.dated else f"by year {year}"
    if not advised.has_draws:
        if pd.notna(year):
            return f"It recovers to its MSY size {when}."
        return f"It does not recover to its MSY size within {YEARS} years."
    share = chance(advised.row["p_recovery"])
    if pd.notna(year):
        return (
            f"Recovery to the MSY size is expected {when}; the chance of being there in {YEARS} "
            f"years is {share}."
        )
    return (
        f"Recovery to the MSY size is expected to take over {YEARS} years; the chance of it by "
        f"then is {share}."
    )
