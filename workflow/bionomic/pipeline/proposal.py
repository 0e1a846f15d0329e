"""What an update would change, as data. Nothing here writes to the study."""

import json
import os
import re
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any

from bionomic.data.newer.comparison import Comparison
from bionomic.data.newer.findings import Finding
from bionomic.data.newer.measures import Measure, Reading
from bionomic.data.reading.meaning.records import Unit
from bionomic.data.reading.series import read_series
from bionomic.keys.errors import InputError
from bionomic.keys.names import locate
from bionomic.pipeline import provenance
from bionomic.pipeline.archive import RECORD, history, next_archive, records_in, stock_records_in
from bionomic.pipeline.intake import Examiner, Intake
from bionomic.pipeline.pins import Pins, pins_for, with_pins
from bionomic.pipeline.planner import make_plan
from bionomic.pipeline.verify import read_trail
from bionomic.scenario.editing import ScenarioText
from bionomic.scenario.loader import load_scenario
from bionomic.scenario.schema import Scenario
from bionomic.storage.files import read_json, sha256
from bionomic.storage.layout import STUDY
from bionomic.storage.origins import origin_of
from bionomic.storage.received import was_made_from
from bionomic.tables.wording import listed

# Of the last answer, what still means something once the unit or the stock has changed.
_WITHOUT_UNIT = ("year", "stock_over_msy", "p_overfished", "harvest_rate_over_msy")


@dataclass(frozen=True)
class Replacement:
    old: Path  # the study's file
    place: Path  # of the newer data: the same, unless the suffix changes or the file is shared
    intake: Intake
    shared_with: list[Path]  # the other scenarios that read the old file


@dataclass(frozen=True)
class Proposal:
    scenario: Scenario
    folder: Path  # of its results
    replacements: list[Replacement]
    text: ScenarioText  # as it would be saved
    pins: Pins
    archive: Path
    trail: dict[str, Any] | None  # of the results to archive, if there are any
    record: dict[str, Any]  # for the archive
    is_resumed: bool  # an update that was cut short has archived these results already

    @property
    def findings(self) -> list[Finding]:
        return [x for each in self.replacements for x in each.intake.findings]

    @property
    def doubts(self) -> list[Finding]:
        """What the user must confirm."""
        return [x for x in self.findings if x.is_doubt]


def propose(
    path: Path, files: Sequence[Path], results: Path, append: bool = False
) -> Proposal | None:
    """None if the study has these data. Raises InputError if they can't be used at all."""
    scenario = load_scenario(path)
    newer = _matched(scenario, files)
    last = read_json(locate(path.parent, scenario.keys.previous or RECORD))
    folder = (results / scenario.name).resolve()
    trail = read_trail(folder) if (folder / provenance.FILE).is_file() else None
    digests = sorted(map(sha256, newer.values()))
    # Those that the study holds already: an update was cut short, or the user saved over them.
    taken = {old: new for old, new in newer.items() if _holds(old, new)}
    built_on = {x["sha256"] for x in trail["inputs"].values()} if trail else set()
    is_accounted_for = last.get("replaced_by") == digests or built_on >= {*map(sha256, taken)}
    if taken == newer and is_accounted_for:
        return None

    results_id = sha256(folder / provenance.FILE) if trail else None
    is_resumed = bool(trail) and last.get("results") == results_id
    as_run = trail["scenario"]["fisheries"] if trail else {}
    waiting = {old: new for old, new in newer.items() if old not in taken}
    intakes = Examiner(scenario, waiting, as_run, append).intakes()
    intakes |= {old: Intake(new, [], old.read_bytes(), old.suffix) for old, new in taken.items()}
    if is_resumed:
        trail = None  # its tables may be half rebuilt
    records = records_in(folder, trail) if trail else {}
    stocks = stock_records_in(folder, trail) if trail else {}
    for old in (x for x in taken if sha256(x) not in built_on):
        intakes[old].findings += _against_results(scenario, old, records)

    archive, text = next_archive(scenario), ScenarioText.read(path)
    findings = [x for intake in intakes.values() for x in intake.findings]
    newcomers = {x.fishery for x in findings if x.name == "new_stocks"}
    pins = pins_for(text, scenario, history(scenario, records, stocks), last, newcomers)
    text = with_pins(text, scenario, pins, archive / RECORD if trail else None)
    try:
        _check(text.loaded(), intakes)
    except InputError as error:
        raise InputError(*(str(x) for x in findings if x.is_doubt), *error.problems) from None
    replacements = []
    for old, intake in intakes.items():
        others = list(_other_readers(path, old, results)) if old not in taken else []
        text, place = _placed(text, old, intake, bool(others))
        replacements.append(Replacement(old, place, intake, others))

    record = _record(records, stocks, pins, findings)
    record |= {"replaced_by": digests, "results": results_id}
    return Proposal(scenario, folder, replacements, text, pins, archive, trail, record, is_resumed)


