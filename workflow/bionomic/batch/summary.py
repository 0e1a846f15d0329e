"""A fishery's row of the summary, and the totals of a batch."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from bionomic.analyses.advice import glances
from bionomic.analyses.advice.standing import standing
from bionomic.batch.tables import SUMMARY, TOTALS
from bionomic.data.reading.terms.units import unit_of
from bionomic.display.results import Results
from bionomic.keys.settings import Units
from bionomic.money.owners import for_owners
from bionomic.numerics.arrays import Array
from bionomic.tables.frames import from_rows, to_frame

_PAIRS = {
    "msy": ("catch", "msy"),
    "catch": ("catch", "optimal_harvest"),
    "quota": ("catch", "quota"),
    "rent": ("rent", "optimal_rent"),
}


def own_units(batch: dict[str, str], stock: dict[str, str]) -> dict[str, str]:
    """The batch's labels, but a stock's own where its rows name another unit."""
    own, units = batch | stock, dict(batch)
    if (unit_of(own["biomass"]).kilograms or 0) != unit_of(batch["biomass"]).kilograms:
        units["biomass"] = own["biomass"]
    if (
        not unit_of(own["money"], True).has_currency_of(unit_of(batch["money"], True))
        or batch["money"] == Units().money
    ):
        units["money"] = own["money"]
    return units


def row_of(results: Results, remarks: Sequence[str]) -> dict[str, Any]:
    """Without what is not known."""
    checks = results.table("diagnostics")
    row: dict[str, Any] = {"unit": results.units["biomass"], "currency": results.units["money"]}
    if results.has("data"):
        last = results.yearly.dropna(subset="catch").iloc[-1]
        row |= {"year": int(last["year"]), "catch": last["catch"]}
    if (lead := results.lead("parameters")) is None:
        failed = list(checks["message"][checks["status"] == "fail"][:2])
        row |= {"outcome": "failed" if failed else "estimated", "reason": " ".join(failed)}
    else:
        warned = list(checks["check"][(checks["fit"] == lead) & (checks["status"] == "warn")])
        if (results.table("reading")["kind"] == "warning").any():
            warned.append("data")
        row |= {"outcome": "estimated", "reason": " ".join(remarks), "warnings": " ".join(warned)}
        row |= {"fit": lead} | _stock(results, lead) | _money(results, lead)
    return {
        key: x.item() if isinstance(x, np.generic) else x for key, x in row.items() if pd.notna(x)
    }


def _stock(results: Results, lead: str) -> dict[str, Any]:
    def own(table: str) -> pd.DataFrame:
        return results.table(table)[results.table(table)["fit"] == lead]

    row: dict[str, Any] = {}
    for _, name, value, lower, upper in own("estimates").itertuples(index=False):
        if name in ("msy", "stock_over_msy"):
            row |= {name: value, f"{name}_lower": lower, f"{name}_upper": upper}
    if "stock_over_msy" in row:
        view = standing(results, lead)
        row["stock_verdict"] = glances.stock(view).verdict.name
        row["pressure_verdict"] = glances.pressure(view).verdict.name
        if view.has_draws:
            row["p_overfished"] = view.chances.overfished
    row["status_year"] = own("history").dropna(subset="stock")["year"].max()
    rates = own("stock")["harvest_rate_over_msy"].dropna()
    return row | ({"harvest_rate_over_msy": rates.iloc[-1]} if len(rates) else {})


def _money(results: Results, lead: str) -> dict[str, Any]:
    """Blank where an analysis was made from other fits alone."""
    row: dict[str, Any] = {}
    if "advice" in results.sections and results.lead("advice") == lead:
        for advice in results.central("advice", "advice").to_dict("records"):
            row |= {x: advice[x] for x in ("quota", "rounded_quota")} | {
                "quota_year": advice["year"]
            }
    if "equilibria" in results.sections and results.lead("equilibria") == lead:
        states = results.central("equilibria", "equilibria")
        for best in states[states["regime"] == "optimal"].to_dict("records"):
            row |= {f"optimal_{x}": best[x] for x in ("harvest", "rent", "wages", "profit")}
        for status in results.central("equilibria", "status").to_dict("records"):
            last = results.yearly.dropna(subset="catch").iloc[-1]
            money = for_owners(results.grid("equilibria").centre)
            rent = money["price"] * last["catch"] - money["cost"] * last["effort"]
            row |= {"rent": rent, "cost_share": status["cost_share"]}
    return row


def summary_frames(rows: Sequence[dict[str, Any]]) -> dict[str, pd.DataFrame]:
    rows = [row | {"reason": " ".join(row.get("reason", "").split())} for row in rows]
    summary, totals = from_rows(SUMMARY, rows), []
    for batch, own in summary[summary["batch"] != ""].groupby("batch", sort=False, observed=True):
        for result, pair in _PAIRS.items():
            both = own.dropna(subset=list(pair))
            if len(both) and (common := _in_one_unit(both, result)):
                unit, factors = common
                totals.append((batch, result, len(both), *(factors @ both[list(pair)]), unit))
    added = {x.name: [row[at] for row in totals] for at, x in enumerate(TOTALS.columns)}
    return {SUMMARY.name: summary, TOTALS.name: to_frame(TOTALS, added)}


def _in_one_unit(rows: pd.DataFrame, result: str) -> tuple[str, Array] | None:
    """The unit of a total, and what brings each stock to it; None if they can't be added up."""
    units = list(rows["currency" if result == "rent" else "unit"])
    if len(set(units)) == 1 == rows["unit"].nunique():
        return units[0], np.ones(len(units))
    # One typed price can't suit catches in two units, so then rents are not added up either.
    sizes = np.array([unit_of(x).kilograms or np.nan for x in units])
    return None if np.isnan(sizes).any() else (units[sizes.argmax()], sizes / sizes.max())
