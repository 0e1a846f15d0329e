"""The fleet's best effort, the species that it would harm, and the quota that would stop it."""

from typing import Any

import pandas as pd

from bionomic.analyses.mixed.findings import beyond_reach, findings, is_cost_paid_twice
from bionomic.analyses.mixed.glances import left_uncaught
from bionomic.analyses.mixed.long_run import long_run
from bionomic.analyses.mixed.outlook import Outlook
from bionomic.analyses.mixed.tables import ACTUAL, ALL
from bionomic.analyses.reporting import in_cells, keys_to_list, rows_by
from bionomic.display.blocks import Highlight, Section, highlight, listing
from bionomic.display.language import ENGLISH, Message, message
from bionomic.display.results import Results
from bionomic.display.wording import compact
from bionomic.money.report import on_a_lasting_loss, outlay_columns
from bionomic.tables.wording import listed, number, percent, quoted

_NAMES = {
    "safe": "Safe",
    "msy": "MSY",
    "mey": "MEY",
    "optimal": "Optimum",
    "open_access": "Open access",
}
_STOPS = {
    "first_quota": "The first quota",
    "last_quota": "The last quota",
    "same_effort": "Today's effort",
}
sentences = ENGLISH.sentences


def regime_names(results: Results) -> dict[str, str]:
    return _NAMES | {ACTUAL: f"Actual, {results.table('mixed_species')['actual_year'].iloc[0]}"}


def left_out(results: Results) -> str:
    found = findings(Outlook(results))
    return f"{sentences(found.headline, found.why)} Fix that fit, or take it out of `mixed`."


def section(results: Results) -> Section:
    rows, outlook = results.central("mixed", "mixed"), Outlook(results.without_stand_ins())
    totals, best = outlook.totals, outlook.totals["mey"]
    found = findings(outlook)
    report = Section(found.in_full(*found.basis), _warnings(results, totals))
    report.warnings += on_a_lasting_loss(best, results.words)
    if outlook.chokes:  # beside the effort that the quotas allow, another would read as a rival
        report.highlights.append(_allowed(outlook))
        report.paragraphs += [_next_year(outlook), *long_run(results, totals)]
        report.warnings += _cost_paid_twice(results)
    else:
        report.answers += long_run(results, totals)
        if len(outlook.years) > 1 and results.has("mixed_advice"):
            report.paragraphs.append(_other_years(results))
        if best["effort"] > 0:
            report.highlights = [
                highlight(results, "Most profitable effort", best, "effort", "{effort}/year"),
                highlight(results, "Its rent", best, "rent", "{money}/year"),
            ]
    report.paragraphs += _on_beyond_reach(outlook)
    report.paragraphs.append(
        "One effort catches all the species, and its cost is paid once. Maximum sustainable yield "
        "(MSY) is the greatest total catch. Maximum economic yield (MEY) gives the greatest yearly "
        "rent (revenue less cost). The safe effort is the highest that keeps every species at or "
        "above its own MSY stock. The optimum allows for the discount rate. Under open access, "
        "effort grows until no rent is left. The model assumes that the fleet can't target one "
        "species, and that the species do not affect one another."
    )
    _add_tables(results, report, rows)
    return report


def _allowed(outlook: Outlook) -> Highlight:
    label = f"Effort that the quotas allow in {ENGLISH.words(outlook.year)}"
    if outlook.is_relative:
        return Highlight(
            label, percent(outlook.allowed / outlook.latest, 2), "of recent effort", ""
        )
    unit = outlook.results.words.unit("{effort}")
    return Highlight(label, compact(number(outlook.allowed, 2)), unit, "")


def _other_years(results: Results) -> str:
    years = results.table("mixed_species").set_index("species")["advice_year"]
    each = listed(f"{year} for {quoted(name)}" for name, year in years.dropna().items())
    return (
        f"No choke species is named, because next year is not the same for all: it is {each}. "
        "Add the missing data, or give each species `advice` for the same `year`."
    )


def _on_beyond_reach(outlook: Outlook) -> list[str]:
    if not (beyond := beyond_reach(outlook)):
        return []
    return [
        f"No effort could catch the quota of {listed(quoted(x.results.name) for x in beyond)}, "
        "which is more than the whole stock. So the fleet would never reach its last quota, and "
        "those rows of the table are blank."
    ]


