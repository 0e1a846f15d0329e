"""The management procedure: the model's quota and the index's trend, blended and held steady.

    quota = model^w × trend^(1 - w) × caution, within the limits

Every part is continuous in the draws and in the keys, so that no seed can tip the answer. The one
step is from a speck of a quota to a closure.
"""

from typing import NamedTuple

import numpy as np

from bionomic.analyses.advice.limits import (
    CLOSES,
    LOW_INDEX,
    Limits,
    TypedLimits,
    caution,
    ramp,
    room_for_risk,
)
from bionomic.analyses.advice.model import OperatingModel
from bionomic.analyses.advice.target import Target
from bionomic.analyses.advice.trend import Trend
from bionomic.numerics.arrays import Array, Flags, Numbers
from bionomic.stock.growth import crowding

# These were chosen on real stocks: see docs/methods/advice.md.
WEIGHT = 0.6  # of the model
BUFFER = 0.1  # the model's quota is this many standard deviations of its logarithm below the mean
_REOPENING = 0.1  # of the model's quota, or of the mean catch if that is less
_REOPENS = (0.5, 0.8)  # of the MSY stock: between these a closed fishery begins to reopen
# A draw that is lower counts as this, and so can't rule the mean: of the quota, and of the status.
# The second is well below the closure, which the mean could otherwise never reach.
_LEAST, _LEAST_STATUS = CLOSES[0], CLOSES[0] / 4
_SPECK = (0.05, 0.01)  # of the last quota, and of the mean catch: too little to open a fishery for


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
    limits: Limits | None = None  # None if there was no quota or catch before

    @property
    def held_by(self) -> str:
        """For a single quota."""
        if self.limits is None:
            return ""
        return self.limits.held_by(float(self.quota), float(self.lowest), float(self.highest))


class Procedure(NamedTuple):
    typed: TypedLimits
    mean_catch: float  # NaN without data
    freshness: float = 1.0  # of the index: 0 if there is none, or it ended long ago
    money_weight: float = 1.0  # of the target, against the MSY stock: 0 if its cost is in doubt
    ceiling: float = np.inf  # with catches alone, the recent catch
    floor: float = 0.0  # for a stock that is not overfished, so that one poor year can't halve it
    risk: Numbers = 0.0  # of going on with no regard for it, over the accepted risk

    def steps(
        self, view: View, before: Numbers, trend: Trend | None, limited_from: float | None = None
    ) -> Steps:
        """`before` is last year's quota, and NaN if there was none. The limits are measured from
        it too, unless `limited_from` is given."""
        priced, biological, status = np.exp(np.broadcast_arrays(*view))
        model = biological * (priced / biological) ** self.money_weight
        care = caution(self.risk) * ramp(np.round(status, 9), *CLOSES)
        if np.all(np.isnan(before)):
            return Steps(model, np.array(np.nan), np.array(0), np.array(np.inf), care * model)
        base = before if limited_from is None else limited_from
        limits = Limits(
            self.typed, base, status, self.risk, trend, self.freshness, self.ceiling, self.floor
        )
        reopening = self._reopening(model, status, before, trend)
        by_trend = np.maximum(before, reopening) * limits.by_index
        weight = 1.0 if np.isnan(self.mean_catch) else WEIGHT
        blend, unpriced = (care * x**weight * by_trend ** (1 - weight) for x in (model, biological))
        lowest = limits.lowest(unpriced)
        highest = np.maximum(limits.highest(reopening), lowest)
        lowest = np.clip(limits.sound_floor, lowest, highest)
        quota = np.clip(blend, lowest, highest)
        closes = self._is_speck(quota, base, status)
        return Steps(model, by_trend, lowest * ~closes, highest, quota * ~closes, limits)

    def _reopening(
        self, model: Array, status: Array, before: Numbers, trend: Trend | None
    ) -> Array:
        """What a closed or barely fished stock may take, whatever the limit on rises."""
        step = _REOPENING * np.fmin(model, self.mean_catch) * ramp(status, *_REOPENS)
        # A small catch is no spare capacity if it is small because the stock is depleted.
        spare = room_for_risk(self.risk) * (ramp(trend.level_ever, *LOW_INDEX) if trend else 1)
        return step * np.where(np.greater(before, 0), spare, 1)

    def _is_speck(self, quota: Array, before: Numbers, status: Array) -> Flags:
        """Whether a low or closed fishery would get so little that it is better called closed."""
        is_held_open = np.greater(before, 0) & (self.typed.cut < 1)
        is_low = (status < _REOPENS[0]) | (np.equal(before, 0) & (status < _REOPENS[1]))
        least = np.fmax(_SPECK[0] * before, _SPECK[1] * self.mean_catch)
        return (quota < least) & is_low & ~is_held_open
