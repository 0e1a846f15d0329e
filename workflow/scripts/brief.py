"""Writes a fishery's one-page brief."""

from bionomic.pipeline.briefing import write_brief
from bionomic.pipeline.drawing import figures_of
from bionomic.pipeline.job import Job
from bionomic.report.results import open_results


def main(job: Job) -> None:
    results = open_results(job.folder, **job.spec["fishery"])
    figures = [(plot, plot.embedded(job.folder.parent)) for plot in figures_of(job)]
    changes = next((job.record(x)["notes"] for x in job.earlier if x.rule == "changes"), None)
    write_brief(job, results, figures, changes, explorable=True)
