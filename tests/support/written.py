"""Tables on disk, as the figures and the report read them."""

from bionomic.report.results import open_results
from bionomic.tables.frames import to_csv

UNITS = {"biomass": "t", "effort": "day", "money": "USD"}


def results_of(folder, frames, methods, sections=None, units=UNITS):
    folder.mkdir(exist_ok=True)
    for name, frame in frames.items():
        (folder / f"{name}.csv").write_bytes(to_csv(frame))
    files = [f"{name}.csv" for name in frames]
    return open_results(
        folder, sections or {}, title=folder.name, units=units, methods=methods, files=files
    )
