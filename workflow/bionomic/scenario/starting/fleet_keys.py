"""What `bionomic init --mixed` reads, and the keys that it writes."""

from collections.abc import Collection, Mapping
from dataclasses import asdict, replace
from typing import Any

from bionomic.analyses.mixed.settings import MixedSettings, priced
from bionomic.data.reading.files.cells import key_of
from bionomic.data.series import Series
from bionomic.display.wording import Wording
from bionomic.keys.document import parse_document
from bionomic.keys.errors import InputError, suggest
from bionomic.keys.money import DATA
from bionomic.keys.problems import validated
from bionomic.keys.settings import Units
from bionomic.money.check import cost_verdict
from bionomic.money.settled import settled
from bionomic.scenario.starting.known_flags import KnownFlags, flag
from bionomic.scenario.units import unlike_units

_EXAMPLE = "Give each species' price, as in --price 'cod: 1000, hake: 3000'."
_KNOWN_EXAMPLES = {
    "family": "cod: Gadidae, hake: Merlucciidae",
    "max_age": "cod: 25, hake: 12",
    "natural_mortality": "cod: 0.2, hake: 0.4",
    "fished_before": "cod: heavily, hake: lightly",
    "quotas_since": "cod: 1995, hake: 2010",
    "last_assessment": "cod: 2014:0.6, hake: 2016:1.2",
}


def typed_prices(text: str | None) -> dict[str, Any]:
    problems: list[str] = []
    prices = parse_document(f"{{{text or ''}}}", "--price", problems)
    if problems or "" in prices.values():
        raise InputError(f"--price: with --mixed, that won't do. {_EXAMPLE}")
    return dict(prices)


def _as_read(option: str, typed: Mapping[str, Any], species: Collection[str]) -> dict[str, Any]:
    """Under the species' names as the data spell them."""
    by_key, found = {key_of(name): name for name in species}, {}
    for name, value in typed.items():
        if (own := by_key.get(key_of(name))) is None:
            raise InputError(f"{option}: the data have no `{name}`. {suggest(name, species)}")
        if own in found:
            raise InputError(f"{option}: `{own}` is named twice. Keep one.")
        found[own] = value
    return found


def known_by_species(
    known: KnownFlags, species: Collection[str]
) -> tuple[KnownFlags, dict[str, KnownFlags]]:
    """What was typed once for them all, and what was typed for each species by name."""
    of_all, of_each = known, dict.fromkeys(species, KnownFlags())
    for key, text in asdict(known).items():
        if text is None or (":" not in text and key != "last_assessment"):
            continue
        faults: list[str] = []
        typed = parse_document(f"{{{text}}}", flag(key), faults)
        if faults or not typed or not all(x and isinstance(x, str) for x in typed.values()):
            example = f"{flag(key)} '{_KNOWN_EXAMPLES[key]}'"
            raise InputError(f"{flag(key)}: with --mixed, name each species once, as in {example}.")
        of_all = replace(of_all, **{key: None})
        for name, value in _as_read(flag(key), typed, species).items():
            of_each[name] = replace(of_each[name], **{key: value})
    problems = list(of_all.problems())
    shared = {key: x for key, x in asdict(of_all).items() if x is not None}
    for name, own in of_each.items():
        faults = [x for x in replace(own, **shared).problems() if x not in problems]
        problems += [f"For `{name}`, {fault}" for fault in faults]
    if problems:
        raise InputError(*problems)
    return of_all, of_each


def fleet_keys(
    read: Mapping[str, Series], prices: Mapping[str, Any], money: Mapping[str, Any], words: Wording
) -> tuple[dict[str, Any], str]:
    """The keys of `mixed`, with the file's money where none was typed; and a word on the cost."""
    books = {name: series.books for name, series in read.items()}
    prices = dict.fromkeys(read, DATA) | _as_read("--price", prices, read)
    unpriced = [
        x for x, own in books.items() if prices[x] == DATA and (not own or own.faults("price"))
    ]
    problems = [
        f"--price: there is none for `{x}`, here or in the data. {_EXAMPLE}" for x in unpriced[:1]
    ]
    labels = {name: Units(**series.labels).model_dump() for name, series in read.items()}
    problems += [f"--mixed: {x}" for x in unlike_units(labels, ("biomass", "money"))]
    if "cost" not in money and (not (first := next(iter(books.values()))) or first.faults("cost")):
        problems.append("--cost: give the cost of a unit of effort, or --revenue-share.")
    if problems:
        raise InputError(*problems)
    keys = {"species": list(read), "prices": prices, "cost": DATA, **money}
    _, fleet, whole = priced(validated(MixedSettings, keys, "--mixed"), books)
    return keys, cost_verdict(fleet, settled(fleet, whole), whole, words).said
