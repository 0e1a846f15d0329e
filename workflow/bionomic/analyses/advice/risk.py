"""The risk of taking every quota in full, and the caution that keeps it within `max_risk`."""

import numpy as np

from bionomic.analyses.advice.loop import Course, Loop, Policy
from bionomic.analyses.advice.procedure import Steps
from bionomic.analyses.advice.rules import PROCEDURE
from bionomic.numerics.arrays import Columns

# A risk hardly moves with one year's quota, so solving for that quota would leave it to the seed.
# The first year takes a step that grows smoothly with the excess risk, and later years the rest.
_FIRST_STEP = 0.15
_HALVINGS = 5


def first_steps(loop: Loop, max_risk: float) -> tuple[Steps, float]:
    """Those of the first year, and its caution: 1 if the risk calls for none."""
    outset = loop.outset

    def steps(caution: float) -> Steps:
        procedure = outset.procedure._replace(caution=caution)
        return procedure.steps(outset.view, outset.before, outset.trend)

    usual = Policy(PROCEDURE, float(steps(1).quota))
    risk = loop.run(usual).p_collapse if outset.fit.has_stock_draws else 0
    caution = (max_risk / risk) ** _FIRST_STEP if risk > max_risk else 1
    return steps(caution), caution


def within_risk(loop: Loop, max_risk: float) -> tuple[Steps, Policy, str]:
    """The first year's steps, the policy, and the reason for it."""
    first, caution = first_steps(loop, max_risk)
    policy = Policy(PROCEDURE, float(first.quota), caution)
    if caution == 1:
        return first, policy, "standard"

    def is_safe(later: float) -> bool:
        return loop.run(policy._replace(caution=later)).p_collapse <= max_risk

    if is_safe(caution):
        return first, policy, "safer"
    if not is_safe(0):
        return first, policy, "least_risk"
    safe, unsafe = 0.0, caution
    for _ in range(_HALVINGS):
        middle = (safe + unsafe) / 2
        safe, unsafe = (middle, unsafe) if is_safe(middle) else (safe, middle)
    return first, policy._replace(caution=safe), "safer"


def recovery(course: Course, first_year: int) -> Columns:
    """Of the stock to the MSY stock. One that touches it and falls back has not recovered."""
    shares = np.mean(course.status >= 1, axis=1)
    even = np.flatnonzero(shares >= 0.5)
    return {
        "p_recovery": shares[-1],
        "recovery_year": first_year + even[0] if even.size else np.nan,
    }
