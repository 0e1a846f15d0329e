"""A fit's steady states at a price and a cost, whatever its elasticity."""

from collections.abc import Mapping

import numpy as np

from bionomic.numerics.arrays import Array, Numbers, side_by_side
from bionomic.stock.growth import stock_msy
from bionomic.stock.parameters import Parameters
from bionomic.stock.steady_state import SteadyState, hold, open_access_stock, optimal_stock

REGIMES = ("msy", "mey", "optimal", "open_access")
Money = Mapping[str, Numbers]  # `price`, `cost` and `discount_rate`


def held(p: Parameters, money: Money, stock: Numbers) -> SteadyState:
    return hold(stock, p.r, p.K, p.q_at(stock), money["price"], money["cost"], p.shape)


def best_stock(p: Parameters, money: Money, discount_rate: Numbers) -> Array:
    price, cost = money["price"], money["cost"]
    return optimal_stock(p.r, p.K, p.q, price, cost, discount_rate, p.shape, p.elasticity)


def optimum(p: Parameters, money: Money) -> SteadyState:
    """The discounted optimum."""
    return held(p, money, best_stock(p, money, money["discount_rate"]))


def regime_stocks(p: Parameters, money: Money) -> Array:
    """The stock under each of the `REGIMES`, on a last axis."""
    return side_by_side(
        stock_msy(p.K, p.shape),
        best_stock(p, money, 0.0),
        best_stock(p, money, money["discount_rate"]),
        open_access_stock(p.K, p.q, money["price"], money["cost"], p.elasticity),
    )


def with_last_axis(p: Parameters, money: Money) -> tuple[Parameters, Money]:
    """To broadcast against `regime_stocks`."""
    wider = p.each(lambda x: np.expand_dims(x, -1) if np.ndim(x) else x)
    return wider, {key: np.expand_dims(x, -1) for key, x in money.items()}
