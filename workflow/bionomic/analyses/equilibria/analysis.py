"""MSY, MEY, the discounted optimum and open access, and where the stock stands against them."""

from collections.abc import Mapping

import numpy as np

from bionomic.analyses.base import (
    NO_ROWS,
    Analysis,
    Case,
    against_draws,
    side_by_side,
    with_intervals,
)
from bionomic.fits.fit import Fit, History
from bionomic.numerics.arrays import Array, Columns, Labels, Numbers
from bionomic.scenario.grid import Cell, Cells
from bionomic.scenario.settings import Economics
from bionomic.stock import steady_state
from bionomic.stock.growth import stock_msy
from bionomic.stock.parameters import Parameters
from bionomic.stock.steady_state import SteadyState, hold, open_access_stock, optimal_stock
from bionomic.tables.declare import Column, Table

REGIMES = ("msy", "mey", "optimal", "open_access")
CASES = ("fished", "unprofitable", "extinction")

EQUILIBRIA = Table(
    "equilibria",
    "fit, cell and regime",
    (
        Column("regime", "`msy`, `mey`, `optimal` (discounted) or `open_access`.", kind="text"),
        Column("stock", "Steady stock.", "{biomass}", minimum=0, interval=True),
        Column("harvest", "Yearly harvest.", "{biomass}", minimum=0, interval=True),
        Column("effort", "Yearly effort.", "{effort}", minimum=0, interval=True),
        Column("rent", "Yearly revenue less cost.", "{money}", interval=True),
        Column(
            "shadow_price",
            "Price less the cost of catching one more unit; 0 where nobody fishes.",
            "{money}/{biomass}",
            interval=True,
        ),
        Column(
            "marginal_stock_effect",
            "The yearly return from cheaper fishing on a larger stock; blank where rent is nil "
            "or negative. At the optimum it and F'(X) add up to the discount rate.",
            blank=True,
            interval=True,
        ),
        Column(
            "case",
            "`fished`; `unprofitable` where no fishing pays; `extinction` where the stock is 0.",
            kind="text",
        ),
    ),
)

STATUS = Table(
    "status",
    "fit and cell, where there are data",
    (
        Column("year", "The latest year whose stock is known.", kind="integer"),
        Column("stock", "Stock in that year.", "{biomass}", minimum=0, interval=True),
        Column("stock_over_msy", "Over the MSY stock.", interval=True, label="Over MSY stock"),
        Column(
            "stock_over_optimal", "Over the optimal stock.", interval=True, label="Over optimum"
        ),
        Column("biologically_overfished", "Below the MSY stock.", kind="flag"),
        Column("economically_overfished", "Below the optimal stock.", kind="flag"),
        Column(
            "p_biologically_overfished",
            "Share of draws below their MSY stock.",
            "%",
            draws_only=True,
            label="Chance below MSY stock",
        ),
        Column(
            "p_economically_overfished",
            "Share of draws below their optimal stock.",
            "%",
            draws_only=True,
            label="Chance below optimum",
        ),
        Column(
            "current_rent",
            "That year's catch at the price, less its effort at the cost; blank without effort.",
            "{money}",
            blank=True,
        ),
        Column(
            "unit_cost",
            "Cost of catching one more unit from that stock.",
            "{money}/{biomass}",
            interval=True,
        ),
        Column("sustainable_rent", "Yearly rent of holding that stock.", "{money}", interval=True),
        Column(
            "rent_forgone",
            "The optimum's yearly rent less `sustainable_rent`.",
            "{money}",
            interval=True,
        ),
    ),
)

YIELD_CURVE = Table(
    "yield_curve",
    "fit and stock level, at the central cell",
    (
        Column("stock", "Steady stock.", "{biomass}"),
        Column("harvest", "Sustainable harvest.", "{biomass}"),
        Column("effort", "The effort that takes it.", "{effort}"),
        Column("revenue", "Yearly revenue.", "{money}"),
        Column("total_cost", "Yearly cost.", "{money}"),
    ),
)

OPTIMUM_CURVES = Table(
    "optimum_curves",
    "fit, cost and discount rate, over the grid's range or around its one value",
    (
        Column("cost", "Cost of a unit of effort.", "{money}/{effort}"),
        Column("discount_rate", "Yearly discount rate.", "%"),
        Column("stock", "Optimal stock.", "{biomass}", label="Optimal stock"),
        Column("harvest", "Its yearly harvest.", "{biomass}", label="Optimal harvest"),
    ),
)


def optimum(p: Parameters, cells: Cells) -> SteadyState:
    """The discounted optimum."""
    return _held(p, cells, _optimal(p, cells, cells["discount_rate"]))


def _optimal(p: Parameters, cells: Cells, discount_rate: Numbers) -> Array:
    return optimal_stock(p.r, p.K, p.q, cells["price"], cells["cost"], discount_rate, p.shape)


def _held(p: Parameters, cells: Mapping[str, Numbers], stock: Numbers) -> SteadyState:
    return hold(stock, p.r, p.K, p.q, cells["price"], cells["cost"], p.shape)


