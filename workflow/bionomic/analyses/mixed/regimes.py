"""The fleet's accounts under each regime, and what it would cost to keep every species safe."""

from typing import Any

import numpy as np

from bionomic.analyses.columns import interval_columns
from bionomic.analyses.mixed.model import Fleet, Steady, catch_rate
from bionomic.analyses.mixed.species import Species
from bionomic.analyses.mixed.tables import (
    ACCEPTED_CHANCE,
    ACTUAL,
    AT_MSY,
    REGIMES,
)
from bionomic.keys.grid import Cell, Cells
from bionomic.keys.settings import OUTLAYS
from bionomic.money.owners import crew_share, gross
from bionomic.numerics.arrays import Array, Columns, Flags, Labels, Numbers, side_by_side
from bionomic.stock.growth import stock_msy


def _accounts(fleet: Fleet, state: Steady, cost: Array, catches: Any = None) -> Columns:
    """By cell, draw and species, with the total last."""
    pairs = list(zip(fleet.species, state.depletions, strict=True))
    stocks = [p.K * x for p, x in pairs]
    if catches is None:
        catches = [catch_rate(p, x) * state.effort for p, x in pairs]
    revenues = [p.price_factor * x for p, x in zip(fleet.species, catches, strict=True)]
    blanks, total_cost = [np.nan] * len(pairs), cost * state.effort
    return {
        "effort": state.effort[..., np.newaxis],
        "stock": side_by_side(*stocks, sum(stocks)),
        "stock_over_msy": side_by_side(*(x / stock_msy(1.0, p.shape) for p, x in pairs), np.nan),
        "catch": side_by_side(*catches, sum(catches)),
        "revenue": side_by_side(*revenues, sum(revenues)),
        "total_cost": side_by_side(*blanks, total_cost),
        "rent": side_by_side(*blanks, sum(revenues) - total_cost),
    }


def _costs(fleet: Fleet, costs: Array) -> Array:
    """By cell and draw."""
    return costs[:, np.newaxis] * np.broadcast_to(fleet.species[0].cost_factor, fleet.count)


def _break_even(cells: Cells | Cell) -> Any:
    """The revenue that a unit of effort must bring, to pay for itself once the crew is paid.

    The species' prices are not in the cell. But a lower price for all of them leads to the same
    efforts as this higher cost, with each rent in proportion.
    """
    return gross(cells, cells["cost"])


def _after_wages(columns: Columns, cells: Cells) -> Columns:
    """From accounts at the `_break_even` cost, by cell, draw, regime and species."""
    share, fixed_cost = (np.reshape(cells.get(key, 0.0), (-1, 1, 1, 1)) for key in OUTLAYS)
    wages, rent = share * columns["revenue"], (1 - share) * columns["rent"]
    total_cost = (1 - share) * columns["total_cost"] + wages
    paid = {"wages": wages, "total_cost": total_cost, "rent": rent, "profit": rent - fixed_cost}
    return columns | paid


def regimes(species: Species, fleet: Fleet, cells: Cells) -> tuple[Columns, Flags]:
    """By cell, draw, regime and species; and whether each cell and draw has several optima."""
    # All regimes but the optimum are the same at any discount rate, so they are solved by cost.
    levels, level_of_cell = np.unique(_break_even(cells), return_inverse=True)
    costs = _costs(fleet, levels)
    by_cost = {}
    if actual := species.actual:
        pairs = zip(fleet.species, actual.over_latest, strict=True)
        latest = Steady(np.array(actual.effort), [share * p.stock / p.K for p, share in pairs])
        by_cost[ACTUAL] = _accounts(fleet, latest, costs, actual.catches)
    states = {
        "safe": fleet.safe(),
        "msy": fleet.msy(),
        "mey": fleet.mey(costs),
        "open_access": fleet.open_access(costs),
    }
    by_cost |= {regime: _accounts(fleet, state, costs) for regime, state in states.items()}
    by_cost["open_access"]["rent"][..., -1] = 0  # by definition, where rounding would leave a trace

    best, several = fleet.optimal(costs[level_of_cell], cells["discount_rate"])
    optimal = _accounts(fleet, best, costs[level_of_cell])

    def by_cell(regime: str, column: str) -> Array:
        """By cell, draw and species."""
        width = (fleet.count, len(fleet.species) + 1)
        if regime == "optimal":
            return np.broadcast_to(optimal[column], (len(level_of_cell), *width))
        return np.broadcast_to(by_cost[regime][column], (len(levels), *width))[level_of_cell]

    columns = {
        column: np.stack([by_cell(regime, column) for regime in regime_names(species)], axis=2)
        for column in optimal
    }
    return _after_wages(columns, cells), several


