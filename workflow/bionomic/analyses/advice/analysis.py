"""One quota for next year, what it risks and what it earns."""

from typing import Annotated

import numpy as np
from pydantic import Field

from bionomic.analyses.advice import loop, rules
from bionomic.analyses.advice.problem import AdviceProblem
from bionomic.analyses.advice.tables import ADVICE, CATCH_OPTIONS, OUTLOOK, RULES, UNCERTAINTY
from bionomic.analyses.base import Analysis, Case, each_cell
from bionomic.keys.errors import InputError
from bionomic.keys.grid import Axis, Cells
from bionomic.keys.settings import OptionalEconomics, Rate, Share, Stock
from bionomic.money.uncertainty import shares_rows
from bionomic.numerics.arrays import KEEP, Columns

_FARTHEST = 50  # years past the last catch


class AdviceSettings(OptionalEconomics):
    """Next year's quota. Without a price and a cost, the advice is biological."""

    max_change: Rate | None = Field(
        None, description="The most that the quota may change in a year, such as `20%`."
    )
    max_risk: Share = Field(
        Axis.of(0.1), description="The risk of a collapse within 20 years that you accept."
    )
    year: Annotated[int, Field(ge=1, le=9999)] | None = Field(
        None, description="The year to advise on. Default: the one after the last catch."
    )
    interim_catch: Stock | None = Field(
        None, description="The yearly catch between the data and `year`. Default: the last one."
    )
    initial_stock: Stock | None = Field(
        None, description="The stock as that year opens. Default: the fit's; K without data."
    )


class Advice(Analysis[AdviceSettings]):
    title = "Advice"
    question = "What should next year's quota be?"
    settings = AdviceSettings
    tables = (ADVICE, CATCH_OPTIONS, RULES, OUTLOOK, UNCERTAINTY)
    honours_elasticity = True
    headline_results = ("quota", "gain")

    def conflict(self, settings: AdviceSettings, last_catch: int) -> str:
        year = settings.year or last_catch + 1
        if not last_catch < year <= last_catch + _FARTHEST:
            return (
                f"`year` is {year}, and the last catch is from {last_catch}. Give a year from "
                f"{last_catch + 1} to {last_catch + _FARTHEST}."
            )
        if settings.interim_catch and year == last_catch + 1:
            return (
                f"`interim_catch` has no year to fall in, since the advice is for {year} and the "
                "catch of the year before is known. Give a later `year`, or remove it."
            )
        return ""

    def solve(self, case: Case[AdviceSettings], cells: Cells) -> dict[str, Columns]:
        year = None
        if history := case.fit.history:
            last = int(history.year[history.last_fished])
            if cause := self.conflict(case.settings, last):
                raise InputError(f"advice: {cause}")
            year = case.settings.year or last + 1
        problems = [AdviceProblem(case.fit, x, year, case.seed) for x in each_cell(cells)]
        solved, found = [problem.rows() for problem in problems], {}
        if any(case.settings.log_sds):
            quotas = zip(problems, (rows[0]["quota"] for rows in solved), strict=True)
            found[UNCERTAINTY.name] = shares_rows([x.uncertainty(quota) for x, quota in quotas])
        for table, parts in zip(self.tables[:-1], zip(*solved, strict=True), strict=True):
            kept = {KEEP, *(x.name for x in table.widened(case.fit.draws is not None).columns)}
            names = dict.fromkeys(name for part in parts for name in part if name in kept)
            found[table.name] = {
                name: np.array([np.atleast_1d(part.get(name, np.nan)) for part in parts])
                for name in names
            }
        return found

    def rows_per_cell(self, settings: AdviceSettings, has_data: bool) -> dict[str, int]:
        return {
            ADVICE.name: 1,
            CATCH_OPTIONS.name: len(rules.OPTIONS) + 1,
            RULES.name: len(rules.RULES),
            OUTLOOK.name: 2 * loop.YEARS,
        } | ({UNCERTAINTY.name: 6} if any(settings.log_sds) else {})

    def seconds_per_cell(self, settings: AdviceSettings, draws: int) -> float:
        return 0.6 if draws else 0.05


ANALYSIS = Advice()
