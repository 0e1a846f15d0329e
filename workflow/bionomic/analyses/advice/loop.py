"""Rules in closed loop: each draw in turn is the truth, and the manager sees only a noisy index.

The manager holds other draws of the same fit. Each follows the catches with a Kalman filter of its
own, and is weighed by how well it foretold the index. That stands in for a new fit every year.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bionomic.analyses.advice.model import OperatingModel
from bionomic.analyses.advice.rules import Recent, Rule, capped
from bionomic.numerics.arrays import Array, Integers
from bionomic.simulation.step import State, fish, supply
from bionomic.stock.parameters import Parameters

YEARS = 20
FUTURES, _PARTICLES = 250, 40
# ASSUME the index follows the fit's catch rate, with this log error, and is a year old when used.
INDEX_SD = 0.2


class Outcomes(NamedTuple):
    """By rule and future; the first three by year as well, which comes first."""

    rent: Array
    catch: Array
    state: Array  # the stock over the MSY stock
    npv: Array
    collapsed: Array
    ideal: Array  # by future: the value to a manager who knew the stock


class Manager:
    """What is believed under each rule, in each future."""

    def __init__(
        self, fishery: OperatingModel, recent: Recent, stock: Array, shape: tuple[int, int]
    ) -> None:
        self.fishery, self.recent = fishery, recent
        self.stock = np.tile(stock, (*shape, 1))
        self.log_weights = np.zeros(self.stock.shape)
        shock = np.square(fishery.p.process_sd)
        sensitivity = np.maximum(fishery.p.elasticity, 0.3)  # growth itself bounds the variance
        self.variance = shock / 2 + np.sqrt(shock**2 / 4 + shock * (INDEX_SD / sensitivity) ** 2)

    def see(self, log_index: Array, catch: Array) -> None:
        """A year's index and catch carry the beliefs on to the next."""
        p = self.fishery.p
        surprise = log_index[..., np.newaxis] - _log_rate(p, self.stock)
        variance = p.elasticity**2 * self.variance + INDEX_SD**2
        # Long tails keep one draw from taking all the weight.
        self.log_weights -= 2.5 * np.log1p(surprise**2 / (4 * variance)) + np.log(variance) / 2
        moved = np.minimum(p.elasticity * self.variance / variance * surprise, 20)
        available = supply(p, self.stock * np.exp(moved))
        self.stock = np.maximum(available - catch[..., np.newaxis], 0.1 * available)

    def quotas(self, rules: Sequence[Rule]) -> Array:
        found = []
        for rule, stock, log_weights in zip(rules, self.stock, self.log_weights, strict=True):
            catches = rule.catches(self.fishery, stock, self.recent)
            found.append(_quantile(catches, log_weights, rule.quantile))
        return np.array(found)


def _log_rate(p: Parameters, stock: Array) -> Array:
    return np.log(p.q * p.K) + p.elasticity * np.log(stock / p.K + 1e-300)


def _quantile(values: Array, log_weights: Array, level: float) -> Array:
    order, rows = values.argsort(axis=-1), np.arange(len(values))
    weights = np.exp(log_weights - log_weights.max(axis=-1, keepdims=True))
    below = np.take_along_axis(weights, order, -1).cumsum(axis=-1)
    return values[rows, order[rows, (below >= level * below[:, -1:]).argmax(axis=-1)]]


def spread_over(fishery: OperatingModel, stock: Array) -> tuple[Integers, Integers]:
    """Draws for the futures, and others for the manager, evenly through the catch at the MSY
    rate."""
    order = np.argsort(stock * fishery.msy_rate, kind="stable")

    def evenly(draws: Integers, most: int) -> Integers:
        count = min(most, draws.size)
        return draws[((np.arange(count) + 0.5) * draws.size / count).astype(int)]

    believed = evenly(order, min(_PARTICLES, (order.size + 1) // 2))
    others = order[~np.isin(order, believed)]
    return evenly(others if others.size else order, FUTURES), believed


def run(
    fishery: OperatingModel,
    opening: State,
    recent: Recent,
    rules: Sequence[Rule],
    first: Array,
    max_change: Array,
    rng: np.random.Generator,
    ties_up: bool = True,
) -> Outcomes:
    """`first` holds each rule's first quota. Every rule meets the same shocks and errors."""
    stock = opening.stock
    futures, believed = spread_over(fishery, stock)
    truth, start, shape = fishery.take(futures), stock[futures], (len(rules), futures.size)
    manager = Manager(
        fishery.take(believed), recent._replace(rate=recent.rate[believed]), stock[believed], shape
    )
    productivity = np.broadcast_to(opening.productivity, stock.shape)[futures]
    state = State(np.tile(start, (len(rules), 1)), productivity)
    quota = np.tile(first[:, np.newaxis], futures.size)
    rents, catches, stocks = [], [], []
    for _ in range(YEARS):
        now = state.stock
        shock, error = rng.standard_normal((2, futures.size)) if stock.size > 1 else (0.0, 0.0)
        year = fish(truth.p, state, truth.worth_taking(now, quota) if ties_up else quota, shock)
        rents.append(truth.rent(now, year))
        catches.append(year.landings)
        stocks.append(now)
        manager.see(_log_rate(truth.p, now) + INDEX_SD * error, year.landings)
        state = year.after
        if stock.size == 1:  # nothing is uncertain
            manager.stock = state.stock[..., np.newaxis]
        wanted = zip(manager.quotas(rules), quota, max_change, strict=True)
        quota = np.array([capped(*x) for x in wanted])
    weights = (1 + fishery.discount_rate) ** -np.arange(YEARS + 1.0)
    npv = np.tensordot(weights[:-1], rents, 1) + weights[-1] * truth.terminal_value(state.stock)
    collapsed = np.asarray(state.collapsed, float)
    yearly = np.array([rents, catches, stocks / truth.stock_msy])
    return Outcomes(yearly[0], yearly[1], yearly[2], npv, collapsed, truth.terminal_value(start))
