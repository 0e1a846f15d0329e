"""What the files mean: their tops, the draft's questions, and the series as it has been read."""

from collections.abc import Sequence

from flask import Blueprint, g, render_template, request
from flask.typing import ResponseReturnValue

from bionomic.app.pages.common import BAD_INPUT, STUDY, go_to, with_notes
from bionomic.app.work import preview
from bionomic.app.work.questions import OWN_ROLES, Answered, reading_of, with_answer
from bionomic.app.work.studies import Notes, Study
from bionomic.data.reading.asking.questions import summary_of
from bionomic.data.reading.files.doubts import SHOWN
from bionomic.display.language import Message, message
from bionomic.keys.errors import InputError
from bionomic.storage.files import digest

pages = Blueprint("data", __name__, url_prefix=STUDY)

_NONE = "none"  # in place of a column's position


@pages.get("/data")
def show(name: str) -> ResponseReturnValue:
    """With `after`, it asks again the question that came after that many answers."""
    study, notes = with_notes(name)
    return _page(study, notes, _after(notes))


@pages.post("/data")
def answer(name: str) -> ResponseReturnValue:
    study, notes = with_notes(name)
    after = _after(notes)
    reading = reading_of(study, notes, g.language, after)
    if reading.question is None or _is_stale(study, notes, after):
        return go_to("data.show", study)
    offered, sent = reading.question.answers, request.form.getlist("answer", int)
    ticked = [offered[at] for at in sent if 0 <= at < len(offered)]
    try:
        if (way := request.form.get("way", "")) in reading.ways:
            answered, lacking = reading.all_of_them(way, ticked), "app_tick_species"
        else:
            answered, lacking = reading.answer(ticked) if ticked else None, "app_choose"
    except InputError as error:
        return _page(study, notes, after, message("app_wont_do"), error.problems, sent)
    if answered is None:
        return _page(study, notes, after, message(lacking), ticked=sent)
    study.save(with_answer(notes, after, answered))
    return go_to("data.show", study)


@pages.post("/tables/<int:table>")
def correct(name: str, table: int) -> ResponseReturnValue:
    """For a reading that asks nothing more, and is wrong."""
    study, notes = with_notes(name)
    after, form = _after(notes), request.form
    reading = reading_of(study, notes, g.language, after)
    found = reading.attempt.reading.findings.get(table)
    if found is None or reading.series is None or _is_stale(study, notes, after):
        return go_to("data.show", study)
    offered = {str(at): header for at, header in enumerate(found.headers)} | {_NONE: ""}
    roles = {role: offered[form[role]] for role in OWN_ROLES if form.get(role) in offered}
    as_read = reading.series.year[[0, -1]].tolist()
    years = sorted([form.get("first", as_read[0], int), form.get("last", as_read[1], int)])
    if roles or years != as_read:
        answered = reading.corrected(table, roles, years if years != as_read else ())
        study.save(with_answer(notes, after, answered))
    return go_to("data.show", study)


def _is_stale(study: Study, notes: Notes, after: int) -> bool:
    """Another tab may have changed an earlier answer, and so the question."""
    return study.is_updated or request.form.get("so_far") != digest(notes.answers[:after])


def _after(notes: Notes) -> int:
    count = len(notes.answers)
    return min(max(request.values.get("after", count, int), 0), count)


def _page(
    study: Study,
    notes: Notes,
    after: int,
    fault: Message | None = None,
    problems: Sequence[str] = (),
    ticked: Sequence[int] | None = None,
) -> ResponseReturnValue:
    reading = reading_of(study, notes, g.language, after)
    question, series = reading.question, reading.series
    if ticked is None and question:
        only = question.answers[0] if len(question.answers) == 1 else None
        ticked = [at for at, x in enumerate(question.answers) if x is (question.default or only)]
    warnings, notes_in_english = preview.warnings_on(series) if series else ([], [])
    page = render_template(
        "data.html",
        study=study,
        reading=reading,
        answered=[Answered(**x) for x in notes.answers[:after]],
        so_far=digest(notes.answers[:after]),
        is_changing=after < len(notes.answers),
        shown=SHOWN,
        own_roles=OWN_ROLES,
        no_column=_NONE,
        ticked=ticked,
        tops=list(preview.tops(reading.attempt)),
        plot=series and preview.plot(series, g.language),
        summary=series and summary_of(series),
        warnings=warnings,
        notes_in_english=notes_in_english,
        fault=fault,
        problems=[study.unprefixed(x) for x in problems or reading.problems],
    )
    return page, BAD_INPUT if fault else 200
