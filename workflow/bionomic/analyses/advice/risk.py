"""The risk of taking every quota in full, which each year's advice takes into account."""

import numpy as np

from bionomic.analyses.advice.limits import RISK_STOPS_RISES
from bionomic.analyses.advice.loop import Course, Loop, Policy
from bionomic.analyses.advice.procedure import Procedure, Steps
from bionomic.analyses.advice.rules import PROCEDURE
from bionomic.numerics.arrays import Columns

_FORESEEN = 3  # later years whose risk is worked out; the last one's is then kept


def _over_accepted(loop: Loop, usual: Policy) -> float:
    """A policy's risk, as a multiple of `max_risk`."""
    outset = loop.outset
    if not outset.fit.has_stock_draws or not (risk := loop.run(usual).p_collapse):
        return 0.0
    return risk / outset.cell["max_risk"] if outset.cell["max_risk"] else np.inf


def first_steps(loop: Loop) -> tuple[Steps, Procedure]:
    """Those of the first year, and the procedure with the risk that it found."""
    outset = loop.outset

    def steps(procedure: Procedure) -> Steps:
        return procedure.steps(outset.view, outset.before, outset.trend, outset.limited_from)

    quota = float(steps(outset.procedure).quota)
    usual = Policy(PROCEDURE, quota, by_effort=outset.settings.by_effort)
    careful = outset.procedure._replace(risk=_over_accepted(loop, usual))
    return steps(careful), careful


def followed(loop: Loop, first_quota: float) -> Policy:
    """The procedure from that quota on, with the risk that each later year's advice will find."""
    if loop.outset.settings.by_effort:  # a limit on boats or days is seldom revised
        return Policy(PROCEDURE, first_quota, by_effort=True)
    # ASSUME each later year's advice finds the risk that is the mean over today's futures.
    risks: tuple[float, ...] = ()
    for _ in range(_FORESEEN):
        risks += (_over_accepted(loop, Policy(PROCEDURE, first_quota, (*risks, 0.0))),)
        if risks[-1] <= RISK_STOPS_RISES[0]:  # so it changes nothing
            break
    return Policy(PROCEDURE, first_quota, risks)


def reason(caution: float, risk: float, max_risk: float) -> str:
    """`risk` is that of following the advice."""
    if risk > max_risk and caution < 1:
        return "least_risk"
    return "safer" if caution < 1 else "standard"


def recovery(course: Course, first_year: int) -> Columns:
    """Of the stock to the MSY stock. One that touches it and falls back has not recovered."""
    shares = np.mean(course.status >= 1, axis=1)
    even = np.flatnonzero(shares >= 0.5)
    return {
        "p_recovery": shares[-1],
        "recovery_year": first_year + even[0] if even.size else np.nan,
    }
