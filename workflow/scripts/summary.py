"""Sets a scenario's fisheries, and the stocks of its batches, in one table."""

from bionomic.batch.summary import row_of, summary_frames
from bionomic.pipeline.job import Job
from bionomic.pipeline.records import CRASH
from bionomic.pipeline.solving import write_tables
from bionomic.report.results import open_results


def main(job: Job) -> None:
    rows = [
        row_of(open_results(job.folder / name, **view), [])
        | {"fishery": name, "batch": "", "folder": name}
        for name, view in job.spec["fisheries"]
    ]
    for step in (step for step in job.earlier if step.rule == "stock_report"):
        notes = job.record(step)["notes"]
        row = notes.get("row") or {"outcome": "failed", "reason": notes[CRASH]}
        names = {"fishery": step.spec["view"]["title"], "batch": step.spec["batch"]}
        rows.append(row | names | {"folder": step.folder.partition("/")[2]})
    write_tables(job, summary_frames(rows))
