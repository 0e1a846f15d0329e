"""Gathers what was drawn into one folder of figures, with any files that the user kept there."""

from pathlib import Path

from bionomic.pipeline.job import Job
from bionomic.storage.files import link
from bionomic.storage.layout import FIGURES, USERS_FILES


def main(job: Job) -> None:
    for step in job.earlier:
        for file, recorded in job.record(step)["outputs"].items():
            job.publish(FIGURES + Path(file).name, file, recorded)
    for kept in (job.folder / USERS_FILES).rglob("*"):
        place = job.staging / kept.relative_to(job.folder / USERS_FILES)
        if kept.is_file() and not place.exists():
            link(kept, place)
