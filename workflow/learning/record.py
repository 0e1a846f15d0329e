"""A method's answers held against the full assessments."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from bionomic.fits.fit import Estimate
from stocks import Trial

_SHORT_NAMES = {"msy": "MSY", "stock_over_msy": "status", "harvest_rate_over_msy": "pressure"}


def judged(trial: Trial, estimates: Mapping[str, Estimate], chance: float) -> dict[str, Any]:
    """One trial's row. `chance` is that of being overfished, and NaN for a method with no draws."""
    msy, status = trial.truth["msy"], trial.truth["stock_over_msy"]
    pressure = trial.years["catch"].iloc[-1] / (msy * status) or np.nan
    row = {"chance": chance, "status": status, "pressure": pressure}
    row["guess"] = np.log(1.2 * trial.years["catch"].mean() / msy)
    for (quantity, name), truth in zip(_SHORT_NAMES.items(), (msy, status, pressure), strict=True):
        value, lower, upper = estimates.get(quantity, Estimate(np.nan))
        row[f"{name} miss"] = np.log(value / truth) if value > 0 else np.nan
        has_interval = 0 < lower < upper and np.isfinite(truth)
        row[f"{name} held"] = float(lower <= truth <= upper) if has_interval else np.nan
        row[f"{name} width"] = upper / lower if has_interval else np.nan
    return row


def scores(rows: pd.DataFrame) -> dict[str, float]:
    """An error is the median absolute log ratio to the truth, and a width upper end over lower."""
    found = {"trials": float(len(rows)), "error of a guess at MSY": rows["guess"].abs().median()}
    for name in _SHORT_NAMES.values():
        misses = rows[f"{name} miss"].dropna()
        found |= {f"{name} error": misses.abs().median(), f"{name} bias": misses.median()}
        found[f"{name} held"] = rows[f"{name} held"].mean()
        found[f"{name} width"] = rows[f"{name} width"].dropna().median()
    pressed = rows.dropna(subset="pressure miss")
    found["overfishing"] = (pressed["pressure"] > 1).mean()
    said = pressed["pressure"] * np.exp(pressed["pressure miss"]) > 1
    found["said to be"], found["side right"] = (
        said.mean(),
        (said == (pressed["pressure"] > 1)).mean(),
    )
    rows = rows.dropna(subset="chance")
    chance, overfished = rows["chance"], rows["status"] < 1
    sure = (chance - 0.5).abs() >= 0.4
    return found | {
        "Brier score": ((chance - overfished) ** 2).mean(),
        "depleted called healthy": (chance[rows["status"] < 0.5] < 0.25).mean(),
        "calls at 90%": sure.mean(),
        "of them right": ((chance > 0.5) == overfished)[sure].mean(),
    }
