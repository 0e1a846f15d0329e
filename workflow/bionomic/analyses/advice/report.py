"""The advice as the report gives it, and the one-page brief."""

import math
from collections.abc import Callable
from typing import Any

from bionomic.analyses.advice.loop import FUTURES, INDEX_SD, YEARS
from bionomic.analyses.advice.words import Words, rule_name
from bionomic.analyses.remarks import on_a_quota
from bionomic.data.series import UNCONFIRMED
from bionomic.display.blocks import Entry, Highlight, Listing, Section, figure_entry, listing
from bionomic.display.results import Results
from bionomic.display.wording import compact
from bionomic.fits.account import account
from bionomic.money.report import on_elasticity, verdict_on
from bionomic.tables.wording import chance, counted, number, percent, quoted

_OPTIONS = ("option", "catch", "change", "rent", "stock_over_msy", "p_overfished")
_RULES = ("rule", "first_catch", "npv", "p_collapse", "mean_catch", "catch_variation")
# Warnings that the brief's intervals already convey, or that only an assessor can act on.
_ROUTINE = ("family", "fished_before", "interval_width", "hindcast", "residual", "prior_")
_MOST_WORDS, _FRAME_WORDS = 500, 130  # the brief's, and those of its table, caption and labels
_ECONOMICS = ("price", "cost", "discount_rate")


def section(results: Results) -> Section:
    words = Words(results)
    row = words.row
    made = Section(
        [f"{words.headline} {words.why}", words.risk, f"{words.loss} {words.worth}".strip()]
    )
    made.warnings += [words.why] if row["reason"] == "least_risk" else []
    if row["fit"] != results.lead("parameters"):
        made.warnings += [f"Fit {quoted(row['fit'])}: {x}" for x in _warnings(words).values()]
    label = f"Quota for {row['year']}" if words.dated else "First year's quota"
    made.highlights.append(
        Highlight(label, compact(number(row["quota"])), results.words.unit("{biomass}"), "")
    )
    made.answers += filter(None, [words.uncertainty])
    elasticity = on_elasticity(results, "advice") if words.priced else ""
    made.paragraphs += filter(None, [_basis(words), elasticity, words.information])
    if words.has_draws:
        made.paragraphs.append(
            f"Each rule was followed for {YEARS} years in up to {FUTURES} futures drawn from the "
            f"fit. The manager in them sees only an index with an error of {percent(INDEX_SD)}. "
            "Collapse means a stock below a tenth of its unfished size, or too small for the catch."
        )
    for table, columns, caption in (
        ("catch_options", _OPTIONS, "Catch options for the advice year"),
        ("rules", (*_RULES, "recommended"), "The rules, followed year after year"),
    ):
        rows = words.table(table)
        rows = rows.assign(**{columns[0]: rows[columns[0]].map(rule_name)})
        rows = rows.dropna(subset=columns[1]).dropna(axis=1, how="all").round({"p_collapse": 3})
        made.listings.append(listing(results, table, rows, caption, columns))
    varied = () if "advice" in results.sweeps else results.grid("advice").varied
    if len(every := results.central("advice", "advice", free=("fit", *varied))) > 1:
        every = every.assign(rule=every["rule"].map(rule_name)).dropna(axis=1, how="all")
        shown = ("fit", *varied, "quota", "change", "rule", "gain", "payback_year")
        made.listings.append(listing(results, "advice", every, "Every fit's advice", shown))
    return made


def _warnings(words: Words) -> dict[str, str]:
    """Those of the fit behind the advice, by check."""
    rows = words.results.table("diagnostics")
    rows = rows[(rows["fit"] == words.row["fit"]) & (rows["status"] == "warn")]
    return dict(zip(rows["check"], rows["message"], strict=True))


def _basis(words: Words) -> str:
    results, row = words.results, words.row
    said = f"This rests on the {results.methods[row['fit']].replace('_', ' ')} assessment"
    said += f" {quoted(row['fit'])}" if row["fit"] != results.methods[row["fit"]] else ""
    said += f", at {results.conditions('advice', _ECONOMICS)}." if words.priced else "."
    if words.interim_years:
        catch = words.table("catch_options").query("option == 'same_catch'")["catch"].item()
        said += (
            f" It assumes {words.amount(catch, '{biomass}/year')} in the "
            f"{counted(words.interim_years, 'year')} since the last known catch, and “the same "
            "catch” means that one."
        )
    if "initial_stock" in row:
        said += (
            f" It starts from a given stock of {words.amount(row['initial_stock'], '{biomass}')}."
        )
    return said


def brief(results: Results) -> dict[str, Any]:
    """What brief.html says."""
    if results.table("advice").empty:
        failed = results.table("diagnostics").query("status == 'fail'")
        failed = failed[failed["fit"].isin(results.settings("advice").fits or results.methods)]
        return {"words": None, "reasons": list(failed["message"][:2])}
    words = Words(results)
    method = account(results.methods[words.row["fit"]])
    warned = sorted(_warnings(words).items(), key=lambda item: item[0] != "index_age")
    grave = [f"Warning: {said}" for check, said in warned if not check.startswith(_ROUTINE)]
    verdict, options = verdict_on(results, "advice"), _options(words)
    notes = [_basis(words), *grave[:1], method.record]
    if any(UNCONFIRMED in said for said in results.table("reading")["message"]):
        notes.append("Warning: it also rests on a reading of the data that nobody has confirmed.")
    main = (words.headline, words.why, words.state, words.risk, words.loss, words.worth)
    remarks = " ".join(on_a_quota(results))
    taken = [results.title, *main, remarks, words.information, verdict.caution, *notes]
    room = _MOST_WORDS - _FRAME_WORDS - len(" ".join(taken).split())
    capped = (
        "Only the recommended option is held to the cap on change."
        if "max_change" in words.row
        else ""
    )
    # The report says all of these, so the page takes those that it has room for.
    for said in ("" if verdict.warning else verdict.share, words.uncertainty, capped):
        if (count := len(said.split())) <= room:
            notes, room = [*notes, said], room - count
    return {
        "words": words,
        "options": options,
        "notes": notes,
        "caution": verdict.caution,
        "remarks": remarks,
    }


def _signed(change: float) -> str:
    if math.isnan(change):
        return "–"
    change = max(change, -0.99) if change > -1 else change
    return f"{change:+.0%}".replace("-", "−") if abs(change) >= 0.005 else "0%"


def _options(words: Words) -> Listing:
    unit, year = words.results.words.unit, words.row["year"]
    after = f"in {year + 1}" if words.dated else "a year later"
    columns: dict[str, tuple[Entry, Callable[[float], str]]] = {
        "catch": (Entry("Catch", unit("{biomass}"), "number"), number),
        "change": (Entry("Change", "", "number"), _signed),
        "rent": (Entry("Net earnings", unit("{money}"), "number"), number),
        "stock_over_msy": (Entry(f"Stock {after}", "MSY stock is 1", "number"), "{:.2f}".format),
        "p_overfished": (Entry("Overfished then", "chance", "number"), chance),
    }
    rows = words.table("catch_options").dropna(subset="catch").dropna(axis=1, how="all")
    shown = [name for name in columns if name in rows]
    body = [
        [Entry(rule_name(row["option"])), *(figure_entry(columns[x][1](row[x])) for x in shown)]
        for row in rows.to_dict("records")
    ]
    return Listing("The options", [Entry(""), *(columns[x][0] for x in shown)], body)
