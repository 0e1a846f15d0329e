"""The form of what is learned from assessed stocks. learned.py holds the numbers."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from bionomic.numerics.arrays import Array

FISHED_BEFORE = ("lightly", "fully", "heavily")


class Normal(NamedTuple):
    """Of a logarithm, unless its name says otherwise."""

    mean: float
    sd: float


class Regression(NamedTuple):
    intercept: float
    slopes: dict[str, float]
    sd: float

    def at(self, values: dict[str, float]) -> Normal:
        mean = self.intercept + sum(slope * values[name] for name, slope in self.slopes.items())
        return Normal(mean, self.sd)


@dataclass(frozen=True)
class Correction:
    """What the model's posterior still misses, for MSY and for the stock over the MSY stock."""

    shifts: dict[str, dict[str, float]] = field(default_factory=dict)  # by quantity and term
    noise: dict[str, float] = field(default_factory=dict)  # scale of an added error, by quantity
    correlation: float = 0.0  # between the two added errors


@dataclass(frozen=True)
class Knowledge:
    harvest_rate: Normal  # MSY over the MSY stock
    families: dict[str, Normal]  # the same, by family
    msy: Regression  # over the mean catch, on `harvest_rate` and the catch's pattern
    first_stock: Regression  # over the MSY stock, on the catch's pattern
    fished_before: dict[str, Normal]  # the same, by what the user knows of it
    process_sd: Regression  # on `harvest_rate`
    persistence: Normal  # of productivity from year to year, on the logit scale
    observation_sd: Normal
    elasticity: Normal  # a catch rate's exponent
    drift_sd: float  # of a catch rate's yearly trend in ln q
    q_step_sd: Normal  # of its yearly step in ln q
    correction: Correction = field(default_factory=Correction)


def catch_pattern(catch: Array) -> dict[str, float]:
    """What the catches alone say, in no unit."""
    relative = catch / catch.mean()
    return {
        "first": float(np.log(relative[:3].mean() + 0.1)),
        "last": float(np.log(relative[-3:].mean() + 0.1)),
        "later": float(np.log(relative[relative.size // 2 :].mean() + 0.1)),
        "typical": float(np.log(np.median(relative) + 0.1)),
        "peak": float(np.log(min(relative.max(), 10))),
    }
