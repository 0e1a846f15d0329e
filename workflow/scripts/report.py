"""Writes a scenario's report, and then the audit trail that covers it."""

from bionomic.pipeline import provenance
from bionomic.pipeline.files import as_json
from bionomic.pipeline.job import Job
from bionomic.report.page import Figure, build_report, render
from bionomic.report.results import Results


def main(job: Job) -> None:
    trail = provenance.trail(job)
    views = job.spec["fisheries"]
    fisheries = [Results(job.folder / name, **view) for name, view in views.items()]
    figures = [
        Figure(step.folder.partition("/")[2], step.spec["owner"], **described)
        for step in job.earlier
        if step.rule == "draw"
        for described in job.record(step)["notes"]["figures"]
    ]
    report = build_report(job.folder, trail, fisheries, figures)
    job.write("report.html", render("report.html", report=report))
    trail["outputs"] |= provenance.outputs_of(job.step, job.written())
    job.write(provenance.FILE, as_json(trail))
    job.notes |= report.summary()
