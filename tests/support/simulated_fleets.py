"""Simulated fleet tables with a known truth."""

from typing import NamedTuple

import numpy as np

from bionomic.data.series import Fleets, Series


class Truth(NamedTuple):
    drift: float = 0.97
    r: float = 0.7
    K: float = 50_000.0
    initial_stock: float = 40_000.0


def as_series(catch, effort, first_year=1990):
    """A series from catch and effort by year and fleet."""
    total, days = catch.sum(axis=1), effort.sum(axis=1)
    known = (total > 0) & (days > 0)
    cpue = np.where(known, total / np.where(known, days, 1), np.nan)
    fleets = Fleets(tuple(f"fleet {i}" for i in range(catch.shape[1])), catch, effort)
    return Series(first_year + np.arange(len(catch)), total, days, {"cpue": cpue}, fleets)


def simulate(truth, years=20, noise=0.0, seed=0, creep=1.0, closed=(), swing=0.7):
    """Two fleets whose mix moves catchability by `drift`, and the stock that they fish.

    `noise` is the log error in reported effort, `creep` a drift within each fleet, and `swing`
    the relative size of a seven-year cycle in the harvest rate.
    """
    generator = np.random.default_rng(seed)
    t = np.arange(years)
    q = 1e-4 * truth.drift**t
    fleet_q = np.array([1.25 * q.max(), 0.8 * q.min()])
    share = (q - fleet_q[1]) / (fleet_q[0] - fleet_q[1])
    rate = 0.4 * truth.r * (1 + swing * np.sin(2 * np.pi * (t / 7 + generator.random())))
    rate[list(closed)] = 0
    effort = (rate / q)[:, np.newaxis] * np.column_stack([share, 1 - share])
    stock = [truth.initial_stock]
    for taken in rate[:-1]:
        stock.append(stock[-1] * (1 + truth.r * (1 - stock[-1] / truth.K) - taken))
    catch = fleet_q * effort * np.array(stock)[:, np.newaxis]
    effort = effort / creep ** t[:, np.newaxis] * generator.lognormal(0, noise, effort.shape)
    return as_series(catch, effort), np.array(stock), fleet_q


def random_truth(generator):
    K = 10 ** generator.uniform(2, 7)
    drift, r, depletion = generator.uniform([0.93, 0.2, 0.4], [1.07, 1.3, 0.95])
    return Truth(drift, r, K, depletion * K)
