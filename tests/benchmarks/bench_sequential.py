"""A million sequential-fleet optima, against a loop of SciPy root-finders on a sample of them."""

import math
import sys
import time

import numpy as np
from scipy.optimize import brentq, fsolve

from bionomic.analyses.sequential.model import TwoFleets
from bionomic.analyses.sequential.optimum import optimum

SAMPLE = 5000
TARGET = 20


def one_cell(a, b, sigma, l0, l1, p0, c0, p1, c1, alpha):
    """The paper's equations on plain floats. It stops at the first regime that holds."""
    beta = l0 * (1 - sigma)
    most = sigma * a / (1 - beta - sigma * l1) - b

    def F(s):
        return l1 * s + a * s / (b + s)

    def slope(s):
        return l1 + a * b / (b + s) ** 2

    def offshore(e):
        s = sigma * e
        return p0 - c0 / e - alpha * (beta + sigma * slope(s)) * (p0 - c0 / (beta * e + F(s)))

    def inshore(s):
        return (p1 - c1 / s) * (1 / alpha - beta) - slope(s) * (sigma * p1 - c1 * (1 - beta) / F(s))

    def both(escapements):
        e, s = escapements.tolist()
        m = alpha * (p0 - c0 / (beta * e + F(s)))
        return p1 - c1 / s - slope(s) * m, p0 - (c0 - c1) / e - sigma * p1 - beta * m

    e = brentq(offshore, c0 / p0, most / sigma)
    x = beta * e + F(sigma * e)
    if p1 - c1 / (sigma * e) <= alpha * slope(sigma * e) * (p0 - c0 / x):
        return x, e, sigma * e
    s = brentq(inshore, c1 / p1, most)
    x = F(s) / (1 - beta)
    if p0 - c0 / x <= (p1 - c1 / s) / (alpha * slope(s)):
        return x, x, s
    e, s = fsolve(both, ((e + x) / 2, (sigma * e + s) / 2), xtol=1e-10)
    return beta * e + F(s), e, s


def least_seconds(work):
    best = math.inf
    for _ in range(3):
        start = time.process_time()
        result = work()
        best = min(best, time.process_time() - start)
    return best, result


def main() -> bool:
    price, cost = np.meshgrid(np.linspace(0.7, 1.1, 1000), np.linspace(0.05, 0.8, 1000))
    fleets = TwoFleets.of(
        max_recruits=7e6,
        half_saturation=2e6,
        spawning_fraction=0.8,
        nonspawner_survival=0.6,
        spawner_survival=0.3,
        offshore_price=1,
        offshore_cost=1e6,
        price_ratio=price.ravel(),
        cost_ratio=cost.ravel(),
        discount_factor=0.9,
    )
    seconds, best = least_seconds(lambda: optimum(fleets))
    sample = np.random.default_rng(1).choice(price.size, SAMPLE, replace=False)
    cells = np.transpose(fleets.at(sample)).tolist()
    loop_seconds, looped = least_seconds(lambda: [one_cell(*cell) for cell in cells])
    ours, theirs = 1e6 * seconds / price.size, 1e6 * loop_seconds / SAMPLE
    difference = np.abs(np.transpose(looped) / best.season.at(sample) - 1).max()
    print(f"{price.size:,} optima: {ours:.2f} µs a cell; SciPy loop on {SAMPLE:,}: {theirs:.1f} µs")
    print(f"{theirs / ours:.0f} times faster (target: {TARGET})")
    print(f"largest relative difference: {difference:.1e} (target: 1e-8)")
    return bool(theirs / ours >= TARGET and difference < 1e-8)


if __name__ == "__main__":
    sys.exit(not main())
