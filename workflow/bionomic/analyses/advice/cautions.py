"""What a reader must be warned of before acting on the advice, the gravest first."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from bionomic.analyses.advice.advised import Advised
from bionomic.data.series import LAST_YEARS, OF_A_COLUMN, OF_A_YEAR, UNCONFIRMED, UNITS
from bionomic.display.language import Message, message
from bionomic.display.quantities import Chance, Multiple, Percent
from bionomic.fits.assessed import disagreements
from bionomic.money.cost_share import exceeds_revenue
from bionomic.tables.wording import LIKELY

# Checks with a warning of their own.
_NAMED = (
    "no_index",
    "index_age",
    "index_against_catch",
    "short_life",
    "index_noise",
    "exact_biology",
    "quotas_since",
    "retrospective_bias",
)
# Checks that the verdicts already convey, or that only an assessor can act on.
_ROUTINE = ("family", "fished_before", "interval_width", "hindcast", "residual", "prior_", "known_")
_MAY_HAVE_COLLAPSED = 0.2
_ABOVE_UNFISHED = 3  # times the MSY stock
_STEEP = 0.4  # a fall in the index, as a share
_REBUILDS = 1.5  # times today's stock
_VERY_DIFFERENT, _OTHER_SIDE = 1.3, 0.4  # another fit's quota as a ratio; its chance as a gap
_FLATTER, _MOVING = 2.5, 0.3  # of the standard deviations of their logarithms


def cautions(advised: Advised) -> list[Message]:
    kinds = (_of_input, _of_assessment, _of_stock, _of_cost, _of_checks, _of_method)
    return [said for kind in kinds for said in kind(advised)]


def _of_input(advised: Advised) -> Iterator[Message]:
    row = advised.row
    if pd.notna(row["warning"]) and row["warning"]:
        yield message(f"slip_{row['slip']}" if pd.notna(row["slip"]) else "slip_quota")
    notes = advised.results.table("reading").query("kind == 'warning'")
    topics = advised.topics
    if UNCONFIRMED in topics:
        yield message("unconfirmed")
    if UNITS in topics and advised.priced:
        yield message("doubtful_units")
    for column, name in (("abundance", "repeated_index"), ("catch", "repeated_catch")):
        if _ends_in_a_repeat(advised.of_fit("history")[column].dropna()):
            yield message(name)
    if LAST_YEARS in topics:
        years = notes.loc[notes["topic"] == LAST_YEARS, "year"].dropna()
        yield message("incomplete_year", year=years.max()) if len(years) else message("incomplete")
    for topic in OF_A_YEAR:
        if topic in topics:
            yield message(topic, year=notes.loc[notes["topic"] == topic, "year"].min())
    yield from (message(topic) for topic in OF_A_COLUMN if topic in topics)


def _ends_in_a_repeat(values: pd.Series) -> bool:
    """In a series that otherwise varies. A closure's zeros are no copies."""
    is_varied = values.nunique() > len(values) / 2 > 3
    return bool(is_varied and values.tail(3).nunique() == 1 and values.iloc[-1] > 0)


def _of_assessment(advised: Advised) -> Iterator[Message]:
    """The user's own figures, where they and the fit disagree."""
    if other := advised.results.assessment:
        apart = disagreements(other, advised.estimates)
        if "stock_over_msy" in apart:
            status = Multiple(apart["stock_over_msy"], digits=3)
            yield message("assessed_status", source=other["source"], status=status)
        elif "msy" in apart:
            yield message("assessed_msy", source=other["source"], msy=advised.catch(apart["msy"]))
    for name, check in advised.checks.items():
        if name.startswith("known_") and check["status"] == "warn":
            quantity, _, year = name.removeprefix("known_").rpartition("_")
            yield message("contradicted", what=message(f"known_{quantity}"), year=year)


def _of_stock(advised: Advised) -> Iterator[Message]:
    if advised.has_draws and _MAY_HAVE_COLLAPSED <= advised.row["p_collapsed"] < LIKELY:
        yield message("maybe_collapsed", chance=Chance(advised.row["p_collapsed"]))
    if advised.estimates.get("stock_over_msy", {}).get("value", 0) > _ABOVE_UNFISHED:
        yield message("status_extreme")
    if (level := advised.index_fall) is not None:
        name = "index_fell_further" if advised.is_overruled else "index_fell"
        yield message(name, level=Percent(level, 1 if level < 0.1 else 2))
        if advised.status < 1 and advised.path["stock_over_msy"].max() > _REBUILDS * advised.status:
            yield message("assumes_growth")
    elif advised.trend and advised.trend.steady_fall > _STEEP:
        yield message("index_falling_fast", fall=Percent(round(advised.trend.steady_fall, 2)))


def _of_cost(advised: Advised) -> Iterator[Message]:
    if not (advised.priced and advised.dated):
        return
    share, is_unused = advised.row["cost_share"], advised.row["money_weight"] == 0
    if doubt := advised.cost_doubt or ("over" if exceeds_revenue(share) else ""):
        cause = message(f"cost_{doubt}", share=Percent(share, 3))
        yield message("cost_unused" if is_unused else "cost_used", cause=cause)


def _of_checks(advised: Advised) -> Iterator[Message]:
    warned = [name for name, check in advised.checks.items() if check["status"] == "warn"]
    if pd.isna(advised.checks.get("retrospective_bias", {}).get("value")):
        warned = [name for name in warned if name != "retrospective_bias"]  # it was not tried
    if "quotas_since" in advised.checks:  # which accounts for the fall in catches
        warned = [name for name in warned if name != "index_against_catch"]
    yield from (message(f"check_{name}") for name in _NAMED if name in warned)
    if any(not name.startswith((*_NAMED, *_ROUTINE)) for name in warned):
        yield message("check_other")
    if "index_noise" not in warned and advised.index_fall is None and _index_outruns_stock(advised):
        yield message("misfit")


def _index_outruns_stock(advised: Advised) -> bool:
    rows = advised.of_fit("history")[["abundance", "stock"]]
    index, stock = np.log(rows[(rows > 0).all(axis=1)]).std()
    return bool(index > max(_FLATTER * stock, _MOVING))


def _of_method(advised: Advised) -> Iterator[Message]:
    if advised.method not in ("calibrated", "given"):
        yield message("poor_record")
    if not rival_fits(advised).empty:
        yield message("other_methods")


def rival_fits(advised: Advised) -> pd.DataFrame:
    """The advice of the fits that would set a very different quota, or see another stock."""
    own, rows = advised.row, advised.results.central("advice", "advice", free=("fit",))
    quota, quotas = own["quota"], rows["quota"]
    is_apart = (quotas > _VERY_DIFFERENT * quota) | (quotas * _VERY_DIFFERENT < quota)
    if advised.has_draws and "p_overfished" in own:
        is_apart |= (rows["p_overfished"] - own["p_overfished"]).abs() > _OTHER_SIDE
    return rows[is_apart]
