"""One quota for next year, what it risks and what it earns."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from bionomic.analyses.accounts.model import jobs_per_effort
from bionomic.analyses.accounts.settings import AccountsSettings
from bionomic.analyses.advice import loop, rules
from bionomic.analyses.advice.outset import Outset
from bionomic.analyses.advice.problem import AdviceProblem
from bionomic.analyses.advice.settings import AdviceSettings
from bionomic.analyses.advice.tables import ADVICE, CATCH_OPTIONS, OUTLOOK, RULES, UNCERTAINTY
from bionomic.analyses.base import Analysis, Case, each_cell
from bionomic.data.books import Books
from bionomic.fits.fit import Fit
from bionomic.keys.errors import InputError
from bionomic.keys.grid import Axis, Cells
from bionomic.keys.settings import Section
from bionomic.money.owners import for_owners
from bionomic.money.uncertainty import shares_rows, with_money_draws
from bionomic.numerics.arrays import KEEP, Columns
from bionomic.tables.declare import Table
from bionomic.tables.wording import quoted


class Advice(Analysis[AdviceSettings]):
    title = "Advice"
    question = "What should next year's quota be?"
    settings = AdviceSettings
    tables = (ADVICE, CATCH_OPTIONS, RULES, OUTLOOK, UNCERTAINTY)
    honours_elasticity = True
    headline_results = ("quota", "gain")

    def conflict(self, settings: AdviceSettings, catches: Mapping[int, float]) -> str:
        return settings.conflict(catches)

    def after(
        self, settings: AdviceSettings, last: Mapping[str, Any], catches: Mapping[int, float]
    ) -> AdviceSettings:
        """With the last advice as the amount that this one starts from, unless one is typed."""
        key = "last_effort" if settings.by_effort else "last_quota"
        is_comparable = "quota_year" in last and ("rounded_effort" in last) == settings.by_effort
        if getattr(settings, key) or not is_comparable:
            return settings
        years_later = settings.year_after(max(catches)) - last["quota_year"]
        amount = None
        if years_later == 0:  # advice for the same year again starts where that advice did
            amount = last.get(key)
        elif years_later == 1:
            amount = last.get("rounded_effort", last.get("rounded_quota", last["quota"]))
        return settings if amount is None else settings.model_copy(update={key: Axis.of(amount)})

    def priced(self, settings: AdviceSettings, books: Books | None) -> AdviceSettings:
        if settings.chosen == rules.TREND and (books is None or books.is_catch_only):
            raise InputError(
                f"`rule: {rules.TREND}` needs an index. Add one, or choose another rule."
            )
        if settings.chosen.startswith("same_") and books is None:
            raise InputError(
                f"`rule: {settings.rule}` needs data. Add them, or choose another rule."
            )
        if settings.by_effort and books and (cause := _why_no_effort(settings, books)):
            raise InputError(f"`control: effort` needs the fleet's real effort, but {cause}")
        has_effort = not (books and (books.is_catch_only or books.effort_from))
        return super().priced(settings.model_copy(update={"has_effort": has_effort}), books)

    def beside(
        self, settings: AdviceSettings, sections: Mapping[str, Section], books: Books | None
    ) -> AdviceSettings:
        accounts = sections.get("accounts")
        jobs = jobs_per_effort(accounts, books) if isinstance(accounts, AccountsSettings) else None
        return settings.model_copy(update={"jobs_per_effort": jobs})

    def solve(self, case: Case[AdviceSettings], cells: Cells) -> dict[str, Columns]:
        settings = case.settings
        if history := case.fit.history:
            fished = slice(history.last_fished + 1)
            catches = dict(zip(history.year[fished].tolist(), history.catch[fished], strict=True))
            if cause := settings.conflict(catches):
                raise InputError(f"advice: {cause}")
        solved, shares = [], []
        for cell in each_cell(cells):
            problem = AdviceProblem(Outset(case.fit, settings, cell, case.seed))
            solved.append(problem.rows())
            if any(settings.log_sds):
                shares.append(problem.uncertainty())
        found = {UNCERTAINTY.name: shares_rows(shares)} if shares else {}
        of_every_cell = (ADVICE, CATCH_OPTIONS, RULES, OUTLOOK)
        for table, by_cell in zip(of_every_cell, zip(*solved, strict=True), strict=True):
            found[table.name] = _stacked(table.widened(case.fit.draws is not None), by_cell)
        return found

    def rows_per_cell(self, settings: AdviceSettings, has_data: bool) -> dict[str, int]:
        return {
            ADVICE.name: 1,
            CATCH_OPTIONS.name: len(rules.OPTIONS) + len(settings.proposed) + 4,
            RULES.name: len(rules.NAMES) + 1,
            OUTLOOK.name: 2 * loop.YEARS,
        } | ({UNCERTAINTY.name: 6} if any(settings.log_sds) else {})

    def seconds_per_cell(self, settings: AdviceSettings, draws: int) -> float:
        return 0.6 if draws else 0.1


def _stacked(table: Table, by_cell: Sequence[Columns]) -> Columns:
    """The table's columns, by cell and row. One that only some cells have is blank in the rest."""
    wanted = {KEEP, *(column.name for column in table.columns)}
    names = dict.fromkeys(name for cell in by_cell for name in cell if name in wanted)
    return {
        name: np.array([np.atleast_1d(cell.get(name, np.nan)) for cell in by_cell])
        for name in names
    }


def _why_no_effort(settings: AdviceSettings, books: Books) -> str:
    remedy = "Add a column of days, trips or boats, or advise on the catch."
    if books.is_catch_only:
        return f"the data have catches alone. {remedy}"
    if books.effort_from:
        return f"the data have only the index {quoted(books.effort_from)}. {remedy}"
    if books.last_effort is None and not settings.last_effort:
        return f"the data have none for {books.last_year}. Add it, or give `last_effort`."
    return ""


ANALYSIS = Advice()


def central_problem(fit: Fit, settings: AdviceSettings, seed: int) -> AdviceProblem:
    """One fit's advice at the centre of the grid, in the futures that the tables have."""
    drawn = with_money_draws(fit, settings.log_sds, seed)
    return AdviceProblem(Outset(drawn, settings, for_owners(ANALYSIS.grid(settings).centre), seed))
