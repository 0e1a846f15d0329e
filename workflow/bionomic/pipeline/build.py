"""Runs Snakemake on a plan, and tells the user how it goes."""

import os
import re
import shutil
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from bionomic.pipeline.extension import has_users_rules
from bionomic.pipeline.lock import locked
from bionomic.pipeline.plan import Plan, Step
from bionomic.pipeline.records import crashed_steps, stale_steps
from bionomic.pipeline.standby import Snakemake
from bionomic.storage.files import read_json, remove
from bionomic.storage.layout import (
    COMMAND_PLAN,
    COMMAND_RESULTS,
    PROFILES,
    RUN_TOKEN,
    SNAKEFILE,
    STEPS,
)
from bionomic.tables.wording import counted

_FULL_DISK = 2_000_000  # bytes free
# How Slurm and its Snakemake plugin say that a job passed a limit.
_LIMITS = {
    "mem_mb": ("memory", r"OUT_OF_MEMORY|oom[-_]kill|(?i:exceeded (job )?memory limit)"),
    "runtime": ("time", r"TIMEOUT|DUE TO TIME LIMIT"),
}


class BuildFailed(RuntimeError):
    """A step failed. The message holds its cause."""


@dataclass(frozen=True)
class Build:
    plan: Plan
    results: Path
    cores: int
    snakemake: Callable[[], Snakemake]
    profile: str = "local"
    snakemake_arguments: Sequence[str] = ()
    watcher: "Callable[[Progress], None] | None" = None  # told whenever the progress is looked at
    _has_users_rules: bool = field(default_factory=has_users_rules)
    _began: float = field(default_factory=time.time)

    def run(self) -> bool:
        """Bring the results up to date. False if Snakemake's own arguments kept that from it."""
        with locked(self.results):
            stale = stale_steps(self.plan, self.results)
            due = [step for step in self.plan.steps.values() if step.id in stale]
            if not due and not self.snakemake_arguments and not self._has_users_rules:
                print("Everything is up to date.")
                return True
            where = counted(self.cores, "core") if self._local else self.profile
            yours = ", and any of your own rules that are due" if self._has_users_rules else ""
            steps = f"{len(due)} of {len(self.plan.steps)} steps"
            print(f"Running {steps} on {where}{yours}.", flush=True)
            for step in due:
                (self.results / step.file(".log")).unlink(missing_ok=True)
            status, said = self._snakemake(due)
            unfinished = stale_steps(self.plan, self.results)
            if status or (unfinished and not self.snakemake_arguments):
                raise BuildFailed(self._causes(unfinished, said))
            return not unfinished

    @property
    def _working_folder(self) -> Path:
        """From inside the results, no path that Snakemake parses holds the user's text. But a
        user's rules expect the folder that plain Snakemake would run in."""
        return Path() if self._has_users_rules else self.results

    @property
    def _profile_folder(self) -> Path:
        shipped = self.profile in shipped_profiles()
        return PROFILES / self.profile if shipped else Path(self.profile).absolute()

    @property
    def _local(self) -> bool:
        """Whether the profile leaves the jobs on this machine."""
        texts = (path.read_text(errors="replace") for path in self._profile_folder.glob("*.yaml"))
        return not any(re.search(r"(?m)^executor:(?!\W*local\b)", text) for text in texts)

    def _snakemake(self, due: list[Step]) -> tuple[int, str]:
        # Temporary files, Snakemake's too, go where the next run clears them if this is killed.
        private = (self.results / STEPS / "tmp").absolute()
        remove(private)
        self.plan.save(plan := private / "plan.json")
        environment = {COMMAND_PLAN: f"{os.getpid()}:{plan}", "TMPDIR": str(private)}
        environment[COMMAND_RESULTS] = str(self.results) if self._has_users_rules else "."
        # Those who pass arguments to Snakemake want to hear from it.
        log = None if self.snakemake_arguments else private / "snakemake.log"
        progress = Progress(due, self.results)
        (snakemake := self.snakemake()).start(self._command(), environment, log)
        while (status := snakemake.process.exitcode) is None:
            snakemake.process.join(progress.pause)
            if log and due:
                progress.update()
                if self.watcher:
                    self.watcher(progress)
        said = log.read_text(errors="replace") if log else ""
        remove(private)
        return status, said

    def _command(self) -> list[str]:
        return [
            *("--rerun-triggers", "mtime", "--drop-metadata"),
            *("--snakefile", str(SNAKEFILE)),
            *("--directory", str(self._working_folder.absolute())),
            *("--cores" if self._local else "--local-cores", str(self.cores)),
            *("--workflow-profile", str(self._profile_folder)),
            *map(self._from_working_folder, self.snakemake_arguments),
        ]

    def _from_working_folder(self, argument: str) -> str:
        """A target is typed as a path from the results folder."""
        scenario, slash, _ = argument.partition("/")
        is_target = argument == "index.html" or (slash and scenario in self.plan.studies)
        return str(self.results / argument) if is_target and self._has_users_rules else argument

    def _causes(self, unfinished: set[str], said: str) -> str:
        causes, full = [], shutil.disk_usage(self.results).free < _FULL_DISK
        for step in self.plan.steps.values():
            log = self.results / step.file(".log")
            if step.id in unfinished and log.is_file():
                if log.stat().st_size:
                    causes.append(f"{step.id} failed:\n{_cause_in(log)}\n  (from {log})")
                elif not full and read_json(self.results / step.record).get("key") != step.key:
                    causes.append(f"{step.id} failed:\n  {self._killed()}")
        if not causes:
            causes = ["Snakemake failed" + (f":\n{_tail(said, 15)}" if said else ".")]
        if full:
            causes.append(f"No space is left on the disk that holds {self.results}.")
        if crashed := {step.folder for step in crashed_steps(self.plan, self.results)}:
            causes.append(
                f"bionomic itself failed on {counted(len(crashed), 'stock')}, through no fault of "
                "your data. The other stocks were not affected."
            )
        resume = "Finished steps are kept, and the same command resumes from them."
        if len(causes) > 4:  # the last may be the full disk or the crashes
            causes = [*causes[:3], causes[-1]]
        return "\n".join([*causes, resume])

    def _killed(self) -> str:
        """Why a job ended without a word. Only the cluster's own logs can tell."""
        logs = (self._working_folder / ".snakemake").glob("*log*/**/*.log")
        latest = (log for log in logs if log.stat().st_mtime >= self._began)
        texts = "\n".join(log.read_text(errors="replace") for log in latest)
        for resource, (lacked, marks) in _LIMITS.items():
            if re.search(marks, texts):
                return (
                    f"The cluster killed it for lack of {lacked}, at its last attempt. Raise its "
                    f"rule's `{resource}` under `set-resources` in a copy of the profile."
                )
        return "It was killed before it could report an error. The usual cause is lack of memory."


