"""A draft's questions with nobody to ask: say what was taken, or stop with commands to paste."""

import shlex
from collections.abc import Callable
from itertools import takewhile

from bionomic.data.reading.asking.attempts import Attempt, first_unsafe
from bionomic.data.reading.asking.questions import Question, label_of, next_question, question_on
from bionomic.data.reading.files.doubts import SHOWN, as_keys
from bionomic.data.reading.files.findings import printable
from bionomic.display.language import Language
from bionomic.keys.errors import InputError

_OF_COLUMNS, _MOST_PLAIN = ("which_year", "which_catch"), 3

Command = Callable[[Attempt, str], list[str]]  # the words of `init`, with any `for_each`


def defaults_taken(attempt: Attempt, language: Language) -> list[str]:
    """Up to the first doubt that has none, since its answer may end the others."""
    said = []
    for at, doubt in takewhile(lambda x: x.doubt.is_safe, attempt.doubts):
        if doubt.choices[1:]:
            findings = attempt.reading.findings[at]
            taken, *others = doubt.choices
            question = language.say(f"ask_{doubt.kind}", about=doubt.about)
            line = f"Not asked: {findings.name}: {question} Took “{label_of(taken, language)}”."
            line += " To choose, run this on a terminal"
            if other := next((x for x in others if x.keys and not x.says), None):
                line += f", or add a key such as --key {shlex.quote(as_keys(other.keys))}"
            said.append(printable(line) + ".")
    return said


def unanswered(
    attempt: Attempt, language: Language, command: Command, offers_batch: bool
) -> InputError | None:
    """The question that stands in the way, if one does."""
    if not (question := _in_the_way(attempt, language)):
        return None
    asked, doubt = question._asked, question._asked.doubt
    lines = [doubt.cause] if doubt.cause else list(attempt.reading.problems[:1])
    lines += defaults_taken(attempt, language) if doubt.cause else []
    lines += ["", question.text]
    for answer in question.answers[:SHOWN]:
        ahead = attempt.after(asked, [answer._choice])
        ahead = _completed(ahead, ahead) if answer._outcome().was_tried else ahead
        lines += [printable(f"  {answer.label} — {answer.preview}")]
        lines += [f"    {shlex.join(command(ahead, ''))}"]
    if offers_batch and doubt.each:
        one_stock = attempt.after(asked, [next(x for x in doubt.choices if not x.says)])
        batch = command(_completed(attempt, one_stock), doubt.each)
        lines += [f"  {language.say('prompt_for_each')}", f"    {shlex.join(batch)}"]
    if offers_batch and (doubt.each or (doubt.kind == "which_catch" and doubt.choices[1:])):
        too = " as well" if doubt.each else ""
        lines += [f"  For species that one fleet catches together, give `init` --mixed{too}."]
    if more := len(question.answers[SHOWN:]):
        lines += [f"  and {more:,} more: put another in the key, or search them on a terminal."]
    others = [x for x in attempt.reading.problems if x != doubt.problem and doubt.cause]
    asked_later = {x.doubt.problem for x in attempt.doubts}
    return InputError("\n".join(lines), *(x for x in others if x not in asked_later))


def _in_the_way(attempt: Attempt, language: Language) -> Question | None:
    asked = first_unsafe(attempt.doubts)
    if asked and (question := question_on(attempt, asked, language)).answers:
        return question
    try:  # an earlier answer than the default may get round it
        return next_question(attempt, language) if attempt.reading.series is None else None
    except InputError:
        return None


def _completed(start: Attempt, one_stock: Attempt) -> Attempt:
    """`start`, with the answers that `one_stock` would all but surely get next, so that a command
    needs no second one for them: the only answer, or that gears are added up."""
    for _ in range(_MOST_PLAIN):
        if not (asked := first_unsafe(one_stock.doubts)):
            break
        first, *others = asked.doubt.choices
        is_plain = first.is_usual or (not others and asked.doubt.kind in _OF_COLUMNS)
        if not is_plain or asked.at >= len(start.entries):
            break
        start, one_stock = start.after(asked, [first]), one_stock.after(asked, [first])
    return start
