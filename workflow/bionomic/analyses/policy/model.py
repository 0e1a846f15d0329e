"""A transferable quota with a landings tax τ (Adu-Asamoah and Conrad 1982).

The shadow price μ of the optimum is split between the quota's price, μ - τ, and the tax.
"""

from typing import NamedTuple

import numpy as np

from bionomic.numerics.arrays import Array, Flags, Numbers
from bionomic.stock.growth import SCHAEFER, growth
from bionomic.stock.steady_state import SteadyState, open_access_stock, shadow_price


class Instruments(NamedTuple):
    quota: Array
    shadow_price: Array
    quota_price: Array
    quota_value: Array
    landings: Array
    tax_revenue: Array
    optimal_landings_tax: Array
    optimal_effort_tax: Array


def instruments(
    optimum: SteadyState,
    r: Numbers,
    K: Numbers,
    q: Numbers,
    price: Numbers,
    cost: Numbers,
    landings_tax: Numbers,
    shape: Numbers = SCHAEFER,
) -> Instruments:
    """What a quota at the optimal harvest is worth, and the taxes that would do its work."""
    mu = np.maximum(shadow_price(optimum.stock, q, price, cost), 0)
    # Taxed above μ, the fleet stops short of the optimal stock and leaves quota unused.
    taxed_stock = open_access_stock(K, q, price - landings_tax, cost)
    unfilled = np.minimum(growth(taxed_stock, r, K, shape), optimum.harvest)
    landings = np.where(tax_exceeds(landings_tax, mu), unfilled, optimum.harvest)
    quota_price = np.maximum(mu - landings_tax, 0)
    return Instruments(
        quota=optimum.harvest,
        shadow_price=mu,
        quota_price=quota_price,
        quota_value=quota_price * optimum.harvest,
        landings=landings,
        tax_revenue=landings_tax * landings,
        optimal_landings_tax=mu,
        optimal_effort_tax=mu * q * optimum.stock,
    )


def tax_exceeds(landings_tax: Numbers, shadow_price: Array) -> Flags:
    """Whether the tax is above μ by more than rounding."""
    return np.greater(landings_tax, shadow_price * (1 + 1e-12))


def allocate(history: Array, favoured: Array, set_aside: Numbers) -> Array:
    """Shares of a quota: `set_aside` split by the `favoured` weights, and the rest by history."""
    aside = favoured / favoured.sum() if favoured.any() else favoured
    return (1 - set_aside) * history / history.sum() + set_aside * aside
