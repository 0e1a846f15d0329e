"""A fleet at a glance: its effort, its stocks, the use of its quotas, and its earnings."""

import math

import pandas as pd

from bionomic.analyses.advice import glances
from bionomic.analyses.advice.glances import CANT_TELL, Glance, judged, unsure
from bionomic.analyses.mixed.outlook import Caught, Outlook, names
from bionomic.analyses.mixed.tables import ACTUAL, AT_MSY
from bionomic.display.language import Message, message
from bionomic.display.quantities import Multiple, Percent
from bionomic.money.cost_share import doubt_about

_SAME_EFFORT = 0.05  # a smaller change is within the rounding of the effort
_NEARLY_ALL = 0.95  # of a quota
_NEAR_MEY = 1.1  # as a ratio of efforts


def status(species: Caught) -> tuple[Message, str]:
    """A verdict and its tone: that of its own brief, where it has one."""
    if species.advised:
        own = glances.stock(species.advised)
        return own.verdict, own.tone
    actual = species.regimes.get(ACTUAL, {})
    if pd.notna(chance := actual.get("p_overfished")):
        verdict, tone = judged("probably_overfished", "probably_not_overfished", chance)
        # Catches alone can't clear a stock.
        return (verdict, tone) if species.has_index or tone == "bad" else (CANT_TELL, "unsure")
    if pd.isna(ratio := actual.get("stock_over_msy")):
        return CANT_TELL, "unsure"
    return (message("overfished"), "bad") if ratio < AT_MSY else (message("not_overfished"), "good")


def stocks(outlook: Outlook) -> Glance:
    tones = [status(x)[1] for x in outlook.species]
    low, unknown = (
        [x for x, own in zip(outlook.species, tones, strict=True) if own == tone]
        for tone in ("bad", "unsure")
    )
    doubt = [message("status_unknown", species=names(unknown))] if unknown else []
    if low:
        verdict = message("all_low" if len(low) == len(tones) else "some_low", count=len(low))
        detail = message("stocks_low", species=names(low), count=len(low))
        return Glance("stocks", verdict, "bad", detail, tuple(doubt))
    if doubt:
        return unsure("stocks", *doubt)
    return Glance("stocks", message("none_low"), "good", message("stocks_sound"))


def effort(outlook: Outlook) -> Glance:
    if math.isnan(change := outlook.allowed / outlook.latest - 1):
        return unsure("effort", message("no_latest_effort"))
    if any(x.is_unlike_last_catch for x in outlook.chokes):
        return unsure("effort", message("choke_in_doubt"))
    before = message("recent_effort")
    if not outlook.is_relative:
        latest = outlook.amount(outlook.latest, "{effort}", 3)
        before = message("effort_in", effort=latest, year=outlook.latest_year)
    if abs(change) < _SAME_EFFORT:
        detail = message("effort_same", before=before)
        return Glance("effort", message("can_stay"), "good", detail)
    if change >= 1:
        detail = message("effort_times", change=Multiple(1 + change), before=before)
        return Glance("effort", message("could_rise"), "good", detail)
    size = Percent(min(round(abs(change), 2), 0.99))
    if change > 0:
        detail = message("effort_above", change=size, before=before)
        return Glance("effort", message("could_rise"), "good", detail)
    stops = ((x, x.stops["same_effort"]) for x in outlook.species)
    over = [x for x, row in stops if row["catch"] > row["quota"]]
    more = (message("overshoots", species=names(over), count=len(over)),) if over else ()
    detail = message("effort_below", change=size, before=before)
    return Glance("effort", message("must_fall"), "bad", detail, more)


def quota_use(outlook: Outlook) -> Glance:
    short = sorted((x for x in outlook.species if x.used() < _NEARLY_ALL), key=Caught.used)
    if not short:
        return Glance("quotas", message("quotas_used"), "good", message("little_left"))
    least = short[0]
    detail = message("most_left", share=left_uncaught(least.used()), species=names([least]))
    return Glance("quotas", message("quotas_left"), "bad", detail)


def left_uncaught(used: float) -> Percent:
    """In whole percents of a quota. It is 100% only if nothing is caught."""
    return Percent(min(round(max(1 - used, 0), 2), 0.99) if used else 1)


def cost_share(outlook: Outlook) -> float:
    return float(outlook.results.table("mixed_safety")["cost_share"].iloc[0])


def cost_doubt(outlook: Outlook) -> str:
    """As `doubt_about` names it."""
    if ACTUAL not in outlook.totals or math.isnan(cost_share(outlook)):
        return ""
    age = outlook.years[0] - 1 - outlook.species[0].inputs["actual_year"]
    return doubt_about(cost_share(outlook), age)


def earnings_doubt(outlook: Outlook) -> Message | None:
    if not all(x.has_index for x in outlook.species):
        return message("gain_without_index")
    return message("gain_without_cost") if cost_doubt(outlook) else None


def earnings(outlook: Outlook) -> Glance | None:
    """None for the results of a release that had no profit."""
    if doubt := earnings_doubt(outlook):
        return unsure("earnings", doubt)
    best = outlook.totals["mey"]
    if math.isnan(best["profit"]):
        return None
    if not outlook.chokes:
        if not best["effort"]:
            return Glance("earnings", message("unprofitable"), "bad", message("never_pays"))
        money = outlook.amount(best["profit"], "{money}")
        detail = message("at_best", money=money, effort=outlook.amount(best["effort"], "{effort}"))
        return Glance("earnings", *_in_profit(best["profit"]), detail)
    profit = outlook.chokes[0].stops["first_quota"]["fleet_profit"]
    if math.isnan(profit):
        return None
    detail = message("earns", year=outlook.year, money=outlook.amount(profit, "{money}"))
    # Only the direction, since another effort would read as a rival limit.
    most = best["effort_upper"] if pd.notna(best.get("effort_upper")) else best["effort"]
    more = (message("less_pays"),) if outlook.allowed > _NEAR_MEY * most else ()
    return Glance("earnings", *_in_profit(profit), detail, more)


def _in_profit(profit: float) -> tuple[Message, str]:
    return (message("profitable"), "good") if profit > 0 else (message("unprofitable"), "bad")
