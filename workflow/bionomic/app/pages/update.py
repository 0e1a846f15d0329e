"""Next year: newer files, what they would change, and the update itself."""

import secrets
import shutil
from collections.abc import Sequence
from pathlib import Path

from flask import Blueprint, abort, render_template, request
from flask.typing import ResponseReturnValue

from bionomic.app.pages.answer import FINISHED, state_of
from bionomic.app.pages.common import BAD_INPUT, STUDY, go_to, jobs, study_named
from bionomic.app.work.saving import forget_last_advice, note_quotas_since
from bionomic.app.work.studies import Study
from bionomic.app.work.uploads import Refused, content_of, safe_name
from bionomic.display.language import Message, message
from bionomic.display.quantities import Amount
from bionomic.keys.errors import InputError
from bionomic.pipeline.lock import NotLocked, locked
from bionomic.pipeline.proposal import data_files, propose
from bionomic.pipeline.update import carry_out
from bionomic.scenario.loader import load_scenario
from bionomic.storage.files import replacing

pages = Blueprint("update", __name__, url_prefix=STUDY)

_MOST_CHANGES = 40


@pages.get("/update")
def show(
    name: str, fault: Message | None = None, problems: Sequence[str] = ()
) -> ResponseReturnValue:
    study, scenario = _finished(name)
    page = render_template(
        "update.html",
        study=study,
        held=[path.name for path in data_files(load_scenario(scenario))],
        fault=fault,
        problems=problems,
    )
    return page, BAD_INPUT if fault else 200


@pages.post("/update")
def upload(name: str) -> ResponseReturnValue:
    """Each newer file takes the name of the one that it replaces, and keeps its own suffix."""
    study, scenario = _finished(name)
    files = {}
    try:
        for at, held in enumerate(data_files(load_scenario(scenario))):
            if (file := request.files.get(f"file-{at}")) and file.filename:
                files[held.stem + Path(safe_name(file.filename)).suffix] = content_of(file)
    except Refused as refused:
        return show(name, refused.said)
    if not files:
        return show(name, message("app_no_file"))
    offer = secrets.token_hex(8)
    for file_name, content in files.items():
        with replacing(study.own / "newer" / offer / file_name) as partial:
            partial.write_bytes(content)
    return go_to("update.preview", study, offer=offer)


@pages.get("/update/<offer>")
def preview(name: str, offer: str, fault: Message | None = None) -> ResponseReturnValue:
    """Nothing in the study is changed yet."""
    study, scenario = _finished(name)
    folder, appends = _offered(study, offer), "append" in request.values
    try:
        proposal = propose(scenario, sorted(folder.iterdir()), study.results, appends)
    except InputError as error:
        return show(name, message("app_unreadable"), _as_known(study, folder, error.problems))
    if proposal is None:
        return show(name, message("app_nothing_new"))
    jobs().stand_by()
    changes = [x for each in proposal.replacements for x in each.intake.changes]
    changes.sort(key=lambda change: -change.year)
    page = render_template(
        "proposal.html",
        study=study,
        offer=offer,
        appends=appends,
        proposal=proposal,
        changes=changes[:_MOST_CHANGES],
        more=len(changes[_MOST_CHANGES:]),
        exactly=lambda value: "–" if value is None else Amount(value, digits=6),
        can_append=any(x.name == "lost_years" for x in proposal.doubts),
        is_followed=not request.form or "followed" in request.form,
        fault=fault,
    )
    return page, BAD_INPUT if fault else 200


@pages.post("/update/<offer>")
def apply(name: str, offer: str) -> ResponseReturnValue:
    study, scenario = _finished(name)
    folder = _offered(study, offer)
    try:
        with locked(study.results):
            files = sorted(folder.iterdir())
            proposal = propose(scenario, files, study.results, "append" in request.form)
            if proposal is None or (proposal.doubts and "confirm" not in request.form):
                return preview(name, offer, message("app_confirm_first"))
            carry_out(proposal)
            after = note_quotas_since if "followed" in request.form else forget_last_advice
            after(study, proposal.pins)
    except InputError:
        return preview(name, offer)
    except NotLocked:
        return preview(name, offer, message("app_in_use"))
    shutil.rmtree(folder)  # the study has its own copy now
    jobs().start(study)
    return go_to("answer.show", study)


def _finished(name: str) -> tuple[Study, Path]:
    """Only a finished run leaves advice for the next one to start from."""
    study = study_named(name)
    if study.scenario is None or state_of(study).stage != FINISHED:
        abort(go_to("answer.show", study))
    return study, study.scenario


def _offered(study: Study, offer: str) -> Path:
    """One that is gone was taken in by another tab."""
    folders = (x for x in (study.own / "newer").glob("*") if x.name == offer)
    return next(folders, None) or abort(go_to("answer.show", study))


def _as_known(study: Study, folder: Path, problems: Sequence[str]) -> list[str]:
    return [study.unprefixed(x.replace(f"{folder}/", "")) for x in problems]