def available_cores() -> int:
    return (len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()) or 1


def shipped_profiles() -> list[str]:
    return sorted(path.name for path in PROFILES.iterdir() if path.is_dir())


def _cause_in(log: Path) -> str:
    """The end of a log: of a traceback, the error and the place that raised it."""
    lines = log.read_text(errors="replace").splitlines()
    frames = [at for at, line in enumerate(lines) if line.startswith('  File "')]
    return _tail("\n".join(lines[frames[-1] :][:12] if frames else lines), 12)


def _tail(text: str, lines: int) -> str:
    return "\n".join(f"  {line[:400]}" for line in text.strip("\n").splitlines()[-lines:])


class Progress:
    """Names each brief at once. Gives a line at each quarter of the steps or half minute, and on a
    terminal a running count."""

    def __init__(self, due: list[Step], results: Path) -> None:
        self.waiting, self.results = due, results
        self.total, self.quarters, self.began = len(due), 0, time.monotonic()
        self.last_run = read_json(results / RUN_TOKEN)
        self.pause, self.said = 0.1, self.began

    @property
    def done(self) -> int:
        return self.total - len(self.waiting)

    def update(self) -> None:
        if (run := read_json(self.results / RUN_TOKEN)) == self.last_run:
            return
        started = time.process_time()
        briefs = [step for step in self.waiting if step.rule == "brief"]
        self.waiting = [
            step for step in self.waiting if read_json(self.results / step.record).get("run") != run
        ]
        for step in briefs:
            if step not in self.waiting and self.waiting:
                print(f"  The brief is ready: {self.results / step.paths[0]}", flush=True)
        self.pause = max(0.1, 40 * (time.process_time() - started))  # so that looking costs little
        line = f"  {self.done} of {self.total} steps done in {time.monotonic() - self.began:.0f} s"
        quarters = 4 * self.done // self.total
        if quarters > self.quarters or time.monotonic() > self.said + 30:
            self.quarters, self.said = quarters, time.monotonic()
            print(line, flush=True)
        elif self.waiting and sys.stdout.isatty():
            print(line, end="\r", flush=True)
