"""Runs the stale steps of a share of a batch's stocks.

A crash on one stock stops no other. Its step stays stale, so the run fails at its end, and the next
one tries again.
"""

import runpy
import traceback
from functools import cache
from typing import Any

from bionomic.pipeline.job import Job
from bionomic.pipeline.plan import Plan
from bionomic.pipeline.records import CRASH, stale_steps
from bionomic.storage.files import remove, replacing
from bionomic.storage.layout import SCRIPTS


@cache
def script(rule: str) -> dict[str, Any]:
    return runpy.run_path(str(SCRIPTS / f"{rule}.py"))


def main(job: Job) -> None:
    stale = stale_steps(Plan(steps={step.id: step for step in job.earlier}), job.results)
    for step in (step for step in job.earlier if step.id in stale):
        own = Job(job.results, step.id, job)
        try:
            _run(own)
            own.finish()
        finally:
            remove(own.staging)


def _run(job: Job) -> None:
    log = job.results / job.step.file(".log")
    log.unlink(missing_ok=True)
    try:
        script(job.step.rule)["main"](job)
    except (OSError, MemoryError):
        raise
    except Exception as error:
        job.discard()
        job.notes = {CRASH: f"bionomic itself failed here: {type(error).__name__}: {error}"}
        with replacing(log) as partial:
            partial.write_text(traceback.format_exc(), errors="backslashreplace")
