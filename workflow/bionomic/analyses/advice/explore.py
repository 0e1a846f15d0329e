"""What explore.html holds. Its script only looks figures up, or draws a line between two."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from bionomic.analyses.advice.advised import Advised, rule_name
from bionomic.analyses.advice.explore_money import money_section
from bionomic.analyses.advice.findings import findings
from bionomic.analyses.advice.loop import YEARS
from bionomic.analyses.advice.options import HELD_YEARS
from bionomic.analyses.advice.rules import BASELINE, PROCEDURE, SAME_EFFORT
from bionomic.analyses.advice.target import MODERATE
from bionomic.display.language import ENGLISH, Language, message
from bionomic.display.quantities import Chance, Change, Multiple
from bionomic.display.results import Results
from bionomic.display.wording import with_unit

Tables = Mapping[str, pd.DataFrame]
_PATH = ["stock_over_msy", "stock_over_msy_lower", "stock_over_msy_upper"]
# Messages whose blanks the script fills in.
_SCRIPTED = {
    "separators": (),
    "percent": ("value",),
    "rare": (),
    "near_certain": (),
    "figure_status": (),
    "figure_advice": (),
    "explore_not_a_number": ("example",),
    "explore_negative": (),
    "explore_beyond": ("most",),
    "explore_between": (),
    "explore_unrounded": ("amount",),
}


def explore(results: Results, tables: Tables, language: Language = ENGLISH) -> dict[str, Any]:
    page = {"language": language.code, "say": language.say, "title": results.title, "data": None}
    if not tables:
        return page
    found = findings(advised := Advised(results.without_stand_ins()))
    words = {
        name: language.say(name, **{blank: f"{{{blank}}}" for blank in blanks})
        for name, blanks in _SCRIPTED.items()
    }
    data = {
        "words": words,
        "years": list(range(advised.year, advised.year + YEARS)),
        "quotas": _quotas(advised, tables, language),
        "targets": _targets(advised, tables, language),
        "money": money_section(advised, tables, language) if advised.priced else None,
    }
    control = "effort" if advised.by_effort else "quota"
    return page | {
        "data": data,
        "headline": language.words(found.headline),
        "cautions": language.sentences(*found.warnings),
        "control": control,
        "unit": language.unit(_labels(advised, "{effort}" if advised.by_effort else "{biomass}")),
        "has_draws": advised.has_draws,
    }


def _labels(advised: Advised, unit: str) -> tuple[str, ...]:
    return advised.results.words.labels(unit)


def _paths(outlook: pd.DataFrame) -> list[Any]:
    """For each row of the table that it is the outlook of: the middle, lower and upper lines."""
    return list(outlook[_PATH].to_numpy(float).round(3).reshape(-1, YEARS, 3).transpose(0, 2, 1))


def _quotas(advised: Advised, tables: Tables, language: Language) -> dict[str, Any]:
    rows = tables["what_if_quotas"].assign(path=_paths(tables["what_if_outlook"]))
    rows["amount"] = rows["effort" if advised.by_effort else "quota"]
    fixed = rows[rows["later"] == "fixed"]
    figures = _figures(advised, fixed, language)
    columns = ["amount", *(figure["column"] for figure in figures)]
    levels = {
        later: [
            {x: row[x] for x in columns if pd.notna(row[x])} | {"path": row["path"].tolist()}
            for row in own.to_dict("records")
        ]
        for later, own in rows.groupby("later", observed=True)
    }
    before = advised.row["effort_changed_from" if advised.by_effort else "changed_from"]
    return {
        "levels": levels,
        "stops": list(fixed[fixed["on_slider"]]["amount"]),
        "picks": _picks(advised, language),
        "before": before if before > 0 else None,
        "change": language.say("column_change"),
        "figures": figures,
        "unit": _around(advised, "{effort}" if advised.by_effort else "{biomass}", language),
    }


def _around(advised: Advised, unit: str, language: Language) -> list[str]:
    """What stands before a number of that unit, and after it."""
    return with_unit("#", _labels(advised, unit), language.unit).split("#", 1)


def _figures(advised: Advised, rows: pd.DataFrame, language: Language) -> list[dict[str, Any]]:
    """Each one's column, name, kind and unit."""
    say, year = language.say, advised.when(advised.year)
    after, later = (advised.when(advised.year + x) for x in (1, HELD_YEARS))
    figures = []
    if advised.by_effort:
        figures.append(("quota", say("explore_catch", year=year), "amount", "{biomass}"))
    if advised.can_tell_earnings:
        paid = ("wages", "profit") if rows["wages"].any() else ("profit",)
        figures += [(x, say(f"column_{x}", year=year), "amount", "{money}") for x in paid]
    figures += [
        ("stock_over_msy", say("explore_stock", year=after), "multiple", ""),
        ("p_overfished", say("explore_overfished", year=after), "chance", ""),
        ("p_collapse", say("explore_collapse", years=YEARS), "chance", ""),
        ("stock_over_msy_if_held", say("explore_stock_if_held", year=later), "multiple", ""),
        ("p_overfished_if_held", say("explore_overfished_if_held", year=later), "chance", ""),
    ]
    return [
        {"column": column, "name": name, "kind": kind, "unit": _around(advised, unit, language)}
        for column, name, kind, unit in figures
        if rows[column].notna().all()
    ]


