"""The share of the recent revenue that a cost implies."""

from collections.abc import Mapping

import numpy as np

from bionomic.data.books import recent
from bionomic.fits.fit import History
from bionomic.money.owners import crew_share, for_owners, gross
from bionomic.numerics.arrays import Array, Numbers
from bionomic.tables.declare import Column

# Costs as a share of revenue. Beyond these, few fleets would have gone on as the data show.
HEAVY_LOSS, NEXT_TO_NOTHING = 1.25, 0.1
OUTDATED = 3  # years from the last effort to the last catch, at which a share is of other times

COST_SHARE = Column(
    "cost_share",
    "The cost of effort and crew as a share of the revenue of the last three years with a catch "
    "and an effort; 1 is break-even. Blank without data or a price.",
    "%",
    minimum=0,
    blank=True,
    label="Cost over recent revenue",
)


def cost_share(history: History, money: Mapping[str, Numbers]) -> Array:
    """`money` is a cell, as the grid or as `for_owners` gives it."""
    years, money = recent((history.catch > 0) & (history.effort > 0)), for_owners(money)
    revenue = gross(money, money["price"]) * history.catch[years].sum()
    with np.errstate(divide="ignore", invalid="ignore"):
        return crew_share(money) + np.divide(money["cost"] * history.effort[years].sum(), revenue)


def is_strange(share: float) -> bool:
    return not NEXT_TO_NOTHING <= share <= HEAVY_LOSS


def doubt_about(share: float, age: float) -> str:
    """`strange` if the share is hard to believe, `old` if it is of years long past, or empty.
    `age` is the years from the last effort to the last catch."""
    if is_strange(share):
        return "strange"
    return "old" if age >= OUTDATED else ""


def exceeds_revenue(share: float) -> bool:
    return round(share, 9) > 1
