"""CPU time and effective draws of the calibrated fit, on the assessed stocks' trials."""

import sys
import time
from multiprocessing import Pool
from pathlib import Path

import numpy as np

from bionomic.fits.calibrated.estimator import Calibrated, fit

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
sys.path.insert(0, str(Path(__file__).parents[2] / "workflow" / "learning"))
from outside import OUTSIDE
from stocks import Stocks


def timed(series):
    start = time.process_time()
    fitted = fit(series, Calibrated(), 1)
    return time.process_time() - start, fitted.diagnostics[0].value


def main() -> bool:
    if not OUTSIDE.exists():
        print("The assessed stocks are absent: see BIONOMIC_OUTSIDE_DATA.")
        return False
    trials = [trial.series for trial in Stocks.read(OUTSIDE).trials]
    timed(trials[0])  # so that no trial pays for imports
    with Pool() as pool:
        seconds, sizes = np.array(pool.map(timed, trials, chunksize=2)).T
    median, slowest = np.median(seconds), seconds.max()
    print(f"{len(trials)} trials: a median of {median:.2f} CPU s (target: 1)")
    print(f"the slowest took {slowest / median:.1f} times that (target: 5)")
    print(f"fewest effective draws: {sizes.min():,.0f} (target: 1,000)")
    return median <= 1 and slowest <= 5 * median and sizes.min() >= 1000


if __name__ == "__main__":
    sys.exit(not main())
