"""The data as they were read."""

from collections.abc import Iterator

from bionomic.report.results import Results
from bionomic.report.style import (
    BLUE,
    MARKERS,
    Plot,
    panels,
    shortened,
    stroke,
    wrap_title,
    year_ticks,
)


def draw(results: Results) -> Iterator[Plot]:
    rows, words = results.yearly, results.words
    indices = list(rows.columns[3:])
    figure, (catch, effort, abundance) = panels(1, 3, height=2.7 + 0.5 * (len(indices) > 1))
    catch.bar(rows["year"], rows["catch"], color=BLUE)
    catch.set_title(words.label("Catch", "{biomass}"))
    effort.plot(rows["year"], rows["effort"], marker="o", markersize=3, color=BLUE)
    effort.set_title(words.label("Effort", "{effort}"))
    lines = []
    for position, name in enumerate(indices):
        values = rows[name] / (rows[name].mean() if len(indices) > 1 else 1)
        marker = MARKERS[position % len(MARKERS)]
        lines += abundance.plot(
            rows["year"], values, marker=marker, markersize=3, **stroke(position)
        )
    if len(indices) > 1:
        abundance.set_title("Indices, over their means")
        names = [shortened(name, 18) for name in indices]
        figure.legend(lines, names, loc="outside lower right", ncols=5)
    elif not results.effort_from:
        abundance.set_title(words.label("CPUE", "{biomass}/{effort}"))
    else:
        abundance.set_title(shortened(f"Index: {indices[0]}"))
    for panel in (catch, effort, abundance):
        year_ticks(panel.xaxis)
        panel.set_ylim(bottom=0)
        panel.set_xlim(catch.get_xlim())
        wrap_title(panel, 30)
    caption = "Catch, effort and the evidence of abundance, by year."
    if results.effort_from:
        caption += f" The data have no effort, so it is taken as catch over {indices[0]}."
    yield Plot("data", "What do the data show?", caption, figure)
