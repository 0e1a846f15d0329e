"""A doubt as a question: its first answers tried, and everything put into words."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path, PureWindowsPath

import numpy as np

from bionomic.data.reading.asking.attempts import Attempt, Open, Outcome, first_unsafe, followed
from bionomic.data.reading.files.doubts import SHOWN, Choice, as_keys
from bionomic.data.reading.files.findings import printable
from bionomic.data.reading.files.source import Source
from bionomic.data.reading.series import try_reading
from bionomic.data.series import Series
from bionomic.display.language import ENGLISH, Language, Message, message
from bionomic.display.quantities import Amount
from bionomic.keys.errors import InputError

# In rows read, so that the same answers are offered on any machine.
_WORK_PER_QUESTION = 24_000


@dataclass(frozen=True, eq=False)
class Answer:
    """`label` is the user's own text where there is one."""

    label: str
    _choice: Choice = field(repr=False)
    _asked: Open = field(repr=False)
    _attempt: Attempt = field(repr=False)
    _language: Language = field(repr=False)
    _tried: list[Outcome] = field(default_factory=list, repr=False)

    @property
    def _stands_alone(self) -> bool:
        """Whether it can't go with another answer."""
        return bool(self._choice.says and not self._choice.also)

    @cached_property
    def preview(self) -> str:
        """What it leads to, such as "24 years, 1,276 t in 2022"."""
        end, by, was_tried = self._outcome()
        if end is None:
            said = message("preview_more" if was_tried else "preview_untried")
        elif end.reading.series is None:
            said = message("preview_refused", why=_first_cause(end))
        else:
            said = summary_of(end.reading.series)
            if by:
                steps = [message("preview_step", label=label_of(x, self._language)) for x in by]
                said = message("preview_if", reading=said, steps=steps)
        if self._choice.under:
            said = message("preview_under", under=self._choice.under, preview=said)
        return self._language.words(said)

    def _outcome(self, most_work: int = 0) -> Outcome:
        """It is tried once, within the work that is allowed then."""
        attempt, doubt = self._attempt, self._asked.doubt
        if (
            doubt.is_safe
            and self._choice is doubt.choices[0]
            and attempt.reading.series is not None
        ):
            return Outcome(attempt)
        if not self._tried:
            most_work = most_work or attempt.files.work + _WORK_PER_QUESTION
            self._tried.append(followed(attempt, self._asked, self._choice, most_work))
        return self._tried[0]


@dataclass(frozen=True)
class Question:
    """`answers` are every choice, the likeliest first. With `several`, more than one may be given.
    `default` is None where a guess would not be safe."""

    text: str
    answers: Sequence[Answer] = field(repr=False)
    default: Answer | None
    several: bool
    _asked: Open = field(repr=False)
    _ruled_out: Sequence[Answer] = field(repr=False)  # those that were tried, and led nowhere


