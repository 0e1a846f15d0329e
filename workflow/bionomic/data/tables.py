"""The tables of a fishery's data."""

from collections.abc import Iterable

from bionomic.tables.declare import YEAR, Column, Table

DATA = Table(
    "data",
    "year, or year and fleet; a column for each index follows",
    (
        YEAR,
        Column("fleet", "The fleet, where the data name fleets.", kind="text"),
        Column("catch", "Catch.", "{biomass}", minimum=0),
        Column("effort", "Effort, or catch over the first index.", "{effort}", blank=True),
    ),
)
READING = Table(
    "reading",
    "note on how the data were read",
    (
        Column(
            "kind", "`column`, `years`, `format`, `skipped`, `derived` or `warning`.", kind="text"
        ),
        Column("message", "The note.", kind="text"),
    ),
)
TOTALS = "totals"  # beside data by fleet: the same columns, summed by year


def data_table(header: Iterable[str]) -> Table:
    """The declaration of a data table with these columns."""
    known = {column.name: column for column in DATA.columns}
    index = "An index of abundance."
    columns = (known.get(name) or Column(name, index, blank=True, label=name) for name in header)
    return Table(DATA.name, DATA.row, tuple(columns))
