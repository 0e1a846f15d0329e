"""Constant effort, and the best approach to the optimum, in continuous time (Reed 1989).

dX/dt = F(X) - qEX. At a constant effort (X/K)^-m moves linearly, so the stock and the time between
two stocks have closed forms, and a present value takes one quadrature.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bionomic.numerics.arrays import Array, Flags, Numbers
from bionomic.numerics.exponentials import annuity
from bionomic.numerics.roots import find_root
from bionomic.stock.growth import crowding, depletion_at
from bionomic.stock.parameters import Parameters
from bionomic.stock.steady_state import hold, optimal_stock

NEAR = 0.01  # a stock that only tends to its target has arrived when it stays this close
_AS_FOX = 1e-8  # below this shape, Fox's formula is the more accurate
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)


class Bioeconomics(NamedTuple):
    """A stock and its economics, which may be left out where only its growth matters."""

    r: Numbers
    K: Numbers
    q: Numbers
    shape: Numbers
    price: Numbers = 0.0
    cost: Numbers = 0.0
    discount_rate: Numbers = 0.0

    @classmethod
    def of(cls, p: Parameters, price: Numbers, cost: Numbers, rate: Numbers) -> "Bioeconomics":
        """With each draw's own price and cost."""
        return cls(p.r, p.K, p.q, p.shape, price * p.price_factor, cost * p.cost_factor, rate)

    def rent(self, stock: Numbers, effort: Numbers) -> Array:
        return np.asarray((self.price * self.q * stock - self.cost) * effort)

    def growth_rate(self, stock: Numbers, effort: Numbers = 0.0) -> Array:
        """Growth per head, net of fishing."""
        return self.r * crowding(stock / self.K, self.shape) - self.q * effort

    def with_last_axis(self) -> "Bioeconomics":
        return Bioeconomics(*(np.expand_dims(x, -1) if np.ndim(x) else x for x in self))


class Value(NamedTuple):
    """The present value `earned` up to year `until`, and a steady `rent` for ever after."""

    earned: Numbers
    until: Numbers
    rent: Numbers

    def present(self, discount_rate: Numbers) -> Array:
        """Over an infinite horizon; infinite where a lasting rent is not discounted."""
        with np.errstate(divide="ignore", invalid="ignore"):
            tail = self.rent * np.exp(-discount_rate * self.until) / discount_rate
            return self.earned + np.where(np.equal(self.rent, 0), 0, tail)

    def above(self, other: "Value", discount_rate: Numbers) -> Array:
        """How much more this is worth. Undiscounted, it is the lead that this ends up with."""
        gap = np.where(np.isclose(self.rent, other.rent, 1e-10, 0), 0, self.rent - other.rent)
        with np.errstate(invalid="ignore"):
            lead = (self.earned - self.rent * self.until) - (
                other.earned - other.rent * other.until
            )
            return np.where(
                np.greater(discount_rate, 0),
                self.present(discount_rate) - other.present(discount_rate),
                np.where(gap == 0, lead, gap * np.inf),
            )


class EffortPlan(NamedTuple):
    """One effort until year `switch`, and another for ever after."""

    first_effort: Numbers
    switch: Numbers
    effort: Numbers


def stock_after(fishery: Bioeconomics, stock: Numbers, effort: Numbers, years: Numbers) -> Array:
    """The stock after a finite time at a constant effort."""
    return stock * np.exp(_log_change(fishery, stock, effort, years))


def _log_change(fishery: Bioeconomics, stock: Numbers, effort: Numbers, years: Numbers) -> Array:
    r, K, q, m = fishery.r, fishery.K, fishery.q, fishery.shape
    log_depletion = np.log(np.where(np.greater(stock, 0), stock, K) / K)
    fox = np.less(m, _AS_FOX)
    as_fox = -(r * log_depletion + q * effort) * annuity(r, years) if fox.any() else 0.0
    if fox.all():
        return np.asarray(as_fox)
    net_rate = r - m * q * effort
    with np.errstate(divide="ignore"):
        crowded = np.log(r * annuity(np.abs(net_rate), years)) + np.maximum(-net_rate * years, 0)
    curved = -np.logaddexp(-net_rate * years, crowded + m * log_depletion) / np.where(fox, 1, m)
    return np.where(fox, as_fox, curved)


def long_run_stock(fishery: Bioeconomics, stock: Numbers, effort: Numbers) -> Array:
    """Where a constant effort leaves the stock in the end."""
    r, K, q, shape = fishery.r, fishery.K, fishery.q, fishery.shape
    grows = np.greater(r, 0) & np.greater(stock, 0)
    sustained = K * depletion_at(q * effort / np.where(grows, r, 1), shape)
    return np.where(grows, sustained, np.where(np.greater(effort, 0), 0, stock))


