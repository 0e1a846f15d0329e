"""One path through time, as the phases that it passes through, and its present value."""

from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from typing import Literal, NamedTuple

import numpy as np

from bionomic.analyses.investment.rules import FOR_EVER, InvestmentRule, SoleOwner
from bionomic.analyses.paths import approach
from bionomic.numerics.arrays import Array, Columns
from bionomic.numerics.exponentials import annuity


class Phase(NamedTuple):
    """`bought` is the capacity added as it starts, and `earned` its rent's value at that time."""

    kind: Literal["closed", "full", "held", "steady"]
    years: float
    stock: float
    capacity: float
    earned: float = 0.0
    bought: float = 0.0


@dataclass(frozen=True)
class FleetPath:
    rule: InvestmentRule
    stock: float
    capacity: float

    @cached_property
    def phases(self) -> list[Phase]:
        """The last goes on for ever."""
        rule, stock, capacity = self.rule, self.stock, self.capacity
        if stock == 0 or rule.floor.stock >= max(rule.model.K, stock):
            return [Phase("closed", FOR_EVER, stock, capacity)]
        if np.isclose(stock, rule.target.stock, 1e-9, 0) and capacity <= rule.target.effort > 0:
            return [self._steady(capacity)]
        if not rule.capital_cost:
            return self._with_free_boats()
        if stock > rule.floor.stock:
            return self._from_purchase()
        years = float(rule.closure(stock, capacity))
        closed = Phase("closed", years, stock, capacity)
        if years >= FOR_EVER:
            return [closed]
        grown = float(rule.recovered(stock, years))
        left = float(rule.model.depreciated(capacity, years))
        spare = years == rule.years_to_floor(stock) and left > rule.release_level
        return [closed, *(self._holding(left) if spare else self._full_use(grown, left, np.inf))]

    def _from_purchase(self) -> list[Phase]:
        rule, bought = self.rule, 0.0
        boats_pay = rule.model.price * rule.model.q * self.stock > rule.full_cost
        if self.stock > rule.target.stock and boats_pay:
            bought = max(float(rule.desired_capacity(np.array(self.stock))) - self.capacity, 0)
        first, *rest = self._full_use(self.stock, self.capacity + bought)
        return [first._replace(bought=bought), *rest]

    def _full_use(self, stock: float, capacity: float, spare: float | None = None) -> list[Phase]:
        rule, stop = self.rule, self.rule.run(stock, capacity, spare)
        full = Phase("full", float(stop.years), stock, capacity, capacity * float(stop.earned))
        left = float(stop.capacity)
        if stop.at_floor:
            return [full, *self._holding(left)]
        if stop.at_target or stop.turned:
            return [full, self._steady(left)]
        # With no wear the fleet fishes on for ever, and otherwise it is gone by now.
        times, _ = rule.model.times(stock, capacity, stop.years)
        end = float(rule.model.stocks(stock, capacity, times)[-1])
        rent = 0.0 if rule.model.depreciation else float(rule.model.unit_rent(end)) * left
        if rule.model.r:
            later = self._perpetuity(rent)
        else:
            later = self._mined(end, float(rule.floor.stock)) if rent else 0.0
        return [full, Phase("full", FOR_EVER, max(end, 1e-300), left, later)]

    def _holding(self, capacity: float) -> list[Phase]:
        rule = self.rule
        years, floor = float(rule.years_held(capacity)), float(rule.floor.stock)
        if not rule.floor.effort:
            return [Phase("closed", FOR_EVER, floor, capacity)]
        if years >= FOR_EVER:
            return [Phase("held", years, floor, capacity, self._perpetuity(float(rule.floor.rent)))]
        earned = float(rule.floor.rent * annuity(rule.model.discount_rate, years))
        held = Phase("held", years, floor, capacity, earned)
        return [held, *self._full_use(floor, rule.release_level, np.inf)]

    def _steady(self, capacity: float) -> Phase:
        rule, target = self.rule, self.rule.target
        fleet = rule.capital_cost * float(target.effort)
        earned = self._perpetuity(rule.steady_flow - rule.model.discount_rate * fleet) + fleet
        bought = max(float(target.effort) - capacity, 0)
        return Phase("steady", FOR_EVER, float(target.stock), capacity + bought, earned, bought)

    def _with_free_boats(self) -> list[Phase]:
        """The most rapid approach: the surplus is taken at once, by a fleet with no limit."""
        rule, model, target = self.rule, self.rule.model, float(self.rule.target.stock)
        if self.stock < target:
            years = float(rule.years_to_floor(self.stock))
            closed = Phase("closed", years, self.stock, self.capacity)
            if years >= FOR_EVER:
                return [closed]
            return [closed, self._steady(float(model.depreciated(self.capacity, years)))]
        pulse = Phase(
            "full", 0.0, self.stock, self.capacity, self._mined(self.stock, target), np.inf
        )
        if not rule.target.effort:
            return [pulse, Phase("closed", FOR_EVER, target, self.capacity)]
        return [pulse, self._steady(self.capacity)]

    def _mined(self, stock: float, left: float) -> float:
        """The undiscounted rent of fishing a stock down with no growth on the way."""
        model = self.rule.model
        effort = np.log(max(stock, left) / left) / model.q if model.cost else 0.0
        return model.price * max(stock - left, 0) - model.cost * effort

    def _perpetuity(self, flow: float) -> float:
        model = self.rule.model
        if abs(flow) <= 1e-12 * model.price * (model.r or 1) * model.K:
            return 0.0
        return flow / model.discount_rate if model.discount_rate else flow * np.inf

    @cached_property
    def starts(self) -> Array:
        return np.cumsum([0, *(phase.years for phase in self.phases[:-1])])

    @cached_property
    def npv(self) -> float:
        rule, phases = self.rule, self.phases
        net = [x.earned - (rule.capital_cost and rule.capital_cost * x.bought) for x in phases]
        weights = np.exp(-rule.model.discount_rate * self.starts)
        npv = float(np.dot(net, weights))
        # Open access leaves nothing, where the search for its fleet would leave a trace.
        trace = 1e-4 * (rule.capital_cost and rule.capital_cost * phases[0].bought)
        return npv if abs(npv) > trace or isinstance(rule, SoleOwner) else 0.0

    def summary(self) -> Columns:
        phases, dense = self.phases, self.at(self.plot_times(float(self.starts[-1])))
        closed = sum(x.years for x in takewhile(_is_idle, phases))
        return {
            "npv": self.npv,
            "first_investment": phases[0].bought,
            "closed_years": closed if closed < FOR_EVER else np.inf,
            "years_to_long_run": self.starts[-1] if phases[-1].kind == "steady" else np.inf,
            "lowest_stock": min(dense["stock"].min(), self.stock),
        }

    def plot_times(self, last: float) -> Array:
        """Times up to `last` that lie close wherever the path turns, and on each side of a jump."""
        ends = np.minimum([*self.starts[1:], last], last)
        shares = np.append(np.linspace(0, 1, 60, endpoint=False) ** 2, 1 - 1e-9)
        within = [a + (b - a) * shares for a, b in zip(self.starts, ends, strict=True) if a < b]
        return np.concatenate([*within, [last]])

    def at(self, years: Array) -> Columns:
        """At times in order. `bought` is all the capacity that has been bought by then."""
        model, target = self.rule.model, float(self.rule.target.effort)
        stock, effort, capacity, bought = np.zeros((4, years.size))
        place = np.searchsorted(self.starts, years, "right") - 1
        for at, (phase, start) in enumerate(zip(self.phases, self.starts, strict=True)):
            own, t = place == at, years[place == at] - start
            bought[years >= start] += phase.bought
            stock[own], capacity[own] = self._stocks(phase, t), model.depreciated(phase.capacity, t)
            if phase.kind == "steady":
                worn_down = np.log(phase.capacity / target) if target else np.inf
                bought[own] += target * np.maximum(model.depreciation * t - worn_down, 0)
                capacity[own], effort[own] = np.maximum(capacity[own], target), target
            elif phase.kind != "closed":
                effort[own] = capacity[own] if phase.kind == "full" else self.rule.floor.effort
        harvest = model.q * effort * stock
        return {
            "stock": stock,
            "effort": effort,
            "capacity": capacity,
            "harvest": harvest,
            "bought": bought,
        }

    def _stocks(self, phase: Phase, t: Array) -> Array | float:
        if phase.kind == "closed":
            return approach.stock_after(self.rule.unfished, phase.stock, 0.0, t)
        if phase.kind != "full" or not t.size:
            return phase.stock
        model = self.rule.model
        every = np.union1d(t, model.times(phase.stock, phase.capacity, t[-1])[0])
        return model.stocks(phase.stock, phase.capacity, every)[np.searchsorted(every, t)]


def _is_idle(phase: Phase) -> bool:
    return phase.kind == "closed" or not (phase.capacity or phase.bought)
