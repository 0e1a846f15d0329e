"""A transferable quota with a landings tax τ (Adu-Asamoah and Conrad 1982).

The shadow price μ of the optimum is split between the quota's price, μ - τ, and the tax. A tax t on
effort counts as t/U on landings, U being the catch per unit effort. A subsidy is a negative tax.
"""

from typing import NamedTuple

import numpy as np

from bionomic.numerics.arrays import Array, Columns, Flags, Numbers
from bionomic.stock.parameters import Parameters
from bionomic.stock.regimes import Money, held, optimum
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


def instruments(p: Parameters, money: Money) -> Instruments:
    """What a quota at the optimal harvest is worth, and the taxes that would do its work."""
    best, open_access = optimum(p, money), taxed_open_access(p, money)
    q = p.q_at(best.stock)
    margin = shadow_price(best.stock, q, money["price"], money["cost"])
    mu, tax = np.maximum(margin, 0), _tax_on_catch(p, money, best.stock)
    # Taxed above μ, the fleet stops short of the optimal stock and leaves quota unused.
    short = _exceeds(tax, mu)
    landings = np.where(short, np.minimum(open_access.harvest, best.harvest), best.harvest)
    quota_price = np.maximum(margin - tax, 0)
    return Instruments(
        quota=best.harvest,
        shadow_price=mu,
        quota_price=quota_price,
        quota_value=quota_price * best.harvest,
        landings=landings,
        tax_revenue=np.where(short, _tax_on_catch(p, money, open_access.stock), tax) * landings,
        optimal_landings_tax=mu,
        optimal_effort_tax=mu * q * best.stock,
    )


def taxed_open_access(p: Parameters, money: Money) -> SteadyState:
    """Where open access ends with no quota. Its rent is before tax."""
    # A subsidy above the cost makes fishing no worse for the stock than free fishing is.
    cost = np.maximum(money["cost"] + money.get("effort_tax", 0.0), 0)
    price = money["price"] - money["landings_tax"]
    return held(p, money, open_access_stock(p.K, p.q, price, cost, p.elasticity))


def without_quota(p: Parameters, money: Money) -> Columns:
    open_access = taxed_open_access(p, money)
    untaxed = open_access_stock(p.K, p.q, money["price"], money["cost"], p.elasticity)
    return {
        "open_access_stock": open_access.stock,
        "open_access_tax_revenue": _tax_on_catch(p, money, open_access.stock) * open_access.harvest,
        "untaxed_stock": np.broadcast_to(untaxed, open_access.stock.shape),
    }


def tax_too_high(p: Parameters, money: Money, mu: Array) -> Flags:
    return _exceeds(_tax_on_catch(p, money, optimum(p, money).stock), mu)


def _tax_on_catch(p: Parameters, money: Money, stock: Array) -> Array:
    """Both taxes, for each unit that is caught from a stock."""
    return shadow_price(stock, p.q_at(stock), money["landings_tax"], -money.get("effort_tax", 0.0))


def _exceeds(tax: Array, mu: Array) -> Flags:
    """By more than rounding."""
    return np.greater(tax, mu * (1 + 1e-12))


def allocate(history: Array, favoured: Array, set_aside: Numbers) -> Array:
    """Shares of a quota: `set_aside` split by the `favoured` weights, and the rest by history."""
    aside = favoured / favoured.sum() if favoured.any() else favoured
    return (1 - set_aside) * history / history.sum() + set_aside * aside