def years_between(fishery: Bioeconomics, stock: Numbers, goal: Numbers, effort: Numbers) -> Array:
    """The time that a constant effort takes from one stock to another, which may be infinite."""
    r, q, m = fishery.r, fishery.q, fishery.shape
    net_rate, arrival = r - m * q * effort, fishery.growth_rate(goal, effort)
    with np.errstate(all="ignore"):
        distance = np.log(np.divide(goal, stock))
        linear = annuity(-m, distance) / arrival
        years = np.where(net_rate == 0, linear, np.log1p(net_rate * linear) / net_rate)
        # Far apart, the first form overflows or cancels.
        far = (np.log(fishery.growth_rate(stock, effort) / arrival) + m * distance) / net_rate
        years = np.where(np.abs(net_rate * linear) < 0.5, years, far)
        arrives = np.isfinite(distance) & (distance * arrival > 0) & (years >= 0)
    return np.where(np.equal(stock, goal), 0, np.where(arrives, years, np.inf))


def band_around(target: Numbers, start: Numbers) -> tuple[Array, Array]:
    """The stocks that count as at a target. Extinction is judged against the starting stock."""
    high = np.where(np.greater(target, 0), target * (1 + NEAR), NEAR * start)
    return np.asarray(target * (1 - NEAR)), high


def years_to_settle(fishery: Bioeconomics, stock: Numbers, effort: Numbers) -> Array:
    """The time until a constant effort has all but brought the stock to rest."""
    band = band_around(long_run_stock(fishery, stock, effort), stock)
    return years_between(fishery, stock, np.clip(stock, *band), effort)


def _discounted(
    integrand: Callable[[Bioeconomics, Array, Array, Array], Array],
    fishery: Bioeconomics,
    stock: Numbers,
    effort: Numbers,
    years: Numbers,
) -> Array:
    """∫ exp(integrand(fishery, effort, ln X(t)/X(0), t) - δt) dt, from 0 to `years`."""
    r, q, m, discount_rate = fishery.r, fishery.q, fishery.shape, fishery.discount_rate
    with np.errstate(divide="ignore"):
        years = np.minimum(years, np.divide(60.0, discount_rate))
    fastest = discount_rate + (1 + m) * (r + q * effort + np.abs(fishery.growth_rate(stock)))
    # A depleted stock recovers late and suddenly, so nodes gather there as well as at the start.
    rest = long_run_stock(fishery, stock, effort)
    recovery = years_between(fishery, stock, np.maximum(stock, rest * 0.5 ** (1 / (1 + m))), effort)
    wide = np.broadcast_arrays(stock, effort, years, np.minimum(recovery, years), fastest + 1e-100)
    start, held, end, middle, rate = (np.expand_dims(x, -1) for x in wide)
    along = fishery.with_last_axis()

    def piece(origin: Numbers, length: Array) -> Array:
        span = np.log1p(np.abs(length) * rate) / 2
        away = np.expm1(span * (1 + _NODES))
        t = np.maximum(origin + np.sign(length) * away / rate, 0)
        logs = integrand(along, held, _log_change(along, start, held, t), t)
        return np.sum(
            np.exp(logs - along.discount_rate * t) * (1 + away) * span / rate * _WEIGHTS, -1
        )

    late = piece(middle, end - middle)
    return late + (piece(0.0, middle / 2) + piece(middle, -middle / 2)) if middle.any() else late


def _earned(fishery: Bioeconomics, stock: Numbers, effort: Numbers, years: Numbers) -> Array:
    """The present value of a constant effort's rent over a finite time."""
    q, price, cost, discount_rate = fishery.q, fishery.price, fishery.cost, fishery.discount_rate
    fished = stock * _discounted(lambda _f, _e, change, _t: change, fishery, stock, effort, years)
    return effort * (price * q * fished - cost * annuity(discount_rate, years))


def _transient(fishery: Bioeconomics, stock: Numbers, effort: Numbers) -> Array:
    """A finite time after which the stock is at rest, to ten digits."""
    rest = long_run_stock(fishery, stock, effort)
    goal = np.clip(stock, rest * (1 - 1e-10), np.maximum(rest * (1 + 1e-10), stock * 1e-14))
    slowest = 1e15 / (fishery.r + fishery.q * effort + 1e-100)
    return np.minimum(years_between(fishery, stock, goal, effort), slowest)