def regime_names(species: Species) -> tuple[str, ...]:
    return (ACTUAL, *REGIMES) if species.actual else REGIMES


def chances_overfished(species: Species, effort: Array, status: Array) -> Array:
    """By cell, regime and species, with the total last. `effort` is the best estimate's, by cell,
    regime and species; `status` is each draw's own, by cell, draw, regime and species."""
    chances = np.mean(status < AT_MSY, axis=1)
    # A manager sets one effort, whichever draw is the true one. So under a managed regime, a
    # species is overfished in the draws for which that effort is too much.
    too_much = effort[..., :-1, np.newaxis] * AT_MSY > species.draws.msy_efforts
    is_managed = [name not in (ACTUAL, "open_access") for name in regime_names(species)]
    chances[:, is_managed, :-1] = too_much.mean(axis=-1)[:, is_managed]
    is_unknown = [not fit.has_stock_draws for fit in species.fits]
    chances[..., [*is_unknown, True]] = np.nan  # the total has no chance of its own
    return chances


def _held_to(most_effort: Numbers, fleet: Fleet, cell: Cell) -> Columns:
    """By draw, the best that the fleet can do within a limit, and what the limit costs it."""
    cost = _costs(fleet, np.array([_break_even(cell)]))
    held = _accounts(fleet, fleet.mey(cost, most_effort), cost)
    free = _accounts(fleet, fleet.mey(cost), cost)
    owners_share = 1 - crew_share(cell)
    rent, most = owners_share * held["rent"][0, :, -1], owners_share * free["rent"][0, :, -1]
    forgone = np.maximum(most - rent, 0)
    return {"effort": held["effort"][0, :, 0], "rent": rent, "rent_forgone": forgone}


def safety(species: Species, cell: Cell) -> Columns:
    columns = _held_to(species.point.safe().effort, species.point, cell)
    if species.actual and species.actual.revenue_rate > 0:
        columns["cost_share"] = crew_share(cell) + cell["cost"] / species.actual.revenue_rate
    if species.draw_count:
        draws = species.draws
        columns |= interval_columns(_held_to(draws.safe().effort, draws, cell), axis=0)
        if any(fit.has_stock_draws for fit in species.fits):
            most = np.quantile(draws.msy_efforts, ACCEPTED_CHANCE, axis=1, method="lower").min()
            forgone = _held_to(most, species.point, cell)["rent_forgone"]
            columns |= {"cautious_effort": most, "cautious_rent_forgone": forgone}
    return columns


def revenue_curve(species: Species, cell: Cell) -> Columns:
    """Out to where the last species is well past its MSY, and beyond every regime."""
    fleet = species.point
    one_cell = {key: np.array([value]) for key, value in cell.items()}
    efforts = regimes(species, fleet, one_cell)[0]["effort"]
    widest = 1.15 * max(efforts.max(), 1.5 * fleet.msy_efforts.max())
    # A point on each side of a species' end keeps the drop in its revenue upright.
    ends = np.outer(fleet.bearable[fleet.bearable < widest], [1, 1 + 1e-9])
    effort = np.union1d(np.linspace(0, widest, 161), ends)[:, np.newaxis]
    revenue = _accounts(fleet, fleet.at(effort), np.zeros(1))["revenue"][:, 0, :-1]
    return {"species": Labels.each(tuple(species.members)), "effort": effort, "revenue": revenue}
