"""Where a cell's advice starts: the stock as the advice year opens, and what went before."""

from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np

from bionomic.analyses.advice.limits import TypedLimits
from bionomic.analyses.advice.model import OperatingModel
from bionomic.analyses.advice.procedure import Procedure, View, summarised, view_of_draws
from bionomic.analyses.advice.rules import Recent
from bionomic.analyses.advice.settings import AdviceSettings
from bionomic.analyses.advice.target import Target
from bionomic.analyses.advice.trend import Trend
from bionomic.fits.fit import QUOTAS_SINCE, Fit, History
from bionomic.keys.grid import Cell
from bionomic.money.cost_share import cost_share, doubt_about, exceeds_revenue
from bionomic.numerics.arrays import Array, Flags, Numbers
from bionomic.simulation.start import NO_SHOCKS, Shocks, moved_on, opening_state
from bionomic.simulation.step import State

_FLOOR = 0.55  # of the last three years' mean catch
CREEP = 0.02  # ASSUME fishing power rises by this each year, unless the user says otherwise
STALE = (2, 5)  # years from an index's end to the last catch: between these it ceases to count


@dataclass(frozen=True)
class Outset:
    fit: Fit
    settings: AdviceSettings  # for the keys that are no axes of the grid
    cell: Cell
    seed: int

    @property
    def year(self) -> int | None:
        """The advice year; None without data."""
        history = self.fit.history
        return history and self.settings.year_after(int(history.year[history.last_fished]))

    @cached_property
    def model(self) -> OperatingModel:
        p, cell = self.fit.futures, self.cell
        each = p.each(lambda x: np.broadcast_to(x, p.count))
        return OperatingModel(each, cell.get("price"), cell.get("cost", 0.0), cell["discount_rate"])

    def shock(self, *purpose: int) -> Array:
        return np.random.default_rng([self.seed, *purpose]).standard_normal(self.model.p.count)

    def _yearly_shocks(self, first: int) -> Shocks:
        """From that position in the history on."""
        return (self.shock(0, at) for at in count(first))

    @cached_property
    def opening(self) -> State:
        """Each draw's state as the advice year opens."""
        return self._opening(
            self._yearly_shocks(self.fit.history.latest if self.fit.history else 0)
        )

    def _opening(self, shocks: Shocks) -> State:
        history, p = self.fit.history, self.model.p
        if "initial_stock" in self.cell:
            return State(np.full(p.count, self.cell["initial_stock"]))
        return moved_on(p, opening_state(p, history, shocks), self.interim_catches, shocks)

    @property
    def interim_catches(self) -> Array:
        """Those assumed between the last known catch and the advice year."""
        if (history := self.fit.history) is None or self.year is None:
            return np.empty(0)
        last = history.last_fished
        catch = self.cell.get("interim_catch", history.catch[last])
        return np.full(self.year - history.year[last] - 1, catch)

    @cached_property
    def recent(self) -> Recent:
        history, p = self.fit.history, self.model.p
        if history is None:
            return Recent(np.nan, np.full(p.count, np.nan))
        last, latest = history.last_fished, history.latest
        fished = opening_state(p, history, self._yearly_shocks(latest), until=last).stock
        if latest > last:  # a later survey has moved the draws past that year
            fished = fished * history.stock[last] / (history.stock[latest] or 1)
        before = np.append(history.catch[last], self.interim_catches)[-1]
        return Recent(before, history.catch[last] / np.maximum(fished, 1e-300))

    @property
    def before(self) -> float:
        """What changes are measured from; NaN if there is nothing."""
        if "last_effort" in self.cell and self.fit.history is None:
            return self.limited_from
        return self.cell.get("last_quota", self.recent.catch)

    def change(self, catch: Numbers) -> Numbers:
        return catch / self.before - 1 if self.before > 0 else catch * np.nan

    @cached_property
    def catch_rate(self) -> float:
        """The advice year's median. An empty sea has a trace, so that no catch takes no effort."""
        return max(float(np.median(self.model.catch_rate(self.opening.stock))), 1e-100)

    @property
    def last_effort(self) -> float:
        """What a change of effort is measured from; NaN if there is nothing."""
        history = self.fit.history
        last = float(history.effort[history.last_fished]) if history else np.nan
        return self.cell.get("last_effort", last)

    @property
    def limited_from(self) -> float:
        """The catch that the limits on change are measured from. Under effort control it is what
        the last effort would now take, so that they limit the change in effort."""
        return self.last_effort * self.catch_rate if self.settings.by_effort else self.before

    @property
    def creep(self) -> float:
        return self.cell.get("creep", CREEP)

    @property
    def target(self) -> Target:
        return Target.of(self.settings.target, has_data=self.fit.history is not None)

    @property
    def limits(self) -> TypedLimits:
        both = self.cell.get("max_change", np.inf)
        return TypedLimits(self.cell.get("max_cut", both), self.cell.get("max_rise", both))

    @property
    def has_index(self) -> bool:
        return not any(check.check == "no_index" for check in self.fit.diagnostics)

    @cached_property
    def trend(self) -> Trend | None:
        """In the unit of the fit's catch rate, so that a simulated index can carry it on."""
        history, point = self.fit.history, self.fit.parameters
        if history is None or history.abundance is None:
            return None
        both = np.flatnonzero((history.abundance > 0) & (history.stock > 0))[-3:]
        rates = point.q_at(history.stock[both]) * history.stock[both]
        return Trend.of(history.abundance * rates.sum() / (history.abundance[both].sum() or np.nan))

    @cached_property
    def view(self) -> View:
        expected, p = self._opening(NO_SHOCKS).stock, self.model.p  # which no seed moves
        view = summarised(view_of_draws(self.model, expected, self.target))
        if self.fit.history is None or "initial_stock" in self.cell:
            return view
        # A fall that is only projected is no evidence that the stock is low.
        assessed = float(np.median(np.log(np.maximum(p.stock / self.model.stock_msy, 1e-100))))
        return view._replace(status=max(float(view.status), min(assessed, 0)))

    @cached_property
    def procedure(self) -> Procedure:
        if (history := self.fit.history) is None:
            return Procedure(self.limits, np.nan)
        catches = history.catch[: history.last_fished + 1]
        follows_catch = "last_quota" not in self.cell and "interim_catch" not in self.cell
        floor = _FLOOR * catches[-3:].mean() if follows_catch else 0
        free = self._before_quotas(catches, history.year[0])
        weight = float(self.settings.target is not None or self._has_credible_cost(history))
        procedure = Procedure(self.limits, free.mean(), money_weight=weight, floor=floor)
        if not self.has_index:
            # Nothing shows a surplus that could be fished down, so MSY is a ceiling too.
            msy = float(np.median(self.model.msy_rate * self.model.stock_msy))
            return procedure._replace(freshness=0.0, ceiling=min(free[-3:].mean(), free[-1], msy))
        observed = history.stock if history.abundance is None else history.abundance
        age = _years_since(np.isfinite(observed), history)
        return procedure._replace(freshness=float(np.interp(age, STALE, (1, 0))))

    def _has_credible_cost(self, history: History) -> bool:
        """One that is not may not lower a quota, unless the user chose the target."""
        if "price" not in self.cell or not self.has_index:
            return False
        share = float(cost_share(history, self.cell))
        age = _years_since(history.effort > 0, history)
        return not (doubt_about(share, age) or exceeds_revenue(share))

    def _before_quotas(self, catches: Array, first_year: int) -> Array:
        """The catches that tell of the stock; all of them, if too few do."""
        for check in self.fit.diagnostics:
            if check.check == QUOTAS_SINCE and check.status == "pass":
                return catches[: int(check.value) - first_year]
        return catches


def _years_since(known: Flags, history: History) -> float:
    """From the last of those years to the last catch."""
    return history.last_fished - np.flatnonzero(known).max() if known.any() else np.inf
