"""Parameters for the sequential-fleet tests: the paper's, and random ones far from them."""

import numpy as np

from bionomic.analyses.sequential.model import TwoFleets

PAPER = {
    "max_recruits": 7e6,
    "half_saturation": 2e6,
    "spawning_fraction": 0.8,
    "nonspawner_survival": 0.6,
    "spawner_survival": 0.3,
    "offshore_price": 1.0,
    "offshore_cost": 1e6,
    "price_ratio": 0.9,
    "cost_ratio": 0.3,
    "discount_factor": 0.9,
}


def paper(**changes):
    return TwoFleets.of(**PAPER | changes)


def random_fleets(count, seed, **fixed):
    """Each end of a parameter's range that is a special case comes up in about 6% of cells."""
    generator = np.random.default_rng(seed)

    def draw(low, high, *special, log=False):
        share = generator.random(count)
        values = low * (high / low) ** share if log else low + (high - low) * share
        for value in special:
            values[generator.random(count) < 0.06] = value
        return values

    drawn = {
        "half_saturation": draw(1e5, 1e7, log=True),
        "spawning_fraction": draw(0.02, 1, 1),
        "nonspawner_survival": draw(0, 0.97, 0, 1),
        "spawner_survival": draw(0, 0.95, 0),
        "offshore_cost": draw(3e4, 1e7, 0, log=True),
        "price_ratio": draw(0.1, 4, 0, log=True),
        "cost_ratio": draw(0.01, 5, 0, 1, log=True),
        "discount_factor": draw(0.3, 0.97, 0),
    }
    return paper(**drawn | fixed)


def present_value(fleets, stock, offshore_target, inshore_target, years=400):
    """Of keeping to two target escapements, simulated from the model's equations alone."""
    a, b, sigma, l0, l1, p0, c0, p1, c1, alpha = fleets
    total = 0
    for year in range(years):
        left = np.minimum(stock, offshore_target)
        spawners = np.minimum(sigma * left, inshore_target)
        rent = p0 * (stock - left) - c0 * np.log(stock / left)
        rent = rent + p1 * (sigma * left - spawners) - c1 * np.log(sigma * left / spawners)
        total = total + alpha**year * rent
        stock = l0 * (1 - sigma) * left + l1 * spawners + a * spawners / (b + spawners)
    return total
