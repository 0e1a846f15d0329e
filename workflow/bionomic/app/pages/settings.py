"""What the user knows: the form, whose values become the scenario."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

from flask import Blueprint, abort, g, render_template, request
from flask.typing import ResponseReturnValue

from bionomic.app.pages.common import BAD_INPUT, STUDY, go_to, jobs, with_notes
from bionomic.app.work.fields import read_form
from bionomic.app.work.form import Form
from bionomic.app.work.questions import Reading, reading_of
from bionomic.app.work.saving import edits_in, save_scenario
from bionomic.app.work.studies import Notes, Study
from bionomic.data.reading.files.doubts import as_value
from bionomic.display.language import Message, message
from bionomic.keys.errors import InputError

pages = Blueprint("settings", __name__, url_prefix=STUDY)


@pages.get("/settings")
def show(name: str) -> ResponseReturnValue:
    study, notes = with_notes(name)
    form = _form(study, notes)
    jobs().stand_by()
    values = form.series.labels | notes.typed
    typed = {x.name: x.shown(values.get(x.name, ""), g.language) for x in form.fields}
    return _page(study, form, typed, share=form.share(values))


@pages.post("/typed")
def keep(name: str) -> ResponseReturnValue:
    """As the user types, so that a reload loses nothing. Returns the cost's share of revenue."""
    study, notes = with_notes(name)
    form = _form(study, notes)
    values, unread = read_form(form.fields, request.form, g.language)
    if not _is_stale(study):
        study.save(replace(notes, typed=values))
    is_clear = not set(unread) & set(form.sections["money"])
    share = form.share(values) if is_clear else None
    return {"share": g.language.sentences(share)}


@pages.post("/settings")
def run(name: str) -> ResponseReturnValue:
    study, notes = with_notes(name)
    form = _form(study, notes)
    values, unread = read_form(form.fields, request.form, g.language)
    if _is_stale(study):
        return _page(study, form, request.form, "app_other_tab", _differences(form, values, notes))
    study.save(notes := replace(notes, typed=values))
    if faults := form.faults(values) | {x.name: form.fault_of(x) for x in unread}:
        return _page(study, form, request.form, "app_mend", faults)
    starter = form.starter(values)
    try:
        composed = starter.composed()
        jobs().stop(study)
        save_scenario(study, notes, starter, composed)
    except InputError as error:
        return _page(study, form, request.form, "app_cant_save", problems=error.problems)
    jobs().start(study)
    return go_to("answer.show", study)


def _is_stale(study: Study) -> bool:
    return request.form.get("version", study.version) != study.version


def _differences(form: Form, values: Mapping[str, str], notes: Notes) -> dict[str, Message]:
    """What another tab has put in each field, where this one has something else."""
    return {
        field.name: message("app_now_is", value=field.shown(now, g.language))
        for field in form.fields
        if (now := notes.typed.get(field.name, "")) != values.get(field.name, "")
    }


def _form(study: Study, notes: Notes) -> Form:
    reading = reading_of(study, notes, g.language)
    if not reading.is_settled:
        abort(go_to("data.show", study))
    return _form_of(reading)


@lru_cache(maxsize=1)
def _form_of(reading: Reading) -> Form:
    return Form(reading)


def _page(
    study: Study,
    form: Form,
    typed: Mapping[str, str],
    notice: str = "",
    faults: Mapping[str, Message] | None = None,
    problems: Sequence[str] = (),
    share: Message | None = None,
) -> ResponseReturnValue:
    """`notice` is the message that says why nothing was run."""
    edits = edits_in(study, study.notes) if study.notes else {}
    page = render_template(
        "settings.html",
        study=study,
        form=form,
        typed=typed,
        share=share,
        notice=notice,
        faults=faults or {},
        problems=[study.unprefixed(x) for x in problems],
        edits={key: "–" if value is None else as_value(value) for key, value in edits.items()},
    )
    return page, BAD_INPUT if notice else 200