def value(fishery: Bioeconomics, stock: Numbers, plan: EffortPlan) -> Value:
    """What a plan earns from a starting stock."""
    r, _, q, m, price, cost, discount_rate = fishery
    first_effort, switch, effort = plan
    later = stock_after(fishery, stock, first_effort, switch)
    transient = _transient(fishery, later, effort)
    earned = np.exp(-discount_rate * switch) * _earned(fishery, later, effort, transient)
    if np.any(first_effort * switch):
        earned = earned + _earned(fishery, stock, first_effort, switch)
    # On the brink of extinction the catch fades so slowly that it has no finite sum.
    brink = (r > 0) & (r == m * q * effort) & (m >= 1) & (price * later > 0)
    earned = np.where(brink & (cost + discount_rate == 0), np.inf, earned)
    rest = long_run_stock(fishery, later, effort)
    breaks_even = np.isclose(price * q * rest, cost, 1e-12, 0)
    return Value(earned, switch + transient, np.where(breaks_even, 0, fishery.rent(rest, effort)))


def follow(
    fishery: Bioeconomics, stock: Numbers, plan: EffortPlan, years: Numbers
) -> tuple[Array, Array]:
    """The stock and the effort after some years of a plan."""
    first_effort, switch, effort = plan
    later = stock_after(fishery, stock, first_effort, np.minimum(years, switch))
    now = stock_after(fishery, later, effort, np.maximum(years - switch, 0))
    return now, np.where(np.less(years, switch), first_effort, effort)


def target(fishery: Bioeconomics) -> tuple[Array, Array]:
    """The optimal stock, and the effort that holds it. Extinction takes all the effort there is."""
    r, K, q, shape, price, cost, discount_rate = fishery
    best = optimal_stock(r, K, q, price, cost, discount_rate, shape)
    return best, np.where(best > 0, hold(best, r, K, q, price, cost, shape).effort, np.inf)


def best_plan(fishery: Bioeconomics, stock: Numbers, least: Numbers, most: Numbers) -> EffortPlan:
    """The plan with the greatest present value, of all whose effort stays within two bounds.

    It is the most rapid approach where the bounds allow the optimal effort. Where they do not,
    the stock will drift past the optimum, and it pays to switch before getting there.
    """
    # ASSUME effort can change at once and at no cost.
    best, holding = target(fishery)
    effort = np.clip(np.where(np.greater(stock, 0), holding, 0), least, most)
    first_effort = np.where(stock > best, most, least)
    turning = (first_effort != effort) & (stock != best) & np.greater(stock, 0)
    blocked = turning & ((effort != holding) | (best >= fishery.K))
    goal = _switching_stock(fishery, stock, best, effort, blocked) if blocked.any() else best
    switch = np.where(turning, years_between(fishery, stock, goal, first_effort), 0)
    switch = np.where(np.isfinite(switch), switch, 0)
    return EffortPlan(np.where(switch > 0, first_effort, effort), switch, effort)


def _switching_stock(
    fishery: Bioeconomics, stock: Numbers, best: Array, effort: Array, blocked: Flags
) -> Array:
    """Where a fish is worth as much landed now as left to a constant effort."""
    goal = np.array(np.broadcast_to(best, blocked.shape))
    start, end, *rest = (
        np.broadcast_to(x, blocked.shape)[blocked] for x in (stock, best, effort, *fishery)
    )
    at_start, at_end = _gain(np.log(start), *rest), _gain(np.log(end), *rest)
    waits = np.sign(at_start) == np.sign(start - end)
    between = waits & (np.sign(at_start) * np.sign(at_end) < 0)
    found = np.where(waits, end, start)
    if between.any():
        inside = (x[between] for x in (np.log(start), np.log(end), *rest))
        found[between] = np.exp(find_root(_gain, *inside, tolerance=1e-10))
    goal[blocked] = found
    return goal


def _gain(log_stock: Array, effort: Array, *fields: Array) -> Array:
    """The margin on a fish landed now, less what it would add to later catches."""

    def survives(fishery: Bioeconomics, effort: Array, change: Array, t: Array) -> Array:
        r, q, m = fishery.r, fishery.q, fishery.shape
        return (1 + m) * change - (r - m * q * effort) * t  # ln dX(t)/dX(0)

    fishery, stock = Bioeconomics(*fields), np.exp(log_stock)
    r, q, m = fishery.r, fishery.q, fishery.shape
    fading = np.maximum(r - m * q * effort, 0) + 1e-9 * r + 1e-100
    years = _transient(fishery, stock, effort) + np.where(r > m * q * effort, 25 / fading, 0)
    later = q * effort * _discounted(survives, fishery, stock, effort, years)
    return fishery.price * (1 - later) - fishery.cost / (q * stock)
