"""How a stock stands, in the brief's own verdicts, whether or not the fishery has advice."""

import numpy as np
import pandas as pd

from bionomic.analyses.advice import glances
from bionomic.analyses.advice.advised import Advised
from bionomic.analyses.advice.assessed import Assessed
from bionomic.display.blocks import Highlight, highlight
from bionomic.display.language import ENGLISH
from bionomic.display.quantities import Multiple
from bionomic.display.results import Results
from bionomic.display.wording import interval_ends
from bionomic.fits.report import quantity, yield_in_words


def advised_fit(results: Results) -> str | None:
    """The fit that the brief speaks for, if there is one."""
    return results.lead("advice") if "advice" in results.sections else None


def standing(results: Results, fit: str) -> Assessed:
    """What `glances.stock` and `glances.pressure` take."""
    if advised_fit(results) == fit and has_verdicts(advised := Advised(results)):
        return advised
    return Assessed(results, fit)


def has_verdicts(advised: Advised) -> bool:
    """The first release's advice did not store the chances that they go by."""
    return bool(pd.notna(advised.row.get("p_collapsed")))


def in_words(results: Results, fit: str) -> list[str]:
    """The yield, the stock and the fishing pressure."""
    said = [yield_in_words(results, fit)]
    if fit not in quantity(results, "stock_over_msy"):
        return [f"{said[0]} With no data, today's stock and effort are left out."]
    view = standing(results, fit)
    return [*said, glances.stock(view).in_a_line(), glances.pressure(view).in_a_line()]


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
