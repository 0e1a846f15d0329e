"""What to do, and the one reason that counts most."""

import math

import numpy as np

from bionomic.analyses.advice.advised import Advised, rule_name
from bionomic.analyses.advice.limits import MAX_CUT, MAX_RISE
from bionomic.analyses.advice.outset import STALE
from bionomic.analyses.advice.rules import PROCEDURE
from bionomic.data.series import MISPLACED
from bionomic.display.language import Message, message
from bionomic.display.quantities import Multiple, Percent

NO_CHANGE = 0.025
_DOUBTS = ("risk", "low_stock", "low_index", "falling_index", "old_index")  # of a rise
_MOVES, _SOON = 0.1, 10  # a change of quota that is worth telling of; and years ahead
_DEPLETED, _VANISHED = 0.3, 0.15  # of the MSY stock; and of the index's best
FOR_PROFIT = 0.95  # a quota below this share of the biological one was lowered by its target


def headline(advised: Advised) -> Message:
    row, year = advised.row, advised.when(advised.year)
    if row["quota"] == 0:
        return message("close", year=year)
    if advised.by_effort:
        kind, amount = "limit", advised.effort(row["rounded_effort"], 3)
    else:
        kind, amount = "set", advised.catch(row["rounded_quota"], 3)
    if kind == "set" and not advised.dated:
        return message("set_first", amount=amount)
    if math.isnan(change := advised.change):
        return message(f"{kind}_anew", year=year, amount=amount)
    way = "same" if abs(change) < NO_CHANGE else "above" if change > 0 else "below"
    size: object = Percent(min(round(abs(change), 2), 0.99))
    if change >= 1:
        way, size = "times", Multiple(1 + change)
    return message(f"{kind}_{way}", year=year, amount=amount, change=size, before=_before(advised))


def _before(advised: Advised) -> Message:
    """What the headline's change is measured from."""
    row = advised.row
    if "last_effort" in row:
        return message("before_limit", effort=advised.effort(row["last_effort"], 3))
    if advised.by_effort:
        return message("before_effort", year=advised.last_year_with("catch"))
    if "last_quota" in row:
        return message("before_quota", quota=advised.catch(row["last_quota"], 3))
    name = "before_assumed" if advised.interim_years else "before_catch"
    return message(name, year=advised.year - 1)


def on_effort(advised: Advised) -> list[Message]:
    """The catch to expect, and what a closed season would have to do."""
    if not advised.by_effort or advised.row["quota"] == 0:
        return []
    said = [message("expect_catch", catch=advised.catch(advised.row["rounded_quota"]))]
    if advised.change <= -NO_CHANGE:
        said += [message("season", share=Percent(round(-advised.change, 2))), message("race")]
    return said


def why(advised: Advised) -> Message:
    row = advised.row
    if MISPLACED in advised.topics:
        return message("why_not_yet")
    if row["rule"] != PROCEDURE:
        return message("why_asked", rule=rule_name(row["rule"]))
    if row["quota"] == 0:
        was_closed = row["changed_from"] == 0 and not advised.has_index
        return message("why_never_rises" if was_closed else "why_too_low")
    if not advised.dated:
        return message("why_steers", aim=aim(advised))
    if advised.has_draws and _is_depleted(advised):
        return message("bycatch_only")
    if (later := later_cuts(advised)) and is_a_reprieve(advised):
        name = "why_reprieve" if later.name == "heading_down" else "why_last_years"
        return message(name, **later.values)
    return _limit(advised) or _for_profit(advised) or _evidence(advised)


def _is_depleted(advised: Advised) -> bool:
    """By the fit, or by an index that the fit does not contradict. Both need a recent index."""
    if advised.last_year_with("catch") - advised.last_year_with("abundance") > STALE[0]:
        return False
    has_vanished = (advised.index_fall or 1) < _VANISHED and advised.status < 1
    return advised.status < _DEPLETED or has_vanished


def later_cuts(advised: Advised) -> Message | None:
    """The lowest quota in the outlook. A later rise is not promised, since it is no forecast."""
    quota, later = advised.row["quota"], advised.path["catch"].to_numpy()
    if advised.by_effort or later.min() >= (1 - _MOVES) * quota:
        return None
    nearly_there = later - later.min() <= _MOVES * (quota - later.min())
    year = advised.when(advised.year + int(nearly_there.argmax()))
    if not later.min():
        return message("heading_closed", year=year)
    return message("heading_down", quota=advised.catch(later.min()), year=year)


def is_a_reprieve(advised: Advised) -> bool:
    """Whether there is no cut this year, but cuts are soon to come, with no rise before them."""
    soon = advised.path["catch"].to_numpy()[: _SOON + 1] / (advised.row["quota"] or np.nan)
    fall = _MOVES if advised.change >= NO_CHANGE else 2 * _MOVES  # a rise is the more misleading
    is_uncut = advised.row["rule"] == PROCEDURE and advised.change > -NO_CHANGE
    if _is_depleted(advised):  # which has a graver reason
        return False
    return bool(is_uncut and soon.min() < 1 - fall and soon.max() < 1 + NO_CHANGE)


