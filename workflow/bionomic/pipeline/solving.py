"""What the solve, shard and gather steps share."""

from bionomic.analyses import analysis
from bionomic.analyses.engine import Engine, Frames
from bionomic.fits.frames import fits_from
from bionomic.fits.tables import DIAGNOSTICS, HISTORY, PARAMETERS
from bionomic.pipeline.job import Job
from bionomic.scenario.settings import FitSection
from bionomic.tables.declare import FIT
from bionomic.tables.frames import read_csv, to_csv


def engine_for(job: Job) -> Engine:
    solver = analysis(job.spec["analysis"])
    settings = solver.settings.model_validate(job.spec["settings"])
    fits = {}
    if isinstance(settings, FitSection):
        tables = (table.after(FIT) for table in (DIAGNOSTICS, PARAMETERS, HISTORY))
        fits = fits_from({t.name: read_csv(t, job.folder / f"{t.name}.csv") for t in tables})
    return Engine(solver, settings, fits, job.spec["seed"], job.spec["has_data"])


def write_tables(job: Job, frames: Frames) -> None:
    for name, frame in frames.items():
        job.write(f"{name}.csv", to_csv(frame))
