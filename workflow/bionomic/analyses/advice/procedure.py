"""The management procedure: the model's quota and the index's trend, blended and held steady.

    quota = model^w × trend^(1 - w) × caution, within the limits

Every part is continuous in the draws and in the keys, so that no seed can tip the answer. The one
step is from a speck of a quota to a closure.
"""

import math
from typing import NamedTuple

import numpy as np

from bionomic.analyses.advice.model import OperatingModel
from bionomic.analyses.advice.target import Target
from bionomic.analyses.advice.trend import Trend
from bionomic.numerics.arrays import Array, Flags, Numbers
from bionomic.stock.growth import crowding

MAX_CUT, MAX_RISE = 0.3, 0.25
# These were chosen on real stocks: see docs/methods/advice.md.
WEIGHT = 0.6  # of the model
BUFFER = 0.1  # the model's quota is this many standard deviations of its logarithm below the mean
LOW = (0.25, 0.8)  # of the MSY stock: between these the default limit on cuts gives way
_REOPENING = 0.1  # of the model's quota, or of the mean catch if that is less
_REOPENS = (0.5, 0.8)  # of the MSY stock: between these a closed fishery begins to reopen
_RISES = (0.5, 1.0)  # and between these the default limit on rises opens up
# Of the index's best recent level: below these, the model may no longer overrule a falling index.
# Even an unfished stock that falls to the higher one is below its MSY size.
LOW_INDEX = (0.2, 0.4)
_FALLING = (0.75, 0.95)  # of `Trend.vigour`: between these the allowed rise shrinks to nothing
# Times the accepted risk: between these the allowed rise shrinks to nothing. A narrower band would
# let the seed move the quota.
RISK_STOPS_RISES = (0.5, 1.25)
# Much of a risk is there whatever is caught, so solving for the quota that meets `max_risk` would
# leave it to the seed. The caution grows smoothly with the excess instead, at this power.
_CAUTION_POWER = 0.15
_NO_INDEX_BUFFER = 0.2  # as ICES takes for a stock whose state is unknown
_CLOSES = (0.08, 0.2)  # of the MSY stock: between these the quota falls to nothing
# A draw that is lower counts as this, and so can't rule the mean: of the quota, and of the status.
# The second is well below the closure, which the mean could otherwise never reach.
_LEAST, _LEAST_STATUS = _CLOSES[0], _CLOSES[0] / 4
_SPECK = (0.05, 0.01)  # of the last quota, and of the mean catch: too little to open a fishery for


class Limits(NamedTuple):
    """On the yearly change, as the user typed them. Infinite where none was typed."""

    cut: float = np.inf
    rise: float = np.inf

    def held(self, quota: Numbers, before: Numbers) -> Array:
        """A closed fishery may reopen at any level."""
        if np.isinf(self.cut) and np.isinf(self.rise):
            return np.asarray(quota)
        low, high = before * (1 - min(self.cut, 1)), before * (1 + min(self.rise, 1e9))
        return np.where(before > 0, np.clip(quota, low, high), quota)


class View(NamedTuple):
    """What the fit says: logarithms, for each draw or as the mean over them."""

    quota: Numbers
    biological_quota: Numbers  # as it would be with the MSY stock as the target
    status: Numbers  # the stock over the MSY stock


def view_of_draws(model: OperatingModel, stock: Array, aim: Target) -> View:
    """Each takes the harvest rate that holds its target stock, and less in step below that."""
    p, status = model.p, np.maximum(stock / model.stock_msy, _LEAST_STATUS)
    stock = np.maximum(stock, _LEAST * model.stock_msy)

    def log_quota(target: Array) -> Array:
        rate = np.maximum(p.r * crowding(target / p.K, p.shape), 1e-100)
        return np.log(rate * stock * np.minimum(1, stock / target))

    return View(log_quota(aim.stock(model)), log_quota(model.stock_msy), np.log(status))


def summarised(draws: View) -> View:
    """Means move less with the seed than medians do. The less sure the fit, the lower its quota."""
    quota, biological = (float(np.mean(x) - BUFFER * np.std(x)) for x in draws[:2])
    return View(quota, biological, float(np.mean(draws.status)))


