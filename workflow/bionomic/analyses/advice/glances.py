"""Four things at a glance, each with a plain verdict. "Can't tell" is one."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from bionomic.analyses.advice.advised import Advised
from bionomic.analyses.advice.assessed import Assessed
from bionomic.analyses.advice.decision import NO_CHANGE, is_a_reprieve, later_cuts
from bionomic.analyses.advice.loop import YEARS
from bionomic.analyses.advice.outset import CREEP
from bionomic.analyses.advice.rules import PROCEDURE, WITHIN_RISK
from bionomic.data.series import LAST_YEARS, MISPLACED
from bionomic.display.language import ENGLISH, Message, message
from bionomic.display.quantities import Chance, Multiple, Percent
from bionomic.tables.wording import LIKELY, UNLIKELY

CANT_TELL = message("cant_tell")
# On real stocks `calibrated` finds overfishing far less often than assessments do, so it must be
# surer than this to say that there is none.
_PRESSURE_UNLIKELY = 0.15
_NEGLIGIBLE = 0.01  # as where a fishery has all but stopped
_NEVER = -1.0  # no chance is low enough
_CLEARLY = 0.1  # a difference worth a sentence
_BARELY_FISHED = 0.1  # of MSY: to keep such a catch for ever is no baseline
_OTHER_RATE = 0.15  # a change of catch rate that the reader would not expect
_JUST_ABOVE = 1.25  # times the accepted risk
_SAME_VALUE = 0.005  # of the present value


class Glance(NamedTuple):
    topic: str
    verdict: Message
    tone: str  # `good`, `bad` or `unsure`
    detail: Message
    more: tuple[Message, ...] = ()  # for where there is room, the most useful first

    def with_more(self, said: Message) -> "Glance":
        return self._replace(more=(*self.more, said))

    def in_a_line(self) -> str:
        """In English, as the report has it."""
        topic, verdict = ENGLISH.say(f"topic_{self.topic}"), ENGLISH.words(self.verdict)
        return f"{topic}: {verdict.lower()}. {ENGLISH.sentences(self.detail, *self.more)}"


def unsure(topic: str, detail: Message, *more: Message) -> Glance:
    return Glance(topic, CANT_TELL, "unsure", detail, more)


def judged(bad: str, good: str, chance: float, unlikely: float = UNLIKELY) -> tuple[Message, str]:
    """A verdict and its tone, from the chance of the bad one."""
    if round(chance, 2) >= LIKELY:
        return message(bad), "bad"
    return (message(good), "good") if round(chance, 2) <= unlikely else (CANT_TELL, "unsure")


def _can_be_cleared(assessed: Assessed) -> bool:
    """Not by catches alone, which tell the status no better than the base rate, and not against
    an index that has fallen far, on catches that may be incomplete, or for an annual species."""
    is_whole = not assessed.topics & {LAST_YEARS, MISPLACED}
    return (
        assessed.has_index and assessed.index_fall is None and is_whole and not _is_annual(assessed)
    )


def _is_annual(assessed: Assessed) -> bool:
    """Whether each year's stock is mostly new, so that the last one says little of the next."""
    return bool(assessed.checks.get("short_life", {}).get("status") == "warn")


def _index(assessed: Assessed) -> Iterator[Message]:
    """What was observed, beside what was estimated."""
    if assessed.has_index and assessed.trend:
        *before, last = assessed.trend.last
        every = assessed.of_fit("history")["abundance"]
        ratios = {"recent": last / np.mean(before), "ever": last / every.mean()}
        shown = {name: Multiple(float(ratio)) for name, ratio in ratios.items()}
        yield message("index_now", year=assessed.last_year_with("abundance"), **shown)


def stock(assessed: Assessed) -> Glance:
    if not (status := assessed.estimates.get("stock_over_msy")):
        return unsure("stock", message("no_status"))
    values = {"year": assessed.last_year_with("stock"), "status": Multiple(status["value"])}
    if not assessed.has_draws:
        is_low = status["value"] < 1
        verdict, tone = ("overfished", "bad") if is_low else ("not_overfished", "good")
        verdict = "has_collapsed" if assessed.chances.collapsed else verdict
        return Glance("stock", message(verdict), tone, message("status", **values))
    chance = assessed.chances.overfished
    unlikely = UNLIKELY if _can_be_cleared(assessed) else _NEVER
    seen = judged("probably_overfished", "probably_not_overfished", chance, unlikely)
    if assessed.chances.collapsed >= LIKELY:
        seen = message("probably_collapsed"), "bad"
    ends = {end: Multiple(status[end]) for end in ("lower", "upper")}
    more = list(_index(assessed))
    if seen[0] != CANT_TELL or round(chance, 2) > UNLIKELY:  # or it would clear the stock after all
        more.append(message("chance_overfished", chance=Chance(chance)))
    name = "status" if math.isnan(status["lower"]) else "status_range"
    return Glance("stock", *seen, message(name, **values, **ends), tuple(more))


