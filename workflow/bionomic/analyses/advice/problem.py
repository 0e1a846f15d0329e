"""One cell of the `advice` analysis: where the stock starts, and the rows that it gives."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

import numpy as np

from bionomic.analyses.advice import choice, loop
from bionomic.analyses.advice.model import OperatingModel
from bionomic.analyses.advice.rules import BASELINE, OPTIONS, RULES, Recent, Rule, capped
from bionomic.fits.fit import Fit
from bionomic.keys.grid import Cell
from bionomic.money.cost_share import cost_share
from bionomic.money.uncertainty import variance_shares
from bionomic.numerics.arrays import KEEP, Array, Columns
from bionomic.numerics.draws import interval
from bionomic.simulation.start import Shocks, moved_on, opening_state
from bionomic.simulation.step import State, fish
from bionomic.stock.parameters import Parameters


@dataclass(frozen=True)
class AdviceProblem:
    fit: Fit
    cell: Cell
    year: int | None  # None without data
    seed: int

    @cached_property
    def fishery(self) -> OperatingModel:
        p = self.fit.futures
        each, cell = p.each(lambda x: np.broadcast_to(x, p.count)), self.cell
        return OperatingModel(each, cell.get("price"), cell.get("cost", 0.0), cell["discount_rate"])

    def _shock(self, *purpose: int) -> Array:
        return np.random.default_rng([self.seed, *purpose]).standard_normal(self.fishery.p.count)

    def _yearly_shocks(self, first: int) -> Shocks:
        """From that position in the history on."""
        return (self._shock(0, at) for at in count(first))

    @cached_property
    def opening(self) -> State:
        """Each draw's state as the advice year opens."""
        history, p = self.fit.history, self.fishery.p
        if "initial_stock" in self.cell:
            return State(np.full(p.count, self.cell["initial_stock"]))
        shocks = self._yearly_shocks(history.latest if history else 0)
        return moved_on(p, opening_state(p, history, shocks), self._interim_catches, shocks)

    @property
    def _interim_catches(self) -> Array:
        """Those assumed between the last known catch and the advice year."""
        if (history := self.fit.history) is None or self.year is None:
            return np.empty(0)
        last = history.last_fished
        catch = self.cell.get("interim_catch", history.catch[last])
        return np.full(self.year - history.year[last] - 1, catch)

    @cached_property
    def recent(self) -> Recent:
        history, p = self.fit.history, self.fishery.p
        if history is None:
            return Recent(np.nan, np.full(p.count, np.nan))
        last, latest = history.last_fished, history.latest
        fished = opening_state(p, history, self._yearly_shocks(latest), until=last).stock
        if latest > last:  # a later survey has moved the draws past that year
            fished = fished * history.stock[last] / (history.stock[latest] or 1)
        before = np.append(history.catch[last], self._interim_catches)[-1]
        return Recent(before, history.catch[last] / np.maximum(fished, 1e-300))

    def catches(self, rule: Rule) -> Array:
        return rule.catches(self.fishery, self.opening.stock, self.recent)

    def option(self, rule: Rule) -> float:
        """NaN where it needs data or a price that there is not."""
        if rule.kind == "optimal_rate" and self.fishery.price is None:
            return np.nan
        return float(np.quantile(self.catches(rule), rule.quantile))

    def _summary(self, name: str, values: Array, middle: Array | None = None) -> Columns:
        """Over the last axis."""
        lower, upper = interval(values, -1)
        middle = np.median(values, axis=-1) if middle is None else middle
        return {name: middle, f"{name}_lower": lower, f"{name}_upper": upper}

    def _change(self, catch: Array) -> Array:
        before = self.recent.catch
        return catch / before - 1 if before > 0 else catch * np.nan

    @property
    def _barred(self) -> list[str]:
        """A cap rules out a closure. A catch that would not be taken is no quota to keep."""
        stock, before = self.opening.stock, self.recent.catch
        has_cap = before > 0 and self.cell.get("max_change", 1) < 1
        paying = self.fishery.worth_taking(stock, before)
        idle = np.median(fish(self.fishery.p, self.opening, paying, 0.0).landings) < 0.99 * before
        return [name for name, barred in (("no_fishing", has_cap), (BASELINE, idle)) if barred]

    def rows(self) -> list[Columns]:
        """Those of the advice, the options, the rules and the outlook."""
        fishery, stock, recent, cell = self.fishery, self.opening.stock, self.recent, self.cell
        options = np.array([self.option(rule) for rule in RULES])
        usable = np.isfinite(options)
        rules = [rule for rule, known in zip(RULES, usable, strict=True) if known]
        names, most = [rule.name for rule in rules], cell.get("max_change", np.inf)
        limits = np.where(np.isin(names, "no_fishing"), np.inf, most)
        first = np.array(
            [capped(x, recent.catch, m) for x, m in zip(options[usable], limits, strict=True)]
        )
        rng = np.random.default_rng([self.seed, 1])
        outcomes = loop.run(fishery, self.opening, recent, rules, first, limits, rng)
        certain = choice.is_certain(fishery, stock)
        best, reason = choice.choose(rules, outcomes, cell["max_risk"], self._barred, certain)
        advice: Columns = {
            "year": self.year or np.nan,
            "quota": first[best],
            "change": self._change(first[best]),
            "rule": names[best],
            "reason": reason,
            "baseline": BASELINE,
            "best_information": "",
        }
        base = names.index(BASELINE) if BASELINE in names else best
        if self.year is not None and fishery.price is not None:
            advice |= choice.gain_over_baseline(
                outcomes, best, base, fishery.discount_rate, self.year
            )
        if self.fit.history and fishery.price is not None:
            advice["cost_share"] = cost_share(self.fit.history, cell)
        if self.fit.has_stock_draws and fishery.price is not None:
            both, rng = [best, base], np.random.default_rng([self.seed, 1])
            tried = [rules[at] for at in both]
            taken = loop.run(
                fishery, self.opening, recent, tried, first[both], limits[both], rng, False
            )
            own, other = taken.collapsed.mean(axis=1)
            advice["p_collapse_if_taken"] = own
            advice["baseline_p_collapse_if_taken"] = other if self.year else np.nan
        if not certain:
            # Where most draws would take nothing, a catch that is never 0 tells them apart.
            steady = Rule("steady_approach")
            varying = steady if self.option(steady) else Rule("hockey_stick")
            advice |= choice.best_information(fishery, stock, self.catches(varying))
        return [
            advice,
            self._options(np.append(options[: len(OPTIONS)], first[best])),
            self._rules(outcomes, first, best, usable),
            self._outlook(outcomes, names, best, base),
        ]

    def uncertainty(self, quota: float) -> Array:
        """What the doubt comes from: in the catch that each draw would take on its way to its own
        optimum, and in the rent of this quota."""
        stock, recent = self.opening.stock, self.recent

        def model(p: Parameters) -> tuple[Array, Array]:
            fishery, now = replace(self.fishery, p=p), np.asarray(p.stock)
            catch = Rule("steady_approach").catches(fishery, now, recent)
            return catch, fishery.rent(now, fish(p, State(now), quota, 0.0))

        return variance_shares(model, replace(self.fishery.p, stock=stock), self.seed)

    def _options(self, catch: Array) -> Columns:
        fishery, stock = self.fishery, self.opening.stock
        year = fish(fishery.p, self.opening, catch[:, np.newaxis], self._shock(2))
        state, rent = year.after.stock / fishery.stock_msy, fishery.rent(stock, year)
        has_chance = np.isfinite(catch) & self.fit.has_stock_draws
        return {
            "option": np.array([*OPTIONS, "recommended"], object),
            "year": self.year or np.nan,
            "catch": catch,
            "change": self._change(catch),
            **(self._summary("rent", rent) if fishery.price is not None else {}),
            **self._summary("stock_over_msy", state),
            "p_overfished": np.where(has_chance, np.mean(state < 1, axis=1), np.nan),
        }

    def _rules(self, outcomes: loop.Outcomes, first: Array, best: int, usable: Array) -> Columns:
        catch, npv = outcomes.catch, outcomes.npv
        changes = np.abs(np.diff(catch, axis=0)).mean(axis=0) / (catch.mean(axis=0) + 1e-300)
        columns = {
            "first_catch": first,
            **(self._summary("npv", npv, npv.mean(axis=1)) if "price" in self.cell else {}),
            "p_collapse": outcomes.collapsed.mean(axis=1),
            "mean_catch": catch.mean(axis=(0, 2)),
            "catch_variation": changes.mean(axis=1),
            "recommended": np.arange(first.size) == best,
        }
        # Every cell has a place for every rule, and keeps those that it could try.
        places = np.cumsum(usable) - 1
        named = {"rule": np.array([rule.name for rule in RULES], object), KEEP: usable}
        return {name: np.asarray(values)[places] for name, values in columns.items()} | named

    def _outlook(self, outcomes: loop.Outcomes, names: list[str], best: int, base: int) -> Columns:
        columns: Columns = {
            "rule": np.repeat(np.array(names, object)[[best, base]], loop.YEARS),
            "year": np.tile((self.year or 1) + np.arange(loop.YEARS), 2),
            KEEP: np.repeat([True, base != best], loop.YEARS),
        }
        for name, values in (("catch", outcomes.catch), ("stock_over_msy", outcomes.state)):
            columns |= self._summary(name, np.vstack([values[:, best], values[:, base]]))
        return columns
