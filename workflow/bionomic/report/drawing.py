"""Draws some modules' figures into a job's outputs."""

from collections.abc import Sequence
from importlib import import_module

from bionomic.pipeline.job import Job
from bionomic.report.results import Results


def draw_into(
    job: Job,
    folder: str,
    modules: Sequence[str],
    fisheries: Sequence[Results],
    across: bool = False,
) -> list[dict[str, str]]:
    """Returns each figure's name, title and caption."""
    from bionomic.report import canvas
    from bionomic.report.style import styled

    described = []
    with styled():
        for name in modules:
            module = import_module(f"bionomic.{name}")
            for plot in module.draw_across(fisheries) if across else module.draw(fisheries[0]):
                for suffix, content in canvas.render(plot.figure).items():
                    job.write(f"{folder}{plot.name}{suffix}", content)
                described.append({"name": plot.name, "title": plot.title, "caption": plot.caption})
    return described
