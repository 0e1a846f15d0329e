"""Writes a fishery's one-page brief."""

from bionomic.analyses.advice.brief import brief, warnings_on
from bionomic.pipeline.drawing import figures_of
from bionomic.pipeline.job import Job
from bionomic.report.page import render
from bionomic.report.results import open_results


def main(job: Job) -> None:
    results = open_results(job.folder, **job.spec["fishery"])
    figures = [(plot, plot.embedded(job.folder.parent)) for plot in figures_of(job)]
    changed = (job.record(x)["notes"]["said"] for x in job.earlier if x.rule == "changes")
    page = render("brief.html", title=results.title, figures=figures, **brief(results, *changed))
    job.write("brief.html", page)
    job.notes["warnings"] = warnings_on(results)
