"""The age at which to harvest (Faustmann 1849), with a risk of losing the crop (Reed 1989).

A crop of age T is worth W = p a (1 - exp(-kT))³ exp(-MT). Each start costs s, and the crop is lost
at the rate λ. With ρ = δ + λ, the site earns δV = ρ(W - s)/(exp(ρT) - 1) - ρs a year.
"""

from typing import NamedTuple

import numpy as np

from bionomic.numerics.arrays import Array, Numbers
from bionomic.numerics.exponentials import annuity
from bionomic.numerics.roots import find_root

RULES = ("faustmann", "single_crop", "max_yield")
_GROWN = 60.0  # in units of 1/k; no growth is left by then


class Site(NamedTuple):
    price: Numbers
    max_biomass: Numbers
    growth_rate: Numbers
    mortality: Numbers
    stocking_cost: Numbers
    loss_rate: Numbers
    discount_rate: Numbers

    @property
    def risk_adjusted_rate(self) -> Numbers:
        return self.discount_rate + self.loss_rate


def biomass(site: Site, age: Numbers) -> Array:
    age = np.minimum(age, 1e200)
    grown = -np.expm1(-site.growth_rate * age)
    return site.max_biomass * grown * grown * grown * np.exp(-site.mortality * age)


def yearly_rent(site: Site, age: Numbers) -> Array:
    """The level yearly sum that is worth as much as the site."""
    age, rate = np.minimum(age, 1e200), site.risk_adjusted_rate
    net = site.price * biomass(site, age) - site.stocking_cost
    return net * np.exp(-rate * age) / annuity(rate, age) - rate * site.stocking_cost


def site_value(site: Site, age: Numbers, rent: Array) -> Array:
    """Undiscounted it is infinite, unless the site is stocked once and never again."""
    with np.errstate(divide="ignore", invalid="ignore"):
        value = rent / site.discount_rate
    once = np.isinf(age) & np.equal(site.risk_adjusted_rate, 0)
    return np.where(once | np.isnan(value), -site.stocking_cost, value)


def _age_at_growth(site: Site, growth: Numbers) -> Array:
    """When the crop's value grows at this relative rate."""
    with np.errstate(divide="ignore"):
        return np.log1p(np.divide(3 * site.growth_rate, growth + site.mortality)) / site.growth_rate


def single_crop(site: Site) -> Array:
    return _age_at_growth(site, site.risk_adjusted_rate)


def max_yield(site: Site) -> Array:
    """Where W'/W = 1/T. In x = kT that is convex, so Newton's method closes in from below."""
    mortality = site.mortality / site.growth_rate
    x = 2 / (1.5 + mortality)
    for _ in range(5):
        ratio = x / np.expm1(x)
        x = x - (3 * ratio - mortality * x - 1) / (3 * ratio * (1 - ratio - x) / x - mortality)
    return np.asarray(x / site.growth_rate)


def faustmann(site: Site) -> Array:
    """Where W' = ρ(W - s)/(1 - exp(-ρT)); infinite if no crop is worth its stocking."""

    def gain(x: Array, mortality: Array, rate: Array, outlay: Array) -> Array:
        grown = -np.expm1(-x)
        growth = 3 * np.exp(-x) / grown - mortality
        unpaid = outlay * np.exp(mortality * x) / (grown * grown * grown)
        return np.log(np.maximum(growth * annuity(rate, x) + unpaid, 0) + 0.1) - np.log(1.1)

    k, full = site.growth_rate, site.price * site.max_biomass
    peak_age = np.minimum(_age_at_growth(site, 0.0), _GROWN / k)
    pays = site.price * biomass(site, peak_age) > site.stocking_cost * (1 + 1e-12)
    outlay = np.where(pays, site.stocking_cost / np.where(pays, full, 1), 0)
    mortality, rate = site.mortality / k, site.risk_adjusted_rate / k
    ends = 0.5 / (1 + mortality + rate), k * peak_age
    age = find_root(gain, *ends, mortality, rate, outlay, tolerance=1e-10) / k
    return np.where(pays, age, np.inf)
