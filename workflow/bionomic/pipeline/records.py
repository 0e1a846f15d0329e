"""The record of finished steps, kept beside the results. It alone decides what is stale."""

from pathlib import Path
from typing import Any

from bionomic.pipeline.files import read_json, sha256
from bionomic.pipeline.plan import Plan

_ALWAYS_HASHED = 20_000_000  # bytes; a larger file is trusted while its size and date hold


def stale_steps(plan: Plan, results: Path) -> set[str]:
    """The steps that must run: changed, never finished, with an output gone or altered, or after
    such a step."""
    stale: set[str] = set()
    for step in plan.steps.values():
        record, folder = read_json(results / step.record), results / step.folder
        if not (
            record.get("key") == step.key
            and stale.isdisjoint(step.needs)
            and all((folder / name).exists() for name in step.outputs)
            and all(_unchanged(folder / name, kept) for name, kept in record["outputs"].items())
        ):
            stale.add(step.id)
    return stale


def _unchanged(path: Path, kept: dict[str, Any]) -> bool:
    try:
        stat = path.stat()
        if stat.st_size != kept["bytes"]:
            return False
        trusted = stat.st_size > _ALWAYS_HASHED and stat.st_mtime_ns == kept["date"]
        return trusted or sha256(path) == kept["sha256"]
    except OSError:
        return False
