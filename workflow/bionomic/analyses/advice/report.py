"""The advice as the report gives it: the brief's findings in full, and how they were reached."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from bionomic.analyses.advice import decision, glances
from bionomic.analyses.advice.advised import Advised, rule_name
from bionomic.analyses.advice.findings import findings
from bionomic.analyses.advice.loop import YEARS
from bionomic.analyses.advice.manager import INDEX_SD
from bionomic.analyses.advice.option_table import option_table
from bionomic.analyses.advice.rules import PROCEDURE
from bionomic.analyses.reporting import keys_to_list
from bionomic.display.blocks import Highlight, Section, listing
from bionomic.display.language import ENGLISH
from bionomic.display.results import Results
from bionomic.display.wording import compact
from bionomic.money.report import on_elasticity, sources_of_uncertainty
from bionomic.tables.wording import chance, number, percent, quoted

_RULES = ("rule", "first_catch", "npv", "p_collapse", "mean_catch", "catch_variation")
_LIMITS = {
    "risk": "A limit for the risk",
    "low_stock": "A limit for a stock that may be low",
    "low_index": "A limit for a low index",
    "falling_index": "A limit for a falling index",
    "old_index": "A limit for an old index",
    "no_index": "A limit for having no index",
    "reopening": "The limit on reopening",
    "floor": "A floor under the quota",
}
_AHEAD = (3, 10)  # years
_BEST_INFORMATION = {
    "stock_size": "an estimate of the stock's absolute size, from a survey or tagging",
    "growth_rate": "knowing how fast the stock grows, from its ages and sizes",
    "depletion": "knowing how depleted the stock is, from older records or age data",
}
say, sentences = ENGLISH.words, ENGLISH.sentences


def section(results: Results) -> Section:
    advised = Advised(results)
    row, found = advised.row, findings(advised)
    made = Section(found.in_full(found.request), list(_warnings(advised)))
    made.highlights.append(_highlight(advised))
    paragraphs = (
        " ".join(_steps(advised)),
        " ".join(_outlook(advised)),
        " ".join(_money(advised)),
        f"The advice is from fit {quoted(row['fit'])}. {sentences(*found.basis)}",
        on_elasticity(results, "advice") if advised.priced else "",
        " ".join(_uncertainty(advised)),
        _method(advised),
    )
    made.paragraphs += filter(None, paragraphs)
    _add_tables(advised, made)
    return made


def _highlight(advised: Advised) -> Highlight:
    name, column, unit = "Quota", "rounded_quota", "{biomass}"
    if advised.by_effort:
        name, column, unit = "Effort", "rounded_effort", "{effort}"
    label = f"{name} for {advised.year}" if advised.dated else f"First year's {name.lower()}"
    figure = compact(number(advised.row[column], 3))
    return Highlight(label, figure, advised.results.words.unit(unit), "")


def _warnings(advised: Advised) -> Iterator[str]:
    """The other sections list those on the data and on the lead fit."""
    row, risk = advised.row, glances.risk(advised)
    if row["warning"]:
        yield row["warning"]
    if risk.tone == "bad":
        yield sentences(risk.detail, *risk.more[:1])
    if row["fit"] != advised.results.lead("parameters"):
        warned = (x["message"] for x in advised.checks.values() if x["status"] == "warn")
        yield from (f"Fit {quoted(row['fit'])}: {said}" for said in warned)


def _steps(advised: Advised) -> Iterator[str]:
    row = advised.row
    if row["rule"] != PROCEDURE or not advised.dated or row["quota"] == 0:
        return
    model, trend = (say(advised.catch(row[x])) for x in ("model_quota", "trend_quota"))
    yield f"Moving the stock towards {say(decision.aim(advised))} would mean a catch of {model}."
    if row["changed_from"] > 0 and advised.has_index:
        yield f"Following the index's trend would mean {trend}. The advice blends the two."
    elif row["changed_from"] > 0:
        yield "The advice blends that with the last catch."
    if round(row["caution"], 2) < 1:
        yield f"It takes off {percent(round(1 - row['caution'], 2))} for the risk."
    if row["limit"]:
        yearly = f"The limit on the yearly {row['limit']}"
        yield f"{_LIMITS.get(row['held_by'], yearly)} then decides."
    own, biological = (say(advised.catch(row[x])) for x in ("quota", "biological_quota"))
    if advised.priced and biological != own:
        yield f"With the MSY size as its target, the catch would be {biological}."


def _outlook(advised: Advised) -> Iterator[str]:
    row = advised.row
    soon, late = (say(advised.catch(advised.path["catch"].iloc[at])) for at in _AHEAD)
    soon_year, late_year = (say(advised.when(advised.year + at)) for at in _AHEAD)
    kept = "that effort is held" if advised.by_effort else "the advice is followed each year"
    course = f"{soon} in {soon_year} and {late} in {late_year}"
    if soon == late:
        course = f"{soon} in both {soon_year} and {late_year}"
    yield f"If {kept}, the middle outcome is a catch of about {course}."
    if advised.status >= 1:
        return
    if pd.isna(row["recovery_year"]):
        yield f"The stock is not expected to recover to its MSY size within {YEARS} years."
    else:
        year = say(advised.when(row["recovery_year"]))
        yield f"The stock is expected to recover to its MSY size by {year}."
    if advised.has_draws:
        yield f"The chance that it is at that size in {YEARS} years is {chance(row['p_recovery'])}."


def _money(advised: Advised) -> Iterator[str]:
    row = advised.row
    if not advised.can_tell_earnings:
        return
    if row["lease_price"] > 0 and not advised.by_effort:
        lease = say(advised.amount(row["lease_price"], "{money}/{biomass}"))
        yield f"A year's lease of this quota would fetch about {lease}."
    if not advised.dated or row["rule"] == row["baseline"]:
        worth = say(advised.money(advised.rules[row["rule"]]["npv"]))
        yield f"In today's money the fishery is then worth {worth}."
        return
    if pd.notna(row.get("p_gain")):
        lower, upper = (say(advised.money(row[x])) for x in ("gain_lower", "gain_upper"))
        mean = say(advised.money(row["gain"]))
        yield f"Over all years the gain averages {mean}, and could be from {lower} to {upper}."
        yield f"The chance that there is a gain is {chance(row['p_gain'])}."
    if row["gain"] > 0 and row["early_cost"] > 0:
        year = row["payback_year"]
        repaid = f"not made up within {YEARS} years" if pd.isna(year) else f"made up by {year}"
        total = say(advised.money(row["early_cost"]))
        yield f"The earnings that are given up in all the early years come to {total}, {repaid}."


def _uncertainty(advised: Advised) -> Iterator[str]:
    if advised.has_draws and (best := advised.row["best_information"]):
        yield f"Of new studies, {_BEST_INFORMATION[best]} would most narrow the advice."
    if advised.results.has("advice_uncertainty"):
        names = {"quota": "the best catch", "rent": "what this quota earns"}
        yield sources_of_uncertainty(advised.table("advice_uncertainty"), names)


def _method(advised: Advised) -> str:
    if not advised.has_draws:
        return ""
    return (
        f"Each rule was simulated for {YEARS} years, in many futures drawn from the fit. The "
        "simulated manager sees only the catches and any index, which has an error of "
        f"{percent(INDEX_SD)}. A collapse is a stock below a tenth of its unfished size, or too "
        "small for the catch. Risks assume that every quota is taken in full. Present values and "
        "mean catches assume that boats stop when fishing does not pay. MSY is maximum sustainable "
        "yield. The tables of rules and of fits give the quota before it is rounded."
    )


def _add_tables(advised: Advised, made: Section) -> None:
    results = advised.results
    made.listings.append(option_table(advised, ENGLISH, every_option=True))
    if len(others := advised.of_fit("assumptions").dropna(axis=1, how="all")):
        caption = "The advice under other assumptions"
        made.listings.append(listing(results, "assumptions", others.drop(columns="fit"), caption))
    withheld = [] if advised.can_tell_earnings else ["npv", "gain"]
    rules = advised.table("rules").drop(columns=withheld, errors="ignore")
    rules = rules.dropna(axis=1, how="all").round({"p_collapse": 2})
    rules = rules.assign(rule=[say(rule_name(name)) for name in rules["rule"]])
    caption = "The rules, followed year after year"
    compared = listing(results, "rules", rules, caption, (*_RULES, "recommended"))
    made.listings.append(replace(compared, folded=True))
    varied = keys_to_list(results, "advice")
    if len(every := results.central("advice", "advice", free=("fit", *varied))) > 1:
        shown = ("fit", *varied, "quota", "change", "p_overfished", "p_collapse_if_taken", "gain")
        every = every.drop(columns=withheld, errors="ignore").dropna(axis=1, how="all")
        made.listings.append(listing(results, "advice", every, "Every fit's advice", shown))
