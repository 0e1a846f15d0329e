"""A study's files as far as they are understood: the draft's next question, and its answers."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from bionomic.app.work.studies import Notes, Study
from bionomic.data.reading.asking.attempts import Attempt, Entry
from bionomic.data.reading.asking.questions import Answer, Question, answered, next_question
from bionomic.data.reading.files.doubts import Keys, as_keys, merged
from bionomic.data.series import Series
from bionomic.display.language import Language, Message, message
from bionomic.keys.errors import InputError
from bionomic.keys.money import DATA
from bionomic.scenario.starting.request import Request
from bionomic.scenario.starting.starter import Starter

BATCH, MIXED = "batch", "mixed"
OWN_ROLES = ("catch", "effort", "index")  # which the owner may give to other columns


@dataclass(frozen=True)
class Answered:
    """One answer in no language, and where it left the reading."""

    kind: str
    about: str
    labels: list[list[str]]  # each one's message, if it has one, and the user's own text
    entries: list[Any]  # the attempt's, and its `chosen`
    chosen: list[Any]
    for_each: str | None = None
    mixed: bool = False
    species: list[str] = field(default_factory=list)  # of a fleet, where each has a column

    @property
    def question(self) -> Message:
        return message(f"ask_{self.kind}", about=self.about)

    @property
    def said(self) -> list[object]:
        return [message(f"answer_{says}", label=x) if says else x for says, x in self.labels]


class Reading:
    def __init__(
        self, study: Study, paths: Sequence[Path], last: Answered | None, code: str
    ) -> None:
        self.last, self.language = last, Language(code)
        self._starter = Starter(study.folder, paths, [[] for _ in paths], language=code)
        if last:
            prices = as_keys(dict.fromkeys(last.species, DATA)) or None
            self._starter = replace(
                self._starter, for_each=last.for_each, mixed=last.mixed, price=prices
            )

    @cached_property
    def attempt(self) -> Attempt:
        attempt = Request.of(self._starter).attempt()
        if self.last is None:
            return attempt
        entries = tuple(Entry(*entry) for entry in self.last.entries)
        return replace(attempt, entries=entries, chosen=frozenset(map(tuple, self.last.chosen)))

    @property
    def starter(self) -> Starter:
        """`init`, with the answers so far."""
        return self._starter.answered(self.attempt, self._starter.for_each)

    @cached_property
    def _next(self) -> Question | InputError | None:
        try:
            return next_question(self.attempt, self.language)
        except InputError as error:
            return error

    @property
    def question(self) -> Question | None:
        return self._next if isinstance(self._next, Question) else None

    @property
    def problems(self) -> tuple[str, ...]:
        """Those that no answer would mend."""
        return self._next.problems if isinstance(self._next, InputError) else ()

    @property
    def is_settled(self) -> bool:
        return self._next is None

    @property
    def series(self) -> Series | None:
        """With the default of any question that is left. Of many stocks, it is one's."""
        return self.attempt.reading.series

    @property
    def is_of_many(self) -> bool:
        return bool(self._starter.for_each or self._starter.mixed)

    @property
    def ways(self) -> list[str]:
        """In which the stocks that the question lists could all be assessed."""
        if self.question is None or self.is_of_many:
            return []
        doubt = self.question._asked.doubt
        columns = [x for x in doubt.choices if not x.says and x.at is None]
        is_in_columns = doubt.kind == "which_catch" and len(columns) > 1
        # Species are asked about first, so rows that are chosen later are areas or the like.
        is_in_rows = doubt.each and not any("where" in keys for _, keys in self.attempt.entries)
        return [BATCH] * bool(doubt.each) + [MIXED] * bool(is_in_rows or is_in_columns)

    def answer(self, answers: Sequence[Answer]) -> Answered:
        """Raises InputError if they don't go together, or lead nowhere."""
        assert self.question
        attempt = answered(self.attempt, self.question, answers)
        labels = [[x._choice.says, x._choice.label] for x in answers]
        doubt = self.question._asked.doubt
        return self._step(doubt.kind, doubt.about, labels, attempt)

    def all_of_them(self, way: str, ticked: Sequence[Answer]) -> Answered | None:
        """Of those that are ticked; or, of stocks in rows, all if none is. None for too few."""
        assert self.question
        at, doubt = self.question._asked
        names = [answer.label for answer in ticked if not answer._stands_alone]
        labels = [[f"as_{way}", ""], *(["", name] for name in names)]
        step = self._step(doubt.kind, doubt.about, labels, self.attempt)
        if len(names) == 1:
            return None
        if doubt.kind == "which_catch":
            if way == MIXED:
                return replace(step, mixed=True, species=names) if names else None
            step = replace(step, labels=labels[:1])  # a batch takes every column
        elif names:
            step = replace(step, entries=self._entries_with(at, {"where": {doubt.each: names}}))
        return replace(step, for_each=doubt.each, mixed=way == MIXED)

    def _entries_with(self, table: int, keys: Keys) -> list[Entry]:
        entries = list(self.attempt.entries)
        entries[table] = entries[table]._replace(keys=merged(entries[table].keys, keys))
        return entries

    def corrected(self, table: int, roles: Mapping[str, str], years: Sequence[int]) -> Answered:
        """With the owner's own word on a table: the header for some roles, which is empty if
        there is none; and the first and last year to read, or nothing."""
        keys: Keys = {"columns": {role: x or [] for role, x in roles.items()}} if roles else {}
        labels = [[f"own_{role}", header or "–"] for role, header in roles.items()]
        if years:
            keys["years"] = list(years)
            labels.append(["only_years", "–".join(map(str, years))])
        step = self._step("own_reading", "", labels, self.attempt)
        return replace(step, entries=self._entries_with(table, keys))

    def _step(self, kind: str, about: str, labels: list[list[str]], attempt: Attempt) -> Answered:
        step = Answered(kind, about, labels, [*attempt.entries], sorted(attempt.chosen))
        if last := self.last:
            return replace(step, for_each=last.for_each, mixed=last.mixed, species=last.species)
        return step


def reading_of(study: Study, notes: Notes, language: Language, after: int | None = None) -> Reading:
    """After that many answers, or all. The last few are kept, as large files are slow."""
    answers = notes.answers[:after]
    files = tuple((path, path.stat().st_mtime_ns) for path in study.files(notes))
    return _reading(study, files, json.dumps(answers[-1] if answers else None), language.code)


@lru_cache(maxsize=4)
def _reading(study: Study, files: tuple[tuple[Path, int], ...], last: str, code: str) -> Reading:
    keys = json.loads(last)
    return Reading(study, [path for path, _ in files], keys and Answered(**keys), code)


def with_answer(notes: Notes, after: int, answer: Answered) -> Notes:
    """Any later ones are dropped, since they were to other questions."""
    return replace(notes, answers=[*notes.answers[:after], asdict(answer)])
