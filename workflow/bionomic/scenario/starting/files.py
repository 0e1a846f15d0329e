"""The files that `init` writes. It never writes over one that differs."""

import re
import shlex
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from itertools import chain, count
from pathlib import Path
from typing import NamedTuple

from bionomic.data.reading.files.doubts import Keys
from bionomic.keys.errors import InputError
from bionomic.keys.names import folder_problem
from bionomic.keys.settings import Units
from bionomic.scenario.starting import text
from bionomic.scenario.starting.options import Options
from bionomic.storage.files import replacing
from bionomic.storage.layout import PACKAGE, ROOT
from bionomic.storage.origins import note_origins

SCHEMA = PACKAGE / "scenario" / "scenario.schema.json"


class Composed(NamedTuple):
    """A scenario that is ready to be written."""

    fisheries: str  # its text, from the first fishery on
    units: Units
    said: list[str]  # to the user

    def text(self, options: Options) -> str:
        head = text.HEAD.format(
            title=text.quoted(options.data[0].stem),
            units=text.quoted(self.units.model_dump()),
            language=options.language or "en",
        )
        return head + self.fisheries


def write_bundled_studies(folder: Path) -> str:
    files = {
        path.relative_to(ROOT): path.read_bytes()
        for part in ("scenarios", "data")
        for path in sorted((ROOT / part).rglob("[!.]*"))
        if path.is_file()
    }
    _write_new(folder, files)
    return f"Wrote the bundled scenarios and their data into {folder}.\n{_next_step(folder)}"


def write_study(options: Options, composed: Composed) -> str:
    """Returns what to tell the user."""
    folder, scenario = options.folder, scenario_path(options.data)
    copies = dict(zip(_copy_names(options.data), options.data, strict=True))
    files = {copy: path.read_bytes() for copy, path in copies.items()}
    _write_new(folder, files | {scenario: composed.text(options).encode()})
    note_origins({folder / copy: path for copy, path in copies.items()})
    with replacing(folder / SCHEMA.name) as partial:
        partial.write_bytes(SCHEMA.read_bytes())
    said = list(composed.said)
    if composed.units.biomass == Units().biomass:
        said.append("The catch has no unit. To show units, add an option like --units t,day,USD.")
    said += [f"Wrote {folder / scenario}, with a copy of your data.", _next_step(folder)]
    return "\n".join(said)


def scenario_path(data: Sequence[Path]) -> Path:
    """Within the study's folder."""
    return Path("scenarios", f"{folder_name(data[0].stem)}.yaml")


def data_key(data: Sequence[Path], keys: Sequence[Keys]) -> str:
    """The value of a fishery's `data`, which points at the copies."""
    paths = (f"../{copy.as_posix()}" for copy in _copy_names(data))
    tables = [{"file": p} | own if own else p for p, own in zip(paths, keys, strict=True)]
    return text.quoted(tables if len(tables) > 1 else tables[0])


def folder_name(stem: str, taken: Collection[str] = ()) -> str:
    name = re.sub(r"\W+", "_", unicodedata.normalize("NFC", stem))[:24].strip("_")
    tried = chain([name, "fishery"], (f"fishery_{number}" for number in count(2)))
    return next(x for x in tried if not folder_problem(x, taken))


def _copy_names(paths: Sequence[Path]) -> list[Path]:
    names = [re.sub(r'[\\"\x00-\x1f\ud800-\udfff]', "_", path.name) for path in paths]
    twins = len(set(names)) < len(set(paths))
    return [
        Path("data", f"{paths.index(p) + 1}_{n}" if twins else n)
        for p, n in zip(paths, names, strict=True)
    ]


def _write_new(folder: Path, files: Mapping[Path, bytes]) -> None:
    problems = []
    for name, content in files.items():
        path = folder / name
        if blocker := next((parent for parent in path.parents if parent.is_file()), None):
            problems.append(f"{blocker} is a file, where a folder is needed. Choose another DIR.")
        elif path.exists() and (path.is_dir() or path.read_bytes() != content):
            problems.append(f"{path} already exists, and differs. Move it, or choose another DIR.")
    if problems:
        raise InputError(*problems)
    for name, content in files.items():
        if not (folder / name).exists():
            with replacing(folder / name) as partial:
                partial.write_bytes(content)


def _next_step(folder: Path) -> str:
    enter = "" if folder.resolve() == Path.cwd() else f"cd {shlex.quote(str(folder))} && "
    return f"Next: {enter}bionomic run"
