"""Solves one run of a sweep's cells, and streams each table's rows to a Parquet file."""

from contextlib import ExitStack

from bionomic.analyses.sweeps.tally import SAMPLE, Tally
from bionomic.pipeline.job import Job
from bionomic.pipeline.solving import engine_for
from bionomic.tables.parquet import PartWriter


def main(job: Job) -> None:
    engine, shard, shards = engine_for(job), job.spec["shard"], job.spec["shards"]
    cells, tally = engine.grid.size * len(engine.cases), Tally(engine)
    with ExitStack() as stack:
        writers = {}
        for name, table in (engine.tables | {SAMPLE: tally.table}).items():
            path = job.output(f"{job.step.outputs[0]}{name}.part")
            writers[name] = stack.enter_context(PartWriter(path, table, list(engine.grid.axes)))
        for block in engine.blocks(cells * shard // shards, cells * (shard + 1) // shards):
            for name, frame in (block.frames | {SAMPLE: tally.add(block)}).items():
                writers[name].add(frame)
    job.notes["regimes"] = [[*key, int(count)] for key, count in tally.regimes.items()]
