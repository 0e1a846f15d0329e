"""The fleet's best effort, the species that it would harm, and the quota that would stop it."""

from typing import Any

import pandas as pd

from bionomic.analyses.mixed.findings import beyond_reach, findings, is_cost_paid_twice
from bionomic.analyses.mixed.glances import left_uncaught
from bionomic.analyses.mixed.outlook import Outlook
from bionomic.analyses.mixed.tables import ACCEPTED_CHANCE, ACTUAL, ALL, AT_MSY
from bionomic.analyses.reporting import in_cells, keys_to_list, rows_by
from bionomic.display.blocks import Highlight, Section, highlight, listing
from bionomic.display.language import ENGLISH, Message, message
from bionomic.display.results import Results
from bionomic.display.wording import compact
from bionomic.money.report import on_a_lasting_loss, outlay_columns, who_gets_what
from bionomic.tables.wording import chance, listed, number, percent, quoted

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
    each = {str(x): own for x, own in rows[rows["species"] != ALL].groupby("regime")}
    found = findings(outlook)
    report = Section(found.in_full(*found.basis), _warnings(results, totals))
    most_profitable, *safety = _most_profitable(results, totals, each["mey"])
    earnings = who_gets_what(best, results.words, "At the most profitable effort")
    loss = on_a_lasting_loss(best, results.words)
    long_run = [x for x in (most_profitable, earnings, *loss, *safety) if x]
    if best["effort"] > 0:
        long_run.append(_other_regimes(results, totals, each))
    report.warnings += loss
    if outlook.chokes:  # beside the effort that the quotas allow, another would read as a rival
        report.highlights.append(_allowed(outlook))
        report.paragraphs += [_next_year(outlook), *long_run]
        report.warnings += _cost_paid_twice(results)
    else:
        report.answers += long_run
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


def _harm(rows: pd.DataFrame) -> str:
    """What an effort does to the species, to follow "it would"."""
    status = rows.set_index("species")["stock_over_msy"]
    gone, low = status[status == 0], status[(status > 0) & (status < AT_MSY)]
    said = [f"wipe out {listed(map(quoted, gone.index))}"] if len(gone) else []
    if len(low):
        each = (
            f"{quoted(x)} (to {percent(min(share, 0.99), 2)} of its MSY stock)"
            for x, share in low.items()
        )
        said.append(f"overfish {listed(each)}")
    return ", and ".join(said) or "overfish no species"


def _most_profitable(results: Results, totals: dict[str, Any], rows: pd.DataFrame) -> list[str]:
    best, words, at = totals["mey"], results.words, results.conditions("mixed", ("cost",))
    if not best["effort"]:
        return [f"At {at}, fishing does not pay, even with every stock unfished."]
    said = (
        f"At {at}, the most profitable effort (maximum economic yield, MEY) is "
        f"{words.result(best, 'effort', '{effort}/year')}. Once the stocks have settled, it earns "
        f"a rent (revenue less cost) of {words.result(best, 'rent', '{money}/year')}."
    )
    if actual := totals.get(ACTUAL):
        year = results.table("mixed_species")["actual_year"].iloc[0]
        said += f" Effort in {year} was {words.amount(actual['effort'], '{effort}')}."
    return [said, _safety(results, best, rows)]


def _safety(results: Results, best: Any, rows: pd.DataFrame) -> str:
    safety, words = results.table("mixed_safety").iloc[0], results.words
    said = f"By the best estimates, the most profitable effort would {_harm(rows)}"
    if (rows["stock_over_msy"] < AT_MSY).any():
        said += (
            ". Keeping every species at or above its MSY stock would limit effort to "
            f"{words.amount(safety['effort'], '{effort}')}. That would give up "
            f"{percent(safety['rent_forgone'] / best['rent'], 2)} of the rent, or "
            f"{words.result(safety, 'rent_forgone', '{money}/year')}."
        )
    else:
        said += ", so keeping them all safe would cost nothing."
    if "p_overfished" in rows and len(risky := rows[rows["p_overfished"] > ACCEPTED_CHANCE]):
        chances = zip(risky["species"], risky["p_overfished"], strict=True)
        each = listed(f"{chance(x)} for {quoted(name)}" for name, x in chances)
        said += (
            f" But the fits are uncertain: at the most profitable effort, the chance of being "
            f"overfished is {each}. To bring every chance down to {percent(ACCEPTED_CHANCE)}, "
            "effort "
            f"would have to be {words.amount(safety['cautious_effort'], '{effort}')}, which would "
            f"give up {percent(safety['cautious_rent_forgone'] / best['rent'], 2)} of the rent."
        )
    return said


def _other_regimes(results: Results, totals: dict[str, Any], each: dict[str, Any]) -> str:
    effort = {x: results.words.amount(row["effort"], "{effort}") for x, row in totals.items()}
    at = results.conditions("mixed", ("discount_rate",))
    said = []
    for regime, opening in (("optimal", f"At {at}, the optimum"), ("open_access", "Open access")):
        level = f"bring effort to {effort[regime]}, and " if totals[regime]["effort"] else ""
        said.append(f"{opening} would {level}{_harm(each[regime])}.")
    return " ".join(said)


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
    for x in (
        results.table("mixed_species").query("abs(effort_ratio - 1) > 0.005").to_dict("records")
    ):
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

    named, at = (
        rows.assign(regime=rows["regime"].map(regime_names(results))),
        results.conditions("mixed"),
    )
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
