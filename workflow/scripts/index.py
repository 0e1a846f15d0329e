"""Writes the page that lists every report in the results folder."""

from bionomic.pipeline.job import Job
from bionomic.report.page import render
from bionomic.storage.files import read_json
from bionomic.storage.layout import STEPS


def main(job: Job) -> None:
    records = {name: read_json(job.folder / name / STEPS / "report.json") for name in job.spec}
    studies = {name: record["notes"] for name, record in sorted(records.items()) if record}
    job.write("index.html", render("index.html", studies=studies))