def case_of(stock: Array, K: float | Array) -> Labels:
    return Labels((stock >= K) + 2 * (stock <= 0).astype(np.int8), CASES)


def _regimes(p: Parameters, cells: Cells) -> Columns:
    stock = side_by_side(
        stock_msy(p.K, p.shape),
        _optimal(p, cells, 0.0),
        _optimal(p, cells, cells["discount_rate"]),
        open_access_stock(p.K, p.q, cells["price"], cells["cost"]),
    )
    p = p.each(lambda x: np.expand_dims(x, -1) if np.ndim(x) else x)
    price, cost = (np.expand_dims(cells[key], -1) for key in ("price", "cost"))
    state = _held(p, {"price": price, "cost": cost}, stock)
    shadow_price = np.where(stock < p.K, steady_state.shadow_price(stock, p.q, price, cost), 0)
    # Nil by definition, where rounding would leave a trace.
    state.rent[..., -1] = shadow_price[..., -1] = 0
    return state._asdict() | {
        "shadow_price": shadow_price,
        "marginal_stock_effect": steady_state.marginal_stock_effect(state, p.q, price, cost),
    }


def _standing(p: Parameters, cells: Cells) -> Columns:
    best, held = optimum(p, cells), _held(p, cells, np.minimum(p.stock, p.K))
    stock = np.broadcast_to(p.stock, best.stock.shape)
    with np.errstate(divide="ignore"):
        over_optimal = stock / best.stock
        unit_cost = cells["cost"] / (p.q * np.maximum(stock, 1e-100))
    return {
        "stock": stock,
        "stock_over_msy": stock / stock_msy(p.K, p.shape),
        "stock_over_optimal": over_optimal,
        "unit_cost": unit_cost,
        "sustainable_rent": held.rent,
        "rent_forgone": best.rent - held.rent,
    }


def _status(fit: Fit, history: History, cells: Cells) -> Columns:
    columns = with_intervals(_standing, fit, cells)
    drawn = None if fit.draws is None else _standing(fit.draws, against_draws(cells))
    for kind, ratio in (("biologically", "stock_over_msy"), ("economically", "stock_over_optimal")):
        columns[f"{kind}_overfished"] = columns[ratio] < 1
        if drawn:
            columns[f"p_{kind}_overfished"] = np.mean(drawn[ratio] < 1, axis=1)
    year, _, catch, effort = (values[history.latest] for values in history)
    return columns | {"year": year, "current_rent": cells["price"] * catch - cells["cost"] * effort}


def _optimum_curves(case: Case[Economics], cell: Cell) -> Columns:
    costs, rates = case.settings.cost, case.settings.discount_rate
    levels = costs.thinned(5).values() if costs.count > 1 else costs.first * np.array([0.5, 1, 1.5])
    low, high = (rates.least, rates.greatest) if rates.count > 1 else (0, max(0.2, 2 * rates.first))
    cells = {"cost": np.unique(levels)[:, np.newaxis], "discount_rate": np.linspace(low, high, 21)}
    best = optimum(case.fit.parameters, cells | {"price": np.array(cell["price"])})
    return cells | {"stock": best.stock, "harvest": best.harvest}


class Equilibria(Analysis[Economics]):
    title = "Equilibria"
    question = "Once the stock has settled, what could it earn each year?"
    settings = Economics
    tables = (EQUILIBRIA, STATUS)
    illustrations = (YIELD_CURVE, OPTIMUM_CURVES)
    headline_results = ("stock", "harvest", "rent")
    regime_column = "case"

    def solve(self, case: Case[Economics], cells: Cells) -> dict[str, Columns]:
        fit = case.fit
        columns = with_intervals(_regimes, fit, cells)
        columns |= {
            "regime": Labels.each(REGIMES),
            "case": case_of(columns["stock"], fit.parameters.K),
        }
        status = _status(fit, fit.history, cells) if fit.history else NO_ROWS
        return {EQUILIBRIA.name: columns, STATUS.name: status}

    def headline_rows(self, settings: Economics) -> dict[str, str]:
        return {"regime": "optimal"}

    def rows_per_cell(self, settings: Economics, has_data: bool) -> dict[str, int]:
        return {EQUILIBRIA.name: len(REGIMES)} | ({STATUS.name: 1} if has_data else {})

    def illustrate(self, case: Case[Economics], cell: Cell) -> dict[str, Columns]:
        stock = case.fit.parameters.K * np.linspace(1, 0.001, 121) ** 1.5
        state = _held(case.fit.parameters, cell, stock)
        curve = {
            "stock": stock,
            "harvest": state.harvest,
            "effort": state.effort,
            "revenue": cell["price"] * state.harvest,
            "total_cost": cell["cost"] * state.effort,
        }
        return {YIELD_CURVE.name: curve, OPTIMUM_CURVES.name: _optimum_curves(case, cell)}


ANALYSIS = Equilibria()
