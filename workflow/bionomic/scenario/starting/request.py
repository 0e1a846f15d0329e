"""What `init` was asked for, once its options are parsed; and the data, read as they ask."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

from bionomic.data.reading.asking import one_of_many
from bionomic.data.reading.asking.attempts import Attempt
from bionomic.data.reading.files.doubts import Keys, merged
from bionomic.data.reading.files.source import Source
from bionomic.data.reading.series import read_series, try_reading
from bionomic.data.reading.terms.units import unit_of
from bionomic.data.series import UNCONFIRMED, Series
from bionomic.display.language import Language
from bionomic.keys.document import parse_document
from bionomic.keys.errors import InputError
from bionomic.keys.problems import validated
from bionomic.keys.settings import Units
from bionomic.money.flags import Flags
from bionomic.scenario.starting.advice_flags import AdviceFlags
from bionomic.scenario.starting.fleet_keys import typed_prices
from bionomic.scenario.starting.known_flags import KnownFlags
from bionomic.scenario.starting.no_terminal import defaults_taken, unanswered
from bionomic.scenario.starting.options import Options


class Read(NamedTuple):
    """One stock."""

    series: Series
    keys: list[Keys]  # of each table, with those that make full use of it
    defaults: list[str]  # what to tell of the questions that were not asked

    @property
    def notes(self) -> list[str]:
        return notes_on(self.series)


@dataclass(frozen=True)
class Request:
    options: Options
    keys: list[Keys]  # of each table
    for_each: str | None
    units: Units | None
    money: dict[str, Any]  # keys of `economics`
    known: KnownFlags
    advice: AdviceFlags
    problems: list[str]  # of the options, so that they are told with those of the data

    @classmethod
    def of(cls, options: Options) -> "Request":
        _check_files(options.data)
        problems: list[str] = []
        flags = Flags(*(getattr(options, name) for name in Flags._fields))
        # A fleet's prices are by species, and are parsed with the data.
        money = (flags._replace(price=None) if options.mixed else flags).checked(problems)
        units = _units(options.units, problems)
        known, advice = options.part(KnownFlags), options.part(AdviceFlags)
        problems += advice.problems(options.mixed)
        keys = [parse_document("\n".join(x), "--key", problems) or {} for x in options.keys]
        if any(not isinstance(own, dict) or "file" in own for own in keys):
            raise InputError("--key takes a table's key and value, such as 'sheet: Cod'.")
        in_keys = [str(column) for own in keys if (column := own.pop("for_each", ""))]
        for_each = in_keys[0] if in_keys else options.for_each
        if not options.mixed:
            problems += known.problems(bool(for_each))
        elif options.classic:
            problems.append("--classic is for one stock, so it can't go with --mixed.")
        return cls(options, keys, for_each, units, money, known, advice, problems)

    @property
    def language(self) -> Language:
        return Language(self.options.language or "en")

    @property
    def biomass(self) -> str:
        """The unit of a catch whose table names none."""
        return self.units.biomass if self.units else ""

    @property
    def is_of_one_stock(self) -> bool:
        return not (self.for_each or self.options.mixed)

    def sources(self, keys: Sequence[Keys] | None = None) -> list[Source]:
        tables = zip(self.options.data, keys or self.keys, strict=True)
        return [validated(Source, {"file": str(path)} | own, "--key") for path, own in tables]

    def attempt(self) -> Attempt:
        """The reading that questions are about. Of many stocks, one stands for all."""
        if self.options.mixed:
            prices = typed_prices(self.options.price)
            reader = one_of_many.of_a_fleet(self.for_each, prices, self.biomass)
            return Attempt.at(self.sources(), reader)
        if self.for_each:
            return Attempt.at(self.sources(), one_of_many.of_a_batch(self.for_each, self.biomass))
        return self._attempt_at_one(self.keys)

    def _attempt_at_one(self, keys: list[Keys]) -> Attempt:
        return Attempt.at(self.sources(keys), lambda x: try_reading(x, biomass=self.biomass))

    def read(self, keys: list[Keys]) -> Read:
        attempt = self._attempt_at_one(keys)
        series, found = attempt.reading.finished(), attempt.reading.keys
        if unconfirmed := [note.message for note in series.notes if note.topic == UNCONFIRMED]:
            raise InputError(*unconfirmed)
        if any(found):
            if any("standardise" in own for own in keys):
                found = [{k: x for k, x in own.items() if k != "standardise"} for own in found]
            keys = list(map(merged, found, keys))
            series = read_series(self.sources(keys), Path(), biomass=self.biomass)
        return Read(series, keys, defaults_taken(attempt, self.language))

    @contextmanager
    def reading_data(self) -> Iterator[None]:
        """Raises afterwards, with the problems of the options and of the data together."""
        problems = list(self.problems)
        try:
            yield
        except InputError as error:
            problems += self._as_question(error).problems
        if problems:
            raise InputError(*problems)

    def _as_question(self, error: InputError) -> InputError:
        """A refusal of the data, as the question that would mend it, if there is one."""

        def command(attempt: Attempt, for_each: str) -> list[str]:
            return self.options.answered(attempt, for_each or self.for_each).command()

        if question := unanswered(self.attempt(), self.language, command, self.is_of_one_stock):
            return question
        hint = "To give `init` a key, put --key 'KEY: VALUE' after that file's --data."
        return InputError(*error.problems[:-1], f"{error.problems[-1]}\n{hint}")


def notes_on(series: Series) -> list[str]:
    return [f"  {'Warning: ' if x.kind == 'warning' else ''}{x.message}" for x in series.notes]


def unit_in_file(series: Series, label: str) -> str:
    """That of the catch, where the file names another weight than this label; or else nothing."""
    own = series.labels.get("biomass", "")
    weights = {unit_of(x).kilograms for x in (own, label)}
    return own if all(weights) and len(weights) > 1 else ""


def _check_files(paths: Sequence[Path]) -> None:
    for path in paths:
        if not path.exists():
            beside = (x.name for x in path.parent.glob("[!.]*.*"))
            hint = "".join(f" Did you mean {x}?" for x in get_close_matches(path.name, beside, 1))
            raise InputError(f"--data: there is no such file as {path}.{hint}")


def _units(typed: str | None, problems: list[str]) -> Units | None:
    if not typed:
        return None
    labels = [label.strip() for label in typed.split(",")]
    if len(labels) == 3 and all(0 < len(label) <= 80 for label in labels):
        return Units(**dict(zip(Units.model_fields, labels, strict=True)))
    problems.append("--units: give three short labels, such as t,day,EUR.")
    return None