def _picks(advised: Advised, language: Language) -> list[dict[str, Any]]:
    """Rows of the brief's table, the advice first. `stated` is the amount as the brief has it."""
    column, same = ("effort", SAME_EFFORT) if advised.by_effort else ("catch", BASELINE)
    names = ["recommended", same, *(x for x in advised.options if x.startswith("proposed"))]
    amounts = {name: advised.options[name][column] for name in names}
    stated = amounts | {"recommended": _stated(advised, advised.row)}
    return [
        {"name": language.words(rule_name(name)), "amount": amount, "stated": stated[name]}
        for name, amount in amounts.items()
        if pd.notna(amount)
    ]


def _stated(advised: Advised, row: Mapping[Any, Any]) -> float:
    return float(row["rounded_effort" if advised.by_effort else "rounded_quota"])


def _targets(advised: Advised, tables: Tables, language: Language) -> list[dict[str, Any]]:
    rows = tables["what_if_targets"].assign(path=_paths(tables["what_if_target_outlook"]))
    found = []
    for row in rows.to_dict("records"):
        is_advised = bool(row["recommended"])
        if row["target"] == "optimal" and not (is_advised or advised.can_tell_earnings):
            continue
        name = message(f"explore_target_{row['target']}", times=Multiple(MODERATE))
        if is_advised and row["target"] != "own":
            name = message("explore_as_advised", target=name)
        figures = [list(map(language.words, x)) for x in _of_target(advised, row)]
        shown = {"name": language.words(name), "advised": is_advised, "figures": figures}
        found.append(shown | {"path": row["path"].tolist()})
    return found


def _of_target(advised: Advised, row: Mapping[Any, Any]) -> list[tuple[object, object]]:
    year, stated = advised.when(advised.year), _stated(advised, row)
    catch, before = advised.catch(row["rounded_quota"], 3), advised.row["changed_from"]
    figures: list[tuple[object, object]] = [(message("explore_quota_in", year=year), catch)]
    if advised.by_effort:
        before = advised.row["effort_changed_from"]
        figures = [
            (message("explore_effort_in", year=year), advised.effort(stated)),
            (message("explore_catch", year=year), catch),
        ]
    if before > 0:
        figures.insert(1, (message("column_change"), Change(stated / before - 1)))
    if advised.can_tell_earnings:
        figures.append((message("column_profit", year=year), advised.money(row["profit"])))
    if not row["recommended"] or advised.row["rule"] == PROCEDURE:  # other rules ignore it
        figures.append((message("explore_aim"), Multiple(row["target_over_msy"])))
    if advised.has_draws:
        figures.append((message("explore_collapse", years=YEARS), Chance(row["p_collapse"])))
    return figures
