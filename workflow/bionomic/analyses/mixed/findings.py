"""All that there is to say of a fleet's next year, as data. The brief, the report, the workbook and
the terminal put these into words, and so can't disagree."""

import math
from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from bionomic.analyses.advice.cautions import cautions
from bionomic.analyses.advice.decision import FOR_PROFIT
from bionomic.analyses.advice.findings import Findings
from bionomic.analyses.advice.glances import risk
from bionomic.analyses.mixed import glances
from bionomic.analyses.mixed.outlook import Caught, Outlook, names
from bionomic.analyses.mixed.tables import AT_MSY
from bionomic.display.language import Message, message
from bionomic.display.quantities import Percent
from bionomic.display.results import Results
from bionomic.money.cost_share import exceeds_revenue

_CLOSE_BEHIND = 0.85  # of a quota: a gap that a year's catch rates can easily close
_COST_PAID_TWICE = 1.25


def findings(outlook: Outlook) -> Findings:
    seen = [glances.stocks(outlook)]
    if outlook.allowed > 0:
        seen = [glances.effort(outlook), glances.quota_use(outlook), *seen]
    is_closed = outlook.allowed == 0
    if not (outlook.failed or is_closed) and (earnings := glances.earnings(outlook)):
        seen.append(earnings)
    headline, why = _decision(outlook) if outlook.chokes else _no_choke(outlook)
    warnings = [*_of_fleet(outlook), *_of_species(outlook)]
    rests_on = _rests_on(outlook) if outlook.chokes else None
    return Findings(headline, why, [], tuple(seen), warnings, rests_on, None, [*_basis(outlook)])


def _decision(outlook: Outlook) -> tuple[Message, Message]:
    chokes = {"species": names(outlook.chokes), "count": len(outlook.chokes)}
    if not outlook.allowed:
        limit = message("allows_none", year=outlook.year)
    elif outlook.is_relative:
        share = Percent(outlook.allowed / outlook.latest)
        limit = message("allows_share", year=outlook.year, share=share)
    else:
        effort = outlook.amount(outlook.allowed, "{effort}")
        limit = message("allows_effort", year=outlook.year, effort=effort)
    why = message("why_choke" if outlook.allowed else "why_closed", **chokes)
    if doubt := _unlike_last_catch(outlook.chokes):  # which must stand beside the headline
        why = doubt
    return message("fleet_headline", limit=limit, **chokes), why


def _unlike_last_catch(species: list[Caught]) -> Message | None:
    if not (odd := [x for x in species if x.quota > 0 and x.is_unlike_last_catch]):
        return None
    return message("unlike_last_catch", species=names(odd), year=odd[0].inputs["actual_year"])


def _no_choke(outlook: Outlook) -> tuple[Message, Message]:
    if outlook.failed:
        return message("fleet_unknown"), message("why_failed", species=names(outlook.failed))
    if all(math.isnan(x.quota) for x in outlook.species):
        return message("fleet_unlimited"), message("why_no_quotas")
    if len(outlook.years) > 1:
        first, *_, last = outlook.years
        early = [x for x in outlook.species if x.has_data and x.inputs["advice_year"] == first]
        why = message("why_other_years", species=names(early), first=first, last=last)
        return message("fleet_unknown"), why
    return message("fleet_unlimited"), message("why_never_caught")


def beyond_reach(outlook: Outlook) -> list[Caught]:
    """The species whose quota is more than the fleet could ever catch."""
    return [x for x in outlook.species if x.stops.get("last_quota", {}).get("beyond_reach") is True]


def is_cost_paid_twice(results: Results) -> bool:
    """Whether the species' own advice, between them, charges far more than the fleet pays."""
    charged = results.table("mixed_species")["advice_cost"].sum()
    return bool(charged > _COST_PAID_TWICE * results.grid("mixed").centre["cost"])


def _is_cut_for_profit(advice: Any) -> bool:
    return bool(advice["quota"] < FOR_PROFIT * advice["biological_quota"])


def _of_fleet(outlook: Outlook) -> Iterator[Message]:
    if outlook.failed:
        return
    if outlook.chokes:
        if doubtful := _unlike_last_catch([x for x in outlook.species if not x.is_choke]):
            yield doubtful
        if beyond := beyond_reach(outlook):
            yield message("never_caught", species=names(beyond), count=len(beyond))
        if free := [x for x in outlook.species if math.isnan(x.quota)]:
            yield message("without_quota", species=names(free))
        lowered = [x for x in outlook.species if x.followed and _is_cut_for_profit(x.followed.row)]
        if lowered and is_cost_paid_twice(outlook.results):
            yield message("cost_paid_twice", species=names(lowered))
    elif not glances.earnings_doubt(outlook):  # so the earnings are those of MEY
        low = [x for x in outlook.species if x.regimes["mey"]["stock_over_msy"] < AT_MSY]
        if low:
            yield message("would_overfish", species=names(low))
    share = glances.cost_share(outlook)
    doubt = glances.cost_doubt(outlook)
    if not doubt and exceeds_revenue(share):
        doubt = "over"
    if doubt:
        yield message("cost_used", cause=message(f"cost_{doubt}", share=Percent(share, 3)))
    best = outlook.totals["mey"]
    if best["profit"] < 0 and best.get("fixed_cost", 0) > 0:
        yield message("lasting_loss")


def _of_species(outlook: Outlook) -> Iterator[Message]:
    """Those of the species' own briefs, each said once: the gravest of every species, and then the
    next. The choke species leads, since the headline rests on it."""
    species = sorted(outlook.species, key=lambda x: not x.is_choke)
    each = [_own_warnings(x) for x in species]
    in_turn = (said for turn in zip_longest(*each) for said in turn if said)
    seen: list[Message] = []
    for said in in_turn:
        if said not in seen:
            seen.append(said)
            whose = [x for x, own in zip(species, each, strict=True) if said in own]
            yield message("for_species", species=names(whose), said=said)


def _own_warnings(species: Caught) -> list[Message]:
    if not species.advised:
        return []
    is_risky = species.followed and risk(species.advised).tone == "bad"
    # A species' own cost is not the fleet's, so it matters here only if it moved the quota.
    own = [said for said in cautions(species.advised) if said.name != "cost_unused"]
    return [message("risky_quota"), *own] if is_risky else own


def _rests_on(outlook: Outlook) -> Message:
    close = [x for x in outlook.species if not x.is_choke and x.used() >= _CLOSE_BEHIND]
    return message("close_behind", species=names(close)) if close else message("no_targeting")


def _basis(outlook: Outlook) -> Iterator[Message]:
    """The least important first."""
    if not outlook.results.units["biomass"]:
        yield message("own_units")
    if outlook.chokes:
        yield message("basis_best_estimates")
    kinds = {
        "basis_own_effort": lambda x: x.has_index and abs(x.inputs["effort_ratio"] - 1) > 0.005,
        "basis_effort_limit": lambda x: x.effort_limit is not None,
        "basis_no_data": lambda x: outlook.chokes and not x.has_data,
        "basis_typed_quota": lambda x: isinstance(x.source, float),
    }
    for name, applies in kinds.items():
        if species := list(filter(applies, outlook.species)):
            yield message(name, species=names(species))
