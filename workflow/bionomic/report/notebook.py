"""Figures and tables for a notebook: those of a report, from tables that are in memory."""

from collections.abc import Mapping, Sequence
from html import escape
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from bionomic.display.style import styled
from bionomic.report.results import open_results
from bionomic.tables.frames import to_csv


def figures(
    modules: Sequence[str], frames: Mapping[str, pd.DataFrame], **view: Any
) -> dict[str, Figure]:
    """The tables pass through files, as in the workflow, so that the figures are the same."""
    with TemporaryDirectory() as folder, styled():
        for name, frame in frames.items():
            Path(folder, f"{name}.csv").write_bytes(to_csv(frame))
        results = open_results(
            Path(folder), title="", files=[f"{name}.csv" for name in frames], **view
        )
        names = (name for x in modules if find_spec(name := f"bionomic.{x}"))
        return {x.name: x.figure for name in names for x in import_module(name).draw(results)}


def as_html(tables: Mapping[str, pd.DataFrame], most_rows: int | None = None) -> str:
    """Each table under its caption. The classes keep a dollar sign from being read as TeX."""
    parts = [
        f"<p><strong>{escape(caption)}</strong></p>"
        + rows.to_html(index=False, na_rep="", max_rows=most_rows, float_format="{:,.6g}".format)
        for caption, rows in tables.items()
        if len(rows)
    ]
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
