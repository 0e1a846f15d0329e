"""How far noise moves `drifting_catchability` on simulated fleets, and whether its checks tell."""

import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from bionomic.fits.drifting_catchability.estimator import DriftingCatchability, fit

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
from simulated_fleets import random_truth, simulate

TRIALS = 40
CASES = {
    "no noise": {},
    "2% noise": {"noise": 0.02},
    "10% noise": {"noise": 0.1},
    "20% noise": {"noise": 0.2},
    "10% noise, no fleets": {"noise": 0.1},
    "2% noise, 3% creep within fleets": {"noise": 0.02, "creep": 1.03},
}


def trial(case, seed):
    """The errors in MSY and K, and whether a check of the estimate warned; None if it failed."""
    truth = random_truth(np.random.default_rng(seed))
    series, *_ = simulate(truth, seed=seed, **CASES[case])
    if "no fleets" in case:
        series = replace(series, fleets=None)
    fitted = fit(series, DriftingCatchability(), 0)
    if fitted.failed:
        return None
    r, K = fitted.parameters.r, fitted.parameters.K
    warned = any(check.status == "warn" for check in fitted.diagnostics)
    return r * K / (truth.r * truth.K) - 1, K / truth.K - 1, warned


def main() -> bool:
    start, unwarned = time.process_time(), 0
    for case in CASES:
        msy, K, warned = np.array([x for seed in range(TRIALS) if (x := trial(case, seed))]).T
        far = np.maximum(np.abs(msy), np.abs(K)) > 0.25
        unwarned += np.sum(far & (warned == 0))
        print(
            f"{case}: {msy.size} of {TRIALS} estimated, {warned.sum():.0f} warned; median error "
            f"{np.median(np.abs(msy)):.1%} in MSY, {np.median(np.abs(K)):.1%} in K; {far.sum()} "
            f"out by over 25%, {np.sum(far & (warned == 0))} of them unwarned"
        )
    fits = TRIALS * len(CASES)
    seconds = (time.process_time() - start) / fits
    print(f"far out and unwarned: {unwarned / fits:.1%} of fits (target: under 5%)")
    print(f"{seconds:.2f} CPU s a fit (target: under 1)")
    return unwarned < 0.05 * fits and seconds < 1


if __name__ == "__main__":
    sys.exit(not main())
