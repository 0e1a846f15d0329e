"""Which rule to recommend, and what it is worth against the baseline."""

from collections.abc import Sequence

import numpy as np

from bionomic.analyses.advice.loop import Outcomes
from bionomic.analyses.advice.model import OperatingModel
from bionomic.analyses.advice.rules import BASELINE, DIRECT, STANDARD, Rule
from bionomic.numerics.arrays import Array, Columns
from bionomic.numerics.draws import interval

_CLEAR = 0.655  # a gain must be "likely", among the futures that are no tie, to justify a change
_CERTAIN = 0.03  # on the log scale


def is_certain(fishery: OperatingModel, stock: Array) -> bool:
    log_sds = (np.log(x + 1e-300).std() for x in (stock, fishery.msy_rate, fishery.stock_msy))
    return max(*log_sds, np.median(fishery.p.process_sd)) < _CERTAIN


def choose(
    rules: Sequence[Rule], outcomes: Outcomes, max_risk: float, barred: list[str], certain: bool
) -> tuple[int, str]:
    """The rule's position, and the reason.

    The closed loop flatters bold rules, since it knows nothing of runs of bad years. So under
    uncertainty it vets the rule that did best on real stocks, and chooses freely if that fails.
    """
    names, npv, risk = [rule.name for rule in rules], outcomes.npv, outcomes.collapsed.mean(axis=1)
    allowed = ~np.isin(names, barred + ([] if certain else [DIRECT.name]))
    safe = allowed & (risk <= max(max_risk, risk[allowed].min()))
    # As shares of each future's own best, so that the largest stocks do not rule.
    shares = (npv / (outcomes.ideal + 0.05 * outcomes.ideal.mean() + 1e-300)).mean(axis=1)
    best = int(np.argmax(np.where(safe, shares, -np.inf)))
    if risk[best] > max_risk:
        return best, "least_risk"
    reason = "best_value" if certain else "safer"
    if not certain and (tried := [at for x in STANDARD if safe[at := rules.index(x)]]):
        best, reason = tried[0], "standard" if rules[tried[0]] == STANDARD[0] else "safer"
    if BASELINE in names and safe[base := names.index(BASELINE)]:
        clear = np.mean(npv[best] - npv[base]) > 0 and _wins(outcomes, best, base) > _CLEAR
        return (best, reason) if clear else (base, "no_case")
    return best, reason


def _wins(outcomes: Outcomes, rule: int, base: int) -> float:
    """The share of futures that a rule wins, of those that are no tie."""
    gain = outcomes.npv[rule] - outcomes.npv[base]
    decisive = gain[np.abs(gain) > 1e-3 * outcomes.ideal]
    return float(np.mean(decisive > 0)) if decisive.size else np.nan


def gain_over_baseline(
    outcomes: Outcomes, rule: int, base: int, discount_rate: float, year: int
) -> Columns:
    gain, ahead = (x[..., rule, :] - x[..., base, :] for x in (outcomes.npv, outcomes.rent))
    lead = np.cumsum(
        ahead.mean(axis=1) * (1 + discount_rate) ** -np.arange(len(ahead), dtype=float)
    )
    behind = np.flatnonzero(lead < 0).max(initial=-1) + 1
    lower, upper = interval(gain)
    return {
        "gain": gain.mean(),
        "gain_lower": lower,
        "gain_upper": upper,
        "p_gain": _wins(outcomes, rule, base),
        "early_cost": max(-lead.min(), 0),
        "payback_year": year + behind if behind < lead.size and rule != base else np.nan,
    }


def best_information(fishery: OperatingModel, stock: Array, catches: Array) -> Columns:
    """The unknown that goes most closely, by rank, with the catch that each draw would take."""
    unknowns = {
        "stock_size": stock,
        "growth_rate": fishery.msy_rate + 0 * stock,
        "depletion": stock / fishery.stock_msy,
    }

    def ranks(values: Array) -> Array:
        found = np.searchsorted(np.sort(values), values).astype(float)
        return (found - found.mean()) / (found.std() or 1)

    shares = {name: np.mean(ranks(x) * ranks(catches)) ** 2 for name, x in unknowns.items()}
    name = max(shares, key=lambda name: shares[name])
    return {"best_information": name, "doubt_explained": min(shares[name], 1)}
