"""The studies in the app's folder. Each is an ordinary one, with the page's own files in `.app`."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

from bionomic.pipeline.proposal import data_files
from bionomic.scenario.loader import load_scenario
from bionomic.scenario.starting.files import folder_name, scenario_path
from bionomic.storage.files import digest, read_json, replacing, sha256, write_json


@dataclass
class Notes:
    """What the user has told the page."""

    files: list[str]
    answers: list[dict[str, Any]] = field(default_factory=list)  # as `questions.Answered`
    typed: dict[str, str] = field(default_factory=dict)  # by field of the form
    written: str = ""  # the scenario as the page last composed it
    answers_written: str = ""  # a digest of the answers that it had then

    @property
    def is_read_anew(self) -> bool:
        """Whether an answer has changed since the scenario was written."""
        return bool(self.written) and self.answers_written != digest(self.answers)


@dataclass(frozen=True)
class Study:
    folder: Path

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def own(self) -> Path:
        return self.folder / ".app"

    @property
    def results(self) -> Path:
        return self.folder / "results"

    @property
    def scenario(self) -> Path | None:
        """The one that the page wrote, or else the only one."""
        if notes := self.notes:
            own = self.folder / scenario_path([Path(notes.files[0])])
            if own.is_file():
                return own
        files = (self.folder / "scenarios").glob("[!.]*")
        found = [x for x in files if x.suffix in (".yaml", ".yml")]
        return found[0] if len(found) == 1 else None

    @property
    def notes(self) -> Notes | None:
        """None for a study that `init` wrote."""
        try:
            return Notes(**read_json(self.own / "notes.json"))
        except TypeError:
            return None

    def save(self, notes: Notes) -> None:
        write_json(self.own / "notes.json", asdict(notes))

    def upload(self, name: str) -> Path:
        return self.own / "files" / name

    @property
    def is_updated(self) -> bool:
        """Then its data are no longer the files that the questions were about."""
        return (self.folder / "archive").exists()

    def files(self, notes: Notes) -> list[Path]:
        """The uploads, until the scenario has copies. An update may give a copy a new suffix."""
        uploads = [self.upload(name) for name in notes.files]
        held = data_files(load_scenario(self.scenario)) if self.scenario else []
        held = [path for path in held if path.is_file()]
        copies = {path.stem: path for path in held} | {path.name: path for path in held}
        return [copies.get(x.name) or copies.get(x.stem, x) for x in uploads]

    @property
    def version(self) -> str:
        """Changes with the scenario and the answers, so that an older tab's form can be told."""
        notes, scenario = self.notes, self.scenario
        return digest([notes and notes.answers, scenario and sha256(scenario)])

    def unprefixed(self, text: str) -> str:
        """A message that names files as the user knows them."""
        return text.replace(f"{self.own / 'files'}/", "").replace(f"{self.folder}/", "")


def studies_in(folder: Path) -> list[Study]:
    """The latest first. A link could lead outside the folder, and so is none."""
    folders = (x for x in folder.glob("[!.]*") if x.is_dir() and not x.is_symlink())
    found = [study for study in map(Study, folders) if study.scenario or study.notes]
    return sorted(found, key=lambda study: study.folder.stat().st_mtime, reverse=True)


def new_study(folder: Path, files: Mapping[str, bytes], typed: Mapping[str, str]) -> Study:
    """In a folder that was not there before."""
    stem = folder_name(Path(next(iter(files))).stem)
    for number in count(1):
        study = Study(folder / (stem if number == 1 else f"{stem}-{number}"))
        try:
            study.folder.mkdir()
            break
        except FileExistsError:
            continue
    for name, content in files.items():
        with replacing(study.upload(name)) as partial:
            partial.write_bytes(content)
    study.save(Notes(list(files), typed=dict(typed)))
    return study
