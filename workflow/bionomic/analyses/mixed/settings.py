"""The keys of `mixed`, and what they take from the species' own."""

from collections.abc import Mapping
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from bionomic.analyses.mixed.tables import ALL
from bionomic.data.books import Books, YearBook
from bionomic.keys.errors import InputError
from bionomic.keys.grid import Axis
from bionomic.keys.money import Amount
from bionomic.keys.settings import Cost, Economics, JointSection, Rate
from bionomic.money.settled import as_money, price_ratio, settled


class MixedSettings(JointSection):
    """One fleet that catches several species together. It is a fishery of its own, with no data."""

    cost: Cost = Field(description="Cost of a unit of the first species' effort. It is paid once.")
    discount_rate: Rate = Field(Axis.of(0.05), description="Yearly discount rate.")

    @model_validator(mode="after")
    def _no_species_is_the_total(self) -> Self:
        if ALL in self.species:
            raise ValueError(f"`{ALL}` stands for the total. Rename that fishery.")
        return self


def priced(
    settings: MixedSettings, books: Mapping[str, Books | None]
) -> tuple[MixedSettings, Economics, Books | None]:
    """The settings in money; and the fleet as one fishery, at the mean price, to check its cost."""
    prices, problems = {}, []
    for name in settings.species:
        try:
            prices[name] = _price(settings, name, books[name])
        except InputError as error:
            problems += [f"for `{name}`, {problem}" for problem in error.problems]
    known = {name: own for name in settings.species if (own := books[name])}
    lacking = [name for name in settings.species if name not in known]
    if settings.cost.source and lacking:
        problems.append(f"the cost needs data for `{lacking[0]}`. Add them, or give a number.")
    if problems:
        raise InputError(*problems)
    price, whole = prices[settings.species[0]], None
    if not lacking:
        price, whole = _as_one_fishery(settings, prices, known)
    fleet = Economics(price=price, cost=settings.cost, **dict(settings.outlays))
    in_money = {"prices": prices, "cost": settled(fleet, whole).cost}
    return settings.model_copy(update=in_money), fleet, whole


def _price(settings: MixedSettings, name: str, books: Books | None) -> Amount:
    price = as_money("price", settings.prices.get(name), books)
    if price is None:
        raise InputError(
            f"there is no price. Give it `economics: {{price: ...}}`, or add `prices: "
            f"{{{name}: ...}}` here."
        )
    return Amount.like(Axis.of(price.centre), log_sd=price.log_sd)


def _as_one_fishery(
    settings: MixedSettings, prices: Mapping[str, Amount], books: Mapping[str, Books]
) -> tuple[Amount, Books]:
    """The mean price, and the first species' books with the catch of them all."""
    catches = np.array([np.mean(own.catch) for own in books.values()])
    mean_price = np.average([x.first for x in prices.values()], weights=catches)
    first = books[settings.species[0]]
    whole: dict[str, object] = {"catch": (catches.sum(),) * len(first.years)}
    if (year := settings.cost.as_of) is not None:
        revenue = sum(_revenue(settings, x, prices[x], own, year) for x, own in books.items())
        catch = revenue / (mean_price or 1)  # as fish at today's mean price
        then = first.as_of(year)
        efforts = zip(then.years, then.effort, strict=True)
        whole["past"] = tuple(YearBook(when, catch, effort) for when, effort in efforts)
    return Amount.like(Axis.of(mean_price)), first.model_copy(update=whole)


def _revenue(settings: MixedSettings, name: str, price: Amount, books: Books, year: int) -> float:
    """A species' yearly revenue, as it was in that year."""
    try:
        catch = float(np.mean(books.as_of(year).catch))
    except InputError as error:
        raise InputError(*(f"for `{name}`, {problem}" for problem in error.problems)) from None
    return catch * price.first * price_ratio(settings.prices[name], books, year)
