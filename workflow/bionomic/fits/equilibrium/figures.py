"""The steady-state regression, its residuals and Fox's yearly q."""

from collections.abc import Iterator

from bionomic.display import style
from bionomic.display.results import Results
from bionomic.display.style import GREY, INK, MARKERS, Plot, panels, stroke, tag, year_ticks
from bionomic.tables.wording import listed, quoted


def draw(results: Results) -> Iterator[Plot]:
    lines, fitted, yearly = map(results.table, ("regression_line", "fitted", "yearly_q"))
    if lines.empty:
        return
    # Fits that differ only in q share one line.
    alike: dict[tuple[float, ...], list[str]] = {}
    for fit, rows in lines.groupby("fit", sort=False):
        alike.setdefault(tuple(rows["cpue"]), []).append(str(fit))
    figure, (scatter, residuals, catchability) = panels(1, 3, height=3.0, width_ratios=(3, 2, 2))
    handles = []
    for position, (fit, *_) in enumerate(alike.values()):
        line, years, q = (rows[rows["fit"] == fit] for rows in (lines, fitted, yearly))
        marks = stroke(position) | {"marker": MARKERS[position % len(MARKERS)], "ms": 3, "lw": 1}
        handles += scatter.plot(line["effort"], line["cpue"], **stroke(position))
        residuals.plot(years["year"], years["residual"], **marks)
        catchability.plot(q["year"], q["q"], **marks)
    data = results.yearly.merge(years[["year", "observed"]])
    scatter.plot(data["effort"], data["observed"], "o", color=INK, markersize=3.5)
    for at, offset in ((data["effort"].idxmin(), (-4, -2)), (data["effort"].idxmax(), (2, 5))):
        year, effort, observed = data.loc[[at], ["year", "effort", "observed"]].to_numpy()[0]
        tag(scatter, f"{year:.0f}", effort, observed, GREY, offset)
    scatter.set(xlabel=results.label("regression_line", "effort"), xlim=(0, None), ylim=(0, None))
    scatter.set_title(results.words.label("CPUE", "{biomass}/{effort}"))
    style.wrap_title(scatter, 40)
    for panel, title in ((residuals, "Residuals"), (catchability, "Fox's yearly q")):
        panel.axhline(0, color=GREY, linewidth=0.8)
        panel.set_title(title)
        year_ticks(panel.xaxis, 3)
    if len(alike) > 1:
        names = [style.shortened(listed(fits)) for fits in alike.values()]
        figure.legend(handles, names, loc="outside lower left", ncols=4)
    caption = (
        f"The regression behind {listed(map(quoted, lines['fit'].unique()))}. If its "
        "assumptions held, the residuals would show no pattern and q would be steady and positive."
    )
    yield Plot("regression", "Does catch per unit effort fall with effort?", caption, figure)
