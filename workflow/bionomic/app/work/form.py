"""The form's values as the options of `init`. Its own checks are tried on one field at a time, so
that each fault can stand beside its field."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from bionomic.analyses.mixed.settings import MixedSettings, priced
from bionomic.app.work import fields
from bionomic.app.work.fields import COSTS, UNITS, Field
from bionomic.app.work.questions import Reading
from bionomic.data.books import Books
from bionomic.data.reading.files.doubts import as_keys
from bionomic.data.series import Series
from bionomic.display.language import Message, message
from bionomic.display.quantities import Amount, Multiple, Percent
from bionomic.keys.errors import InputError
from bionomic.keys.money import DATA
from bionomic.keys.problems import validated
from bionomic.keys.settings import Economics, Units
from bionomic.money.check import share_of_revenue
from bionomic.money.cost_share import is_strange
from bionomic.money.settled import settled
from bionomic.scenario.starting.fleet import read_species
from bionomic.scenario.starting.request import Request, unit_in_file
from bionomic.scenario.starting.starter import Starter

Values = Mapping[str, str]  # by field, in no language
_ASSESSMENT = ("assessment_year", "assessment_status")
_NEED_A_PRICE = (*COSTS, "crew_share", "fixed_cost")


class Form:
    """For a reading that is settled."""

    def __init__(self, reading: Reading) -> None:
        assert reading.series is not None
        self.base, self.series = reading.starter, reading.series

    @cached_property
    def species(self) -> dict[str, Series]:
        """Those of a fleet. Raises InputError if there are too few."""
        read = read_species(Request.of(self.base)) if self.base.mixed else {}
        return {name: own.series for name, own in read.items()}

    @cached_property
    def sections(self) -> dict[str, list[Field]]:
        return fields.sections(list(self.species), bool(self.base.for_each))

    @property
    def fields(self) -> list[Field]:
        return [field for section in self.sections.values() for field in section]

    def starter(self, values: Values) -> Starter:
        options: dict[str, Any] = {}
        for field in self.fields:
            if field.name in values and not field.species:
                options[field.topic] = field.as_option(values[field.name])
        if labels := {name: options.pop(name) for name in UNITS if name in options}:
            units = Units(**self.series.labels | labels)
            options["units"] = ",".join(getattr(units, name) for name in UNITS)
        if any(assessment := [options.pop(name, "") for name in _ASSESSMENT]):
            options["last_assessment"] = ":".join(assessment)
        if self.species:
            prices = dict.fromkeys(self.species, DATA) | self._by_species("price", values)
            options["price"] = as_keys(prices)
            options["max_age"] = as_keys(self._by_species("max_age", values)) or None
        return replace(self.base, **options)

    def _by_species(self, topic: str, values: Values) -> dict[str, str]:
        own = (field for field in self.fields if field.topic == topic and field.name in values)
        return {field.species: values[field.name] for field in own}

    def faults(self, values: Values) -> dict[str, Message]:
        """By field."""
        given = (field for field in self.fields if field.name in values)
        found = {x.name: self.fault_of(x) for x in given if not self._is_valid(x, values[x.name])}
        return dict(self._together(values)) | found

    def fault_of(self, field: Field) -> Message:
        first, last = self.series.year[[0, -1]].tolist()
        examples = {"example": Amount(1250.5, digits=5), "ratio": Multiple(0.6)}
        return message(field.fault, first=first, last=last, **examples)

    def _is_valid(self, field: Field, value: str) -> bool:
        if field.topic in UNITS:
            return True
        options = {field.topic: field.as_option(value)}
        if field.topic == "assessment_year":
            options = {"last_assessment": f"{value}:1"}
        elif field.topic == "assessment_status":
            options = {"last_assessment": f"{self.series.year[-1]}:{value}"}
        alone = replace(self.base, mixed=False, for_each=None, price=None)
        request = Request.of(replace(alone, **options))  # type: ignore[arg-type]
        if request.problems:
            return False
        try:
            for series in self.species.values() or [self.series]:
                request.known.check_against(series)
                request.advice.check_against(series.books)
        except InputError:
            return False
        return True

    def _together(self, values: Values) -> Iterator[tuple[str, Message]]:
        """What a field lacks, or clashes with, given the others."""
        if unit := unit_in_file(self.series, values.get("biomass", "")):
            yield "biomass", message("app_other_unit", unit=unit)
        costs = [name for name in COSTS if name in values]
        yield from ((name, message("app_one_cost")) for name in costs[1:])
        if sum(name in values for name in _ASSESSMENT) == 1:
            lacking = next(name for name in _ASSESSMENT if name not in values)
            yield lacking, message("app_whole_assessment")
        if "cost" in values and self.series.is_catch_only:
            yield "cost", message("app_cost_without_effort")
        yield from _parts_within_wholes(values)
        wants_money = (
            self.species
            or values.get("target") == "optimal"
            or any(name in values for name in ("price", *_NEED_A_PRICE))
        )
        if not wants_money:
            return
        # A batch's prices may be in a table of its stocks, which `init` will look for.
        is_batch = self.base.for_each and not self.species
        for field in (x for x in self.fields if x.topic == "price" and x.name not in values):
            series = self.species.get(field.species, self.series)
            if not (is_batch or _holds(series.books, "price")):
                yield field.name, message("app_needs_price")
        if not (costs or _holds(self.series.books, "cost")):
            yield "revenue_share", message("app_needs_cost")

    def share(self, values: Values) -> Message | None:
        """Of the recent revenue, that the typed cost comes to."""
        of_money = {x.name for x in self.sections["money"]}
        values = {name: value for name, value in values.items() if name in of_money}
        if self.faults(values):
            return None
        try:
            economics, books = self._money(values)
            share = share_of_revenue(settled(economics, books), books)
        except InputError:
            return None
        if share is None:
            return None
        name = "app_strange_share" if is_strange(share) else "app_share"
        return message(name, share=Percent(share, 3 if share >= 1 else 2))

    def _money(self, values: Values) -> tuple[Economics, Books | None]:
        typed = {"cost": DATA} | Request.of(self.starter(values)).money
        if not self.species:
            return validated(Economics, {"price": DATA} | typed, "money"), self.series.books
        prices = dict.fromkeys(self.species, DATA) | self._by_species("price", values)
        keys = {"species": list(self.species), "prices": prices} | typed
        books = {name: series.books for name, series in self.species.items()}
        return priced(validated(MixedSettings, keys, "money"), books)[1:]


def _parts_within_wholes(values: Values) -> Iterator[tuple[str, Message]]:
    names = ("price", "lease_price", "revenue_share", "crew_share")
    price, lease, costs, crew = (float(values.get(name, "nan")) for name in names)
    if lease > price:
        yield "lease_price", message("app_lease_over_price")
    elif crew > costs or (price and crew > 100 * (1 - lease / price)):
        yield "crew_share", message("app_crew_over_costs")


def _holds(books: Books | None, kind: str) -> bool:
    return bool(books and not books.faults(kind))
