"""All that the advice has to say, as data. The brief, the report, the workbook and the terminal
put these into words, and so can't disagree."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from bionomic.analyses.advice import decision, glances
from bionomic.analyses.advice.advised import Advised
from bionomic.analyses.advice.cautions import cautions
from bionomic.analyses.advice.glances import Glance
from bionomic.display.language import ENGLISH, Message, message
from bionomic.display.quantities import Amount, Multiple
from bionomic.display.results import Results, digits_typed

_WEIGHTY = 0.1  # a smaller change in the quota may be the rough fits' own noise
_DECISIVE = 0.3  # and a larger one is more than a year's cut could put right
# Why a fit failed, by its check.
_FAILURES = {
    "too_little": ("data", "enough_data", "enough_years", "fleets"),
    "unbounded": ("boundary", "msy_bounded", "start_agreement", "one_solution"),
}


@dataclass(frozen=True)
class Findings:
    headline: Message
    why: Message
    on_effort: list[Message]
    glances: tuple[Glance, ...]  # the stock, the pressure, the risk and the earnings
    warnings: list[Message]
    rests_on: Message | None
    request: Message | None  # for what would help most
    basis: list[Message]

    def in_full(self, *closing: Message | None) -> list[str]:
        """The report's paragraphs."""
        sentences = ENGLISH.sentences
        paragraphs = (
            sentences(self.headline, self.why, *self.on_effort),
            *(glance.in_a_line() for glance in self.glances),
            f"Warning: {sentences(*self.warnings)}" if self.warnings else "",
            sentences(self.rests_on, *closing),
        )
        return list(filter(None, paragraphs))


def findings(advised: Advised) -> Findings:
    return Findings(
        decision.headline(advised),
        decision.why(advised),
        decision.on_effort(advised),
        (
            glances.stock(advised).with_more(glances.msy(advised)),
            glances.pressure(advised),
            glances.risk(advised),
            glances.earnings(advised, advised.results.in_fleet),
        ),
        cautions(advised),
        _weightiest_assumption(advised),
        _request(advised),
        list(_basis(advised)),
    )


def failures(results: Results) -> list[Message]:
    """Why there is no advice."""
    failed = results.table("diagnostics").query("status == 'fail'")
    failed = failed[failed["fit"].isin(results.settings("advice").fits or results.methods)]
    kinds = (
        next((kind for kind, checks in _FAILURES.items() if check in checks), "other")
        for check in failed["check"]
    )
    return [message(f"failed_{kind}") for kind in dict.fromkeys(kinds)]


def _weightiest_assumption(advised: Advised) -> Message | None:
    rows = advised.of_fit("assumptions")
    if rows.empty:
        return None
    kind = "effort" if advised.by_effort else "quota"
    own = advised.row[kind]
    weightiest = (rows[kind] - own).abs().idxmax()
    key, value, assumed, other = rows.loc[weightiest, ["key", "value", "assumed", kind]]
    if abs(other - own) <= _WEIGHTY * own:
        return message("rests_on_none")
    if key == "fished_before":
        condition = message(f"if_{value}", year=advised.of_fit("history")["year"].min())
    elif key == "max_age":
        condition = message("if_max_age", count=int(value), assumed=int(assumed))
    elif key == "known":
        condition = message("if_known")
    else:
        condition = message("if_quotas_since", year=value)
    if other:
        amount = advised.effort(other) if advised.by_effort else advised.catch(other)
        said = message(f"rests_on_{kind}", condition=condition, amount=amount)
    else:
        said = message("rests_on_closed", condition=condition)
    return message("confirm_first", said=said) if abs(other - own) > _DECISIVE * own else said


def _request(advised: Advised) -> Message | None:
    """Of the two things that users often know, one that the fit could use and was not told."""
    if advised.method != "calibrated":
        return None
    marks = {"stock_over_msy": "known_stock_over_msy", "max_age": "life_span"}
    missing = [
        x for x, mark in marks.items() if not any(c.startswith(mark) for c in advised.checks)
    ]
    if not missing:
        return None
    best = advised.row["best_to_give"]
    return message(f"give_{best if pd.notna(best) and best in missing else missing[0]}")


def _basis(advised: Advised) -> Iterator[Message]:
    if advised.dated:
        years = {"year": advised.last_year_with("catch")}
        if index := advised.last_year_with("abundance"):
            yield message("basis_index", **years, index=index)
        else:
            yield message("basis_catches", **years)
    if advised.priced:
        price = advised.row["price"]
        yield message(
            "basis_price", price=advised.amount(price, "{money}/{biomass}", digits_typed(price))
        )
    mark = "known_stock_over_msy_"
    if assessed := [name.removeprefix(mark) for name in advised.checks if name.startswith(mark)]:
        yield message("basis_assessment", years=assessed)
    if advised.method == "given":
        yield message("basis_given")
    if advised.interim_years:
        yield message(
            "basis_interim", catch=advised.catch(advised.options["same_catch"]["catch"], 3)
        )
    if "initial_stock" in advised.row:
        yield message("basis_stock", stock=advised.catch(advised.row["initial_stock"], 3))
    if not advised.results.units["biomass"]:
        yield message("own_units")


def since_last_advice(advised: Advised, facts: Mapping[str, Any]) -> list[Message]:
    """From what the `changes` step found."""
    said = []
    for name in ("new_years", "revised_years"):
        if years := facts[name]:
            shown = years if len(years) < 4 else f"{years[0]}–{years[-1]}"
            said.append(message(name, years=shown))
    if facts["other_settings"]:
        said.append(message("other_settings"))
    moves = {name: [float(f"{x:.2g}") for x in pair] for name, pair in facts["moves"].items()}
    moves = {name: pair for name, pair in moves.items() if pair[0] != pair[1]}
    if status := moves.get("stock_over_msy"):
        said.append(
            message("changed_status", before=Multiple(status[0]), after=Multiple(status[1]))
        )
    if msy := moves.get("msy"):
        said.append(message("changed_msy", before=Amount(msy[0]), after=advised.catch(msy[1])))
    return said if moves else [*said, message("unchanged")]
