"""Reads every file that a scenario names before any job starts, and gathers the problems."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bionomic.data.reading.files.source import Source
from bionomic.keys.errors import InputError
from bionomic.keys.names import locate
from bionomic.pipeline.code import Code
from bionomic.scenario.schema import Batch
from bionomic.storage.files import digest, read_json, sha256

if TYPE_CHECKING:
    from bionomic.data.reading.parts import Stock

_MOST_BYTES_HASHED = 2**30  # the reader refuses far smaller files, and says why


def read_records(path: Path) -> dict[str, Any] | None:
    """By fishery, what `update` recorded; None if the file is missing or damaged."""
    records = read_json(path).get("fisheries")
    is_whole = isinstance(records, dict) and all(
        isinstance(x, dict) and x.keys() >= {"answer", "keys", "data"} for x in records.values()
    )
    return records if is_whole else None


@dataclass
class Inputs:
    """A scenario's files. One that passed before, with the same bytes and reader, is not reread.

    That spares a rerun the import of the readers, which are imported where they are used.
    """

    folder: Path
    problems: list[str]
    code: Code
    earlier: dict[str, Any]
    readings: dict[str, Any] = field(default_factory=dict)
    _touched: dict[str, str] = field(default_factory=dict)
    _warned: list[str] = field(default_factory=list)

    def take(self) -> tuple[dict[str, str], list[str]]:
        """The SHA-256 of each file that was asked for since the last call, and their warnings."""
        taken, self._touched, self._warned = (self._touched, self._warned), {}, []
        return taken

    def series(self, sources: Sequence[Source], summed: bool, biomass: str) -> dict[str, Any]:
        """The `tables`, `catches` and `books` of a fishery's data; nothing if they are refused."""

        def read() -> dict[str, Any]:
            from bionomic.data.reading.asking.questions import read_or_ask
            from bionomic.data.series import UNITS
            from bionomic.data.tables import table_names

            series = read_or_ask(sources, self.folder, summed=summed, biomass=biomass)
            warnings = [note.message for note in series.notes if note.kind == "warning"]
            return {
                "tables": table_names(series),
                "warnings": warnings,
                "needs_units": any(note.topic == UNITS for note in series.notes),
                "labels": series.labels,
                "catches": list(series.catches.items()),
                "books": series.books and series.books.model_dump(mode="json"),
            }

        return self._checked("series", sources, [summed, biomass], read)

    def landings(self, source: Source, years: tuple[int, int] | None) -> dict[str, float]:
        def read() -> dict[str, Any]:
            from bionomic.data.reading.landings import read_landings

            return read_landings(source, self.folder, years)._asdict()

        return self._checked("landings", [source], years, read).get("totals", {})

    def stocks(self, batch: Batch) -> tuple[dict[str, "Stock"], list[str]]:
        """Each stock's rows, and warnings; nothing if the tables themselves can't be read."""
        from bionomic.data.reading.parts import split

        sources = batch.keys.data or ()
        self._touched |= {source.file: self._hash(source.file) for source in sources}
        try:
            return split(
                sources,
                self.folder,
                batch.keys.for_each or "",
                batch.columns,
                batch.keys.units.biomass,
            )
        except InputError as error:
            from bionomic.data.reading.asking.one_of_many import with_its_question

            column, biomass = batch.keys.for_each or "", batch.keys.units.biomass
            self.problems += with_its_question(error, sources, column, biomass, self.folder)
            return {}, []

    def previous(self, file: str) -> dict[str, Any]:
        """By fishery, the record that `update` left."""
        self._touched[file] = self._hash(file)
        if (records := read_records(locate(self.folder, file))) is not None:
            return records
        self.problems.append(
            f"`previous`: {file} is missing or damaged. Restore it, or remove that key."
        )
        return {}

    def expected(self, file: str) -> None:
        def read() -> dict[str, Any]:
            from bionomic.data.reading.expected import read_expected

            return {"values": len(read_expected(locate(self.folder, file)))}

        self._checked("expected", [Source(file=file)], None, read)

    def _checked(
        self, reader: str, sources: Sequence[Source], options: Any, read: Callable[[], Any]
    ) -> dict[str, Any]:
        hashes = {source.file: self._hash(source.file) for source in sources}
        self._touched |= hashes
        code = self.code.digest([f"data.reading.{reader}", "data.tables"])
        key = digest(
            [code, [source.model_dump(mode="json") for source in sources], options, hashes]
        )
        if key not in self.readings:
            try:
                self.readings[key] = self.earlier[key] if key in self.earlier else read()
            except InputError as error:
                self.problems += error.problems
        found = self.readings.get(key, {})
        self._warned += found.get("warnings", [])
        return found

    def _hash(self, typed: str) -> str:
        path = locate(self.folder, typed)
        try:
            readable = path.is_file() and path.stat().st_size <= _MOST_BYTES_HASHED
            return sha256(path) if readable else ""
        except (OSError, ValueError):
            return ""
