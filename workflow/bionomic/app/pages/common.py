"""What a request is about."""

from flask import abort, current_app, redirect, url_for
from werkzeug.wrappers import Response

from bionomic.app.work.jobs import Jobs
from bionomic.app.work.studies import Notes, Study, studies_in

STUDY = "/studies/<name>"
BAD_INPUT = 422


def study_named(name: str) -> Study:
    """The name is compared with those of the studies, and is never made into a path."""
    studies = studies_in(current_app.config["STUDIES"])
    return next((study for study in studies if study.name == name), None) or abort(404)


def with_notes(name: str) -> tuple[Study, Notes]:
    study = study_named(name)
    return study, study.notes or abort(404)


def jobs() -> Jobs:
    found: Jobs = current_app.config["JOBS"]
    return found


def go_to(page: str, study: Study, **query: str) -> Response:
    """After a change, so that a reload does not make it again."""
    return redirect(url_for(page, name=study.name, **query), 303)  # type: ignore[arg-type]
