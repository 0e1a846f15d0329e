"""Sets a cost against the recent revenue, and says what unit a strange one is likely in."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from bionomic.data.books import Books
from bionomic.display.wording import Wording
from bionomic.keys.money import DATA, LEASE, OF_REVENUE, Amount
from bionomic.keys.settings import Economics
from bionomic.money.cost_share import OUTDATED, is_strange
from bionomic.tables.wording import listed, number, percent, quoted

_CREDIBLE = 0.25, 1.4
# By what each would multiply the share, the commonest first.
_SLIPS = {
    1e-3: "the price is per kg and the catch in tonnes, or the price or the catch is in thousands",
    1 / 2204.62: "the price is per pound and the catch in tonnes",
    1e3: "the price is per tonne and the catch in kg, or the cost or the effort is in thousands",
    1e-6: "the price is in millions",
    1e6: "the cost is in millions",
    1 / 24: "the cost is per day and effort is in hours",
    24: "the cost is per hour and effort is in days",
    1 / 200: "the cost is a boat's for a year, and effort is in days or trips",
    200: "the cost is per day or trip, and effort is in boats",
}


class Verdict(NamedTuple):
    basis: str = ""  # where the price and the cost come from, and how uncertain they are
    share: str = ""
    warning: str = ""
    spread: str = ""  # of the share over a grid

    @property
    def caution(self) -> str:
        return f"{self.share} {self.warning}" if self.warning else ""

    @property
    def said(self) -> str:
        caution = self.caution and f"Warning: a{self.caution[1:]}"
        return f"{self.basis} {caution or self.share}".strip()


def cost_verdict(
    typed: Economics, settled: Economics, books: Books | None, words: Wording
) -> Verdict:
    """For the central price and cost."""
    if settled.price is None or settled.cost is None:
        return Verdict()
    basis = _basis(typed, settled, books, words)
    if books is None or not settled.price.centre:
        return Verdict(basis)
    check = _Check(settled.price.centre, settled.cost, settled.outlays.central_share, books, words)
    source = typed.cost.source if typed.cost else ""
    return Verdict(basis, check.said(), check.warning(source), check.spread())


def share_of_revenue(settled: Economics, books: Books | None) -> float | None:
    """What effort and crew cost, over the recent revenue; None where that is not known."""
    if books is None or settled.price is None or settled.cost is None or not settled.price.centre:
        return None
    return _share(settled.cost.centre, settled.price.centre, settled.outlays.central_share, books)


def _share(cost: float, price: float, crew_share: float, books: Books) -> float:
    return crew_share + cost / (price * books.catch_rate)


def _years(books: Books) -> str:
    first, last = books.years[0], books.years[-1]
    unbroken = last - first == len(books.years) - 1 and first < last
    return f"{first} to {last}" if unbroken else listed(map(str, books.years))


def _basis(typed: Economics, settled: Economics, books: Books | None, words: Wording) -> str:
    said = []
    read = [x for x in ("price", "cost") if getattr(getattr(typed, x), "source", "") == DATA]
    if read and books:
        money = f"in {books.last_year} prices" if books.deflated else "with no price index"
        verb = "are the data's means" if len(read) > 1 else "is the data's mean"
        said.append(f"The {listed(read)} {verb} over the last three years, {money}.")
    if books and typed.cost and typed.cost.source in OF_REVENUE:
        said += _of_revenue(typed.cost, settled, books, words)
    for kind, unit in (("price", "{money}/{biomass}"), ("cost", "{money}/{effort}")):
        if (amount := getattr(settled, kind)).log_sd:
            low, high = (amount.centre * math.exp(z * amount.log_sd) for z in (-1.96, 1.96))
            said.append(f"The {kind} is uncertain: {number(low)} to {words.amount(high, unit)}.")
    return " ".join(x for x in said if x)


def _of_revenue(cost: Amount, settled: Economics, books: Books, words: Wording) -> list[str]:
    """How a share of revenue, or a lease price, became a cost of effort."""
    said, crew = [], settled.outlays.crew_share
    took = f"took {percent(cost.centre)} of the revenue"
    if cost.source == LEASE:
        lease = words.amount(cost.centre, "{money}/{biomass}", 6)
        took = "left that lease out of the revenue"
        said.append(f"Costs are taken to be all of the price but the quota's lease, of {lease}.")
    if cost.as_of is not None:
        said.append(_pinned(took, cost.as_of, books, bool(crew)))
    if crew and crew.count > 1:
        said.append(
            f"The cost of effort is what is left beside a crew's share of {percent(crew.centre)}, "
            "and stays the same at the other shares that were tried."
        )
    return said


def _pinned(did: str, year: int, books: Books, has_crew: bool) -> str:
    """What `as_of` did. The check goes on to say what share of revenue the cost is today."""
    if (then := books.as_of(year)).years == books.years:
        return ""
    if books.is_catch_only:
        return (
            f"With catches alone, no catch rate says how costs have moved since {year}, so `as_of` "
            "has no effect, and the share is of the last three years."
        )
    with_crew = ", with the crew's share," if has_crew else ""
    return f"The cost per unit of effort is the one that{with_crew} {did} of {_years(then)}."


@dataclass(frozen=True)
class _Check:
    price: float
    costs: Amount
    crew_share: float
    books: Books
    words: Wording

    @property
    def revenue(self) -> float:
        """Of a unit of effort."""
        return self.price * self.books.catch_rate

    @property
    def break_even(self) -> float:
        return (1 - self.crew_share) * self.revenue

    @property
    def share(self) -> float:
        """Of effort and crew together."""
        return self._share_at(self.costs.centre)

    def _share_at(self, cost: float) -> float:
        return _share(cost, self.price, self.crew_share, self.books)

    def _cost(self, value: float) -> str:
        return self.words.amount(value, "{money}/{effort}")

    def said(self) -> str:
        share = f"{number(self.share)} times" if self.share >= 10 else f"{percent(self.share)} of"
        unit = "{money}/year" if self.books.is_catch_only else "{money}/{effort}"
        cost = self.words.amount(self.costs.centre, unit)
        if self.crew_share:
            cost += f", with the crew's share of {percent(self.crew_share)},"
        said = f"A cost of {cost} is {share} the revenue of {_years(self.books)}."
        if self.books.is_catch_only:
            return (
                f"{said} The data have no effort, so it is counted in fleet-years: 1 is the yearly "
                "effort of those years."
            )
        if (index := self.books.effort_from) and not is_strange(self.share):
            said += f" With no effort data, effort is catch divided by {quoted(index)}."
        return said

    def spread(self) -> str:
        low, high = (percent(self._share_at(x)) for x in (self.costs.least, self.costs.greatest))
        said = f"The costs that were tried are {low} to {high} of that revenue."
        return said if self.costs.count > 1 else ""

    def warning(self, source: str) -> str:
        if not is_strange(self.share):
            return self._outdated if source in OF_REVENUE else ""
        what = "lost heavily year after year" if self.share > 1 else "paid almost nothing to fish"
        said = f"The fleet would have {what}, so check the cost before you act on this."
        if source in OF_REVENUE or not self.costs.centre:
            return said
        low, high = _CREDIBLE
        likely = [slip for slip in self._slips() if low <= self.crew_share + slip[1] <= high][:2]
        if self.crew_share and self.share > 1 and not is_strange(self.share - self.crew_share):
            said += " Perhaps it includes the crew's pay, which `crew_share` then counts again."
        elif likely:
            said += f" Perhaps {'; or '.join(cause for cause, _ in likely)}."
        elif self.share > 1:
            said += " Perhaps it is per trip where effort is in days, or it includes fixed costs."
        else:
            said += " Perhaps it is for a smaller unit, or is only one of the costs."
        return f"{said} {self._unit} The fleet broke even at {self._cost(self.break_even)}."

    @property
    def _outdated(self) -> str:
        books = self.books
        if books.last_year - books.years[-1] < OUTDATED or not books.effort_from:
            return ""
        return (
            f"But the catches run to {books.last_year}, so today's share may be very different. If "
            "the data have a later index, name it first under `columns: {index: ...}`."
        )

    @property
    def _unit(self) -> str:
        if index := self.books.effort_from:
            return (
                "The cost must be per unit of effort, which here is catch divided by "
                f"{quoted(index)}."
            )
        if fleet := self.books.standard:
            return f"The cost must be per unit of the effort of {quoted(fleet)}."
        return "The cost must be per unit of the data's effort."

    def _slips(self) -> Iterator[tuple[str, float]]:
        """What may have been meant, and the share of revenue that effort would then cost."""
        books, cost = self.books, self.costs.centre
        share = cost / self.revenue
        own = [(x.name, x.effort, x.share) for x in books.fleets if x.effort and x.share]
        for name, effort, part in own if books.standard else ():
            yield f"the cost is per unit of the effort of {quoted(name)}", share * effort / part
        if books.standard:
            yield (
                "the cost is an average over all the fleets' units",
                share * sum(x[1] for x in own),
            )
        yield "the cost is per unit of catch", cost / self.price
        yearly = self.price * sum(books.catch) / len(books.catch)
        yield "the cost is the whole fleet's for a year", cost / yearly
        for factor, cause in _SLIPS.items():
            yield cause, share * factor
