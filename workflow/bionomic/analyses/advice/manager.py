"""The manager of a closed loop, who sees only the catches and a noisy index.

The manager holds some draws of the fit. Each follows the catches with a Kalman filter of its own,
and is weighed by how well it foretold the index. That stands in for a new fit every year.
"""

from typing import NamedTuple

import numpy as np

from bionomic.analyses.advice.model import OperatingModel
from bionomic.analyses.advice.outset import Outset
from bionomic.analyses.advice.procedure import View, view_of_draws
from bionomic.analyses.advice.rules import CONSTANT, PROCEDURE, RULES, TREND, Recent
from bionomic.numerics.arrays import Array, Integers
from bionomic.simulation.step import grown, supply
from bionomic.stock.parameters import Parameters

# ASSUME the index follows the fit's catch rate, with this log error, and is a year old when used.
INDEX_SD = 0.2


class Particles(NamedTuple):
    """The draws that a manager holds, along the last axis."""

    model: OperatingModel
    stock: Array
    recent: Recent

    @classmethod
    def some(cls, outset: Outset, draws: Integers) -> "Particles":
        recent = outset.recent._replace(rate=outset.recent.rate[draws])
        return cls(outset.model.take(draws), outset.opening.stock[draws], recent)

    @classmethod
    def typical(cls, outset: Outset) -> "Particles":
        """One, at the fit's point. Such a manager never learns that the fit was wrong."""
        model, point = outset.model, outset.fit.parameters
        own = OperatingModel(
            point.each(np.atleast_1d), model.price, model.cost, model.discount_rate
        )
        stock = np.median(outset.opening.stock / model.stock_msy) * own.stock_msy
        recent = outset.recent._replace(rate=np.median(outset.recent.rate, keepdims=True))
        return cls(own, stock, recent)


class Manager:
    """Follows one rule in each of some futures. Arrays are by future and particle."""

    def __init__(self, outset: Outset, particles: Particles, rule: str) -> None:
        self.outset, self.rule, self.trend = outset, rule, outset.trend
        self.model, self.stock, self.recent = particles
        self.log_weights = np.zeros(self.stock.shape)
        shock = np.square(self.model.p.process_sd)
        sensitivity = np.maximum(self.model.p.elasticity, 0.3)  # growth itself bounds the variance
        self.variance = shock / 2 + np.sqrt(shock**2 / 4 + shock * (INDEX_SD / sensitivity) ** 2)
        procedure = outset.procedure._replace(floor=0.0)
        self.procedure = procedure._replace(freshness=1.0) if outset.has_index else procedure
        # A few particles follow the change from today, and today's level is that of all the draws.
        self.offsets = [x - y for x, y in zip(outset.view, self._view(), strict=True)]

    @property
    def _follows_the_stock(self) -> bool:
        return RULES[self.rule].needs_a_stock if self.rule in RULES else self.rule == PROCEDURE

    def see(self, log_index: Array, catch: Array) -> None:
        """A year's index and catch carry the particles on to the next."""
        if self.trend and self.outset.has_index:
            self.trend = self.trend.after(np.exp(np.maximum(log_index, -200)))
        if not self._follows_the_stock:
            return
        p, moved = self.model.p, np.zeros(1)
        if self.outset.has_index:
            surprise = log_index[..., np.newaxis] - log_catch_rate(p, self.stock)
            variance = p.elasticity**2 * self.variance + INDEX_SD**2
            # Long tails keep one draw from taking all the weight.
            misfit = 2.5 * np.log1p(surprise**2 / (4 * variance)) + np.log(variance) / 2
            self.log_weights = self.log_weights - misfit
            moved = np.minimum(p.elasticity * self.variance / variance * surprise, 20)
        available = supply(p, self.stock * np.exp(moved))
        self.stock = grown(p, np.maximum(available - catch[..., np.newaxis], 0.1 * available))

    def quota(self, before: Array, risk: float) -> Array:
        if self.rule == CONSTANT:
            return before
        if self.rule == TREND and self.trend:
            return self.outset.limits.held(before * self.trend.guarded_change, before)
        if self.rule == PROCEDURE:
            view = View(*(x + y for x, y in zip(self._view(), self.offsets, strict=True)))
            procedure = self.procedure._replace(risk=risk * self._risk_factor(view))
            if self.outset.fit.history is None and "last_quota" not in self.outset.cell:
                return self.outset.limits.held(procedure.steps(view, np.nan, None).quota, before)
            return procedure.steps(view, before, self.trend).quota
        rule = RULES[self.rule]
        catches = rule.catches(self.model, self.stock, self.recent)
        wanted = _quantile(catches, self._weights, rule.quantile) + 0 * before
        return wanted if rule.kind == "no_fishing" else self.outset.limits.held(wanted, before)

    def _risk_factor(self, view: View) -> Array:
        """ASSUME below the MSY stock, the risk that a year finds goes inversely with its stock. A
        rebuilding counts twice, since it also shows that the stock had not collapsed."""
        rebuilt = np.minimum(view.status, 0) - min(float(self.outset.view.status), 0)
        return np.asarray(np.exp(-rebuilt - np.maximum(rebuilt, 0)))

    @property
    def _weights(self) -> Array:
        return np.exp(self.log_weights - self.log_weights.max(axis=-1, keepdims=True))

    def _view(self) -> View:
        weights = self._weights / self._weights.sum(axis=-1, keepdims=True)
        each = view_of_draws(self.model, self.stock, self.outset.target)
        return View(*((weights * x).sum(axis=-1) for x in each))


def log_catch_rate(p: Parameters, stock: Array) -> Array:
    return np.log(p.q * p.K) + p.elasticity * np.log(stock / p.K + 1e-300)


def _quantile(values: Array, weights: Array, level: float) -> Array:
    if values.shape[-1] == 1:
        return values[..., 0]
    order = values.argsort(axis=-1)
    below = np.take_along_axis(np.broadcast_to(weights, values.shape), order, -1).cumsum(axis=-1)
    place = (below >= level * below[..., -1:]).argmax(axis=-1, keepdims=True)
    return np.take_along_axis(values, np.take_along_axis(order, place, -1), -1)[..., 0]
