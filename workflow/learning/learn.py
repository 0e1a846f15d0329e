"""Refits every learned constant of `method: calibrated`, and prints its cross-validated scores.

    python workflow/learning/learn.py FOLDER

FOLDER holds assessed.csv, trials.csv, truth.csv and real_cpue.csv (see docs/methods/calibrated.md).
"""

import os
import sys
from dataclasses import fields, replace
from multiprocessing import Pool
from pathlib import Path
from typing import Any

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import pandas as pd

import calibration
import priors
from bionomic.fits import calibrated
from bionomic.fits.calibrated.knowledge import Correction, Knowledge
from stocks import FOLDS, Stocks, fold_of

LEARNED = Path(calibrated.__file__).with_name("learned.py")
HEAD = """\
\"\"\"Summaries of {count} assessed stocks. Written by workflow/learning/learn.py: do not edit.

The stocks are from the RAM Legacy Stock Assessment Database (Ricard, Minto, Jensen and Baum 2012,
Fish and Fisheries 13: 380-398).
\"\"\"

from bionomic.fits.calibrated.knowledge import Correction, Knowledge, Normal, Regression

"""
SOURCES = {
    "harvest_rate": "MSY over the MSY stock, in the assessments that give both.",
    "families": "The same, by family, each drawn towards the mean of all.",
    "msy": "The assessments' MSY over each trial's mean catch, by robust regression.",
    "first_stock": "The assessed stock in each trial's first year, by robust regression.",
    "fished_before": "The same, by a label that has a log error of 0.3.",
    "process_sd": "How far assessed biomass departs from the growth curve, year by year.",
    "persistence": "How those departures carry over to the next year.",
    "observation_sd": "Real and simulated catch rates against assessed biomass, weighed alike.",
    "elasticity": "Likewise.",
    "drift_sd": "Likewise.",
    "q_step_sd": "Likewise.",
    "correction": "The model's misses on every trial, with priors learned without that stock.",
}
_STOCKS: list[Stocks] = []


def as_code(value: Any, indent: str = "    ") -> str:
    inner = indent + "    "
    if isinstance(value, dict):
        items = "".join(f'{inner}"{key}": {as_code(x, inner)},\n' for key, x in value.items())
        return f"{{\n{items}{indent}}}"
    if isinstance(value, tuple | Correction):
        parts = vars(value).values() if isinstance(value, Correction) else value
        if any(isinstance(part, dict) for part in parts):
            lines = "".join(f"{inner}{as_code(part, inner)},\n" for part in parts)
            return f"{type(value).__name__}(\n{lines}{indent})"
        return f"{type(value).__name__}({', '.join(map(as_code, parts))})"
    return repr(round(float(value), 3) + 0.0)


def module_text(known: Knowledge, count: int) -> str:
    lines = (
        f"    # {SOURCES[f.name]}\n    {f.name}={as_code(getattr(known, f.name))},\n"
        for f in fields(known)
    )
    return f"{HEAD.format(count=count)}KNOWLEDGE = Knowledge(\n{''.join(lines)})\n"


def _answer(known: Knowledge, row: dict[str, str], informed: bool) -> calibration.Answer:
    return calibration.answer(_STOCKS[0], known, row, informed)


def _hold(stocks: Stocks) -> None:
    _STOCKS.append(stocks)


def main(folder: Path) -> None:
    stocks = Stocks.read(folder)
    without = [priors.learn(stocks.without(fold)) for fold in range(FOLDS)]
    rows = stocks.truth.to_dict("records")
    tasks = [
        (without[fold_of(x["stock"])], x, informed) for informed in (False, True) for x in rows
    ]
    with Pool(initializer=_hold, initargs=(stocks,)) as pool:
        answers = pool.starmap(_answer, tasks, chunksize=4)
    known = replace(priors.learn(stocks), correction=calibration.learn(answers))
    LEARNED.write_text(module_text(known, stocks.truth["stock"].nunique()))
    held = calibration.cross_validated(answers)
    alone = held[~held["informed"]]
    groups = {"nothing known": alone, "known": held[held["informed"]]} | dict(
        list(alone.groupby("trial"))
    )
    print(pd.DataFrame({name: calibration.scores(x) for name, x in groups.items()}).round(3))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
