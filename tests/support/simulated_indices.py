"""Simulated stocks seen through indices, and a plain likelihood to hold fits against."""

import math
from dataclasses import replace

import numpy as np

from bionomic.data.series import Latest, Series

R, K, Q = 0.4, 1000.0, 0.002
# Fished down and then let rebuild, which tells r from K.
HARVEST_RATES = np.interp(range(30), [0, 12, 16, 22, 29], [0.05, 0.42, 0.3, 0.04, 0.15])
ALBACORE_PRIORS = {
    "r": {"median": 0.25, "log_sd": 0.5},
    "K": {"median": 250, "log_sd": 0.5},
    "initial_depletion": {"median": 1, "log_sd": 0.1},
    "process_sd": {"median": 0.05, "log_sd": 0.5},
    "observation_sd": {"median": 0.15, "log_sd": 0.5},
}


def surplus(stock, r, capacity, shape):
    if shape == 0:
        return r * stock * math.log(capacity / stock)
    return r / shape * stock * (1 - (stock / capacity) ** shape)


def series_of(catch, **indices):
    catch = np.asarray(catch, dtype=float)
    indices = {name: np.asarray(values, dtype=float) for name, values in indices.items()}
    effort = catch / next(iter(indices.values()))
    return Series(1990 + np.arange(catch.size), catch, effort, indices)


def true_stock(rates=HARVEST_RATES, shape=1.0, first=1.0, r=R):
    stock = [first * K]
    for rate in rates[:-1]:
        stock.append(stock[-1] * (1 - rate) + surplus(stock[-1], r, K, shape))
    return np.array(stock)


def simulated(sd=0.1, seed=1, rates=HARVEST_RATES, **truth):
    stock = true_stock(rates, **truth)
    noise = np.random.default_rng(seed).lognormal(0, sd, stock.size)
    return series_of(rates * stock, cpue=Q * stock * noise)


def timed_survey(timing):
    """A survey with yearly CVs. If it is taken as each year starts, it outlasts the catches."""
    rng, rates = np.random.default_rng(4), np.linspace(0.05, 0.3, 21)
    stock = true_stock(rates, r=0.28) * 0.27
    cv = rng.choice([0.05, 0.15, 0.6], rates.size)
    seen = stock ** (1 - timing) * np.append(stock[1:], stock[-1]) ** timing
    index = 0.2 * seen * rng.lognormal(0, np.sqrt(0.08**2 + np.log1p(cv**2)))
    series = replace(series_of((rates * stock)[:-1], index=index[:-1]), cv={"index": cv[:-1]})
    if timing:
        return replace(series, timing={"index": timing})
    return replace(series, latest={"index": Latest(index[-1], cv[-1])})


def plain_nll(series, r, capacity, shape=1.0, first=1.0):
    stock = [first * capacity]
    for catch in series.catch[:-1]:
        stock.append(stock[-1] + surplus(stock[-1], r, capacity, shape) - catch)
        if stock[-1] <= 0:
            return 1e9
    ratios = [np.log(x / stock)[np.isfinite(x)] for x in series.indices.values()]
    return sum(x.size / 2 * (math.log(2 * math.pi * x.var()) + 1) for x in ratios)
