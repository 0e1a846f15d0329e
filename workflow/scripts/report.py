"""Writes a scenario's report, and then the audit trail that covers it."""

from bionomic.pipeline import provenance
from bionomic.pipeline.files import as_json
from bionomic.pipeline.job import Job
from bionomic.report.page import build_report, figures_of, render
from bionomic.report.results import Results


def main(job: Job) -> None:
    trail = provenance.trail(job)
    views = job.spec["fisheries"]
    fisheries = [Results(job.folder / name, **view) for name, view in views.items()]
    report = build_report(job.folder, trail, fisheries, figures_of(job))
    job.write("report.html", render("report.html", report=report))
    trail["outputs"] |= provenance.outputs_of(job.step, job.written())
    job.write(provenance.FILE, as_json(trail))
    job.notes |= report.summary()