def _next_year(outlook: Outlook) -> str:
    results = outlook.results
    rows, amount = results.table("mixed_advice"), results.words.amount
    years = results.table("mixed_species").set_index("species")["advice_year"]
    first, last = (rows[rows["stops_at"] == x] for x in ("first_quota", "last_quota"))
    chokes = first[first["choke"]]["species"]
    said = (
        f"Before the quotas are rounded, that of {listed(map(quoted, chokes))} would be used up "
        f"first, at an effort of {amount(first['effort'].iloc[0], '{effort}')}."
    )
    if left := _against_quota(results, first[first["catch"] < 0.995 * first["quota"]]):
        said += f" If the fleet stopped there, it would catch only {left}."
    if over := _against_quota(results, last[last["catch"] > 1.005 * last["quota"]]):
        said += f" If it kept fishing until the last quota was used up, it would catch {over}."
    for row in first[first["species"].isin(years.index[years.isna()])].to_dict("records"):
        stock = amount(row["stock"], "{biomass}")
        said += (
            f" There are no data for {quoted(row['species'])}, so its stock is assumed to be "
            f"{stock}."
        )
    return said


def _cost_paid_twice(results: Results) -> list[str]:
    if not is_cost_paid_twice(results):
        return []
    charged = results.table("mixed_species")["advice_cost"].sum()
    cost = results.grid("mixed").centre["cost"]
    return [
        "Each quota comes from that species' own advice. The costs used there add up to "
        f"{results.words.amount(charged, '{money}/{effort}')}, but the fleet's cost is "
        f"{number(cost)}. The same effort is counted more than once, so any quota cut made for "
        "profit is too deep."
    ]


def _against_quota(results: Results, rows: pd.DataFrame) -> str:
    return listed(
        f"{percent(catch / quota, 3 if catch > quota else 2)} of the quota of {quoted(name)}"
        if quota
        else f"{results.words.amount(catch, '{biomass}')} of {quoted(name)}, whose quota is 0"
        for name, catch, quota in zip(rows["species"], rows["catch"], rows["quota"], strict=True)
    )


def on_a_species(results: Results, name: str) -> Message | None:
    """For that species' brief."""
    rows = results.table("mixed_advice").query("stops_at == 'first_quota'")
    own = rows_by(rows, "species").get(name)
    if own is None or results.settings("mixed").quotas.get(name) != "advice" or len(rows) < 2:
        return None
    if own["choke"]:
        others = rows[rows["species"] != name]["species"]
        return message("chokes", others=list(map(quoted, others)))
    chokes = list(map(quoted, rows[rows["choke"]]["species"]))
    return message("choked", chokes=chokes, share=left_uncaught(own["catch"] / own["quota"]))


def _warnings(results: Results, totals: dict[str, Any]) -> list[str]:
    warnings = []
    if totals["optimal"]["several_optima"]:
        warnings.append(
            "More than one effort meets the condition for the optimum. The lowest is shown. A "
            "higher effort, which wipes out a species, may be worth more in money."
        )
    rows = results.central("mixed", "mixed", free=results.grid("mixed").varied)
    best = rows[(rows["regime"] == "optimal") & (rows["species"] != ALL)]
    for name, own in best[best["stock"] == 0].groupby("species", sort=False):
        if results.grid("mixed").varied:
            warnings.append(
                f"{in_cells(results, 'mixed', len(own))}, the optimum wipes out {quoted(name)}."
            )
    with_own_effort = results.table("mixed_species").query("abs(effort_ratio - 1) > 0.005")
    for x in with_own_effort.to_dict("records"):
        warnings.append(
            f"The data of {quoted(x['species'])} have their own effort series. It is assumed to "
            f"stay at {number(x['effort_ratio'])} times the fleet's, as in the last three years."
        )
    return warnings


def _add_tables(results: Results, report: Section, rows: pd.DataFrame) -> None:
    def add(
        table: str, shown: pd.DataFrame, caption: str, *columns: str, folded: bool = False
    ) -> None:
        report.listings.append(listing(results, table, shown, caption, columns, folded))

    named = rows.assign(regime=rows["regime"].map(regime_names(results)))
    at = results.conditions("mixed")
    outlays = outlay_columns(results.settings("mixed").outlays)
    of_fleet = ("effort", "catch", "revenue", "total_cost", "rent", *outlays)
    add("mixed", named[named["species"] == ALL], f"The fleet at {at}", "regime", *of_fleet)
    of_species = ("regime", "species", "stock_over_msy", "p_overfished", "catch", "revenue")
    add("mixed", named[named["species"] != ALL], "Each species", *of_species)
    if not (stops := results.table("mixed_advice")).empty:
        stops = stops.assign(stops_at=stops["stops_at"].map(_STOPS))
        add("mixed_advice", stops, "Next year's catches, by where the fleet stops")
    sources = ("species", "lead_fit", "price", "effort_ratio", "msy_effort")
    add("mixed_species", results.table("mixed_species"), "The inputs for each species", *sources)
    if varied := keys_to_list(results, "mixed"):
        best = results.central("mixed", "mixed", free=varied).query("regime == 'optimal'")
        caption = "The optimum over the whole grid"
        add("mixed", best[best["species"] == ALL], caption, *varied, *of_fleet, folded=True)
