"""The methods. Each folder's estimator.py defines `ESTIMATOR`, and is imported only when used."""

from importlib import import_module
from typing import Any

from bionomic.fits.base import Estimator

# A report leads with the first of these for which the fishery has a usable fit.
METHODS = (
    "calibrated",
    "state_space",
    "observation_error",
    "drifting_catchability",
    "dynamic_regression",
    "equilibrium",
    "given",
)


def estimator(method: str) -> Estimator[Any]:
    return import_module(f"{__name__}.{method}.estimator").ESTIMATOR