class Steps(NamedTuple):
    """How a quota was reached."""

    model: Array
    trend: Array
    lowest: Array
    highest: Array
    quota: Array


class Procedure(NamedTuple):
    limits: Limits
    mean_catch: float  # NaN without data
    freshness: float = 1.0  # of the index: 0 if there is none, or it ended long ago
    money_weight: float = 1.0  # of the target, against the MSY stock: 0 if its cost is in doubt
    ceiling: float = np.inf  # with catches alone, the recent catch
    floor: float = 0.0  # for a stock that is not overfished, so that one poor year can't halve it
    risk: Numbers = 0.0  # of going on with no regard for it, over the accepted risk

    @property
    def caution(self) -> Array:
        return np.maximum(self.risk, 1) ** -_CAUTION_POWER

    def steps(
        self, view: View, before: Numbers, trend: Trend | None, limited_from: float | None = None
    ) -> Steps:
        """`before` is last year's quota, and NaN if there was none. The limits are measured from
        it too, unless `limited_from` is given."""
        priced, biological, status = np.exp(np.broadcast_arrays(*view))
        model = biological * (priced / biological) ** self.money_weight
        caution = self.caution * _ramp(np.round(status, 9), *_CLOSES)
        if np.all(np.isnan(before)):
            return Steps(model, np.array(np.nan), np.array(0), np.array(np.inf), caution * model)
        reopening = self._reopening(model, status, before, trend)
        by_trend = np.maximum(before, reopening) * self._change_by(trend)
        weight = 1.0 if np.isnan(self.mean_catch) else WEIGHT
        blend, unpriced = (
            caution * x**weight * by_trend ** (1 - weight) for x in (model, biological)
        )
        base = before if limited_from is None else limited_from
        lowest = self._lowest(base, status, unpriced)
        highest = np.maximum(self._highest(base, status, reopening, trend), lowest)
        # A low catch that came with a falling index was no mere poor year.
        floor = self.floor * _ramp(status, LOW[1], 1) * np.minimum(self._change_by(trend), 1)
        lowest = np.clip(floor, lowest, highest)
        quota = np.clip(blend, lowest, highest)
        closes = self._is_speck(quota, base, status)
        return Steps(model, by_trend, np.where(closes, 0, lowest), highest, quota * ~closes)

    def held_by(self, steps: Steps, view: View, base: float, trend: Trend | None) -> str:
        """The limit that a single quota stands at, as the column `held_by` names it; or empty."""
        quota = float(steps.quota)
        most_cut = self.limits.cut if np.isfinite(self.limits.cut) else MAX_CUT
        is_lowest = 0 < steps.lowest >= quota
        if is_lowest and most_cut and np.isclose(quota, base * (1 - most_cut), atol=0):
            return "cut"
        if quota >= steps.highest:
            return self._holds_down(quota, np.exp(view.status), base, trend)
        if is_lowest and quota > base * (1 - most_cut):
            return "floor"
        return "cut" if is_lowest and not most_cut else ""

    def _holds_down(self, quota: float, status: Array, base: float, trend: Trend | None) -> str:
        if np.isfinite(self.ceiling):
            is_for_risk = self.ceiling * self._margin_without_index < min(self.ceiling, base)
            return "risk" if is_for_risk else "no_index"
        if quota > base * (1 + self._most_rise) * (1 + 1e-9):
            return "reopening"
        shares = self._shares_of_a_rise(status, trend)
        kept = self._kept_for_risk(status)
        shares["risk"] = shares["risk"] + kept - 1  # so that a cut outranks no rise
        if self._index_allows(trend) < 1 and self._change_by(trend) < kept:
            return "low_index"
        tightest = min(shares, key=lambda name: float(shares[name]))
        return tightest if shares[tightest] < 1 else "rise"

    def _change_by(self, trend: Trend | None) -> Numbers:
        return (trend.ratio * trend.safeguard) ** self.freshness if trend else 1.0

    @property
    def _most_rise(self) -> float:
        return self.limits.rise if np.isfinite(self.limits.rise) else MAX_RISE

    def _shares_of_a_rise(self, status: Array, trend: Trend | None) -> dict[str, Numbers]:
        """How much of the limit on rises each doubt leaves. A typed limit yields to risk alone."""
        if np.isfinite(self.limits.rise):
            return {"risk": self._room_for_risk}
        return {
            "old_index": self.freshness,
            "low_index": _ramp(trend.level_ever, *LOW_INDEX) if trend else 1.0,
            "falling_index": _ramp(trend.vigour, *_FALLING) if trend else 1.0,
            "low_stock": _ramp(status, *_RISES),
            "risk": self._room_for_risk,
        }

    def _kept_for_risk(self, status: Array) -> Array:
        """Of the last quota. A low stock at risk gets a cut, however much the model would take.
        A large one gets none, since it would be cut again every year."""
        return np.asarray(self.caution ** (1 - _ramp(status, *_RISES)))

    @property
    def _margin_without_index(self) -> Array:
        """Of the ceiling. Nothing will warn of a fall in the stock, so the risk is met now, as far
        as the buffer allows. The risk of a fixed catch goes about with its square."""
        return np.maximum(np.maximum(self.risk, 1) ** -0.5, 1 - _NO_INDEX_BUFFER)

    def _index_allows(self, trend: Trend | None) -> Numbers:
        """From 0, where the index is so low that the quota must follow it down, to 1."""
        if trend is None or np.isfinite(self.limits.rise):
            return 1.0
        return _ramp(trend.level, *LOW_INDEX)

    @property
    def _room_for_risk(self) -> Array:
        """The share of a rise that the risk allows."""
        return 1 - _ramp(np.asarray(self.risk), *RISK_STOPS_RISES)

    def _reopening(
        self, model: Array, status: Array, before: Numbers, trend: Trend | None
    ) -> Array:
        """What a closed or barely fished stock may take, whatever the limit on rises."""
        step = _REOPENING * np.fmin(model, self.mean_catch) * _ramp(status, *_REOPENS)
        # A small catch is no spare capacity if it is small because the stock is depleted.
        is_spare = self._room_for_risk
        if trend:
            is_spare = is_spare * _ramp(trend.level_ever, *LOW_INDEX)
        return step * np.where(np.greater(before, 0), is_spare, 1)

    def _is_speck(self, quota: Array, before: Numbers, status: Array) -> Flags:
        """Whether a low or closed fishery would get so little that it is better called closed."""
        is_held_open = np.greater(before, 0) & (self.limits.cut < 1)
        is_low = (status < _REOPENS[0]) | (np.equal(before, 0) & (status < _REOPENS[1]))
        least = np.fmax(_SPECK[0] * before, _SPECK[1] * self.mean_catch)
        return (quota < least) & is_low & ~is_held_open

    def _lowest(self, before: Numbers, status: Array, unpriced: Array) -> Array:
        if np.isfinite(self.limits.cut):
            return np.asarray(before * max(1 - self.limits.cut, 0))
        # The limit gives way for the stock's sake, and never for money's.
        usual = before * (1 - MAX_CUT)
        # Catches alone can't show that it is low, unless they have all but ended.
        low = _CLOSES if np.isfinite(self.ceiling) else LOW
        return np.clip(unpriced, usual * _ramp(status, *low), usual)

    def _highest(
        self, before: Numbers, status: Array, reopening: Array, trend: Trend | None
    ) -> Array:
        if np.isfinite(self.ceiling):
            return np.minimum(before, self.ceiling * self._margin_without_index)
        rise = self._most_rise * math.prod(self._shares_of_a_rise(status, trend).values())
        kept = self._kept_for_risk(status)
        usual = before * (1 + rise) * kept
        if np.isfinite(self.limits.rise):
            return np.where(before > 0, usual, reopening)
        reopening = reopening * self.freshness
        usual = np.maximum(usual, reopening)
        by_index = np.maximum(before * np.minimum(self._change_by(trend), kept), reopening)
        return np.asarray(by_index + self._index_allows(trend) * (usual - by_index))


def _ramp(value: Array, low: float, high: float) -> Array:
    return np.clip((value - low) / (high - low), 0, 1)
