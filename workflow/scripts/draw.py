"""Draws the figures of a fishery's fits, of one of its analyses, or across fisheries."""

from bionomic.pipeline.drawing import draw_into
from bionomic.pipeline.job import Job
from bionomic.report.results import open_results


def main(job: Job) -> None:
    study = job.results / job.step.scenario
    fisheries = [open_results(study / name, **view) for name, view in job.spec["fisheries"]]
    folder, modules = job.step.outputs[0], job.spec["modules"]
    job.notes["figures"] = draw_into(job, folder, modules, fisheries, across=job.folder == study)
