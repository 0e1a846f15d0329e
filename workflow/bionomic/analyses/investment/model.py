"""The long run of a fleet whose cost is sunk (Clark, Clarke and Munro 1979; Gordon 1954).

Capacity Z bounds effort, costs π a unit and wears out at the rate γ. To keep a unit costs
(δ + γ)π a year, so the long-run stock is the optimum at the full cost c + (δ + γ)π.
"""

import numpy as np

from bionomic.numerics.arrays import Array, Columns, Numbers, side_by_side
from bionomic.stock.parameters import Parameters
from bionomic.stock.regimes import Money, best_stock, held, optimum
from bionomic.stock.steady_state import open_access_stock

MANAGEMENTS = ("optimal", "open_access", "quota_race")


def yearly_capital_cost(money: Money) -> Numbers:
    return (money["discount_rate"] + money["depreciation"]) * money["capital_cost"]


def at_full_cost(money: Money) -> Money:
    return {**money, "cost": money["cost"] + yearly_capital_cost(money)}


def long_run(p: Parameters, money: Money) -> Columns:
    """Each of the `MANAGEMENTS`, on a last axis. Rent is net of the cost of capital."""
    full, upkeep = at_full_cost(money), yearly_capital_cost(money)
    best = optimum(p, full)
    open_access = held(p, full, open_access_stock(p.K, p.q, full["price"], full["cost"]))
    # With no rights to the quota, boats enter until their upkeep takes all the rent.
    with np.errstate(divide="ignore", invalid="ignore"):
        raced = best.effort + np.where(best.rent > 0, best.rent / upkeep, 0)
    effort = side_by_side(best.effort, open_access.effort, best.effort)
    capacity = side_by_side(best.effort, open_access.effort, raced)
    return {
        "stock": side_by_side(best.stock, open_access.stock, best.stock),
        "harvest": side_by_side(best.harvest, open_access.harvest, best.harvest),
        "effort": effort,
        "capacity": capacity,
        "season": effort / np.where(capacity > 0, capacity, 1),
        "rent": side_by_side(np.maximum(best.rent, 0), 0.0, 0.0),
    }


def excess(p: Parameters, money: Money, capacity: Numbers) -> Columns:
    """A fleet against the long-run one, and the stock at which spare boats are held back."""
    needed = optimum(p, at_full_cost(money)).effort
    spare = np.maximum(capacity - needed, 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        years: Array = np.where(spare > 0, np.log(capacity / needed) / money["depreciation"], 0)
    return {
        "floor_stock": np.broadcast_to(best_stock(p, money, money["discount_rate"]), spare.shape),
        "excess_capacity": spare,
        "excess_share": spare / np.where(spare > 0, capacity, 1),
        "years_to_wear_down": years,
    }
