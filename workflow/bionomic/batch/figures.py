"""All the stocks on one Kobe plot."""

from collections.abc import Iterator, Sequence

import numpy as np

from bionomic.batch.tables import SURE
from bionomic.display.results import Results
from bionomic.display.style import INK, Plot, panels, shortened, tag
from bionomic.fits.figures import quadrants

_WIDEST, _MOST_NAMED = 4.0, 12


def draw_across(scenario: Sequence[Results]) -> Iterator[Plot]:
    x, y = "stock_over_msy", "harvest_rate_over_msy"
    rows = scenario[0].table("summary").dropna(subset=[x, y])
    if rows.empty:
        return
    figure, (panel,) = panels(height=4.6)
    right, top = (float(np.clip(1.1 * rows[name].max(), 2, _WIDEST)) for name in (x, y))
    quadrants(panel, right, top)
    rows = rows.assign(across=rows[x].clip(upper=right), up=rows[y].clip(upper=top))
    sure = (rows["p_overfished"] - 0.5).abs() >= SURE - 0.5
    for own, face, label in (
        (sure, INK, f"{SURE:.0%} sure whether it is overfished"),
        (~sure, "none", "Less sure"),
    ):
        place, size = (rows["across"][own], rows["up"][own]), 6 if len(rows) < 50 else 4
        panel.plot(*place, "o", color=INK, mfc=face, ms=size, mew=0.8, clip_on=False, label=label)
    for row in rows.to_dict("records") if len(rows) <= _MOST_NAMED else ():
        side = -5 if row["across"] > 0.8 * right else 5
        tag(panel, shortened(row["fishery"], 18), row["across"], row["up"], offset=(side, 0))
    panel.set(xlabel="Stock over the MSY stock", title="Harvest rate over that at MSY")
    figure.legend(loc="outside lower left", ncols=2)
    caption = (
        "A mark is a stock's best estimate for the latest year that has one. Left of 1 it is "
        "overfished, and above 1 it is being fished too hard. An open mark could well belong "
        "on the other side."
    )
    if (rows[[x, y]] > _WIDEST).any(axis=None):
        caption += " Marks on the edge lie beyond it."
    yield Plot(
        "kobe", "Which stocks are overfished, and which are fished too hard?", caption, figure
    )
