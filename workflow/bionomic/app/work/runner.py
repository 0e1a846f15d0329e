"""`bionomic run` for the page, in a process that loads while the form is still being filled in.

It runs the scenario on its first line of input, and ends as soon as its input does, so that it
never outlives the app. It keeps its `Status` in the file that is its argument.
"""

import json
import os
import signal
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from bionomic.keys.errors import InputError
from bionomic.pipeline.build import Build, BuildFailed, Progress, available_cores
from bionomic.pipeline.lock import NotLocked
from bionomic.pipeline.plan import Plan, Step
from bionomic.pipeline.standby import standing_by
from bionomic.storage.files import write_json
from bionomic.storage.layout import ROOT


class Status(NamedTuple):
    done: int = 0
    total: int = 0
    brief: str = ""  # the main one, under the results, once it is up to date
    problems: tuple[str, ...] = ()


def main_brief(plan: Plan) -> Step | None:
    """A fleet's, or that of the only stock."""
    briefs = [step for step in plan.steps.values() if step.rule == "brief"]
    fleets = [step for step in briefs if "members" in step.spec]
    only = fleets or briefs
    return only[0] if len(only) == 1 else None


def main(status_file: Path) -> None:
    os.nice(5)  # so that the page and the browser stay quick while every core is at work
    with standing_by() as snakemake:
        from bionomic.pipeline.planner import make_plan

        with suppress(InputError):  # a first plan loads the readers, the fits and the analyses
            make_plan([ROOT / "scenarios" / "three_gears.yaml"], None)
        if not (order := sys.stdin.readline()):
            return
        threading.Thread(target=_end_with_input, daemon=True).start()
        scenario, results = map(Path, json.loads(order))

        def tell(progress: Progress) -> None:
            is_ready = brief is not None and brief not in progress.waiting
            path = brief.paths[0] if brief and is_ready else ""
            write_json(status_file, Status(progress.done, progress.total, path)._asdict())

        try:
            brief = main_brief(plan := make_plan([scenario], results))
            Build(plan, results, available_cores(), lambda: snakemake, watcher=tell).run()
        except (InputError, BuildFailed, NotLocked, OSError) as error:
            problems = error.problems if isinstance(error, InputError) else (str(error),)
            write_json(status_file, Status(problems=problems)._asdict())


def _end_with_input() -> None:
    while os.read(sys.stdin.fileno(), 1):
        pass
    os.killpg(0, signal.SIGKILL)  # a killed run loses nothing, and the next one resumes it


if __name__ == "__main__":
    main(Path(sys.argv[1]))
