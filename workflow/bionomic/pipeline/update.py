"""`bionomic update`: newer data for a study, with all that it held before kept in an archive.

Each step is a rename, and the archive is the first, so a kill at any point loses nothing.
"""

import json
import os
import re
import shutil
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import count
from pathlib import Path
from typing import Any

from bionomic.keys.errors import InputError
from bionomic.keys.names import locate
from bionomic.pipeline.lock import locked
from bionomic.pipeline.planner import make_plan
from bionomic.pipeline.verify import read_trail
from bionomic.report.changes import record_of
from bionomic.report.stored import fisheries_in
from bionomic.scenario.loader import load_scenario
from bionomic.scenario.schema import Scenario
from bionomic.storage.files import PARTIAL, read_json, remove, replacing, sha256, write_json
from bionomic.storage.layout import STEPS
from bionomic.storage.origins import note_origins, origin_of
from bionomic.tables.wording import listed

_RECORD = "previous.json"
_KEY = re.compile(r"(?m)^previous:.*$")


def take_in(path: Path, files: Sequence[Path], results: Path) -> str:
    scenario = load_scenario(path)
    newer = _matched(scenario, files)
    _check(scenario, newer)
    digests = sorted(map(sha256, newer.values()))
    with locked(results):
        last = read_json(locate(path.parent, scenario.keys.previous or _RECORD))
        folder = (results / scenario.name).resolve()
        trail = read_trail(folder) if (folder / "provenance.json").is_file() else None
        built_on = {x["sha256"] for x in trail["inputs"].values()} if trail else set()
        is_in = all(old.is_file() and sha256(old) == sha256(new) for old, new in newer.items())
        if is_in and (last.get("replaced_by") == digests or built_on >= set(digests)):
            return "The study already has these data."
        archive = _archived(scenario, folder, trail, digests)
        if trail:
            _point_at(path, archive / _RECORD)
        for old, new in newer.items():
            with replacing(old) as partial:
                shutil.copyfile(new, partial)
        note_origins(newer)
    return f"The old data and results are kept in {os.path.relpath(archive)}."


def revisions(folder: Path) -> Iterator[str]:
    for record in sorted(folder.glob(f"*/{STEPS}/changes.json")):
        for line in read_json(record).get("notes", {}).get("revisions", ()):
            yield f"Revised in {record.parents[1].name}: {line}"


def _sources(scenario: Scenario) -> list[Path]:
    owners = (scenario.fisheries | scenario.batches).values()
    typed = (source.file for owner in owners for source in owner.keys.data or ())
    return list(dict.fromkeys(locate(scenario.path.parent, x).resolve() for x in typed))


def _matched(scenario: Scenario, files: Sequence[Path]) -> dict[Path, Path]:
    """Each newer file by the one that it replaces: the only one, or that of its name or origin."""
    held, found = _sources(scenario), {}
    for file in files:
        if not file.is_file():
            raise InputError(f"--data: there is no file {file}.")
        same = [
            x
            for x in held
            if x.name == file.name or origin_of(x).get("path") == str(file.absolute())
        ]
        if len(same := held if len(held) == 1 else same) != 1 or same[0] in found:
            names = listed(x.name for x in held) or "none"
            raise InputError(
                f"--data: it can't be told which file {file} replaces. The scenario reads "
                f"{names}.\n"
                "Give each newer file the name of the one that it replaces."
            )
        found[same[0]] = file
    return found


def _check(scenario: Scenario, newer: Mapping[Path, Path]) -> None:
    """Plans the scenario on the newer files, which reads them all and writes nothing."""

    def repointed(keys: Any, key: str = "") -> Any:
        if isinstance(keys, dict):
            return {name: repointed(x, name) for name, x in keys.items() if name != "previous"}
        if isinstance(keys, list):
            return [repointed(x) for x in keys]
        if key not in ("file", "compare") or not isinstance(keys, str):
            return keys
        old = locate(scenario.path.parent, keys).resolve()
        return str(newer.get(old, old).absolute())

    with tempfile.TemporaryDirectory() as folder:
        trial = Path(folder, scenario.path.name)
        trial.write_text(json.dumps(repointed(scenario.resolved()), ensure_ascii=False), "utf-8")
        try:
            make_plan([trial], None, 0)
        except InputError as error:
            problems = (x.replace(str(trial), str(scenario.path)) for x in error.problems)
            raise InputError(*problems) from None


def _archived(
    scenario: Scenario, folder: Path, trail: dict[str, Any] | None, digests: list[str]
) -> Path:
    """The results and their inputs keep their places relative to one another, and so verify."""
    path = scenario.path.resolve()
    named = [Path(os.path.normpath(folder / x)) for x in trail["inputs"]] if trail else []
    inputs = [x for x in dict.fromkeys([path, *_sources(scenario), *named]) if x.is_file()]
    root = Path(os.path.commonpath([folder, *(x.parent for x in inputs)]))
    study = path.parents[1] if path.parent.name == "scenarios" else path.parent
    names = (f"{scenario.name}-{date.today()}{f'-{n}' if n > 1 else ''}" for n in count(1))
    archive = next(x for name in names if not (x := study / "archive" / name).exists())
    remove(partial := archive.with_name(f".{scenario.name}{PARTIAL}"))
    for file in inputs:
        (copy := partial / file.relative_to(root)).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(file, copy)
    if folder.is_dir():
        shutil.copytree(folder, partial / folder.relative_to(root), dirs_exist_ok=True)
    if trail:
        if sha256(path) != trail["inputs"][trail["scenario_file"]]["sha256"]:
            write_json(partial / path.relative_to(root), trail["scenario"])  # as it was run
        keys = trail["scenario"]["fisheries"]
        records = {x.name: record_of(x, keys[x.name]) for x in fisheries_in(folder, trail)}
        write_json(partial / _RECORD, {"fisheries": records, "replaced_by": digests})
    partial.rename(archive)
    return archive


def _point_at(path: Path, record: Path) -> None:
    """Sets the scenario's `previous`, and leaves the rest of the user's text as it is."""
    way = Path(os.path.relpath(record, path.resolve().parent)).as_posix()
    line, text = f"previous: {json.dumps(way, ensure_ascii=False)}", path.read_text("utf-8-sig")
    if text.lstrip().startswith("{"):
        text = json.dumps(
            load_scenario(path).resolved() | {"previous": way}, ensure_ascii=False, indent=1
        )
    elif _KEY.search(text):
        text = _KEY.sub(lambda _: line, text)
    else:
        text = (
            f"{text.rstrip()}\n\n# From `bionomic update`: what changes are measured "
            f"from.\n{line}\n"
        )
    with replacing(path.resolve()) as partial:
        partial.write_text(text, "utf-8")
