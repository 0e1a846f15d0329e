"""The two years that `update` pins in a scenario, so that following the advice does not change it.

`quotas_since` is the first year that was advised on, and `as_of` the last that a share was of.
"""

import os
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple

from bionomic.analyses import SECTIONS
from bionomic.keys.document import Block, merge
from bionomic.keys.errors import InputError
from bionomic.keys.money import AS_OF, OF_REVENUE
from bionomic.pipeline.archive import History
from bionomic.report.changes import QUOTAS_SINCE, without_pins
from bionomic.scenario.columns import BY_STOCK, stock_values
from bionomic.scenario.editing import ScenarioText
from bionomic.scenario.schema import Scenario
from bionomic.tables.wording import listed

COMMENT = "from `bionomic update`"
_ABSENT = object()
Years = int | dict[str, dict[str, int]]  # one; or, where a batch's stocks differ, `by_stock`
_MEANING = {
    QUOTAS_SINCE: "From that year the advice is taken to have set the catches, so their size is no "
    "evidence about the stock. If the advice was not followed, delete that key and run again.",
    AS_OF: "The share stays that of the three years up to then, so the cost per unit of effort "
    "does not move with the catch rate. To have it follow the latest years, delete that key.",
}


class Place(NamedTuple):
    """Where one of the keys belongs."""

    fishery: str
    within: tuple[str, str]  # such as (fits, main) or (economics, cost)
    key: str

    def __str__(self) -> str:
        return ".".join((self.fishery, *self.within))

    def value_in(self, keys: Mapping[str, Any], key: str = "") -> Any:
        """Among a fishery's keys: that of its own key, or of one beside it."""
        found: Any = keys
        for step in (*self.within, key or self.key):
            found = found.get(step, _ABSENT) if isinstance(found, Mapping) else _ABSENT
        return found


@dataclass(frozen=True)
class Pins:
    """What an update does about those keys."""

    new: dict[Place, Years]
    removed: list[Place]  # by the user
    # Each that has had its key, with the year if `update` wrote it.
    known: dict[Place, Years | None]
    lost: str = ""

    def as_json(self) -> list[dict[str, Any]]:
        """For the archive's record, from which the next update learns what was removed."""
        return [place._asdict() | {"written": year} for place, year in self.known.items()]

    def written_in(self, fishery: str) -> dict[str, list[int]]:
        years: dict[str, list[int]] = {}
        for place, year in self.known.items():
            if isinstance(year, int) and place.fishery == fishery:
                years.setdefault(place.key, []).append(year)
        return years

    def write(self, text: ScenarioText, scenario: Scenario) -> ScenarioText:
        """Under each fishery, and not in `defaults`, since the years are its own."""
        wanted = self.wanted(text, scenario)
        held = typed_values(text.document(), scenario)
        # An edit may reach a later place through an anchor, or from `economics`.
        for place, value in wanted.items():
            if not agree(held[place], value):
                keys = ("fisheries", place.fishery, *place.within, place.key)
                if (had := stock_values(held[place])) and place in self.new:
                    for stock in value[BY_STOCK].keys() - had.keys():
                        text = text.with_key((*keys, BY_STOCK, stock), value[BY_STOCK][stock])
                else:
                    text = text.with_key(keys, None if value is _ABSENT else value, COMMENT)
                held = typed_values(text.document(), scenario)
        return text

    def wanted(self, text: ScenarioText, scenario: Scenario) -> dict[Place, Any]:
        return typed_values(text.document(), scenario) | self.new

    def said(self) -> Iterator[str]:
        for key, meaning in _MEANING.items():
            by_year: dict[str, list[str]] = {}
            for place, years in self.new.items():
                if place.key == key:
                    pin = f"`{key}: {years}`" if isinstance(years, int) else f"each stock's `{key}`"
                    by_year.setdefault(pin, []).append(f"`{place}`")
            each = [f"{pin} for {listed(places)}" for pin, places in by_year.items()]
            if each:
                yield f"Wrote {'; and '.join(each)}. {meaning}"
        if self.new:
            yield "A key that you delete stays out: the archive records that it was once there."
        if self.new and self.lost:
            yield (
                f"Warning: {self.lost} is missing or damaged, so earlier runs are not known. If "
                "there were any, the right years are earlier: correct them."
            )
        for place in self.removed:
            yield f"Left `{place.key}` out of `{place}`, since you removed it."


def agree(value: Any, wanted: Any) -> bool:
    """A key that is null is as good as none."""
    if isinstance(value, Mapping) and isinstance(wanted, Mapping):
        return value.keys() == wanted.keys() and all(agree(value[x], wanted[x]) for x in value)
    first, second = (str(None if x is _ABSENT else x) for x in (value, wanted))
    return first == second


