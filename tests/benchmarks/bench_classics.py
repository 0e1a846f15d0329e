"""CPU time of rotations and of investment, through `analyse` and so with their checked tables."""

import sys
import time

from measure import held

import bionomic

FOREST = {"max_biomass": 600, "growth_rate": 0.03, "stocking_cost": 1000, "discount_rate": 0.03}
BOATS = {
    "price": 7000,
    "cost": 5000,
    "discount_rate": 0.1,
    "capital_cost": 1e4,
    "depreciation": 0.15,
}


def hundred(first, last):
    return {"from": first, "to": last, "count": 100}


def seconds(*arguments, **keys):
    start = time.process_time()
    bionomic.analyse(*arguments, **keys)
    return time.process_time() - start


def main() -> bool:
    fit = bionomic.estimate(None, "given", r=0.05, K=4e5, q=1.3e-5)
    sites = {"price": hundred(10, 100), "loss_rate": hundred(0, 0.1), "mortality": hundred(0, 0.05)}
    fleets = {"price": hundred(1e3, 1e4), "cost": hundred(0, 9e3), "capital_cost": hundred(0, 5e4)}
    starts = [(4e5, 0), (3e5, 6e4), (5e4, 2e4)]
    paths = [
        seconds("investment", fit, **BOATS, initial_stock=x, initial_capacity=z, keep_floor=kept)
        for x, z in starts
        for kept in (True, False)
    ]
    rotations = min(seconds("rotation", **FOREST, **sites) for _ in range(3))
    states = min(seconds("investment", fit, **BOATS | fleets) for _ in range(3))
    return all(
        [
            held("a million rotations", rotations, 2, " CPU s"),
            held("a million long-run investment states", states, 2, " CPU s"),
            held("the slowest of six paths, with its switching curves", max(paths), 1, " CPU s"),
        ]
    )


if __name__ == "__main__":
    sys.exit(not main())
