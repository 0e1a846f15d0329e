"""The tables of a fishery's data."""

from collections.abc import Iterable

from bionomic.data.series import Series
from bionomic.data.words import is_survey
from bionomic.tables.declare import YEAR, Column, Table

CATCH = Column(
    "catch",
    "Catch; blank in a last year that has only an index.",
    "{biomass}",
    minimum=0,
    blank=True,
)
DATA = Table(
    "data",
    "year, or year and fleet; a column for each index follows",
    (
        YEAR,
        Column("fleet", "The fleet, where the data name fleets.", kind="text"),
        CATCH,
        Column(
            "effort",
            "Effort, in each fleet's own unit; or catch over the first index.",
            "{effort}",
            blank=True,
        ),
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
        Column(
            "topic",
            "Where it affects the answer: `unconfirmed`, `last_years`, `units`, `effort_step`, "
            "`catch_step`, `misplaced`, `false_index`, `false_zeros` or `unused_catch`.",
            kind="text",
        ),
        Column("year", "The first that is in doubt.", kind="integer", blank=True),
    ),
)
TOTALS = "totals"  # beside data by fleet: the same columns, for all the fleets

INDICES = Table(
    "index_details",
    "index and year with a value; written where a CV, a timing or `surveys` is given",
    (
        Column("index", "The index of abundance.", kind="text"),
        YEAR,
        Column(
            "cv", "Its CV; blank where the scenario names none.", minimum=0, blank=True, label="CV"
        ),
        Column("timing", "When in the year it is measured.", minimum=0, maximum=1),
        Column("survey", "Whether the index is a survey, and not a catch rate.", kind="flag"),
    ),
)
FLEET_POWER = Table(
    "fleet_power",
    "fleet; written where effort is standardised",
    (
        Column("fleet", "The fleet.", kind="text"),
        Column("unit", "Its unit of effort, where the data name one.", kind="text"),
        Column("standard", "Whether effort is counted in this fleet's unit.", kind="flag"),
        Column("years", "Years with both catch and effort.", kind="integer"),
        Column(
            "catch_share", "Its share of all the catch.", "%", minimum=0, label="Share of catch"
        ),
        Column(
            "power",
            "Standard units of effort per unit of its effort; blank if it can't be compared.",
            minimum=0,
            blank=True,
        ),
        Column(
            "trend",
            "Yearly change in its catch per unit effort; blank with fewer than five years.",
            "%",
            blank=True,
            label="Yearly change in catch rate",
        ),
    ),
)
MONEY = Table(
    "money",
    "year and fleet; written where the data hold money, in each year's own prices",
    (
        YEAR,
        Column("fleet", "The fleet; blank for all of them.", kind="text"),
        Column(
            "price", "Price, per the unit in its header. Amounts not given are blank.", blank=True
        ),
        Column("value", "Value of the landings.", "{money}", blank=True),
        Column("cost", "Cost of a unit of the fleet's own effort.", blank=True),
        Column("cost_per_catch", "Cost of a unit of catch.", blank=True),
        Column("total_cost", "The year's cost.", "{money}", blank=True),
        Column("deflator", "The price index.", blank=True, label="Price index"),
    ),
)
REAL_MONEY = Table(
    "real_money",
    "year and fleet; written where the data give a revenue or a cost, in the last year's prices",
    (
        YEAR,
        Column("fleet", "The fleet; `all` for the total.", kind="text"),
        Column(
            "price",
            "Revenue over catch. Unknown amounts are blank.",
            "{money}/{biomass}",
            blank=True,
        ),
        Column("cost_of_effort", "Cost of a unit of the fleet's effort.", "{money}", blank=True),
        Column("revenue", "The year's revenue.", "{money}", blank=True),
        Column("cost", "The year's cost.", "{money}", blank=True),
        Column("rent", "Revenue less cost.", "{money}", blank=True),
    ),
)
BESIDE_THE_DATA = (READING, INDICES, FLEET_POWER, MONEY, REAL_MONEY)


def data_table(header: Iterable[str]) -> Table:
    """The declaration of a data table with these columns."""
    known = {column.name: column for column in DATA.columns}
    index = "An index of abundance."
    columns = (known.get(name) or Column(name, index, blank=True, label=name) for name in header)
    return Table(DATA.name, DATA.row, tuple(columns))


def table_names(series: Series) -> list[str]:
    """Those that hold a series. A run is planned from this, so that planning needs no pandas."""
    has_details = (
        series.cv or series.timing or series.surveys != tuple(filter(is_survey, series.indices))
    )
    optional = {
        TOTALS: series.fleets,
        FLEET_POWER.name: series.fleets and series.fleets.standardised,
        INDICES.name: has_details,
        MONEY.name: series.money,
        REAL_MONEY.name: series.real_money,
    }
    return [DATA.name, READING.name, *(name for name, held in optional.items() if held)]
