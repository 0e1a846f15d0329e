"""The state-space posterior against JAGS's, for a survey with yearly CVs taken at mid-year or in
the year after the last catch. It prints the quantiles that tests/fits/test_surveys.py holds."""

import shutil
import sys
from pathlib import Path

import numpy as np

from bionomic.fits.state_space.estimator import StateSpace, fit

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
from bench_state_space import FORMS, QUANTITIES, run_jags

from simulated_indices import ALBACORE_PRIORS, timed_survey

MODEL = """model {{
  {priors}
  level ~ dunif(-20, 20)
  x[1] <- log(initial_depletion)
  for (t in 2:(years + EXTRA)) {{
    P[t] <- exp(x[t-1])
    expected[t] <- log(max(P[t] + r * P[t] * (1 - P[t]) - catch[t-1] / K, 0.001))
    {step}
  }}
  for (t in 1:years) {{
    variance[t] <- observation_sd^2 + log(1 + index_cv[t]^2)
    index[t] ~ dnorm(level + (1 - TIMING) * x[t] + TIMING * x[t + EXTRA], 1 / variance[t])
  }}
  q <- exp(level) / K
  msy <- r * K / 4
  stock_over_msy <- 2 * exp(x[years])
}}
"""


def main() -> bool:
    if not shutil.which("jags"):
        print("JAGS is not installed (Debian's `jags`), so there is nothing to compare with.")
        return False
    gaps = []
    for timing in (0.0, 0.6):
        series = timed_survey(timing)
        ours = fit(series, StateSpace(priors=ALBACORE_PRIORS), 1).estimates
        model = MODEL.replace("TIMING", str(timing)).replace("EXTRA", str(int(timing > 0)))
        whole = series.through_latest()
        draws, _ = run_jags(whole, FORMS["states"][0], 600_000, model)
        for name in QUANTITIES:
            theirs = np.quantile(draws[name], [0.5, 0.025, 0.975])
            gaps.append(np.abs(np.array(ours[name]) / theirs - 1))
            print(f"timing {timing}, {name}: {', '.join(f'{x:.4g}' for x in theirs)}")
    middle, *ends = np.max(gaps, axis=0)
    print(f"from JAGS: medians within {middle:.1%} (target: 3%), ends {max(ends):.1%} (target: 8%)")
    return middle < 0.03 and max(ends) < 0.08


if __name__ == "__main__":
    sys.exit(not main())
