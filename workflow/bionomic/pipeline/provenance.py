"""The audit trail: what went in, which step made each result, and with which code."""

import platform
import posixpath
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from bionomic.keys.names import locate
from bionomic.pipeline.code import versions
from bionomic.pipeline.job import Job
from bionomic.pipeline.plan import Step
from bionomic.storage.layout import FIGURES, STEPS

FILE = "provenance.json"
FORMAT_VERSION = 1


def trail(job: Job) -> dict[str, Any]:
    """The trail of the report's scenario. Paths are relative to its results folder.

    It holds no date and no host, so the same study gives the same trail anywhere.
    """
    scenario_file = Path(job.spec["scenario_file"])
    steps = [*job.earlier, job.step]

    def inputs_of(step: Step) -> dict[str, str]:
        folder = scenario_file.parent
        return {_joined(folder, typed): checked for typed, checked in step.files.items()}

    inputs = {str(scenario_file): job.plan.studies[job.step.scenario].sha256}
    outputs: dict[str, Any] = {}
    for step in job.earlier:
        inputs |= inputs_of(step)
        if step.rule != "figures":  # a figure is traced to the step that drew it
            outputs |= outputs_of(step, job.record(step)["outputs"])
    return {
        "format_version": FORMAT_VERSION,
        "scenario_file": str(scenario_file),
        "scenario": job.spec["scenario"],
        "seeds": {_local(step.id): step.spec["seed"] for step in steps if "seed" in step.spec},
        "versions": {"bionomic": job.spec["version"], "python": platform.python_version()}
        | versions(),
        "inputs": {path: {"sha256": checked} for path, checked in inputs.items()},
        "outputs": outputs,
        "steps": {
            _local(step.id): {
                "rule": step.rule,
                "code_sha256": step.code,
                "scenario_keys": step.uses,
                "inputs": list(inputs_of(step)),
                "after": [_local(name) for name in step.needs],
            }
            for step in steps
        },
    }


def outputs_of(step: Step, recorded: Mapping[str, Any]) -> dict[str, Any]:
    """A step's entries under `outputs`."""
    if step.rule == "draw":
        recorded = {FIGURES + Path(name).name: kept for name, kept in recorded.items()}
    return {
        _local(f"{step.folder}/{name}"): {
            "sha256": kept["sha256"],
            "bytes": kept["bytes"],
            "step": _local(step.id),
        }
        for name, kept in recorded.items()
        if not name.startswith(STEPS)
    }


def _local(name: str) -> str:
    return name.partition("/")[2]


def _joined(folder: Path, typed: str) -> str:
    # The planner has resolved any link in the folder, so `..` may cancel its name.
    return posixpath.normpath(locate(folder, typed))
