"""Holds each newer file against the study's, and converts or appends it where that is certain."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from math import isclose
from pathlib import Path
from typing import Any, NamedTuple

from bionomic.data.newer.comparison import Change, Comparison
from bionomic.data.newer.findings import Finding
from bionomic.data.newer.joining import Joint, as_text, as_workbook
from bionomic.data.newer.measures import Reading, factor_to, paired, read_stocks
from bionomic.data.reading.files.source import Source
from bionomic.keys.errors import InputError
from bionomic.keys.names import locate
from bionomic.scenario.schema import FisheryKeys, Scenario

_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")


class Where(NamedTuple):
    fishery: str
    stock: str
    source: int  # its position under `data`


Readings = dict[Where, Reading | None]  # None for a batch's stock that can't be read


@dataclass
class Intake:
    """What becomes of one newer file."""

    given: Path
    findings: list[Finding] = field(default_factory=list)
    made: bytes | None = None  # what the study reads in its place, if converted or appended
    suffix: str = ""  # of the study's copy
    changes: list[Change] = field(default_factory=list)

    def content(self) -> bytes:
        return self.given.read_bytes() if self.made is None else self.made


@dataclass
class Examiner:
    scenario: Scenario
    newer: Mapping[Path, Path]  # by the study's file
    as_run: Mapping[str, Any]  # the fisheries' keys in the last run, if there was one
    append: bool

    def intakes(self) -> dict[Path, Intake]:
        """By the study's file. Raises if a newer one can't be read."""
        new = self._read(self.newer, self._sources())
        old, sources = self._read_old()
        found = {}
        for path, given in self.newer.items():
            found[path] = intake = Intake(given, suffix=given.suffix)
            if old is None:
                intake.findings.append(Finding("unreadable"))
            else:
                self._examine(intake, path, self._of(path, old), self._of(path, new), sources)
            named = (replace(x, file=str(given)) for x in intake.findings)
            intake.findings = list({str(x) + x.fishery: x for x in named}.values())
        return found

    def _keys(self, fishery: str) -> FisheryKeys:
        return (self.scenario.fisheries | self.scenario.batches)[fishery].keys

    def _path(self, source: Source) -> Path:
        return locate(self.scenario.path.parent, source.file).resolve()

    def _sources(self) -> dict[str, list[Source]]:
        """Of each fishery that reads a file that is replaced."""
        names = (*self.scenario.fisheries, *self.scenario.batches)
        sources = {name: list(self._keys(name).data or ()) for name in names}
        return {x: own for x, own in sources.items() if self.newer.keys() & map(self._path, own)}

    def _of(self, path: Path, readings: Readings) -> Readings:
        sources = self._sources()
        return {
            where: reading
            for where, reading in readings.items()
            if self._path(sources[where.fishery][where.source]) == path
        }

    def _read_old(self) -> tuple[Readings | None, dict[str, list[Source]]]:
        """The scenario may already name the newer file's columns or sheet."""
        now, then = self._sources(), self._sources()
        for name, sources in now.items():
            if len(earlier := self.as_run.get(name, {}).get("data") or ()) == len(sources):
                pairs = zip(earlier, sources, strict=True)
                then[name] = [Source.model_validate(x | {"file": y.file}) for x, y in pairs]
        for sources_by_fishery in (now, then):
            with suppress(InputError):
                return self._read({}, sources_by_fishery), sources_by_fishery
        return None, now

    def _read(
        self, files: Mapping[Path, Path | bytes], sources: Mapping[str, list[Source]]
    ) -> Readings:
        """With these files, or contents, in place of the study's."""
        readings: Readings = {}
        for name, own in sources.items():
            batch = self.scenario.batches.get(name)
            stocks = read_stocks(
                [_reading(x, files.get(self._path(x))) for x in own],
                self.scenario.path.parent,
                self._keys(name).for_each,
                batch.columns if batch else {},
            )
            for stock, tables in stocks.items():
                places = tables or range(len(own))
                readings |= {Where(name, stock, at): tables.get(at) for at in places}
        return readings

    def _examine(
        self,
        intake: Intake,
        path: Path,
        old: Readings,
        new: Readings,
        sources: Mapping[str, list[Source]],
    ) -> None:
        both = {at: (x, y) for at, x in old.items() if x and x.years and (y := new.get(at))}
        only_later = all(min(y.years, default=0) > max(x.years) for x, y in both.values())
        is_appended = bool(both) and (self.append or only_later)
        compared = {
            at: Comparison(*pair, self._keys(at.fishery).units, is_appended)
            for at, pair in both.items()
        }
        for at, comparison in compared.items():
            found = comparison.findings()
            intake.findings += [replace(x, fishery=at.fishery, stock=at.stock) for x in found]
            whose = at.stock or (at.fishery if len({x.fishery for x in both}) > 1 else "")
            intake.changes += [x._replace(stock=whose) for x in comparison.changes()]
        intake.findings += _of_stocks(old, new, is_appended)
        if not (is_appended or any(x.name == "converted" for x in intake.findings)):
            return
        suffix = ".xlsx" if path.suffix.lower() in _WORKBOOKS else path.suffix
        with suppress(InputError):
            made, suffix = self._joined(path, compared, sources, suffix)
            joined = self._read({**self.newer, path: made}, self._sources())
            if all(_holds_both(x, joined.get(at)) for at, x in compared.items()):
                intake.made, intake.suffix = made, suffix
        if intake.made is None:
            intake.findings = [*map(_not_done, intake.findings), Finding("not_joined")]
        elif is_appended:
            years = sorted({year for _, reading in both.values() for year in reading.years})
            intake.findings.append(Finding("appended", {"years": years}))

    def _joined(
        self,
        path: Path,
        compared: Mapping[Where, Comparison],
        sources: Mapping[str, list[Source]],
        suffix: str,
    ) -> tuple[bytes, str]:
        """The content, and its suffix."""
        sheets, now = {}, self._sources()
        factors = {header: x for own in compared.values() for header, x in own.factors.items()}
        for at, comparison in compared.items():
            source = now[at.fishery][at.source]
            if source.sheet not in sheets:
                sheets[source.sheet] = Joint(
                    sources[at.fishery][at.source],
                    _reading(source, self.newer[path]),
                    comparison.old,
                    comparison.new,
                    factors,
                    [*source.where, *filter(None, [self._keys(at.fishery).for_each])],
                    comparison.is_appended,
                ).cells(self.scenario.path.parent)
        if suffix == ".xlsx" or any(sheets):
            return as_workbook(sheets), ".xlsx"
        return as_text(sheets[None], source), suffix