def aim(advised: Advised) -> Message:
    times, chosen = advised.row["target_over_msy"], advised.results.settings("advice").target
    if abs(times - 1) < NO_CHANGE:
        return message("aim_msy")
    if chosen == "optimal" or (chosen is None and not advised.dated):
        return message("aim_profit")
    return message("aim_times", times=Multiple(times))


def _limit(advised: Advised) -> Message | None:
    """Where a limit on the yearly change decides."""
    held_by, is_slight = advised.row["held_by"], advised.change > -NO_CHANGE
    if held_by == "no_index" or (held_by == "risk" and is_slight and not advised.has_index):
        return message("why_never_rises" if is_slight else "why_held_to_catches")
    if held_by == "reopening" or math.isnan(advised.change):
        return message("why_reopens")
    if held_by in ("rise", "cut"):
        return _yearly_limit(advised, held_by)
    if held_by == "floor":
        return message("why_floor")
    if held_by not in _DOUBTS:
        return None
    if not is_slight:
        return message("why_low_index" if held_by == "low_index" else "why_cut_for_risk")
    cause = message(f"held_by_{held_by}", index=_index_news(advised))
    return message("why_small_rise" if advised.change >= NO_CHANGE else "why_no_rise", cause=cause)


def _yearly_limit(advised: Advised, way: str) -> Message:
    typed = advised.row.get(f"max_{way}", advised.row.get("max_change"))
    usual = MAX_CUT if way == "cut" else MAX_RISE
    limit = Percent(usual if typed is None else typed, 3)
    if way == "rise":
        return message("why_limited_rise", limit=limit)
    if _for_profit(advised) and not _is_risky_unchanged(advised):
        return message("why_limited_for_profit", aim=aim(advised), limit=limit)
    return message("why_usual_cut" if typed is None else "why_limited_cut", limit=limit)


def _for_profit(advised: Advised) -> Message | None:
    """Where there would be no cut, or a much smaller one, if the MSY stock were the target."""
    row = advised.row
    biological, before = row["biological_quota"], row["changed_from"]
    if not (advised.change <= -NO_CHANGE and row["quota"] < FOR_PROFIT * biological):
        return None
    is_most_of_it = biological - row["quota"] > (before - row["quota"]) / 2
    is_chosen = isinstance(advised.results.settings("advice").target, float)
    if is_chosen or not is_most_of_it:
        return None
    if _is_risky_unchanged(advised):  # so the cut must not seem optional
        return message("why_risk_and_profit")
    is_above = advised.status > row["target_over_msy"]
    return message("why_kept_for_profit" if is_above else "why_for_profit", aim=aim(advised))


def _evidence(advised: Advised) -> Message:
    """What the model and the index each call for, in the direction of the advice."""
    row, target = advised.row, aim(advised)
    by_model = row["model_quota"] / row["changed_from"] - 1
    by_trend = row["trend_quota"] / row["changed_from"] - 1
    if abs(advised.change) < NO_CHANGE:
        are_opposed = by_model * by_trend < 0 and min(abs(by_model), abs(by_trend)) > 2 * NO_CHANGE
        if not are_opposed:
            return message("why_steady", aim=target)
        if by_trend > 0:
            return message("why_offset_by_model")
        return message("why_offset_by_index", index=_index_news(advised))
    if advised.by_effort and advised.change * row["change"] <= 0:
        return message("why_dearer" if advised.change > 0 else "why_easier")
    if advised.change > 0:
        if by_model > 0:
            is_rising = by_trend > 2 * NO_CHANGE and advised.index_fall is None
            return message("why_more_rising" if is_rising else "why_more")
        return message("why_rising")
    index = _index_news(advised) if by_trend < -2 * NO_CHANGE else None
    is_below = advised.status < row["target_over_msy"]
    if not is_below and not _baseline_falls_short(advised):
        if _is_risky_unchanged(advised):
            return message("why_risky")
        return (
            message("why_index", index=index) if index and by_model > 0 else message("why_margin")
        )
    if by_model < -NO_CHANGE:
        was_above = advised.estimates["stock_over_msy"]["value"] > row["target_over_msy"]
        must_rebuild = is_below and not was_above
        cause = message("why_rebuild") if must_rebuild else message("why_too_much", aim=target)
        return (
            message("why_both", cause=cause, index=index)
            if index
            else message("why_model", cause=cause)
        )
    return message("why_index", index=index) if index else message("why_margin")


def _is_risky_unchanged(advised: Advised) -> bool:
    row = advised.row
    return bool(round(row.get("baseline_p_collapse_if_taken", 0), 2) > row["max_risk"])


def _baseline_falls_short(advised: Advised) -> bool:
    """Whether the middle outcome of no change is a stock below the target."""
    rows = advised.table("advice_outlook")
    path = rows[rows["rule"] == advised.row["baseline"]]["stock_over_msy"]
    return bool(path.min() < advised.row["target_over_msy"])


def _index_news(advised: Advised) -> Message:
    is_falling = advised.trend and advised.trend.ratio < 1 - 2 * NO_CHANGE
    return message("index_falling" if is_falling else "index_lowest")
