"""Writes a fishery's one-page brief."""

from bionomic.analyses.advice.report import brief
from bionomic.pipeline.job import Job
from bionomic.report.page import figures_of, render
from bionomic.report.results import Results


def main(job: Job) -> None:
    results = Results(job.folder, **job.spec["fishery"])
    figures = [(plot, plot.embedded(job.folder.parent)) for plot in figures_of(job)]
    page = render("brief.html", title=results.title, figures=figures, **brief(results))
    job.write("brief.html", page)
