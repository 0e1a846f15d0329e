"""The answer: the run's progress, the brief, and the study's other pages."""

import io
import re
import tempfile
from pathlib import Path
from typing import NamedTuple

from flask import Blueprint, abort, render_template, send_file, url_for
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from bionomic.app.pages.common import STUDY, go_to, jobs, study_named
from bionomic.app.work.runner import Status, main_brief
from bionomic.app.work.studies import Study
from bionomic.keys.errors import InputError
from bionomic.pipeline.archive import check_not_stale
from bionomic.pipeline.current import plan_for
from bionomic.pipeline.records import stale_steps
from bionomic.pipeline.verify import read_trail
from bionomic.report.workbook import export

pages = Blueprint("answer", __name__, url_prefix=STUDY)

RUNNING, FINISHED, STOPPED, READ_ANEW = "running", "finished", "stopped", "read_anew"
_WHAT_IF = re.compile(r' <a href="explore.html">.*?</a>')


class State(NamedTuple):
    stage: str
    status: Status


def state_of(study: Study) -> State:
    """A brief is named only if it is up to date with the scenario and its data."""
    assert study.scenario
    if (notes := study.notes) and notes.is_read_anew:
        return State(READ_ANEW, Status())
    job = jobs().of(study)
    if job and job.is_running:
        return State(RUNNING, job.status)
    try:
        plan = plan_for([study.scenario], study.results, 0)
    except InputError as error:
        return State(STOPPED, Status(problems=error.problems))
    if stale_steps(plan, study.results):
        return State(STOPPED, Status(problems=job.status.problems if job else ()))
    brief = main_brief(plan)
    return State(FINISHED, Status(brief=brief.paths[0] if brief else ""))


def _with_scenario(name: str) -> tuple[Study, Path]:
    study = study_named(name)
    return study, study.scenario or abort(go_to("data.show", study))


@pages.get("/")
def show(name: str) -> ResponseReturnValue:
    study, scenario = _with_scenario(name)
    stage, status = state_of(study)
    return render_template(
        "answer.html",
        study=study,
        stage=stage,
        status=status,
        problems=[study.unprefixed(x) for x in status.problems],
        brief=status.brief and _article(study, status.brief),
        links=_links(study, scenario.stem, status.brief) if stage == FINISHED else {},
        briefs=_other_briefs(study, scenario.stem, status.brief) if stage == FINISHED else {},
    )


@pages.get("/progress")
def progress(name: str) -> ResponseReturnValue:
    job = jobs().of(study_named(name))
    if not (job and job.is_running):
        return {"is_running": False}
    done, total, brief, _ = job.status
    return {"is_running": True, "done": done, "total": total, "has_brief": bool(brief)}


@pages.post("/run")
def run(name: str) -> ResponseReturnValue:
    study, _ = _with_scenario(name)
    if not jobs().is_running(study):
        jobs().start(study)
    return go_to("answer.show", study)


@pages.get("/results/<path:path>")
def result(name: str, path: str) -> ResponseReturnValue:
    response = send_file(_result(study_named(name), path))
    # Each of these pages has a policy of its own, which allows its own script and no other.
    is_page = path.endswith(".html")
    response.headers["Content-Security-Policy"] = "frame-ancestors 'none'" if is_page else "sandbox"
    return response


@pages.get("/workbook.xlsx")
def workbook(name: str) -> ResponseReturnValue:
    study, scenario = _with_scenario(name)
    results = study.results / scenario.stem
    with tempfile.TemporaryDirectory() as folder:
        try:
            check_not_stale(results)
            export(results, read_trail(results), path := Path(folder, f"{scenario.stem}.xlsx"))
        except InputError:  # the answer's page says why
            return go_to("answer.show", study)
        return send_file(io.BytesIO(path.read_bytes()), as_attachment=True, download_name=path.name)


def _result(study: Study, path: str) -> Path:
    """A file that is within the results even once its links are followed, and is not hidden."""
    try:
        file = (study.results / path).resolve()
        within = file.relative_to(study.results)
        is_served = file.is_file() and not any(part.startswith(".") for part in within.parts)
    except (OSError, ValueError):
        is_served = False
    return file if is_served else abort(404)


def _article(study: Study, path: str) -> Markup:
    """The brief as the run wrote it. Its link is among the page's own."""
    page = _result(study, path).read_text("utf-8")
    article = page[page.index("<article") : page.rindex("</article>")]
    return Markup(_WHAT_IF.sub("", article) + "</article>")


def _address(study: Study, path: str) -> str:
    return url_for("answer.result", name=study.name, path=path)


def _links(study: Study, scenario: str, brief: str) -> dict[str, str]:
    paths = {"report": f"{scenario}/report.html"}
    if brief:
        paths = {"what_if": brief.replace("/brief.html", "/explore.html"), "print": brief} | paths
    links = {
        x: _address(study, path) for x, path in paths.items() if (study.results / path).exists()
    }
    return links | {"workbook": url_for("answer.workbook", name=study.name)}


def _other_briefs(study: Study, scenario: str, main: str) -> dict[str, str]:
    """By the stock's folder."""
    found = (x.relative_to(study.results) for x in (study.results / scenario).glob("*/brief.html"))
    return {x.parent.name: _address(study, x.as_posix()) for x in sorted(found) if x != Path(main)}