def _reading(source: Source, file: Path | bytes | None) -> Source:
    """The source, reading this in place of its own file."""
    if isinstance(file, Path):
        return source.model_copy(update={"file": str(file.absolute())})
    copy = source.model_copy()
    copy._content = file
    return copy


def _not_done(finding: Finding) -> Finding:
    return replace(finding, name="other_unit") if finding.name == "converted" else finding


def _of_stocks(old: Readings, new: Readings, is_appended: bool) -> Iterator[Finding]:
    """Those of a batch that have come or gone."""
    for fishery in dict.fromkeys(at.fishery for at in old):
        before, after = ({at.stock for at in x if at.fishery == fishery} for x in (old, new))
        if come := sorted(after - before):
            yield Finding("new_stocks", {"names": come}, fishery=fishery)
        gone = sorted(before - after)
        if gone and (not is_appended or not before & after):
            name = "lost_stocks" if 2 * len(gone) > len(before) else "gone_stocks"
            yield Finding(name, {"names": gone}, fishery=fishery)
    for at, reading in new.items():
        if reading is None and old.get(at):
            yield Finding("unread_stock", fishery=at.fishery, stock=at.stock)


def _holds_both(compared: Comparison, joined: Reading | None) -> bool:
    """Whether the file that was made reads as the new figures converted, after any old ones."""
    if joined is None:
        return False
    expected = []
    for measure, made in paired(compared.new, joined):
        factor = compared.factors.get(measure.header, 1)
        expected.append((made, {year: factor * x for year, x in measure.total.items()}))
    for measure, made in paired(compared.old, joined):
        if made and factor_to(measure.unit, made.unit, measure.role) != 1:
            return False
        if compared.is_appended:
            kept = measure.total.keys() - compared.new.years
            expected.append((made, {year: measure.total[year] for year in kept}))
    return all(
        made is not None and isclose(made.total.get(year, -1), value, rel_tol=1e-9)
        for made, values in expected
        for year, value in values.items()
    )
