"""Draws the figures of a fishery's fits, of one of its analyses, or across fisheries."""

from importlib import import_module

from bionomic.pipeline.job import Job
from bionomic.report.results import Results
from bionomic.report.style import render, styled


def main(job: Job) -> None:
    study = job.results / job.step.scenario
    fisheries = [Results(study / name, **view) for name, view in job.spec["fisheries"]]
    job.notes["figures"] = []
    with styled():
        for name in job.spec["modules"]:
            module = import_module(f"bionomic.{name}")
            across = job.folder == study
            for plot in module.draw_across(fisheries) if across else module.draw(fisheries[0]):
                for suffix, content in render(plot.figure).items():
                    job.write(f"{job.step.outputs[0]}{plot.name}{suffix}", content)
                described = {"name": plot.name, "title": plot.title, "caption": plot.caption}
                job.notes["figures"].append(described)
