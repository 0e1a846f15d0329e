"""Sets a fishery's fits side by side, and says whether they agree."""

from bionomic.fits.agreement import agreement
from bionomic.fits.tables import AGREEMENT, fit_tables
from bionomic.pipeline.job import Job
from bionomic.tables.frames import read_result, stacked, to_csv


def main(job: Job) -> None:
    files = [job.folder / file for step in job.earlier for file in job.record(step)["outputs"]]
    frames = {}
    for name, table in fit_tables(job.spec["methods"]).items():
        parts = [read_result(table, file) for file in files if file.stem == name]
        draws = any(len(part.columns) > len(table.widened(False).columns) for part in parts)
        frames[name] = stacked(table.widened(draws), parts)
    for name, frame in (frames | {AGREEMENT.name: agreement(frames)}).items():
        if job.step.declares(f"{name}.csv"):
            job.write(f"{name}.csv", to_csv(frame))
