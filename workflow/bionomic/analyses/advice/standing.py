"""How a stock stands, in the brief's own verdicts, whether or not the fishery has advice."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from bionomic.analyses.advice import glances
from bionomic.analyses.advice.advised import Advised
from bionomic.display.blocks import Highlight, highlight
from bionomic.display.language import ENGLISH
from bionomic.display.quantities import Multiple
from bionomic.display.results import Results
from bionomic.display.wording import interval_ends
from bionomic.fits.report import quantity, yield_in_words
from bionomic.simulation.step import COLLAPSE
from bionomic.stock.growth import harvest_rate_msy, stock_msy


@dataclass(frozen=True)
class _Unadvised(Advised):
    """A fit with no advice. Its own draws give the chances that the verdicts go by."""

    fit: str

    @cached_property
    def row(self) -> Any:
        parameters, history = (
            rows[rows["fit"] == self.fit]
            for rows in map(self.results.table, ("parameters", "history"))
        )
        draws = parameters.iloc[1:] if self.has_draws else parameters.iloc[:1]
        r, K, shape, stock = draws[["r", "K", "shape", "stock"]].to_numpy().T
        row = {
            "fit": self.fit,
            "p_overfished": np.mean(stock < stock_msy(K, shape)),
            "p_collapsed": np.mean(stock < COLLAPSE * K),
            "p_overfishing": np.nan,
        }
        if len(fished := history.dropna(subset=["stock", "catch"])):
            # A later survey may have moved the draws past the last catch.
            last, latest = fished.iloc[-1], history["stock"].dropna().iloc[-1]
            then = stock * last["stock"] / (latest or 1)
            row["p_overfishing"] = np.mean(last["catch"] > harvest_rate_msy(r, shape) * then)
        return row

    @property
    def has_draws(self) -> bool:
        rows = self.results.table("parameters")
        stocks = rows["stock"][rows["fit"] == self.fit].iloc[1:]
        return bool(len(stocks) and np.isfinite(stocks).all())


def advised_fit(results: Results) -> str | None:
    """The fit that the brief speaks for, if there is one."""
    return results.lead("advice") if "advice" in results.sections else None


def standing(results: Results, fit: str) -> Advised:
    """What `glances.stock` and `glances.pressure` take."""
    if advised_fit(results) == fit and has_verdicts(advised := Advised(results)):
        return advised
    return _Unadvised(results, fit)


def has_verdicts(advised: Advised) -> bool:
    """The first release's advice did not store the chances that they go by."""
    return bool(pd.notna(advised.row.get("p_collapsed")))


def in_words(results: Results, fit: str) -> list[str]:
    """The yield, the stock and the fishing pressure."""
    said = [yield_in_words(results, fit)]
    if fit not in quantity(results, "stock_over_msy"):
        return [f"{said[0]} With no data, today's stock and effort are left out."]
    view = standing(results, fit)
    for glance in (glances.stock(view), glances.pressure(view)):
        topic, verdict = ENGLISH.say(f"topic_{glance.topic}"), ENGLISH.words(glance.verdict)
        more = (x for x in glance.more if not x.name.startswith("msy"))
        said.append(f"{topic}: {verdict.lower()}. {ENGLISH.sentences(glance.detail, *more)}")
    return said


def highlights(results: Results, fit: str) -> list[Highlight]:
    made, view = [], standing(results, fit)
    if (msy := quantity(results, "msy").get(fit)) and msy["msy"] > 0:
        digits = 2 if fit == advised_fit(results) else 3  # as the brief has it
        made.append(highlight(results, "MSY", msy, "msy", "{biomass}/year", digits))
    if (state := quantity(results, "stock_over_msy").get(fit)) and state["stock_over_msy"] > 0:
        ends = interval_ends(state, "stock_over_msy", digits=2)
        made.append(
            _ratio("Stock over MSY stock", state["stock_over_msy"], glances.stock(view), ends)
        )
        rates = view.of_fit("stock")["harvest_rate_over_msy"].dropna()
        if len(rates) and np.isfinite(rates.iloc[-1]):
            made.append(_ratio("Fishing over MSY rate", rates.iloc[-1], glances.pressure(view)))
    return made


def _ratio(label: str, ratio: float, glance: glances.Glance, ends: str = "") -> Highlight:
    return Highlight(label, ENGLISH.words(Multiple(ratio)), "", ends, ENGLISH.words(glance.verdict))