def msy(advised: Advised) -> Message:
    most = advised.estimates["msy"]["value"]
    if advised.method != "given" and advised.is_beyond_experience(most):
        return message("msy_untried", msy=advised.catch(most))
    is_above = advised.row["quota"] > (1 + _CLEARLY) * most and advised.status > 1
    return message("msy_exceeded" if is_above else "msy", msy=advised.catch(most))


def pressure(assessed: Assessed) -> Glance:
    rates = assessed.of_fit("stock")["harvest_rate_over_msy"].dropna()
    if rates.empty or not math.isfinite(rates.iloc[-1]):
        return unsure("pressure", message("no_pressure"))
    rate = float(rates.iloc[-1])
    detail = message("pressure_rate", rate=Multiple(rate))
    if not assessed.has_draws:
        verdict, tone = ("too_high", "bad") if rate > 1 else ("not_too_high", "good")
        return Glance("pressure", message(verdict), tone, detail)
    chance = assessed.chances.overfishing
    unlikely = _PRESSURE_UNLIKELY if assessed.method == "calibrated" else UNLIKELY
    if not _can_be_cleared(assessed):
        unlikely = _NEGLIGIBLE if assessed.has_index else _NEVER
    seen = judged("probably_too_high", "probably_not_too_high", chance, unlikely)
    if unlikely < round(chance, 2) <= UNLIKELY:
        return unsure("pressure", message("pressure_understated", rate=Multiple(rate)))
    more = (message("chance_overfishing", chance=Chance(chance)),)
    return Glance("pressure", *seen, detail, more)


def risk(advised: Advised) -> Glance:
    row = advised.row
    if not advised.has_draws:
        if advised.rules[row["rule"]]["p_collapse"]:
            return Glance("risk", message("risk_high"), "bad", message("collapses", years=YEARS))
        return unsure("risk", message("ignores_risk"))
    own, accepted = row["p_collapse_if_taken"], row["max_risk"]
    values = {"risk": Chance(own), "years": YEARS, "accepted": Percent(accepted, 3)}
    detail = message("risk_of_quotas", **values)
    if advised.by_effort:
        detail = message("risk_of_effort", **values, creep=Percent(row.get("creep", CREEP), 3))
    more = (*_risk_of_baseline(advised), *_heading(advised))
    if round(own, 2) == round(accepted, 2):  # so the two figures read alike
        return Glance("risk", message("risk_at_limit"), "unsure", detail, more)
    if own < accepted and (advised.is_overruled or _is_annual(advised)):
        return unsure("risk", detail, *more)
    if own < accepted:
        return Glance("risk", message("risk_within"), "good", detail, more)
    verdict = message("risk_just_above" if own < _JUST_ABOVE * accepted else "risk_above")
    return Glance("risk", verdict, "bad", detail, (excess(advised), *more))


def _risk_of_baseline(advised: Advised) -> Iterator[Message]:
    row = advised.row
    if row["rule"] != row["baseline"] and advised.rules.get(row["baseline"], {}).get("first_catch"):
        other = Chance(row["baseline_p_collapse_if_taken"])
        yield message(f"risk_of_{row['baseline']}", risk=other)


def _heading(advised: Advised) -> Iterator[Message]:
    """Where the advice leads in later years, since its risk and its gain rest on that."""
    if (later := later_cuts(advised)) and not is_a_reprieve(advised):  # or the reason says it
        yield later
    if advised.status < 1 and advised.path["stock_over_msy"].max() < 1 - _CLEARLY:
        yield message("no_recovery", years=YEARS)


