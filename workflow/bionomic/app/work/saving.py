"""Writes a study's scenario. What `update` or the user has changed in it since is kept."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from bionomic.app.work.studies import Notes, Study
from bionomic.keys.document import parse_document
from bionomic.pipeline.pins import Pins, Place
from bionomic.report.changes import QUOTAS_SINCE
from bionomic.scenario.editing import ScenarioText
from bionomic.scenario.starting.files import Composed, scenario_path, write_study
from bionomic.scenario.starting.starter import Starter
from bionomic.storage.files import replacing

_WHOLE = ("data", "cost", "known")  # whose parts mean nothing apart


def save_scenario(study: Study, notes: Notes, starter: Starter, composed: Composed) -> None:
    """Raises InputError, and changes nothing, if the settings don't suit the scenario as it is."""
    path, wanted = (
        study.scenario or study.folder / scenario_path(starter.data),
        composed.text(starter),
    )
    if path.exists():
        _save(_edited(ScenarioText.read(path), notes.written, wanted))
    else:
        write_study(starter, composed)
    study.save(replace(notes, written=wanted))


def _edited(current: ScenarioText, written: str, wanted: str) -> ScenarioText:
    if current.text == written:
        return replace(current, text=wanted)
    before, after = (parse_document(x, str(current.path), []) or {} for x in (written, wanted))
    for keys, value in _changes(before, after):
        current = current.without_key(keys) if value is None else current.with_key(keys, value)
    current.loaded()
    return current


def _changes(
    before: Mapping[str, Any], after: Mapping[str, Any]
) -> Iterator[tuple[list[str], Any]]:
    """Each changed key's path, with its new value. That of one that has gone is None."""
    for key in {**before, **after}:
        old, new = before.get(key), after.get(key)
        if isinstance(old, Mapping) and isinstance(new, Mapping) and key not in _WHOLE:
            yield from (([key, *keys], value) for keys, value in _changes(old, new))
        elif old != new:
            yield [key], new


def settle_quotas_since(study: Study, pins: Pins, was_followed: bool) -> None:
    """After an update, which takes the last advice to have been followed. If it was, the form shows
    the year; if not, the year is taken out again."""
    assert study.scenario
    years = {place: year for place, year in pins.new.items() if place.key == QUOTAS_SINCE}
    if not was_followed:
        _save(_with_pins(ScenarioText.read(study.scenario), dict.fromkeys(years)))
        return
    notes, year = study.notes, next(iter(years.values()), None)
    if notes and isinstance(year, int) and all(other == year for other in years.values()):
        written = _with_pins(ScenarioText(study.scenario, notes.written, b""), years).text
        study.save(replace(notes, written=written, typed=notes.typed | {QUOTAS_SINCE: str(year)}))


def _with_pins(text: ScenarioText, values: Mapping[Place, object]) -> ScenarioText:
    for place, value in values.items():
        text = text.with_key(("fisheries", place.fishery, *place.within, place.key), value)
    return text


def _save(text: ScenarioText) -> None:
    with replacing(text.path) as partial:
        partial.write_bytes(text.as_bytes())
