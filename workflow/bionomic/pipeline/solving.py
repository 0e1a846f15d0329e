"""What the solve, shard and gather steps share."""

from pathlib import Path

from bionomic.analyses import analysis
from bionomic.analyses.engine import Engine, Frames
from bionomic.fits.fit import Fit
from bionomic.fits.frames import fits_from
from bionomic.fits.tables import DIAGNOSTICS, HISTORY, PARAMETERS
from bionomic.keys.settings import FitSection
from bionomic.pipeline.job import Job
from bionomic.tables.declare import FIT
from bionomic.tables.frames import read_csv, to_csv


def fits_in(folder: Path) -> dict[str, Fit]:
    tables = (table.after(FIT) for table in (DIAGNOSTICS, PARAMETERS, HISTORY))
    return fits_from({x.name: read_csv(x, folder / f"{x.name}.csv") for x in tables})


def engine_for(job: Job) -> Engine:
    solver = analysis(job.spec["analysis"])
    settings = solver.settings.model_validate(job.spec["settings"])
    fits = fits_in(job.folder) if isinstance(settings, FitSection) else {}
    return Engine(solver, settings, fits, job.spec["seed"], job.spec["has_data"])


def write_tables(job: Job, frames: Frames) -> None:
    for name, frame in frames.items():
        job.write(f"{name}.csv", to_csv(frame))
