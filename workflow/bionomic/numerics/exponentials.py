"""Integrals of exponentials, which stay exact as their rates go to 0."""

import numpy as np

from bionomic.numerics.arrays import Array, Numbers


def annuity(rate: Numbers, years: Numbers) -> Array:
    """(1 - exp(-rate years)) / rate, which is `years` at a rate of 0."""
    flat = np.equal(rate, 0)
    return np.where(flat, years, -np.expm1(-rate * years) / np.where(flat, 1, rate))
