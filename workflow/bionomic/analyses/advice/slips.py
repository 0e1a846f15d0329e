"""Typed amounts that the stock could not bear, which are most often in the wrong unit."""

from collections.abc import Iterator

import numpy as np

from bionomic.analyses.advice.outset import Outset
from bionomic.analyses.advice.settings import likely_meant
from bionomic.simulation.step import supply
from bionomic.tables.wording import number


def slips(outset: Outset, quota: float) -> Iterator[tuple[str, str]]:
    """Each one's kind, and what to tell the user."""
    cell, history = outset.cell, outset.fit.history
    there = float(np.median(supply(outset.model.p, outset.opening.stock)))
    usual = float(history.catch[history.last_fished]) if history else 0.0
    if outset.interim_catches.size and not there and "initial_stock" not in cell:
        amount = outset.interim_catches[0]
        said = (
            f"The stock could not support the {number(amount)} a year that is assumed as "
            "`interim_catch`, and would be gone."
        )
        yield "interim_catch", f"{said} {likely_meant('interim_catch', amount, usual)}"
    elif quota > there:
        said = f"The quota is more than the whole stock, which is about {number(there, 2)}."
        if "last_quota" in cell:
            said += f" {likely_meant('last_quota', cell['last_quota'], usual)}"
        elif limit := next((key for key in ("max_cut", "max_change") if key in cell), None):
            said += f" Loosen `{limit}`, which keeps the quota from falling further."
        yield "quota", said
    for amount in (x for x in outset.settings.proposed if x > there > 0):
        said = f"The proposed quota of {number(amount)} is more than the whole stock."
        yield "proposed", f"{said} {likely_meant('proposed', amount, usual)}"
