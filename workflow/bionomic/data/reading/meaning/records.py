"""What was read from one source: a year, perhaps a fleet, and amounts on each row."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from bionomic.data.reading.layout.table import Table
from bionomic.data.reading.meaning.amounts import Amounts
from bionomic.data.reading.meaning.roles import Roles
from bionomic.data.reading.source import Source
from bionomic.numerics.arrays import Array, Integers


@dataclass(frozen=True)
class Records:
    """No two rows share a year and a fleet. `fleet` is empty text where there are no fleets."""

    source: Source
    table: Table
    roles: Roles
    line: Integers
    year: Integers
    fraction: Array  # of a decimal year
    fleet: list[str]
    amounts: dict[int, Amounts]
    spare: list[int]  # columns of numbers that have no role
    units: dict[str, str]  # of effort, by fleet, where the table names them

    def only(self, rows: Sequence[int]) -> "Records":
        at = list(rows)
        return replace(
            self,
            line=self.line[at],
            year=self.year[at],
            fraction=self.fraction[at],
            fleet=[self.fleet[i] for i in at],
            amounts={c: Amounts(*(part[at] for part in both)) for c, both in self.amounts.items()},
        )

    def is_shared(self, column: int | None) -> bool:
        """Whether a column is for all the fleets together, and only repeated on their rows."""
        return column in (self.table.shared or ())