def _record(
    fisheries: dict[str, Any], stocks: dict[str, Any], pins: Pins, findings: Sequence[Finding]
) -> dict[str, Any]:
    """What the next results are compared with, less any advice that the newer data make void."""
    fisheries = {name: x | {"written": pins.written_in(name)} for name, x in fisheries.items()}
    for found in (x for x in findings if x.voids_last_advice):
        own = stocks.get(found.fishery, {}).get(found.stock) or fisheries.get(found.fishery, {})
        own["answer"] = {key: x for key, x in own.get("answer", {}).items() if key in _WITHOUT_UNIT}
    return {"fisheries": fisheries, "stocks": stocks, "pins": pins.as_json()}


def _holds(old: Path, new: Path) -> bool:
    return old.is_file() and (sha256(old) == sha256(new) or was_made_from(old, new))


def _against_results(
    scenario: Scenario, path: Path, records: Mapping[str, Any]
) -> Iterator[Finding]:
    """A file that was saved over the study's own can be held only against the last run's data."""

    def reading(values: dict[str, dict[int, float]]) -> Reading:
        return Reading(
            [Measure(x, x, Unit(), {"": own}) for x, own in values.items()], "", {}, True
        )

    folder = scenario.path.parent
    for name, fishery in scenario.fisheries.items():
        if name in records and path in (locate(folder, x.file).resolve() for x in fishery.data):
            series = read_series(fishery.data, folder, biomass=fishery.keys.units.biomass)
            rows = records[name]["data"].items()
            old = {"catch": {int(year): row["catch"] for year, row in rows if "catch" in row}}
            new = {"catch": dict(zip(series.year.tolist(), series.catch.tolist(), strict=True))}
            compared = Comparison(reading(old), reading(new), fishery.keys.units, False)
            yield from (replace(x, file=path.name, fishery=name) for x in compared.findings())


def _other_readers(scenario: Path, file: Path, results: Path) -> Iterator[Path]:
    """Among the scenarios beside this one, and those that share its results folder."""
    beside = [x for x in scenario.parent.iterdir() if x.suffix in (".yaml", ".yml")]
    built = [Path(read_json(x).get("path", "")) for x in results.glob(f"*/{STUDY}")]
    others = {x.resolve() for x in beside + built if x.is_file()} - {scenario.resolve()}
    for other in sorted(others):
        try:
            typed = ScenarioText.read(other).values()
            reads = any(os.path.realpath(locate(other.parent, x)) == str(file) for x in typed)
        except (InputError, ValueError, StopIteration):  # it may be half edited
            reads = file.name.encode() in other.read_bytes()
        if reads:
            yield other


