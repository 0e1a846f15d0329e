"""The value of a rent Π that ends in a collapse (Li 2014), and which reserves trade it off best.

Collapse comes at a time T, exponential at the rate h, so the realised value is Π(1 - e^(-δT))/δ.
Its mean is V = Π/(δ + h). Over V, its distribution depends only on the exposure b = h/(δ + h):
it is certain at b = 0 and exponential at b = 1.
"""

from typing import NamedTuple

import numpy as np

from bionomic.numerics.arrays import Array, Flags, Integers, Numbers


class RiskyRent(NamedTuple):
    """A yearly rent, discounted, that lasts until the stock collapses."""

    rent: Array
    discount_rate: Numbers
    hazard: Array
    exposure: Array

    @property
    def decay(self) -> Array:
        """δ + h: how fast the expected discounted rent fades."""
        return self.discount_rate + self.hazard


def risky_rent(
    rent: Array, open_share: Numbers, discount_rate: Numbers, collapse_rate: Numbers
) -> RiskyRent:
    """A rent, with the risk that a reserve leaves it."""
    # ASSUME collapse is for good, and its rate is in proportion to the open share alone.
    hazard = np.asarray(open_share * collapse_rate)
    decay = discount_rate + hazard
    exposure = hazard / np.where(decay > 0, decay, 1)
    if np.any(decay == 0):
        # Undiscounted rent from a vanishing open share stays fully exposed all the way to 0.
        exposure = np.where((decay == 0) & np.greater(collapse_rate, 0) & (rent > 0), 1, exposure)
    return RiskyRent(rent, discount_rate, hazard, exposure)


def expected_value(stream: RiskyRent) -> Array:
    """V = Π/(δ + h); infinite for a rent that is neither discounted nor at risk."""
    with np.errstate(divide="ignore", over="ignore"):
        return stream.rent / np.where(stream.rent > 0, stream.decay, 1)


def value_sd(stream: RiskyRent) -> Array:
    """The standard deviation of realised value: V sqrt(h/(h + 2δ))."""
    b = stream.exposure
    return np.where(b > 0, expected_value(stream), 0) * np.sqrt(b / (2 - b))


def value_quantile(stream: RiskyRent, level: float) -> Array:
    """The value that a share `level` of outcomes fall below: Π(1 - (1 - level)^(δ/h))/δ."""
    b, log_survival = stream.exposure, np.log1p(-level)
    a = np.where(b < 1, 1 - b, 1)
    with np.errstate(divide="ignore", over="ignore"):
        over_mean = np.where(b < 1, -np.expm1(log_survival * a / b) / a, -log_survival)
    return expected_value(stream) * over_mean


def years_to_value(stream: RiskyRent) -> Array:
    """The years of rent that add up to V: ln(1 + δ/h)/δ; infinite without a risk of collapse."""
    delta, hazard = stream.discount_rate, stream.hazard
    discounted = np.greater(delta, 0)
    rate = np.where(discounted, delta, 1)
    with np.errstate(divide="ignore", over="ignore"):
        return np.where(discounted, np.log1p(rate / hazard) / rate, 1 / hazard)


def chance_of_multiple(stream: RiskyRent, multiple: Numbers) -> Array:
    """The chance of realising at least `multiple` times V: (1 - multiple δ/(δ + h))^(h/δ)."""
    b = stream.exposure
    a = 1 - b
    with np.errstate(all="ignore"):
        # Each form of the base keeps its digits where the other would lose them.
        log_base = np.where(b < 0.5, np.log(1 - multiple + multiple * b), np.log1p(-multiple * a))
        chance = np.exp(np.where(a > 0, log_base * b / a, -multiple))
    return np.where(b > 0, np.where(np.isnan(chance), 0, chance), np.less_equal(multiple, 1))


def ratio_to_best(stream: RiskyRent, best: RiskyRent) -> Array:
    """V*/V: infinite where nobody fishes, and the ratio of rents where both values are endless."""
    with np.errstate(all="ignore"):
        decay_ratio = np.where(stream.decay == best.decay, 1, stream.decay / best.decay)
        return np.where(stream.rent > 0, best.rent / stream.rent * decay_ratio, np.inf)


def efficient(order: Integers, value: Array, risk: Array, stock: Array, effort: Array) -> Flags:
    """Which reserves, along the last axis, no other one beats.

    To beat is to be no worse in any of value, risk, stock and effort, and better in one. `order`
    sorts the reserves from the smallest. In that order stock never falls, and the other three
    each have one peak. So the reserves that match one's value, stock and effort follow it in a
    run, and if any of them beats it, the last does. Bisection finds that one, in k log k steps.
    """
    objectives = [np.take_along_axis(x, order, axis=-1) for x in (value, effort, stock, -risk)]
    last = np.broadcast_to(np.arange(order.shape[-1]), order.shape)
    for power in reversed(range(order.shape[-1].bit_length())):
        trial = np.minimum(last + 2**power, order.shape[-1] - 1)
        as_valuable, as_busy = (np.take_along_axis(x, trial, axis=-1) >= x for x in objectives[:2])
        last = np.where(as_valuable & as_busy, trial, last)
    pairs = [(np.take_along_axis(x, last, axis=-1), x) for x in objectives]
    no_worse = np.all([rival >= own for rival, own in pairs], axis=0)
    better = np.any([rival > own for rival, own in pairs], axis=0)
    flags = np.empty(order.shape, dtype=bool)
    np.put_along_axis(flags, order, ~(no_worse & better), axis=-1)
    return flags
