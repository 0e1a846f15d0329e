"""Where the advice leads, beside keeping the same catch."""

from collections.abc import Iterator

from bionomic.display.results import Results
from bionomic.display.style import BLUE, GREY, INK, RED, Plot, band, panels, year_ticks

_PAST = 20  # years


def draw(results: Results) -> Iterator[Plot]:
    rows = results.central("advice", "advice_outlook")
    if rows.empty:
        return
    advice = results.central("advice", "advice").iloc[0]
    figure, (catch, state) = panels(1, 2, height=2.6)
    for table, panel, column in (("history", catch, "catch"), ("stock", state, "stock_over_msy")):
        past = results.table(table)
        past = past[past["fit"] == advice["fit"]].tail(_PAST)
        panel.plot(past["year"].astype(float), past[column], color=INK)
        band(panel, past["year"].astype(float), past, column, GREY)
        for rule, path in rows.groupby("rule", sort=False):
            advised, year = rule == advice["rule"], path["year"].astype(float)
            label, colour = ("Advice", BLUE) if advised else ("The same catch", RED)
            panel.plot(year, path[column], "-" if advised else "--", color=colour, label=label)
            if advised:
                band(panel, year, path, column, colour)
        top = max([*rows[column], *past[column].dropna(), column != "catch"])
        panel.set_ylim(0, 1.6 * top or 1)
        year_ticks(panel.xaxis)
    state.axhline(1, color=GREY, linewidth=0.8)
    catch.set_title(results.words.label("Catch", "{biomass}"))
    state.set_title("Stock over the MSY stock")
    catch.legend(loc="upper left", ncols=2)
    caption = "Lines are the middle outcome."
    if "catch_lower" in rows and rows["catch_lower"].notna().any():
        caption += " Shading holds 95% of outcomes, and may run off the top."
    if "price" in rows:
        caption += " Catches fall short of the quota where fishing does not pay."
    yield Plot("outlook", "Where does the advice lead?", caption, figure)
