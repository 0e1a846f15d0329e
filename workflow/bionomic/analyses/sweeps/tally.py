"""What each shard of a sweep keeps for its summary, while its rows stream past."""

from collections import Counter
from functools import cached_property

import numpy as np
import pandas as pd

from bionomic.analyses.engine import Block, Engine
from bionomic.numerics.arrays import Integers
from bionomic.tables.declare import Table

SAMPLE = "sample"
SAMPLED_CELLS = 20_000
Regimes = Counter[tuple[str, str]]  # cells, by fit and regime


class Tally:
    """Counts every cell's regime, and picks out the headline results of a sample of cells."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.main = engine.tables[engine.analysis.tables[0].name]
        self.regimes: Regimes = Counter()

    @cached_property
    def table(self) -> Table:
        """The sample's declaration."""
        kept = {"fit", *self.engine.grid.varied, *self.engine.analysis.headline_results}
        return Table(
            SAMPLE, "fit and sampled cell", tuple(c for c in self.main.columns if c.name in kept)
        )

    @cached_property
    def _sampled(self) -> Integers:
        """The same cells in every shard, in order."""
        size, rng = self.engine.grid.size, np.random.default_rng(self.engine.seed)
        if size <= SAMPLED_CELLS:
            return np.arange(size)
        return np.unique(rng.integers(size, size=SAMPLED_CELLS))

    def add(self, block: Block) -> pd.DataFrame:
        """Count a block, and give its rows of the sample."""
        rows = block.frames[self.main.name]
        by_cell = self.engine.headline(rows)
        if column := self.engine.analysis.regime_column:
            counts = rows[column].take(by_cell).value_counts().items()
            self.regimes.update({(block.fit, str(name)): n for name, n in counts if n and name})
        first, last = np.searchsorted(self._sampled, [block.first, block.first + by_cell.size])
        chosen = by_cell[self._sampled[first:last] - block.first]
        return rows.take(chosen)[[column.name for column in self.table.columns]]
