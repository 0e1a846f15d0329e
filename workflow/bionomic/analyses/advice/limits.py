"""How far the procedure lets a quota move in a year, and which limit it stands at.

Every limit is continuous in the draws and in the keys, so that no seed can tip the answer.
"""

import math
from typing import NamedTuple

import numpy as np

from bionomic.analyses.advice.trend import Trend
from bionomic.numerics.arrays import Array, Numbers

MAX_CUT, MAX_RISE = 0.3, 0.25
# These were chosen on real stocks: see docs/methods/advice.md. Each pair is the ends of a `ramp`.
# Of the MSY stock:
CLOSES = (0.08, 0.2)  # the quota falls to nothing
_LOW = (0.25, 0.8)  # the default limit on cuts gives way
_RISES = (0.5, 1.0)  # the default limit on rises opens up
# Of the index's best level. Even an unfished stock that falls to the higher is below its MSY size.
LOW_INDEX = (0.2, 0.4)
_FALLING = (0.75, 0.95)  # of `Trend.vigour`: the allowed rise shrinks to nothing
# Likewise, in times the accepted risk. A narrower band would let the seed move the quota.
RISK_STOPS_RISES = (0.35, 1.35)
# Much of a risk is there whatever is caught, so solving for the quota that meets `max_risk` would
# leave it to the seed. The caution grows smoothly with the excess instead, at this power.
_CAUTION_POWER = 0.15
_NO_INDEX_BUFFER = 0.2  # as ICES takes for a stock whose state is unknown


class TypedLimits(NamedTuple):
    """On the yearly change, as the user typed them. Infinite where none was typed."""

    cut: float = np.inf
    rise: float = np.inf

    def held(self, quota: Numbers, before: Numbers) -> Array:
        """A closed fishery may reopen at any level."""
        if np.isinf(self.cut) and np.isinf(self.rise):
            return np.asarray(quota)
        low, high = before * (1 - min(self.cut, 1)), before * (1 + min(self.rise, 1e9))
        return np.where(before > 0, np.clip(quota, low, high), quota)


