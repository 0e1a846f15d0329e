"""The table of options, for the brief and the report. Every row is held for the same five years."""

import math
from collections.abc import Callable
from typing import Any

import pandas as pd

from bionomic.analyses.advice.advised import Advised, rule_name
from bionomic.analyses.advice.options import HELD_YEARS
from bionomic.analyses.advice.rounding import rounded
from bionomic.analyses.advice.rules import BASELINE, MOST_PROFITABLE, WITHIN_RISK
from bionomic.display.blocks import Entry, Listing
from bionomic.display.language import Language
from bionomic.display.quantities import Amount, Chance, Change, Multiple

_LEFT_TO_THE_REPORT = ("same_rate", "hockey_stick", "optimal_rate")


def _rough(value: float) -> Amount:
    return Amount(value, compact=True)


# Each column's unit, and its kind of figure.
_COLUMNS: dict[str, tuple[str, Callable[[float], object]]] = {
    "catch": ("{biomass}", lambda x: Amount(x, digits=3, compact=True)),
    "effort": ("{effort}", lambda x: Amount(x, digits=3, compact=True)),
    "change": ("", Change),
    "jobs": ("", _rough),
    "wages": ("{money}", _rough),
    "profit": ("{money}", _rough),
    "stock_over_msy_if_held": ("", lambda x: Multiple(round(x, 2))),
    "p_overfished_if_held": ("", Chance),
}


def option_table(advised: Advised, language: Language, every_option: bool = False) -> Listing:
    say, rows = language.say, _rows(advised, every_option)
    columns = [name for name in _COLUMNS if _is_shown(advised, name, rows)]
    if advised.by_effort:
        columns.sort(key=lambda name: name not in ("effort", "change"))
    years = {"year": advised.when(advised.year), "later": advised.when(advised.year + HELD_YEARS)}
    headings = [Entry("")]
    for name in columns:
        unit = advised.results.words.labels(_COLUMNS[name][0])
        aside = language.unit(unit) if "_if_held" not in name else say(f"unit_{name}")
        headings.append(Entry(say(f"column_{name}", **years), aside, "number"))
    body = []
    for row in rows:
        mark = "advised" if row["option"] == "recommended" else ""
        figures = (language.words(_COLUMNS[x][1](row[x])) for x in columns)
        cells = (Entry(figure, style=f"number {mark}".strip()) for figure in figures)
        body.append([Entry(language.words(rule_name(row["option"])), style=mark), *cells])
    caption = say("efforts_held" if advised.by_effort else "catches_held")
    return Listing(caption, headings, body, "catch_options")


def _rows(advised: Advised, every_option: bool) -> list[dict[str, Any]]:
    left_out = [] if every_option else list(_LEFT_TO_THE_REPORT)
    if advised.by_effort:
        left_out.append(BASELINE)
    if not every_option and not _is_msy_rate_credible(advised):
        left_out.append("msy_rate")
    if not advised.can_tell_earnings or advised.options[MOST_PROFITABLE]["rent"] < 0:
        left_out.append(MOST_PROFITABLE)
    rows = [x for name, x in advised.options.items() if name not in left_out and x["catch"] >= 0]
    return sorted((_as_stated(advised, row) for row in rows), key=lambda row: row["catch"])


def _is_msy_rate_credible(advised: Advised) -> bool:
    """Its catch rests on the fit alone, so not for a stock that may be low, nor if untried."""
    may_be_low = advised.index_fall is not None or advised.row.get("p_overfished", 0) > 0.5
    return not (may_be_low or advised.is_beyond_experience(advised.options["msy_rate"]["catch"]))


def _as_stated(advised: Advised, row: dict[str, Any]) -> dict[str, Any]:
    """Rounded where it is an estimate, and no amount on record."""
    own, option = advised.row, row["option"]
    limited = "effort" if advised.by_effort else "catch"
    stated = {x: float(f"{row[x]:.2g}") for x in ("catch", "effort")}
    if option != WITHIN_RISK:  # which is as the risk's sentence has it
        stated[limited] = rounded(row[limited], 0, math.inf)
    before = own["effort_changed_from" if advised.by_effort else "changed_from"]
    if option == "same_effort":
        stated["effort"] = row["effort"]
    elif option == BASELINE or option.startswith("proposed"):
        stated["catch"] = row["catch"]
    elif math.isclose(row["catch"], own["quota"]):  # as the headline has it
        stated["catch"] = own["rounded_quota"]
        stated["effort"] = own["rounded_effort"] if advised.by_effort else stated["effort"]
    return row | stated | {"change": stated[limited] / before - 1 if before > 0 else math.nan}


def _is_shown(advised: Advised, column: str, rows: list[dict[str, Any]]) -> bool:
    if column in ("wages", "profit") and not advised.can_tell_earnings:
        return False
    values = [row[column] for row in rows if pd.notna(row.get(column))]
    return any(values) if column == "wages" else bool(values)
