"""Our root-finder against SciPy's, which would otherwise replace it."""

import subprocess
import sys
import time
import timeit

import numpy as np
from measure import held
from scipy.optimize import elementwise

from bionomic.numerics.roots import find_root


def curve(x, level):
    return np.expm1(x) + x**3 - level


def compare(count):
    levels = np.random.default_rng(1).uniform(0.1, 5, count)
    solvers = (
        lambda: find_root(curve, 0.0, 3.0, levels),
        lambda: (
            elementwise.find_root(curve, (0.0, 3.0), args=(levels,), tolerances={"xrtol": 1e-13}).x
        ),
    )
    np.testing.assert_allclose(solvers[0](), solvers[1](), rtol=1e-11)
    ours, theirs = (min(timeit.repeat(f, timer=time.process_time, number=1)) for f in solvers)
    return held(f"{count:,} roots, our time over SciPy's", ours / theirs, 1)


def main():
    script = (
        "import numpy, time; t = time.process_time(); import scipy.optimize.elementwise; "
        "print(f'importing SciPy: {time.process_time() - t:.2f} s')"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
    verdicts = [compare(count) for count in (1, 4_000, 500_000)]
    return all(verdicts)


if __name__ == "__main__":
    sys.exit(not main())
