"""The plan for a run: the last one while it stands, or else a new one."""

from collections.abc import Callable, Sequence
from pathlib import Path

from bionomic.pipeline.plan import Plan
from bionomic.pipeline.recall import recalled
from bionomic.pipeline.records import stale_steps


def plan_for(
    paths: Sequence[Path], results: Path, max_cells: int, meanwhile: Callable[[], object] = bool
) -> Plan:
    """The last plan if it leaves nothing to do, and otherwise a new one, with all input checked.

    `meanwhile` starts what can go on while a new one is made.
    """
    if (plan := recalled(paths, results, max_cells)) and not stale_steps(plan, results):
        return plan
    meanwhile()
    from bionomic.pipeline.planner import make_plan

    return make_plan(paths, results, max_cells)
