"""A draft's questions on a terminal: numbered choices, with search in a long list."""

import re
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import click

from bionomic.data.reading.asking.attempts import Attempt
from bionomic.data.reading.asking.questions import Answer, Question, answered, next_question
from bionomic.data.reading.files.doubts import SHOWN
from bionomic.data.reading.files.findings import printable
from bionomic.data.words import plain
from bionomic.display.language import Language
from bionomic.keys.errors import InputError

_NUMBERS = re.compile(r"\d{1,6}(?:-\d{1,6})?(?:[, ]+\d{1,6}(?:-\d{1,6})?)*")
_BACK, _MORE, _EACH = "<", "+", "0"
_TOP_ROWS = 4


class Settled(NamedTuple):
    attempt: Attempt
    for_each: str = ""  # if the owner chose to assess each stock, with questions still to come


def settle(attempt: Attempt, language: Language, offers_batch: bool) -> Settled:
    """Asks until nothing is in doubt. Ctrl-C, or the end of input, raises click.Abort."""
    steps, seen = [attempt], set()
    question = next_question(attempt, language)
    while question:
        found = steps[-1].reading.findings[question._asked.at]
        if question._asked.doubt.kind != "which_sheet" and found.name not in seen:
            seen.add(found.name)
            _show_top([row.texts() for row in found.top if not row.is_blank])
        each = question._asked.doubt.each if offers_batch else ""
        reply = _Prompt(question, language, bool(each), can_go_back=len(steps) > 1).reply()
        if reply == _EACH:
            return Settled(steps[-1], each)
        try:
            ahead = (
                steps[:-1]
                if isinstance(reply, str)
                else [*steps, answered(steps[-1], question, reply)]
            )
            steps, question = ahead, next_question(ahead[-1], language)
        except InputError as error:
            click.echo(f"\n{error.problems[0]}")
    click.echo()
    return Settled(steps[-1])


def _show_top(rows: Sequence[Sequence[str]]) -> None:
    width = shutil.get_terminal_size().columns - 1
    click.echo()
    for cells in rows[:_TOP_ROWS]:
        line = "  " + printable(" | ".join(cells).rstrip("| "))
        click.echo(line if len(line) <= width else f"{line[: width - 1]}…")


@dataclass(frozen=True)
class _Prompt:
    """An answer keeps its number, whatever page or search shows it."""

    question: Question
    language: Language
    offers_batch: bool
    can_go_back: bool

    def reply(self) -> list[Answer] | str:
        """The answers; or `_BACK` or `_EACH`."""
        question, say = self.question, self.language.say
        click.echo(f"\n{question.text}")
        waiting = self._show(question.answers)
        if self.offers_batch:
            click.echo(f"{_EACH:>4}. {say('prompt_for_each')}")
        if self.can_go_back:
            click.echo(say("prompt_back"))
        several = question.several and len(question.answers) > 1
        asking = say("prompt_several" if several else "prompt_one")
        while True:
            typed = click.prompt(asking, "1" if question.default else None).strip()
            if (typed == _BACK and self.can_go_back) or (typed == _EACH and self.offers_batch):
                return typed
            if chosen := self._numbered(typed):
                return chosen
            if typed == _MORE:
                waiting = self._show(waiting or question.answers)
            else:
                waiting = self._search(typed.removeprefix("/").strip())

    def _numbered(self, typed: str) -> list[Answer]:
        if not _NUMBERS.fullmatch(typed):
            return []
        answers = self.question.answers
        numbers: list[int] = []
        for part in re.split("[, ]+", typed):
            first, _, last = part.partition("-")
            if not 1 <= int(first) <= int(last or first) <= len(answers):
                return []
            numbers += range(int(first), int(last or first) + 1)
        return [answers[number - 1] for number in numbers]

    def _search(self, typed: str) -> Sequence[Answer]:
        def matches(answer: Answer) -> bool:
            return all(word in _folded(answer.label) for word in _folded(typed).split())

        found = list(filter(matches, self.question.answers))
        found.sort(key=lambda answer: _folded(answer.label) != _folded(typed))
        ruled_out = list(filter(matches, self.question._ruled_out))
        for answer in ruled_out[:SHOWN]:
            click.echo(f"      {printable(answer.label)} — {printable(answer.preview)}")
        if not (found or ruled_out):
            click.echo(self.language.say("prompt_no_match", typed=printable(typed)))
        return self._show(found)

    def _show(self, answers: Sequence[Answer]) -> Sequence[Answer]:
        """The first few. Returns the rest."""
        for answer in answers[:SHOWN]:
            number = self.question.answers.index(answer) + 1
            click.echo(f"{number:>4}. {printable(answer.label)} — {printable(answer.preview)}")
        if rest := answers[SHOWN:]:
            click.echo(f"      {self.language.say('prompt_more', more=len(rest))}")
        return rest


def _folded(text: str) -> str:
    """Without case or accents."""
    return plain(text.casefold())
