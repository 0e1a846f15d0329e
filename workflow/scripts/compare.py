"""Sets a scenario's expected values beside its results."""

from bionomic.data.reading.expected import read_expected
from bionomic.pipeline.job import Job
from bionomic.report.comparison import COMPARISON, compare
from bionomic.report.results import open_results
from bionomic.tables.frames import to_csv


def main(job: Job) -> None:
    expected = read_expected(job.input(job.spec["file"]))
    job.confirm_inputs()
    views = job.spec["fisheries"]
    fisheries = {name: open_results(job.folder / name, **view) for name, view in views.items()}
    job.write(f"{COMPARISON.name}.csv", to_csv(compare(expected, fisheries)))
