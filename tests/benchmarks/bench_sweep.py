"""Ten million equilibrium cells, end to end, against pyarrow writing the same table."""

import sys
import tempfile
import time
from pathlib import Path

import pyarrow.parquet as pq
import yaml
from measure import ROOT, RUN, held, measure

from bionomic.analyses.equilibria.analysis import EQUILIBRIA
from bionomic.tables.parquet import options

KEYS = ["price", "cost", "discount_rate"]


def sweep(folder, prices):
    """The large example's yellowfin, with 40,000 cells for each price."""
    scenario = yaml.safe_load((ROOT / "scenarios" / "large" / "sweep.yaml").read_text())
    del scenario["fisheries"]["salmon"]
    scenario["fisheries"]["yellowfin"]["economics"]["price"] = {
        "from": 500,
        "to": 2990,
        "count": prices,
    }
    (path := folder / f"prices_{prices}.yaml").write_text(yaml.safe_dump(scenario))
    seconds, memory = measure([*RUN, path, "--results", folder])
    print(f"{prices * 40_000:,} cells: {seconds:.1f} s, {memory:.0f} MB")
    return seconds, memory, folder / path.stem / "yellowfin" / "equilibria.parquet"


def pyarrow_alone(table, path, **chosen):
    began = time.perf_counter()
    pq.write_table(table, path, **chosen)
    seconds = time.perf_counter() - began
    path.unlink()
    return seconds


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        small_seconds, small_memory, _ = sweep(folder, 25)
        seconds, memory, dataset = sweep(folder, 250)
        table = pq.read_table(dataset)
        assert table.num_rows == 40_000_000
        plain = pyarrow_alone(table, folder / "alone.parquet")
        coded = pq.read_table(dataset, read_dictionary=["fit", "regime", "case"])
        tuned = pyarrow_alone(coded, folder / "alone.parquet", **options(EQUILIBRIA, KEYS))
    print(f"pyarrow alone, on the table as it reads it back: {plain:.1f} s")
    print(
        f"pyarrow alone, with coded text and our settings: {tuned:.1f} s ({seconds / tuned:.2f} x)"
    )
    verdicts = [
        held("end to end, over pyarrow's tuned write", seconds / tuned, 1.5, " x"),
        held("time for ten times the cells", seconds / small_seconds, 11, " x"),
        held("memory for ten times the cells", memory / small_memory, 1.3, " x"),
        held("largest process", memory, 500, " MB"),
    ]
    return all(verdicts)


if __name__ == "__main__":
    sys.exit(not main())
