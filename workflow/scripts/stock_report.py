"""Gives one stock of a batch its row of the summary, its brief, and any figures that were asked
for."""

from typing import Any

from bionomic.analyses import analysis
from bionomic.batch.summary import own_units, row_of
from bionomic.data.books import Books, units_with
from bionomic.display.language import ENGLISH
from bionomic.display.wording import Wording
from bionomic.keys.settings import Economics
from bionomic.money.check import cost_verdict
from bionomic.pipeline.briefing import write_brief
from bionomic.pipeline.drawing import draw_into
from bionomic.pipeline.job import Job
from bionomic.pipeline.records import CRASH
from bionomic.report.changes import changes
from bionomic.report.page import Figure
from bionomic.report.results import open_results
from bionomic.storage.layout import FIGURES
from bionomic.tables.frames import to_csv


def main(job: Job) -> None:
    records = [job.record(step) for step in job.earlier]
    notes = {key: value for record in records for key, value in record["notes"].items()}
    faults = [notes[CRASH]] if CRASH in notes else []
    if "catches" not in notes:
        reason = " ".join(faults or (_with_question(x, notes) for x in notes["refused"][:2]))
        job.notes["row"] = {"outcome": "failed" if faults else "refused", "reason": reason}
        return
    files = [file for record in records for file in record["outputs"]]
    view = job.spec["view"] | {"sections": notes.get("sections", {}), "files": files}
    view["units"] = units_with(own_units(view["units"], notes["labels"]), notes["books"])
    view["costs"] = _costs(notes, Wording(view["units"]))
    results = open_results(job.folder, **view)
    left_out = {cause: key for key, cause in reversed(notes.get("left_out", []))}
    said = [f"`{key}` was left out. {cause}" for cause, key in left_out.items()]
    job.notes["row"] = row_of(results, [*faults, *job.spec["notes"], *said])
    job.notes["figures"] = drawn = [
        described | {"owner": owner}
        for owner, modules in job.spec["draw"].items()
        if owner == "fits" or owner in results.sections
        for described in draw_into(job, FIGURES, modules, [results])
    ]
    job.notes["view"] = view if drawn else None
    facts = None
    if "before" in job.spec:
        table, facts = changes(results, job.spec["keys"], job.spec["before"])
        job.write("changes.csv", to_csv(table))
        job.notes["revisions"] = facts["revisions"]
    if "advice" in results.sections:
        shown = [Figure("", **described) for described in drawn if described["owner"] == "advice"]
        figures = [(plot, plot.embedded(job.staging)) for plot in shown]
        write_brief(job, results, figures, facts)


def _with_question(problem: str, notes: dict[str, Any]) -> str:
    """Between the cause and the keys that would answer it."""
    if problem not in notes.get("questions", {}):
        return problem
    kind, about = notes["questions"][problem]
    return problem.replace("\n", f"\n{ENGLISH.say(f'ask_{kind}', about=about)} ", 1)


def _costs(notes: dict[str, Any], words: Wording) -> dict[str, list[str]]:
    books, costs = notes["books"] and Books.model_validate(notes["books"]), {}
    for name, keys in notes.get("sections", {}).items():
        typed, settled = map(analysis(name).settings.model_validate, (notes["typed"][name], keys))
        if isinstance(typed, Economics):
            costs[name] = list(cost_verdict(typed, settled, books, words))
    return costs