def excess(advised: Advised) -> Message:
    """Why the risk is above the accepted one."""
    safe = advised.options.get(WITHIN_RISK, {})
    if not safe.get("catch", 0) > 0:
        return message("risk_unfished", risk=Chance(advised.rules["no_fishing"]["p_collapse"]))
    if advised.by_effort:
        return message("risk_met_by_effort", effort=advised.effort(safe["effort"]))
    catch = advised.catch(safe["catch"])
    return message(_why_not_met(advised), catch=catch)


def _why_not_met(advised: Advised) -> str:
    """Why the advice is not the catch that would meet the accepted risk."""
    if advised.row["rule"] != PROCEDURE:
        return "risk_met_by_catch"
    if not advised.has_index:
        return "risk_too_rough"
    if advised.change <= -NO_CHANGE:
        return "risk_eased_by_steps"
    return "risk_met_by_catch" if advised.row["held_by"] == "cut" else "risk_left_to_later"


def earnings(advised: Advised, in_fleet: bool) -> Glance:
    row = advised.row
    if not advised.priced:
        detail = message("see_fleet" if in_fleet else "unpriced")
        return Glance("earnings", message("not_estimated"), "unsure", detail)
    if not advised.has_index:
        return unsure("earnings", message("gain_without_index"))
    if advised.cost_doubt:
        return unsure("earnings", message("gain_without_cost"))
    profit, year = advised.options["recommended"]["profit"], advised.when(advised.year)
    is_idle = row["changed_from"] < _BARELY_FISHED * advised.estimates["msy"]["value"]
    if not advised.dated or row["rule"] == row["baseline"] or is_idle:
        name, tone = ("profitable", "good") if profit > 0 else ("unprofitable", "bad")
        detail = message("earns", year=year, money=advised.money(profit))
        return Glance("earnings", message(name), tone, detail)
    baseline = message(f"with_{row['baseline']}")
    other = advised.money(advised.options[row["baseline"]]["profit"])
    detail = message(
        "earns_against", year=year, money=advised.money(profit), other=other, baseline=baseline
    )
    reads_alike = f"{profit:.2g}" == f"{other.value:.2g}"
    if reads_alike or abs(advised.change) < NO_CHANGE:  # so only rounding tells the two apart
        detail = message("earns", year=year, money=advised.money(profit))
    verdict, tone = _long_run(advised)
    # The gain would rest on a recovery that nothing shows yet, or on a stock that does not last.
    if advised.index_fall is not None or _is_annual(advised):
        verdict, tone = CANT_TELL, "unsure"
    more = list(_on_catch_rate(advised))
    if (
        tone == "good"
        and advised.has_draws
        and advised.is_beyond_experience(advised.path["catch"].max())
    ):
        return unsure("earnings", detail, message("gain_untried"), *more)
    if tone != "unsure":
        gain = advised.money(abs(row["gain"]))
        name = "gains_on_average" if row.get("gain_lower", 0) < 0 else "gains"
        more.append(message(name if row["gain"] >= 0 else "loses", gain=gain))
    elif verdict == CANT_TELL:
        more.append(message("either_way"))
    return Glance("earnings", verdict, tone, detail, tuple(more))


def _on_catch_rate(advised: Advised) -> Iterator[Message]:
    """Why next year's margin is not that of the years whose cost the user knows."""
    row, rent = advised.row, advised.options["recommended"]["rent"]
    if not (revenue := row["price"] * row["quota"]) or not row["cost"]:
        return
    crew = row.get("crew_share", 0)
    change = (row["cost_share"] - crew) / (1 - crew - rent / revenue) - 1
    if abs(change) > _OTHER_RATE:
        name = "rate_higher" if change > 0 else "rate_lower"
        yield message(name, change=Percent(round(abs(change), 2)))
    if rent < 0:
        yield message("loss")


def _long_run(advised: Advised) -> tuple[Message, str]:
    """The verdict on the advice's present value, against that of the baseline."""
    gain, chance = advised.row["gain"], advised.row.get("p_gain")
    if abs(gain) <= _SAME_VALUE * abs(advised.rules[advised.row["rule"]]["npv"]):
        return message("earns_same"), "unsure"
    if pd.isna(chance):
        return (message("earns_more"), "good") if gain > 0 else (message("earns_less"), "bad")
    if (gain > 0) != (chance > 0.5):  # a few futures outweigh the many
        return CANT_TELL, "unsure"
    return judged("probably_earns_less", "probably_earns_more", 1 - chance)
