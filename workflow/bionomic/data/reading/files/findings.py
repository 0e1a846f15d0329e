"""What reading a file turned up: problems that stop it, doubts, and notes for the report."""

from collections import Counter
from collections.abc import Collection, Iterable
from copy import copy
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import PureWindowsPath

from bionomic.data.reading.files.cells import Row
from bionomic.data.reading.files.doubts import Choice, Doubt, as_keys
from bionomic.data.series import UNCONFIRMED, Note
from bionomic.keys.errors import InputError
from bionomic.tables.wording import listed

_REPEATS = 3
LISTED = 8


@dataclass
class Findings:
    """Collects one table's problems and notes, and keeps only the first few of a kind."""

    file: str
    sheet: str | None = None
    notes: list[Note] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    causes: list[str] = field(default_factory=list)  # of the problems
    sheets: list[str] = field(default_factory=list)  # all of the workbook's
    top: list[Row] = field(default_factory=list)  # the first rows, as they are
    roles: dict[str, str] = field(default_factory=dict)  # by header
    headers: list[str] = field(default_factory=list)  # once the table is a row to a year
    size: int = 0  # the rows of data, once each is for one year
    _problems: list[str] = field(default_factory=list)
    _counts: Counter[str] = field(default_factory=Counter)

    def copy(self) -> "Findings":
        """To which more can be added, while this one stays as it is."""
        return Findings(**{name: copy(value) for name, value in vars(self).items()})

    @property
    def unit(self) -> str:
        return "line" if self.sheet is None else "row"

    @property
    def titles(self) -> tuple[str, str]:
        """The sheet's name and the file's, which may say what the table holds."""
        return self.sheet or "", PureWindowsPath(self.file).stem

    @property
    def name(self) -> str:
        """The table as notes name it, with no folder."""
        return self._with_sheet(PureWindowsPath(self.file).name)

    def _with_sheet(self, file: str) -> str:
        return file if self.sheet is None else f"{file}, sheet {quoted(self.sheet)}"

    def lines(self, numbers: Iterable[int]) -> str:
        """Such as `line 3` or `rows 3 to 5 and 9`."""
        unique = set(numbers)
        return f"{self.unit}{'s' if len(unique) > 1 else ''} {spans(unique)}"

    def problem(
        self, cause: str, remedy: str | Doubt, line: int | None = None, kind: str = ""
    ) -> None:
        """The remedy is a doubt where the owner's answer would do, and the file can stay."""
        said = remedy if isinstance(remedy, str) else remedy.remedy
        self._counts[kind or said] += 1
        if self._counts[kind or said] <= _REPEATS:
            self.causes.append(cause)
            self._problems.append(f"{self.place(line)}: {cause}\n{said}")
            if isinstance(remedy, Doubt):
                self.doubt(replace(remedy, cause=f"{self.place(line)}: {cause}"))

    def doubt(self, doubt: Doubt) -> None:
        self.doubts.append(doubt)

    def place(self, line: int | None = None) -> str:
        return self._with_sheet(self.file) + (f", {self.unit} {line}" if line else "")

    def error(self) -> InputError:
        more = sum(max(count - _REPEATS, 0) for count in self._counts.values())
        rest = [f"{self._with_sheet(self.file)}: and {more:,} more like these."] if more else []
        return Refusal(self, *self._problems, *rest)

    def fatal(self, cause: str, remedy: str | Doubt, line: int | None = None) -> InputError:
        """The error for a problem past which nothing can be read."""
        self.problem(cause, remedy, line)
        return self.error()

    @property
    def failed(self) -> bool:
        return bool(self._problems)

    def stop_on_problems(self) -> None:
        if self.failed:
            raise self.error()

    def ask(self, reading: str, doubt: Doubt) -> None:
        """A reading with no evidence for it, which is the doubt's first choice. It stands, with a
        warning, but `init` stops."""
        first, *others = (f"`{as_keys(x.keys)}`" for x in doubt.choices[:2])
        otherwise = "".join(f" If it is wrong, set another key, such as {x}." for x in others)
        self.warn(f"{reading} To confirm that, set {first}.{otherwise}", UNCONFIRMED)
        self.doubt(replace(doubt, cause=f"{self.place()}: {reading}"))

    def warn(self, message: str, topic: str = "", year: int | None = None) -> None:
        self.note("warning", message, topic, year)

    def note(self, kind: str, message: str, topic: str = "", year: int | None = None) -> None:
        self.notes.append(Note(kind, f"{self.name}: {message}", topic, year))


class Refusal(InputError):
    """With all that was found in the table before it was refused."""

    def __init__(self, findings: Findings, *problems: str) -> None:
        super().__init__(*problems)
        self.findings = findings

    def __reduce__(self) -> tuple[type[InputError], tuple[str, ...]]:
        return InputError, self.problems


def printable(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text)


def quoted(text: str) -> str:
    """A user's text within a message: on one line, short, and free of control characters."""
    plain = printable(text[:61])
    return f"`{plain if len(plain) <= 60 else plain[:57] + '...'}`"


def some(items: Iterable[str]) -> str:
    """A list that stays short."""
    given = list(items)
    if len(given) > LISTED + 1:
        given[LISTED:] = [f"{len(given) - LISTED:,} more"]
    return listed(given)


def runs(numbers: Iterable[int]) -> list[list[int]]:
    """Those that follow one another, in order."""
    groups = groupby(enumerate(sorted(set(numbers))), lambda pair: pair[1] - pair[0])
    return [[number for _, number in pairs] for _, pairs in groups]


def spans(numbers: Iterable[int]) -> str:
    """Such as `1967 to 1970 and 1975`."""
    parts: list[str] = []
    for run in runs(numbers):
        parts += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else map(str, run)
    return some(parts)


def runs_of_years(years: Collection[int]) -> list[Choice]:
    """An answer for each unbroken run, the longest first."""
    longest = sorted(runs(map(int, years)), key=lambda run: (len(run), run[-1]), reverse=True)
    return [Choice(f"{x[0]}–{x[-1]}", {"years": [x[0], x[-1]]}, "only_years") for x in longest]


def gap_in_catch(
    findings: Findings, cause: str, gaps: Collection[int], years: Collection[int]
) -> None:
    findings.problem(
        f"{cause} The models need every year's catch, with 0 for no fishing.",
        Doubt("which_years", runs_of_years(set(years) - set(gaps)), spans(gaps)),
    )
