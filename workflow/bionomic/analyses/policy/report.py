"""The quota and the taxes that close the gap to the optimum."""

from typing import Any

from bionomic.report.blocks import Section, listing
from bionomic.report.results import Results
from bionomic.tables.wording import listed, quoted

_PER_UNIT = "{money}/{biomass}"
_RESULTS = ("quota", "quota_price", "quota_value", "tax_revenue")


def section(results: Results) -> Section:
    rows = results.central("policy", "policy")
    if rows.empty:
        return Section()
    made = Section(answers=_answers(results, rows.to_dict("records")[0]))
    made.paragraphs.append(
        "The quota is the optimum's steady harvest. It suits a stock that has reached the optimal "
        "level; a smaller stock must first be rebuilt. Its yearly lease price is the shadow price "
        "less any landings tax."
    )
    grid = results.grid("policy")
    by_tax = results.central("policy", "policy", free=("landings_tax",))
    if not (high := by_tax[by_tax["tax_too_high"] & (by_tax["case"] == "fished")]).empty:
        least = results.words.amount(high["landings_tax"].min(), _PER_UNIT, digits=6)
        made.warnings.append(
            f"A landings tax of {least} is above the shadow price. The fleet would not fish down "
            "to the optimal stock, and quota would be worthless."
        )
    at = results.conditions("policy", ("price", "cost", "discount_rate"))
    fits = results.central("policy", "policy", free=("fit",))
    columns: tuple[str, ...] = ("fit", *_RESULTS, "optimal_landings_tax", "optimal_effort_tax")
    caption = f"Each fit's advice at {results.conditions('policy')}"
    made.listings.append(listing(results, "policy", fits, caption, columns))
    if not (flags := results.central("policy", "allocation")).empty:
        columns = ("fleet", "historical_share", "quota_share", "quota", "quota_value")
        caption = f"The quota by flag, for fit {quoted(results.lead('policy'))} at {at}"
        made.listings.append(listing(results, "allocation", flags, caption, columns))
        if newcomers := _newcomers(results):
            made.paragraphs.append(f"{listed(newcomers)}: not in the landings, so taken as new.")
    if grid.size > 1 and "policy" not in results.sweeps:
        varied = grid.varied
        rows = results.central("policy", "policy", free=varied)
        columns = ("fit", *varied, *_RESULTS, "tax_too_high")
        caption = "The quota over the whole grid"
        made.listings.append(listing(results, "policy", rows, caption, columns, folded=True))
    return made


def _newcomers(results: Results) -> list[str]:
    known = results.settings("policy").allocation.totals
    return [
        quoted(name) for name in results.table("allocation")["fleet"].unique() if name not in known
    ]


def _answers(results: Results, row: Any) -> list[str]:
    say, amount = results.words.result, results.words.amount
    if row["quota"] == 0:
        return ["The optimum has no steady harvest, so there is no quota to set or rent to tax."]
    keys = ("price", "cost", "discount_rate")
    at = results.conditions("policy", keys)
    inherited = "equilibria" in results.sections and at == results.conditions("equilibria", keys)
    quota = (
        f"{'A' if inherited else f'At {at}, a'} steady quota of "
        f"{amount(row['quota'], '{biomass}/year')}"
    )
    tax = f"a landings tax of {amount(row['landings_tax'], _PER_UNIT, digits=6)}"
    price = say(row, "quota_price", _PER_UNIT)
    if row["tax_too_high"]:
        lease = f"With {tax} it would be worthless, and the tax would raise"
    elif row["landings_tax"] > 0:
        lease = f"With {tax} it would lease for {price}, and the tax would raise"
    else:
        lease = f"It would lease for {price}"
    revenue = f" {say(row, 'tax_revenue', '{money}/year')}" * bool(row["landings_tax"])
    answers = [f"{quota} holds the optimum once the stock is there. {lease}{revenue}."]
    if row["cost"] > 0:
        answers.append(
            f"With no quota, a landings tax of {say(row, 'optimal_landings_tax', _PER_UNIT)} would "
            "bring open access to the same place in the end, though the way there can be "
            "costly. So would a tax on effort of "
            f"{amount(row['optimal_effort_tax'], '{money}/{effort}')}."
        )
    else:
        answers.append(
            "Fishing costs nothing, so no tax alone can hold open access at the optimum."
        )
    return answers
