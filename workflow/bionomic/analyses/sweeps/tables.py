"""The tables that summarise a sweep."""

from dataclasses import replace
from typing import Any

from bionomic.analyses.base import Analysis
from bionomic.keys.settings import Section
from bionomic.tables.declare import FIT, Column, Table

# Suffixes to a table's name.
MAP, DRIVERS, SHARES = "_map", "_drivers", "_shares"

DRIVER_COLUMNS = (
    Column("result", "A headline result.", kind="text"),
    Column("key", "A key that the sweep varies.", kind="text", label="Input"),
    Column(
        "variance_share",
        "The share of the result's variance that this key explains alone, over a seeded sample.",
        "%",
        minimum=0,
        maximum=1,
    ),
)
SHARE_COLUMNS = (
    Column("regime", "A regime or case of the headline rows.", kind="text"),
    Column("cells", "How many cells are in it.", kind="integer"),
    Column("share", "Their share of all the cells.", "%", minimum=0, maximum=1),
)


def summary_tables(analysis: Analysis[Any], settings: Section) -> dict[str, Table]:
    main = analysis.declared(settings)[analysis.tables[0].name]
    fit = (FIT,) if FIT in main.columns else ()
    tables = (
        replace(main, name=main.name + MAP),
        Table(main.name + DRIVERS, "fit, result and key", fit + DRIVER_COLUMNS),
        Table(main.name + SHARES, "fit and regime", fit + SHARE_COLUMNS),
    )
    return {table.name: table for table in tables}