class Limits(NamedTuple):
    """One year's. Arrays are by future."""

    typed: TypedLimits
    before: Numbers  # the catch that they are measured from
    status: Array  # the stock over the MSY stock
    risk: Numbers  # over the accepted risk
    trend: Trend | None
    freshness: float  # of the index: 0 if there is none, or it ended long ago
    ceiling: float  # with catches alone, the recent catch; otherwise infinite
    floor: float

    @property
    def by_index(self) -> Numbers:
        """The factor on the last quota that the index calls for."""
        trend = self.trend
        return (trend.ratio * trend.safeguard) ** self.freshness if trend else 1.0

    def highest(self, reopening: Array) -> Array:
        """`reopening` is what a closed or barely fished stock may take."""
        if self._is_from_catches:
            return np.minimum(self.before, self.ceiling * self._margin_without_index)
        rise = self._most_rise * math.prod(self._shares_of_a_rise().values())
        usual = self.before * (1 + rise) * self._kept_for_risk
        if np.isfinite(self.typed.rise):
            return np.where(np.greater(self.before, 0), usual, reopening)
        reopening = reopening * self.freshness
        usual = np.maximum(usual, reopening)
        following = np.minimum(self.by_index, self._kept_for_risk)
        following = np.maximum(self.before * following, reopening)
        return np.asarray(following + self._index_allows * (usual - following))

    def lowest(self, unpriced: Array) -> Array:
        """The usual limit gives way for the stock's sake, and never for money's: it goes no lower
        than the `unpriced` quota."""
        if np.isfinite(self.typed.cut):
            return np.asarray(self.before * max(1 - self.typed.cut, 0))
        usual = self.before * (1 - MAX_CUT)
        # With no recent index, only a stock that seems all but gone is clearly low.
        low = (x + self.freshness * (y - x) for x, y in zip(CLOSES, _LOW, strict=True))
        return np.clip(unpriced, usual * ramp(self.status, *low), usual)

    @property
    def sound_floor(self) -> Array:
        """So that one poor year can't halve the quota of a sound stock whose index holds up."""
        return np.asarray(self.floor * ramp(self.status, _LOW[1], 1) * np.minimum(self.by_index, 1))

    def held_by(self, quota: float, lowest: float, highest: float) -> str:
        """The limit that a single quota stands at, as the column `held_by` names it; or empty."""
        most_cut = self.typed.cut if np.isfinite(self.typed.cut) else MAX_CUT
        deepest, is_lowest = self.before * (1 - most_cut), 0 < lowest >= quota
        is_deepest = is_lowest and np.isclose(quota, deepest, atol=0)
        if quota >= highest and not (is_deepest and most_cut):
            return self._holds_down(quota)
        if is_deepest:
            return "cut"
        return "floor" if is_lowest and quota > deepest else ""

    def _holds_down(self, quota: float) -> str:
        if self._is_from_catches:
            is_for_risk = self.ceiling * self._margin_without_index < min(self.ceiling, self.before)
            return "risk" if is_for_risk else "no_index"
        if quota > self.before * (1 + self._most_rise) * (1 + 1e-9):
            return "reopening"
        if self._index_allows < 1 and self.by_index < self._kept_for_risk:
            return "low_index"
        if self._kept_for_risk < 1:
            return "risk"
        shares = self._shares_of_a_rise()
        tightest = min(shares, key=lambda name: float(shares[name]))
        return tightest if shares[tightest] < 1 else "rise"

    @property
    def _is_from_catches(self) -> bool:
        return bool(np.isfinite(self.ceiling))

    @property
    def _most_rise(self) -> float:
        return self.typed.rise if np.isfinite(self.typed.rise) else MAX_RISE

    def _shares_of_a_rise(self) -> dict[str, Numbers]:
        """How much of the limit on rises each doubt leaves. A typed limit yields to risk alone."""
        trend, for_risk = self.trend, room_for_risk(self.risk)
        if np.isfinite(self.typed.rise):
            return {"risk": for_risk}
        return {
            "old_index": self.freshness,
            "low_index": ramp(trend.level_ever, *LOW_INDEX) if trend else 1.0,
            "falling_index": ramp(trend.vigour, *_FALLING) if trend else 1.0,
            "low_stock": ramp(self.status, *_RISES),
            "risk": for_risk,
        }

    @property
    def _kept_for_risk(self) -> Array:
        """Of the last quota. A low stock at risk gets a cut, however much the model would take.
        A large one gets none, since it would be cut again every year."""
        return np.asarray(caution(self.risk) ** (1 - ramp(self.status, *_RISES)))

    @property
    def _margin_without_index(self) -> Array:
        """Of the ceiling. Nothing will warn of a fall in the stock, so the risk is met now, as far
        as the buffer allows. The risk of a fixed catch goes about with its square."""
        return np.maximum(np.maximum(self.risk, 1) ** -0.5, 1 - _NO_INDEX_BUFFER)

    @property
    def _index_allows(self) -> Numbers:
        """From 0, where the index is so low that the quota must follow it down, to 1."""
        if self.trend is None or np.isfinite(self.typed.rise):
            return 1.0
        return ramp(self.trend.level, *LOW_INDEX)


def caution(risk: Numbers) -> Array:
    """The factor on a quota for that multiple of the accepted risk."""
    return np.maximum(risk, 1) ** -_CAUTION_POWER


def room_for_risk(risk: Numbers) -> Array:
    """The share of a rise that it allows."""
    return 1 - ramp(np.asarray(risk), *RISK_STOPS_RISES)


def ramp(value: Array, low: float, high: float) -> Array:
    """From 0 at `low` to 1 at `high`."""
    return np.clip((value - low) / (high - low), 0, 1)
