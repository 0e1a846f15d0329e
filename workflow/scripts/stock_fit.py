"""Reads one stock of a batch from its rows, and fits it. Bad rows are a result like any other."""

import re

from bionomic.data.frames import data_frames
from bionomic.data.reading.files.source import Source
from bionomic.data.reading.series import try_reading
from bionomic.fits import estimator
from bionomic.fits.agreement import agreement
from bionomic.fits.frames import fit_frames
from bionomic.fits.tables import AGREEMENT
from bionomic.keys.errors import InputError
from bionomic.pipeline.job import Job
from bionomic.tables.frames import to_csv


def main(job: Job) -> None:
    keys = {name: dict(own) for name, own in job.spec["fits"]}
    methods = {name: own.pop("method") for name, own in keys.items()}
    sources = [Source.model_validate(source) for source in job.spec["data"]]
    for source, (text, lines) in zip(sources, job.step.parts, strict=True):
        source._part = text, lines
    try:
        if job.spec["refused"]:
            raise InputError(*job.spec["refused"])
        summed = all(estimator(method).sums_effort for method in methods.values())
        reading = try_reading(sources, summed=summed, biomass=job.spec["biomass"])
        if reading.questions:  # put into words later, so that editing a sentence reruns no fit
            job.notes["questions"] = reading.questions
        series = reading.finished()
        fits = {}
        for name, method in methods.items():
            settings = estimator(method).settings.model_validate(keys[name])
            fits[name] = estimator(method).run(series, settings, job.spec["seed"])
    except InputError as error:
        job.notes |= {"refused": error.problems, "lines": job.step.lines}
        return
    frames = fit_frames(fits, methods.values())
    frames |= {AGREEMENT.name: agreement(frames)} if len(fits) > 1 else {}
    for name, frame in (data_frames(series) | frames).items():
        job.write(f"{name}.csv", to_csv(frame))
    books = series.books and series.books.model_dump(mode="json")
    job.notes |= {"books": books, "labels": series.labels, "catches": list(series.catches.items())}
    said = [note.message for note in series.notes] + list(
        series.books.damaged if series.books else ()
    )
    if any(re.search(r"\b(line|row)s? \d|^(price|cost)$", text) for text in said):
        job.notes["lines"] = job.step.lines
