"""How the stock stands, what the advice earns and what it rests on, in a manager's words."""

import math

import numpy as np
import pandas as pd

from bionomic.analyses.advice.loop import YEARS
from bionomic.analyses.advice.words import Advised
from bionomic.analyses.reporting import ECONOMICS, rows_by
from bionomic.display.wording import compact
from bionomic.money.report import sources_of_uncertainty, verdict_on
from bionomic.tables.wording import chance, counted, number, percent

_FLATTER, _MOVING = 2.5, 0.3  # of the standard deviations of their logarithms
_INFORMATION = {
    "stock_size": "an estimate of the stock's absolute size, from a survey or from tagging",
    "growth_rate": "knowing how fast the stock grows, from a study of its ages and sizes",
    "depletion": "knowing how far the stock has been fished down, from older records or its ages",
}


def standing(advised: Advised) -> str:
    """From the fit's own estimates, so that it agrees with the rest of the report."""
    estimates, row = rows_by(advised.of_fit("estimates"), "quantity"), advised.row
    msy = estimates["msy"]
    said = (
        f"The largest lasting catch (MSY) is about {advised.catch(msy['value'])} a "
        f"year{_range(msy)}."
    )
    if not (status := estimates.get("stock_over_msy")):
        return f"{said} No data say how the stock stands."
    year = advised.of_fit("history").dropna(subset="stock")["year"].max()
    said += (
        f" In {year} the stock was {number(status['value'], 2)} times the size that gives "
        f"it{_range(status)}."
    )
    if advised.has_draws:
        said += (
            " The chance that it was overfished, that is, below that size, is "
            f"{chance(row['p_overfished'])}."
        )
    pressures = advised.of_fit("stock").dropna(subset="harvest_rate_over_msy")
    if len(pressures) and math.isfinite(pressure := pressures["harvest_rate_over_msy"].iloc[-1]):
        said += f" Fishing pressure was {number(pressure, 2)} times the MSY rate"
        said += (
            f", with a chance of {chance(row['p_overfishing'])} that it was above it."
            if advised.has_draws
            else "."
        )
    return said


def _range(estimate: dict[str, float]) -> str:
    lower, upper = estimate["lower"], estimate["upper"]
    return "" if math.isnan(lower) else f" (95% range {number(lower, 2)} to {number(upper, 2)})"


def earnings(advised: Advised) -> str:
    row = advised.row
    if not advised.priced:
        return "No price and cost were given, so this is biological advice, with no earnings."
    if not advised.dated or row["rule"] == row["baseline"]:
        return (
            "In today's money the fishery is then worth "
            f"{advised.money(advised.rules[row['rule']]['npv'])}."
        )
    if cause := _why_no_gain(advised):
        return f"{cause}, so these data can’t tell what a change would gain."
    said = (
        f"Against keeping the same catch, it {'gains' if row['gain'] >= 0 else 'loses'} about "
        f"{advised.money(abs(row['gain']))} on average, in today's money, if boats stop whenever "
        "fishing does "
        "not pay"
    )
    if pd.notna(row.get("p_gain")):
        ends = (compact(number(row[x], 2)) for x in ("gain_lower", "gain_upper"))
        return (
            f"{said}. The gain could be {' to '.join(ends)}, and the chance of any is "
            f"{chance(row['p_gain'])}."
        )
    return f"{said}."


def _why_no_gain(advised: Advised) -> str:
    if not advised.has_index:
        return "There is no index"
    return "The cost is in doubt" if verdict_on(advised.results, "advice").warning else ""


def payback(advised: Advised) -> str:
    row = advised.row
    if not (row.get("gain", 0) > 0 and row["early_cost"] > 0) or _why_no_gain(advised):
        return ""
    repaid = (
        f"not repaid within {YEARS} years"
        if pd.isna(row["payback_year"])
        else f"repaid by {row['payback_year']}"
    )
    return f"It first gives up {advised.money(row['early_cost'])}, {repaid}."


def going_faster(advised: Advised) -> str:
    row = advised.row
    if not advised.priced or row["faster_rule"] == row["rule"] or _why_no_gain(advised):
        return ""
    if row["faster_gain"] <= 0.005 * abs(advised.rules[row["rule"]]["npv"]):
        return "Going faster to the most profitable stock would earn no more."
    first = advised.rules[row["faster_rule"]]["first_catch"]
    start = f", starting with {f'a quota of {advised.catch(first)}' if first else 'a closure'},"
    if abs(first - row["quota"]) <= 0.1 * row["quota"]:
        start = " in later years"
    return (
        f"Going faster to the most profitable stock{start} would earn "
        f"{advised.money(row['faster_gain'])} more."
    )


def loss(advised: Advised) -> str:
    rent = advised.table("catch_options").set_index("option")["rent"]
    if not rent["recommended"] < 0 or _why_no_gain(advised):
        return ""
    row, said = advised.row, "At this price and cost, taking the whole quota would lose money"
    # The data's years paid, so the reader would not expect a loss.
    if row["cost_share"] < 1:
        share = 1 - rent["recommended"] / (row["price"] * row["quota"])
        fall = percent(1 - row["cost_share"] / share, 2)
        said += f", since the catch rate is expected to be {fall} below that of the years that paid"
    return f"{said}. Boats may leave some of it."


def misfit(advised: Advised) -> str:
    rows = advised.of_fit("history")[["abundance", "stock"]]
    index, stock = np.log(rows[(rows > 0).all(axis=1)]).std()
    if not index > max(_FLATTER * stock, _MOVING):
        return ""
    return "The index moves far more than the assessed stock does, so one of them is misleading."


def uncertainty(advised: Advised) -> str:
    if not advised.results.has("advice_uncertainty"):
        return ""
    names = {"quota": "the best catch", "rent": "what this quota earns"}
    return sources_of_uncertainty(advised.table("advice_uncertainty"), names)


def information(advised: Advised) -> str:
    if not advised.has_draws or not advised.row["best_information"]:
        return ""
    return f"What would most narrow this advice is {_INFORMATION[advised.row['best_information']]}."


def basis(advised: Advised) -> str:
    results, row = advised.results, advised.row
    method = results.methods[row["fit"]]
    source = (
        "given parameters" if method == "given" else f"the {method.replace('_', '-')} assessment"
    )
    said = f"This rests on {source}"
    if advised.dated:
        said += f", with catches to {advised.last_catch_year}"
        indexed = advised.of_fit("history").dropna(subset="abundance")["year"]
        said += f" and an index to {indexed.max()}" if len(indexed) else " and no index"
    said += f", at {results.conditions('advice', ECONOMICS[::2])}." if advised.priced else "."
    if advised.interim_years:
        catch = advised.table("catch_options").query("option == 'same_catch'")["catch"].item()
        said += (
            f" It assumes a catch of {results.words.amount(catch, '{biomass}/year')} for the "
            f"{counted(advised.interim_years, 'year')} since."
        )
    if "initial_stock" in row:
        said += (
            " It starts from a given stock of "
            f"{results.words.amount(row['initial_stock'], '{biomass}')}."
        )
    if not results.units["biomass"]:
        said += " Amounts are in the units of the data."
    return said
