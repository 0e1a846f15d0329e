"""The files, and the list of studies."""

import shutil
from collections.abc import Mapping

from flask import Blueprint, current_app, g, render_template, request
from flask.typing import ResponseReturnValue

from bionomic.app.pages.common import BAD_INPUT, go_to
from bionomic.app.work.questions import reading_of
from bionomic.app.work.studies import new_study, studies_in
from bionomic.app.work.uploads import Refused, received
from bionomic.display.language import Message, message
from bionomic.storage.layout import ROOT

pages = Blueprint("start", __name__)

_EXAMPLE = ROOT / "data" / "simulated" / "snapper.csv"
_KNOWN_OF_EXAMPLE = {
    "biomass": "t",
    "effort": "day",
    "money": "USD",
    "price": "4000",
    "cost": "900",
}


@pages.get("/")
def show(fault: Message | None = None, problems: tuple[str, ...] = ()) -> ResponseReturnValue:
    studies = studies_in(current_app.config["STUDIES"])
    page = render_template("start.html", studies=studies, fault=fault, problems=problems)
    return page, BAD_INPUT if fault else 200


@pages.post("/")
def upload() -> ResponseReturnValue:
    try:
        return _begin(received(request.files.getlist("files")), {})
    except Refused as refused:
        return show(refused.said)


@pages.post("/example")
def example() -> ResponseReturnValue:
    return _begin({"simulated_snapper.csv": _EXAMPLE.read_bytes()}, _KNOWN_OF_EXAMPLE)


def _begin(files: Mapping[str, bytes], typed: Mapping[str, str]) -> ResponseReturnValue:
    study = new_study(current_app.config["STUDIES"], files, typed)
    assert study.notes
    if problems := reading_of(study, study.notes, g.language).problems:
        shutil.rmtree(study.folder)  # it holds only the copies that were made just now
        return show(message("app_unreadable"), tuple(map(study.unprefixed, problems)))
    return go_to("data.show", study)