def with_pins(
    text: ScenarioText, scenario: Scenario, pins: Pins, record: Path | None
) -> ScenarioText:
    """And with `previous`. It is loaded again, to be sure that nothing else changed."""
    wanted, way = pins.wanted(text, scenario), scenario.keys.previous
    with suppress(InputError):
        text = pins.write(text, scenario)
        if record:
            way = Path(os.path.relpath(record, text.path.resolve().parent)).as_posix()
            text = text.with_key(["previous"], way, f"{COMMENT}: what changes are measured from")
        edited = text.loaded()
        held = typed_values(text.document(), edited)
        is_pinned = all(agree(held.get(place), value) for place, value in wanted.items())
        expected = scenario.resolved() | {"previous": way}
        if is_pinned and without_pins(edited.resolved()) == without_pins(expected):
            return text
    raise InputError(
        f"{text.path}: `update` can't add its keys to this layout without changing others, so "
        "nothing was changed. Write the fisheries' fits and costs out in full, with no anchors."
    )


def pins_for(
    text: ScenarioText,
    scenario: Scenario,
    past: History,
    last: Mapping[str, Any],
    growing: Collection[str] = (),
) -> Pins:
    """`last` is the record of the update before. `growing` are the batches with new stocks."""
    earlier = {
        Place(x["fishery"], tuple(x["within"]), x["key"]): x["written"]
        for x in last.get("pins", ())
    }
    resolved = scenario.resolved()["fisheries"]
    new: dict[Place, Years] = {}
    removed, known = [], {}
    for place, value in typed_values(text.document(), scenario).items():
        as_run = [place.value_in(run.keys) for run in past.of(place.fishery)[:1]]
        known[place] = written = earlier.get(place)
        keys, years = resolved[place.fishery], None
        was_there = place in earlier or not all(agree(x, None) for x in as_run)
        if value is _ABSENT and was_there:
            removed.append(place)
        elif place.fishery in scenario.batches:
            own = _years_by_stock(place, keys, past)
            is_whole = place.fishery not in growing and all(own.values())
            years = _for_a_batch(value, written, {x: y for x, y in own.items() if y}, is_whole)
        elif value is _ABSENT:
            years = max(_years_for(place, keys, past), default=None)
        if years and not agree(value, years):
            new[place] = known[place] = years
            if isinstance(years, dict):  # so that a stock that was taken off the list is known
                known[place] = {BY_STOCK: {**(stock_values(written) or {}), **years[BY_STOCK]}}
        elif value is _ABSENT and place not in removed:
            del known[place]
    return Pins(new, removed, known, past.lost)


def _years_by_stock(place: Place, keys: dict[str, Any], past: History) -> dict[str, int | None]:
    stocks = dict.fromkeys(x for run in past.of(place.fishery) for x in run.stocks)
    return {
        stock: max(_years_for(place, keys, past.of_stock(place.fishery, stock)), default=None)
        for stock in stocks
    }


def _for_a_batch(
    typed: Any, written: Years | None, years: dict[str, int], is_whole: bool
) -> Years | None:
    """One year if it is right for all. A stock that the user took off the list stays off it."""
    if written and (had := stock_values(typed)) is not None:
        once = stock_values(written) or {}
        return {BY_STOCK: {**had, **{x: y for x, y in years.items() if x not in {*once, *had}}}}
    if not years or not (typed is _ABSENT or (written and agree(typed, written))):
        return None
    return max(years.values()) if is_whole and len({*years.values()}) == 1 else {BY_STOCK: years}


def _years_for(place: Place, keys: dict[str, Any], past: History) -> list[int]:
    if place.key == QUOTAS_SINCE:
        advised = [run.quota_years for run in past.of(place.fishery) if run.quota_years]
        return min(advised, key=max, default=[])
    share = _share_at(place, keys)
    runs = [run for run in past.runs if place.fishery in run]
    alike = takewhile(lambda run: _share_at(place, run[place.fishery].keys) == share, runs)
    # A share that was typed since the last run was meant for that run's data.
    for first in (list(alike) or runs[:1])[-1:]:
        if species := keys.get(place.within[0], {}).get("species"):
            return sorted(year for x in species if x in first for year in first[x].last_years)[-1:]
        return first[place.fishery].last_years
    return []


def _share_at(place: Place, keys: Mapping[str, Any]) -> dict[str, Any]:
    """The share of revenue or the lease price that is given there, if any."""
    found = {form: place.value_in(keys, form) for form in OF_REVENUE}
    return {form: value for form, value in found.items() if value is not _ABSENT}


def typed_values(top: Block, scenario: Scenario) -> dict[Place, Any]:
    """Each place, in the file's order, and what the file gives it by any way."""
    values, resolved = {}, scenario.resolved()["fisheries"]
    for name, own in top["fisheries"].items():
        given, keys = merge(top.get("defaults"), own), resolved[name]
        for fit, entry in (keys.get("fits") or {}).items():
            if isinstance(entry, Mapping) and entry.get("method") == "calibrated":
                place = Place(name, ("fits", fit), QUOTAS_SINCE)
                values[place] = place.value_in(given)
        economics = given.get("economics")
        for section in dict.fromkeys(["economics", *SECTIONS.values()]):
            place = Place(name, (section, "cost"), AS_OF)
            # A section with no share of its own follows `economics`, if the fishery has that.
            is_own = bool(_share_at(place, given)) or "economics" not in keys
            if is_own and _share_at(place, keys):
                values[place] = place.value_in({section: merge(economics, given[section])})
    return values
