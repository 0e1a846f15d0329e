"""Runs the stale steps of a share of a batch's stocks. One stock's fault stops no other."""

import runpy
from functools import cache
from typing import Any

from bionomic.pipeline.job import Job
from bionomic.pipeline.plan import Plan
from bionomic.pipeline.records import stale_steps
from bionomic.storage.files import remove
from bionomic.storage.layout import SCRIPTS


@cache
def script(rule: str) -> dict[str, Any]:
    return runpy.run_path(str(SCRIPTS / f"{rule}.py"))


def main(job: Job) -> None:
    stale = stale_steps(Plan(steps={step.id: step for step in job.earlier}), job.results)
    for step in (step for step in job.earlier if step.id in stale):
        own = Job(job.results, step.id, job)
        try:
            try:
                script(step.rule)["main"](own)
            except (OSError, MemoryError):
                raise
            except Exception as error:
                own.discard()
                own.notes = {
                    "fault": f"bionomic itself failed here: {type(error).__name__}: {error}"
                }
            own.finish()
        finally:
            remove(own.staging)
