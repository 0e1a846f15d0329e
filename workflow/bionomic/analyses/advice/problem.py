"""One cell of the `advice` analysis, and the rows that it gives."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bionomic.analyses.advice import options, risk, value
from bionomic.analyses.advice.limits import caution
from bionomic.analyses.advice.loop import YEARS, Course, Loop, Policy
from bionomic.analyses.advice.options import summary
from bionomic.analyses.advice.outset import Outset
from bionomic.analyses.advice.procedure import Procedure, Steps
from bionomic.analyses.advice.rounding import rounded
from bionomic.analyses.advice.rules import (
    APPROACHES,
    BASELINE,
    MOST_PROFITABLE,
    NAMES,
    OPTIONS,
    PROCEDURE,
    RULES,
    SAME_EFFORT,
    TREND,
    WITHIN_RISK,
    Rule,
)
from bionomic.analyses.advice.slips import slips
from bionomic.analyses.advice.target import Choice
from bionomic.keys.errors import InputError
from bionomic.money.cost_share import cost_share
from bionomic.money.uncertainty import variance_shares
from bionomic.numerics.arrays import KEEP, Array, Columns
from bionomic.simulation.step import COLLAPSE, State, fish
from bionomic.stock.parameters import Parameters

_FEW_FUTURES = 1000  # for the risks of the rules that are only compared


@dataclass(frozen=True)
class AdviceProblem:
    outset: Outset

    @property
    def rule(self) -> str:
        """The one to advise by."""
        return self.outset.settings.chosen

    @property
    def baseline(self) -> str:
        return SAME_EFFORT if self.outset.settings.by_effort else BASELINE

    def _catches(self, rule: Rule) -> Array:
        return rule.catches(self.outset.model, self.outset.opening.stock, self.outset.recent)

    def _option(self, name: str) -> float:
        """Before any limit. NaN where it needs data or a price that there is not."""
        if name == TREND:
            trend = self.outset.trend if self.outset.has_index else None
            return float(self.outset.before * trend.guarded_change) if trend else np.nan
        if RULES[name].kind == "optimal_rate" and self.outset.model.price is None:
            return np.nan
        return float(np.quantile(self._catches(RULES[name]), RULES[name].quantile))

    @cached_property
    def risk_loop(self) -> Loop:
        return Loop.for_risk(self.outset)

    @cached_property
    def _first_steps(self) -> tuple[Steps, Procedure]:
        return risk.first_steps(self.risk_loop)

    @cached_property
    def _policies(self) -> dict[str, Policy]:
        """Those of the rules that can be tried."""
        found, outset = {}, self.outset
        for name in (*RULES, TREND):
            if math.isfinite(wanted := self._option(name)):
                # No fishing is a yardstick, and keeps to no limit unless it is the advice.
                is_yardstick = name == "no_fishing" and self.rule != name
                held = wanted if is_yardstick else outset.limits.held(wanted, outset.before)
                found[name] = Policy(name, float(held))
        if self.rule not in (*found, PROCEDURE):
            raise InputError(
                f"advice: `rule: {self.rule}` needs data that this fishery lacks. Remove it."
            )
        found[PROCEDURE] = self._procedure
        if outset.settings.by_effort and math.isfinite(outset.limited_from):
            found[SAME_EFFORT] = Policy(SAME_EFFORT, outset.limited_from, by_effort=True)
        return found

    @cached_property
    def _procedure(self) -> Policy:
        first = float(self._first_steps[0].quota)
        return risk.followed(self.risk_loop, first)

    @cached_property
    def _taken(self) -> dict[str, Course]:
        """By rule, with every quota taken in full."""
        shown = (self.rule, PROCEDURE, self.baseline, "no_fishing")
        few = Loop.for_risk(self.outset, _FEW_FUTURES)
        return {
            name: (self.risk_loop if name in shown else few).run(policy)
            for name, policy in self._policies.items()
        }

    @property
    def policy(self) -> Policy:
        return self._policies[self.rule]

    @property
    def quota(self) -> float:
        if self.rule == PROCEDURE:  # which needs no other rule to be tried
            return float(self._first_steps[0].quota)
        return self.policy.first_quota

    def rows(self) -> list[Columns]:
        """Those of the advice, the options, the rules and the outlook."""
        loop = Loop.for_value(self.outset)
        courses = [loop.run(policy) for policy in self._policies.values()]
        values = value.Values.of(courses) if "price" in self.outset.cell else None
        advice = self._quota() | self._standing() | self._risks() | self._information()
        advice |= self._earnings(values) if values else {}
        return [advice, self._options(), self._rules(courses, values), self._outlook()]

    def _quota(self) -> Columns:
        outset, (steps, procedure) = self.outset, self._first_steps
        care = float(caution(procedure.risk))
        row: Columns = {"year": outset.year or np.nan, "quota": self.quota, "rule": self.rule}
        row |= {"change": outset.change(self.quota), "changed_from": outset.before}
        slipped = list(slips(outset, self.quota))
        row |= {"baseline": self.baseline, "warning": " ".join(said for _, said in slipped)}
        row["slip"] = slipped[0][0] if slipped else ""
        if self.rule == PROCEDURE:
            row |= {"model_quota": steps.model, "trend_quota": steps.trend, "caution": care}
            own_risk = self._taken[PROCEDURE].p_collapse
            row["reason"] = risk.reason(care, own_risk, outset.cell["max_risk"])
            if outset.model.price is not None:
                row["biological_quota"] = self.aiming_at("msy").quota
                row["money_weight"] = outset.procedure.money_weight
        else:
            row["reason"] = "chosen"
        return row | {"held_by": self._held_by} | self.stated()

    @property
    def _held_by(self) -> str:
        return self._first_steps[0].held_by if self.rule == PROCEDURE else ""

    def stated(self) -> Columns:
        """The quota and the effort, rounded as the brief has them, and the limit they stand at."""
        outset, steps = self.outset, self._first_steps[0]
        lowest, highest = float(steps.lowest), float(steps.highest)
        if self.rule != PROCEDURE:
            lowest, highest = (float(outset.limits.held(x, outset.before)) for x in (0, np.inf))
        limit = ""
        if self.quota >= highest and self._held_by != "cut":
            limit = "rise"
        elif 0 < lowest >= self.quota:
            limit = "cut"
        row: Columns = {"limit": limit, "rounded_quota": rounded(self.quota, lowest, highest)}
        return row | (self._effort(lowest, highest) if outset.settings.has_effort else {})

    def _effort(self, lowest: float, highest: float) -> Columns:
        """Those are the limits on the catch."""
        rate, before = self.outset.catch_rate, self.outset.last_effort
        effort = self.quota / rate
        row = {"effort": effort, "effort_change": effort / before - 1 if before > 0 else np.nan}
        if self.outset.settings.by_effort:
            row["rounded_effort"] = rounded(effort, lowest / rate, highest / rate)
            row["rounded_quota"] = float(f"{row['rounded_effort'] * rate:.2g}")
        return dict(row) | {"effort_changed_from": before}

    def aiming_at(self, target: Choice) -> "AdviceProblem":
        """The procedure's advice under another target."""
        settings = self.outset.settings.model_copy(update={"target": target, "rule": None})
        return AdviceProblem(replace(self.outset, settings=settings))

    @property
    def target_over_msy(self) -> float:
        model = self.outset.model
        target = np.median(self.outset.target.stock(model) / model.stock_msy)
        return float(target**self.outset.procedure.money_weight)

    def _standing(self) -> Columns:
        model, recent = self.outset.model, self.outset.recent
        row = {"target_over_msy": self.target_over_msy}
        if self.outset.fit.history is None or not self.outset.fit.has_stock_draws:
            return dict(row)
        return row | {
            "p_overfished": np.mean(model.p.stock < model.stock_msy),
            "p_overfishing": np.mean(recent.rate > model.msy_rate),
        }

    def _risks(self) -> Columns:
        outset, taken = self.outset, self._taken
        row = risk.recovery(taken[self.rule], outset.year or 1)
        row["p_collapsed"] = np.mean(outset.opening.stock < COLLAPSE * outset.model.p.K)
        if outset.fit.has_stock_draws:
            row["p_collapse_if_taken"] = taken[self.rule].p_collapse
            if self.baseline in taken:
                row["baseline_p_collapse_if_taken"] = taken[self.baseline].p_collapse
        return row

    def _earnings(self, values: value.Values) -> Columns:
        outset, names = self.outset, list(self._policies)
        npv, own = values.npv.mean(axis=1), names.index(self.rule)
        faster = max(APPROACHES, key=lambda name: npv[names.index(name)])
        row: Columns = {"faster_rule": faster, "faster_gain": npv[names.index(faster)] - npv[own]}
        if self.quota > 0:
            rent = options.first_year(outset, np.array([self.quota]))["rent"]
            row["lease_price"] = np.maximum(rent / self.quota, 0)
        if outset.fit.history and outset.year:
            row |= values.gain(own, names.index(self.baseline), outset.year)
            row["cost_share"] = cost_share(outset.fit.history, outset.cell)
        return row

    def _information(self) -> Columns:
        model, stock = self.outset.model, self.outset.opening.stock
        if value.is_certain(model, stock):
            return {"best_information": "", "best_to_give": ""}
        # Where most draws would take nothing, a catch that is never 0 tells them apart.
        rule = RULES["steady_approach" if self._option("steady_approach") else "hockey_stick"]
        return value.best_information(model, stock, self._catches(rule))

    def uncertainty(self) -> Array:
        """The sources of the variance: in the catch that each draw would take on its way to its own
        optimum, and in the rent of this quota."""
        outset = self.outset

        def results(p: Parameters) -> tuple[Array, Array]:
            model, now = replace(outset.model, p=p), np.asarray(p.stock)
            catch = RULES["steady_approach"].catches(model, now, outset.recent)
            return catch, model.rent(now, fish(p, State(now), self.quota, 0.0))

        draws = replace(outset.model.p, stock=outset.opening.stock)
        return variance_shares(results, draws, outset.seed)

    @property
    def _is_avoidably_risky(self) -> bool:
        own, least = (self._taken[name].p_collapse for name in (self.rule, "no_fishing"))
        # Near the risk of no fishing, the catch that meets a risk is left to chance.
        accepted = self.outset.cell["max_risk"]
        return self.outset.fit.has_stock_draws and least < 0.8 * accepted < accepted < round(own, 2)

    def _options(self) -> Columns:
        outset, loop = self.outset, self.risk_loop
        # Each option's catch, and the course of following it, if it can be tried.
        found = {x: (self._option(x), self._taken.get(x)) for x in OPTIONS}
        for at, catch in enumerate(outset.settings.proposed, 1):
            found[f"proposed_{at}"] = catch, loop.run(options.held(catch, outset))
        if outset.settings.by_effort:
            found[SAME_EFFORT] = outset.limited_from, self._taken.get(SAME_EFFORT)
        found[MOST_PROFITABLE] = np.nan, None
        if outset.model.price is not None:
            best = self.aiming_at("optimal")
            found[MOST_PROFITABLE] = best.quota, best.risk_loop.run(best._procedure)
        found[WITHIN_RISK] = np.nan, None
        if self._is_avoidably_risky:
            catch = options.within_risk(loop, 2 * max(self.quota, outset.limited_from))
            found[WITHIN_RISK] = catch, loop.run(options.held(catch, outset))
        found["recommended"] = self.quota, self._taken[self.rule]
        catches = np.array([catch for catch, _ in found.values()])
        has_chances = outset.fit.has_stock_draws
        return {
            "option": np.array(list(found), object),
            "year": outset.year or np.nan,
            "catch": catches,
            KEEP: [name != WITHIN_RISK or self._is_avoidably_risky for name in found],
            **options.first_year(outset, catches),
            **options.if_held(loop, catches),
            "p_collapse": [
                x.p_collapse if x and has_chances else np.nan for _, x in found.values()
            ],
        }

    def _rules(self, courses: list[Course], values: value.Values | None) -> Columns:
        catch = np.array([course.catch for course in courses])
        changes = np.abs(np.diff(catch, axis=1)).mean(axis=1) / (catch.mean(axis=1) + 1e-300)
        columns = {
            "first_catch": [policy.first_quota for policy in self._policies.values()],
            **(summary("npv", values.npv, values.npv.mean(axis=1)) if values else {}),
            "p_collapse": [course.p_collapse for course in self._taken.values()],
            "mean_catch": catch.mean(axis=(1, 2)),
            "catch_variation": changes.mean(axis=1),
            "recommended": [name == self.rule for name in self._policies],
        }
        # Every cell has a place for every rule, and keeps those that it could try.
        every = (*NAMES, SAME_EFFORT)
        usable = np.isin(every, list(self._policies))
        places, named = np.cumsum(usable) - 1, {"rule": np.array(every, object), KEEP: usable}
        return {name: np.asarray(x)[places] for name, x in columns.items()} | named

    def _outlook(self) -> Columns:
        names = self.rule, self.baseline if self.baseline in self._taken else self.rule
        courses = [self._taken[name] for name in names]
        return {
            "rule": np.repeat(np.array(names, object), YEARS),
            "year": np.tile((self.outset.year or 1) + np.arange(YEARS), 2),
            KEEP: np.repeat([True, names[0] != names[1]], YEARS),
            **summary("catch", np.vstack([course.catch for course in courses])),
            **summary("stock_over_msy", np.vstack([course.status for course in courses])),
        }
