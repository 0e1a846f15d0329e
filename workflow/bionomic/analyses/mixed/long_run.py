"""The report's paragraphs on a fleet once its stocks have settled."""

from typing import Any

import pandas as pd

from bionomic.analyses.mixed.tables import ACCEPTED_CHANCE, ACTUAL, ALL, AT_MSY
from bionomic.display.results import Results
from bionomic.money.report import on_a_lasting_loss, who_gets_what
from bionomic.tables.wording import chance, listed, percent, quoted


def long_run(results: Results, totals: dict[str, Any]) -> list[str]:
    """`totals` are the fleet's rows, by regime."""
    rows, best = results.central("mixed", "mixed"), totals["mey"]
    species = {str(regime): own for regime, own in rows[rows["species"] != ALL].groupby("regime")}
    said = [
        _most_profitable(results, totals),
        who_gets_what(best, results.words, "At the most profitable effort"),
        *on_a_lasting_loss(best, results.words),
    ]
    if best["effort"] > 0:
        said += [_safety(results, best, species["mey"]), _other_regimes(results, totals, species)]
    return list(filter(None, said))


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


def _most_profitable(results: Results, totals: dict[str, Any]) -> str:
    best, words, at = totals["mey"], results.words, results.conditions("mixed", ("cost",))
    if not best["effort"]:
        return f"At {at}, fishing does not pay, even with every stock unfished."
    said = (
        f"At {at}, the most profitable effort (maximum economic yield, MEY) is "
        f"{words.result(best, 'effort', '{effort}/year')}. Once the stocks have settled, it earns "
        f"a rent (revenue less cost) of {words.result(best, 'rent', '{money}/year')}."
    )
    if actual := totals.get(ACTUAL):
        year = results.table("mixed_species")["actual_year"].iloc[0]
        said += f" Effort in {year} was {words.amount(actual['effort'], '{effort}')}."
    return said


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
        effort = words.amount(safety["cautious_effort"], "{effort}")
        forgone = percent(safety["cautious_rent_forgone"] / best["rent"], 2)
        said += (
            " But the fits are uncertain: at the most profitable effort, the chance of being "
            f"overfished is {each}. To bring every chance down to {percent(ACCEPTED_CHANCE)}, "
            f"effort would have to be {effort}, which would give up {forgone} of the rent."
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
