"""Writes a study's scenario. What `update` or the user has changed in it since is kept."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from bionomic.app.work.studies import Notes, Study
from bionomic.keys.document import parse_document
from bionomic.pipeline.pins import Pins, Place
from bionomic.report.changes import QUOTAS_SINCE, without_pins
from bionomic.scenario.editing import ScenarioText
from bionomic.scenario.starting.files import Composed, scenario_path, write_study
from bionomic.scenario.starting.starter import Starter
from bionomic.storage.files import digest, replacing

_WHOLE = ("data", "cost", "known")  # whose parts mean nothing apart
_OF_UPDATES = ("previous", "data")


def save_scenario(study: Study, notes: Notes, starter: Starter, composed: Composed) -> None:
    """Raises InputError, and changes nothing, if the settings don't suit the scenario as it is."""
    path = study.scenario or study.folder / scenario_path(starter.data)
    wanted = composed.text(starter)
    if path.exists():
        _save(_edited(ScenarioText.read(path), notes.written, wanted))
    else:
        write_study(starter, composed)
    study.save(replace(notes, written=wanted, answers_written=digest(notes.answers)))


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


def edits_in(study: Study, notes: Notes) -> dict[str, Any]:
    """The values, by key, that were changed in an editor and so may differ from the form's."""
    if not (study.scenario and notes.written):
        return {}
    written = ScenarioText(study.scenario, notes.written, b"").document()
    now = ScenarioText.read(study.scenario).document()
    changes = _changes(without_pins(written), without_pins(now))
    return {".".join(keys[2:] or keys): x for keys, x in changes if keys[-1] not in _OF_UPDATES}


def forget_last_advice(study: Study, pins: Pins) -> None:
    """After an update, where it was not followed: so it set no catch, and is no starting point."""
    assert study.scenario
    text = ScenarioText.read(study.scenario).without_key(["previous"])
    for place in (x for x in pins.new if x.key == QUOTAS_SINCE):
        text = text.without_key(_keys_of(place))
    _save(text)


def note_quotas_since(study: Study, pins: Pins) -> None:
    """Puts the year that an update wrote into the form, where it is the same for every stock."""
    years = {place: year for place, year in pins.new.items() if place.key == QUOTAS_SINCE}
    notes, year = study.notes, next(iter(years.values()), None)
    if not (notes and isinstance(year, int) and all(x == year for x in years.values())):
        return
    written = ScenarioText(Path(), notes.written, b"")
    for place in years:
        written = written.with_key(_keys_of(place), year)
    study.save(replace(notes, written=written.text, typed=notes.typed | {QUOTAS_SINCE: str(year)}))


def _keys_of(place: Place) -> list[str]:
    return ["fisheries", place.fishery, *place.within, place.key]


def _save(text: ScenarioText) -> None:
    with replacing(text.path) as partial:
        partial.write_bytes(text.as_bytes())
