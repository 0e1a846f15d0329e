"""CPU time of the advice for one cell of a calibrated fit."""

import sys
import time
from pathlib import Path

import bionomic


def main() -> bool:
    data = bionomic.read_data(Path(__file__).parents[2] / "data" / "tuna" / "yellowfin.csv")
    fit, start = bionomic.estimate(data, "calibrated"), time.process_time()
    costs = [500, 1000, 1500, 2000, 2500]
    bionomic.analyse("advice", fit, price=1300, cost=costs)
    seconds = (time.process_time() - start) / len(costs)
    print(f"{seconds:.2f} CPU s a cell (target: 1)")
    return seconds <= 1


if __name__ == "__main__":
    sys.exit(not main())