def _placed(
    text: ScenarioText, old: Path, intake: Intake, is_shared: bool
) -> tuple[ScenarioText, Path]:
    """Where the newer data go, with the scenario pointing there. No other file is written over."""
    if old.suffix == intake.suffix and not is_shared:
        return text, old
    ending = next(
        x for x in _endings(text.path, intake.suffix, is_shared) if _is_free(old, x, intake)
    )
    place = old.with_name(old.stem + ending)

    def is_old(typed: str) -> bool:
        path = locate(text.path.parent, typed)
        return path.name == old.name and path.resolve() == old

    edited = text.with_suffix(is_old, ending)
    wanted = {place if x == old else x for x in data_files(text.loaded())}
    if set(data_files(edited.loaded())) == wanted:
        return edited, place
    if is_shared:
        raise InputError(
            f"{text.path}: another scenario reads {old.name} too, and this one can't be pointed "
            "at a copy. Give it a copy of its own, and update again."
        )
    return text, old  # the reader goes by a file's content, and not by its suffix


def _endings(scenario: Path, suffix: str, is_shared: bool) -> Iterator[str]:
    """For a file's name: the bare suffix, then with the scenario's name, then with a number too."""
    name = re.sub(r"[^A-Za-z0-9_-]", "_", scenario.stem)
    if not is_shared:
        yield suffix
    yield f"-{name}{suffix}"
    yield from (f"-{name}-{number}{suffix}" for number in count(2))


def _is_free(old: Path, ending: str, intake: Intake) -> bool:
    place = old.with_name(old.stem + ending)
    return not place.exists() or (place.is_file() and place.read_bytes() == intake.content())


def data_files(scenario: Scenario) -> list[Path]:
    owners = (scenario.fisheries | scenario.batches).values()
    typed = (source.file for owner in owners for source in owner.keys.data or ())
    return list(dict.fromkeys(locate(scenario.path.parent, x).resolve() for x in typed))


def _matched(scenario: Scenario, files: Sequence[Path]) -> dict[Path, Path]:
    """Each newer file by the one that it replaces: the only one, or that of its name or origin."""
    held, found = data_files(scenario), {}
    for file in files:
        if not file.is_file():
            raise InputError(f"--data: there is no file {file}.")
        origins = {x: Path(origin_of(x).get("path", "")) for x in held}
        same = [x for x in held if x.name == file.name or origins[x] == file.absolute()]
        same = same or [x for x in held if file.stem in (x.stem, origins[x].stem)]
        if len(same := held if len(held) == 1 else same) != 1 or same[0] in found:
            names = listed(x.name for x in held) or "none"
            raise InputError(
                f"--data: it is not clear which file {file} replaces. The scenario reads {names}.\n"
                "Give each newer file the name of the one that it replaces."
            )
        found[same[0]] = file
    return found


def _check(scenario: Scenario, intakes: Mapping[Path, Intake]) -> None:
    """Plans the scenario on the newer data, which reads them all."""
    newer = {old: intake.given.absolute() for old, intake in intakes.items()}
    named = {}  # what the user knows each scratch file as

    def repointed(keys: Any, key: str = "") -> Any:
        if isinstance(keys, dict):
            return {name: repointed(x, name) for name, x in keys.items() if name != "previous"}
        if isinstance(keys, list):
            return [repointed(x) for x in keys]
        if key not in ("file", "compare") or not isinstance(keys, str):
            return keys
        old = locate(scenario.path.parent, keys).resolve()
        return str(newer.get(old, old))

    with tempfile.TemporaryDirectory() as folder:
        for at, (old, intake) in enumerate(intakes.items()):
            if intake.made is not None:
                newer[old] = Path(folder, f"{at}-{old.name}")
                newer[old].write_bytes(intake.made)
                named[str(newer[old])] = f"{old.name} with {intake.given}"
        trial = Path(folder, scenario.path.name)
        named[str(trial)] = str(scenario.path)
        trial.write_text(json.dumps(repointed(scenario.resolved()), ensure_ascii=False), "utf-8")
        try:
            make_plan([trial], None, 0)
        except InputError as error:
            scratch = re.compile("|".join(map(re.escape, named)))
            problems = (scratch.sub(lambda x: named[x[0]], said) for said in error.problems)
            raise InputError(*problems) from None
