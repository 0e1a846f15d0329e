"""One cell of the `advice` analysis: where the stock starts, and the rows that it gives."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bionomic.analyses.advice import choice, loop
from bionomic.analyses.advice.model import Fishery
from bionomic.analyses.advice.rules import BASELINE, OPTIONS, RULES, Recent, Rule, capped
from bionomic.fits.fit import Fit
from bionomic.keys.grid import Cell
from bionomic.money.cost_share import cost_share
from bionomic.money.uncertainty import shares_of_doubt
from bionomic.numerics.arrays import KEEP, Array, Columns
from bionomic.numerics.draws import interval
from bionomic.stock.parameters import Parameters

_SURVIVES = 0.15  # the least share that a past catch leaves, in a draw too small to have borne it


@dataclass(frozen=True)
class AdviceProblem:
    fit: Fit
    cell: Cell
    year: int | None  # None without data
    seed: int

    @cached_property
    def fishery(self) -> Fishery:
        p = self.fit.futures
        each, cell = p.each(lambda x: np.broadcast_to(x, p.count)), self.cell
        return Fishery(each, cell.get("price"), cell.get("cost", 0.0), cell["discount_rate"])

    def _shocks(self, *purpose: int) -> Array:
        p, rng = self.fishery.p, np.random.default_rng([self.seed, *purpose])
        return np.exp(p.process_sd * rng.standard_normal(p.count))

    @cached_property
    def start(self) -> tuple[Array, Recent]:
        """Each draw's stock as the advice year opens, and what went before."""
        history, p = self.fit.history, self.fishery.p
        stock, recent = np.asarray(p.K), Recent(np.nan, np.full(p.count, np.nan))
        if history and self.year is not None:
            last, stock = history.last_fished, np.asarray(p.stock)
            interim = self.cell.get("interim_catch", history.catch[last])
            catches = np.append(
                history.catch[: last + 1], np.full(self.year - history.year[last] - 1, interim)
            )
            # A later survey has moved the draws past the last year that was fished.
            fished = stock * history.stock[last] / (history.stock[history.latest] or 1)
            for at in range(history.latest, catches.size):
                fished = stock if at == last else fished
                supply = self.fishery.supply(stock)
                stock = np.maximum(supply - catches[at], _SURVIVES * supply) * self._shocks(0, at)
            recent = Recent(catches[-1], history.catch[last] / np.maximum(fished, 1e-300))
        if "initial_stock" in self.cell:
            stock = np.full(p.count, self.cell["initial_stock"])
        return stock, recent

    def catches(self, rule: Rule) -> Array:
        stock, recent = self.start
        return rule.catches(self.fishery, stock, self.fishery.supply(stock), recent)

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
        before = self.start[1].catch
        return catch / before - 1 if before > 0 else catch * np.nan

    @property
    def _barred(self) -> list[str]:
        """A cap rules out a closure. A catch that would not be taken is no quota to keep."""
        stock, before = self.start[0], self.start[1].catch
        has_cap = before > 0 and self.cell.get("max_change", 1) < 1
        idle = np.median(self.fishery.fished(stock, before)[0]) < 0.99 * before
        return ["no_fishing"] * bool(has_cap) + [BASELINE] * bool(idle)

    def rows(self) -> list[Columns]:
        """Those of the advice, the options, the rules and the outlook."""
        fishery, (stock, recent), cell = self.fishery, self.start, self.cell
        options = np.array([self.option(rule) for rule in RULES])
        usable = np.isfinite(options)
        rules = [rule for rule, known in zip(RULES, usable, strict=True) if known]
        names, most = [rule.name for rule in rules], cell.get("max_change", np.inf)
        limits = np.where(np.isin(names, "no_fishing"), np.inf, most)
        first = np.array(
            [capped(x, recent.catch, m) for x, m in zip(options[usable], limits, strict=True)]
        )
        rng = np.random.default_rng([self.seed, 1])
        outcomes = loop.run(fishery, stock, recent, rules, first, limits, rng)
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
            advice |= choice.worth(outcomes, best, base, fishery.discount_rate, self.year)
        if self.fit.history and fishery.price is not None:
            advice["cost_share"] = cost_share(self.fit.history, cell)
        if self.fit.doubts_the_stock and fishery.price is not None:
            both, rng = [best, base], np.random.default_rng([self.seed, 1])
            tried = [rules[at] for at in both]
            taken = loop.run(fishery, stock, recent, tried, first[both], limits[both], rng, False)
            own, other = taken.collapsed.mean(axis=1)
            advice["p_collapse_if_taken"] = own
            advice["baseline_p_collapse_if_taken"] = other if self.year else np.nan
        if not certain:
            # Where most draws would take nothing, a catch that is never 0 tells them apart.
            steady = Rule("steady_approach")
            telling = steady if self.option(steady) else Rule("hockey_stick")
            advice |= choice.best_information(fishery, stock, self.catches(telling))
        return [
            advice,
            self._options(np.append(options[: len(OPTIONS)], first[best])),
            self._rules(outcomes, first, best, usable),
            self._outlook(outcomes, names, best, base),
        ]

    def uncertainty(self, quota: float) -> Array:
        """What the doubt comes from: in the catch that each draw would take on its way to its own
        optimum, and in the rent of this quota."""
        stock, recent = self.start

        def model(p: Parameters) -> tuple[Array, Array]:
            fishery, now = replace(self.fishery, p=p), np.asarray(p.stock)
            catch = Rule("steady_approach").catches(fishery, now, fishery.supply(now), recent)
            return catch, fishery.rent(now, *fishery.fished(now, quota, ties_up=False))

        return shares_of_doubt(model, replace(self.fishery.p, stock=stock), self.seed)

    def _options(self, catch: Array) -> Columns:
        fishery, stock = self.fishery, self.start[0]
        taken, left = fishery.fished(stock, catch[:, np.newaxis], ties_up=False)
        state = left * self._shocks(2) / fishery.stock_msy
        rent = fishery.rent(stock, taken, left)
        has_chance = np.isfinite(catch) & self.fit.doubts_the_stock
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
