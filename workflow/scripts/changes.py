"""Sets a fishery's answer beside the one before the last update."""

from bionomic.pipeline.job import Job
from bionomic.report.changes import changes
from bionomic.report.results import open_results
from bionomic.tables.frames import to_csv


def main(job: Job) -> None:
    results = open_results(job.folder, **job.spec["fishery"])
    table, facts = changes(results, job.spec["keys"], job.spec["before"])
    job.write("changes.csv", to_csv(table))
    job.notes |= facts