def question_on(attempt: Attempt, asked: Open, language: Language) -> Question:
    """It has no answers if none leads anywhere."""
    # The reading that raised the doubt has had its share of the time.
    spent = min(sum(x.size for x in attempt.reading.findings.values()), _WORK_PER_QUESTION // 2)
    doubt, most_work = asked.doubt, attempt.files.work + _WORK_PER_QUESTION - spent
    every = [Answer(label_of(x, language), x, asked, attempt, language) for x in doubt.choices]
    ruled_out: list[Answer] = []
    for count, answer in enumerate(every):
        if count - len(ruled_out) == SHOWN:
            break
        if answer._outcome(most_work).is_dead:
            ruled_out.append(answer)
    answers = [x for x in every if x not in ruled_out]
    default = every[0] if doubt.is_safe and every[0] not in ruled_out else None
    file = attempt.reading.findings[asked.at]
    place = ", ".join(filter(None, (PureWindowsPath(file.file).name, file.sheet)))
    text = language.say(f"ask_{doubt.kind}", about=printable(doubt.about))
    text = language.say("ask_in", place=printable(place), question=text)
    return Question(text, tuple(answers), default, doubt.several, asked, ruled_out)


def label_of(choice: Choice, language: Language) -> str:
    return (
        language.say(f"answer_{choice.says}", label=choice.label) if choice.says else choice.label
    )


def summary_of(series: Series) -> Message:
    unit, year = series.labels.get("biomass"), int(series.year[-1])
    catch = Amount(float(series.catch[-1]), (unit,) if unit else (), digits=4)
    said = message("preview_catch", count=series.year.size, catch=catch, year=year)
    if series.is_catch_only:
        return said
    if series.effort_is_derived:
        values = sum(int(np.isfinite(x).sum()) for x in series.indices.values())
        return message("preview_index", catch=said, count=values)
    last = np.flatnonzero(np.isfinite(series.effort))[-1]
    effort = Amount(float(series.effort[last]), digits=4)
    return message("preview_effort", catch=said, effort=effort, year=int(series.year[last]))


def _first_cause(attempt: Attempt) -> str:
    causes = (x for findings in attempt.reading.findings.values() for x in findings.causes)
    return next(causes, attempt.reading.problems[0])


def refusal(attempt: Attempt) -> InputError:
    """Why the tables can't be read as they are, with the question that would settle it."""
    problems = list(attempt.reading.problems)
    if not (asked := first_unsafe(x for x in attempt.doubts if x.doubt.problem in problems)):
        return InputError(*problems)
    question = question_on(attempt, asked, ENGLISH)
    if not question.answers:
        return _dead_end(attempt, question)
    lines = [asked.doubt.cause, ENGLISH.say(f"ask_{asked.doubt.kind}", about=asked.doubt.about)]
    lines += [
        f"  {printable(x.label)}: {_keys_of(attempt, x._choice)}" for x in question.answers[:SHOWN]
    ]
    if more := len(question.answers[SHOWN:]):
        lines.append(f"  and {more:,} more, which `bionomic init` and `bionomic.draft` list.")
    if asked.doubt.each:
        lines.append(
            f"To assess each, give the fishery `{as_keys({'for_each': asked.doubt.each})}`."
        )
    problems[problems.index(asked.doubt.problem)] = "\n".join(lines)
    return InputError(*problems)


def _dead_end(attempt: Attempt, question: Question) -> InputError:
    """With what stands in the way of the likeliest answer."""
    end = question._ruled_out[0]._outcome().end or attempt
    return InputError(*attempt.reading.problems, *end.reading.problems)


def _keys_of(attempt: Attempt, choice: Choice) -> str:
    said = [f"`{as_keys(choice.keys)}`"] if choice.keys else []
    if choice.at is not None:
        said[0] += f" for {attempt.reading.findings[choice.at].name}"
    said += [f"the file again, with `{as_keys(keys)}`" for keys in choice.also[:2]]
    return ", and ".join(said) + (", and so on" if choice.also[2:] else "")


def read_or_ask(
    sources: Sequence[Source], folder: Path = Path(), *, summed: bool = False, biomass: str = ""
) -> Series:
    """As `read_series`, but a refusal states the question that would settle it."""
    attempt = Attempt.at(sources, lambda x: try_reading(x, folder, summed=summed, biomass=biomass))
    if attempt.reading.series is None:
        raise refusal(attempt)
    return attempt.reading.series


def next_question(attempt: Attempt, language: Language) -> Question | None:
    """None once nothing is in doubt. Raises InputError where no answer leads anywhere."""
    for asked in attempt.doubts:
        question = question_on(attempt, asked, language)
        if attempt.reading.series is not None and question.answers == (question.default,):
            continue  # the only answer is the one that was taken
        if question.answers:
            return question
        if attempt.reading.series is None:
            raise _dead_end(attempt, question)
    attempt.reading.finished()
    return None


def answered(attempt: Attempt, question: Question | None, answers: Sequence[Answer]) -> Attempt:
    if question is None:
        raise InputError("answer: there is no question left.")
    offered = [*question.answers, *question._ruled_out]
    if not answers or not all(isinstance(x, Answer) and x in offered for x in answers):
        raise InputError("answer: give one of this draft's `question.answers`.")
    choices = [x._choice for x in dict.fromkeys(answers)]
    if choices[1:] and not question.several:
        raise InputError("answer: this question takes one answer.")
    if choices[1:] and (alone := [x for x in answers if x._stands_alone]):
        raise InputError(f"answer: “{alone[0].label}” can't go with another answer.")
    if choices[1:] and len({tuple(x.keys.get("where", ())) for x in choices}) > 1:
        raise InputError("answer: give several answers only from one column.")
    further = attempt.after(question._asked, choices)
    if not further.doubts:
        further.reading.finished()
    return further
