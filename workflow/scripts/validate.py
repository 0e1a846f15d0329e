"""Reads a fishery's files, and writes what was read."""

from bionomic.data.frames import data_frames
from bionomic.data.reading.files.source import Source
from bionomic.data.reading.series import read_series
from bionomic.pipeline.job import Job
from bionomic.tables.frames import to_csv


def main(job: Job) -> None:
    sources = [Source.model_validate(source) for source in job.spec["data"]]
    series = read_series(
        sources, job.scenario_folder, summed=job.spec["summed"], biomass=job.spec["biomass"]
    )
    job.confirm_inputs()
    for name, frame in data_frames(series).items():
        job.write(f"{name}.csv", to_csv(frame))
