"""The runs that the page has started, and one that stands by for the next."""

import json
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from bionomic.app.work import runner
from bionomic.app.work.runner import Status
from bionomic.app.work.studies import Study
from bionomic.storage.files import read_json

_LAST_LINES = 12  # of a crash


class Job:
    def __init__(self) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="bionomic-", ignore_cleanup_errors=True)
        self._status, self._log = (Path(self._folder.name, x) for x in ("status.json", "log"))
        with self._log.open("wb") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", runner.__name__, self._status],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=log,
                start_new_session=True,
            )

    def start(self, scenario: Path, results: Path) -> None:
        assert self._process.stdin
        with suppress(BrokenPipeError):  # its status then says why it died
            self._process.stdin.write(json.dumps([str(scenario), str(results)]).encode() + b"\n")
            self._process.stdin.flush()

    def stop(self) -> None:
        assert self._process.stdin
        with suppress(BrokenPipeError):
            self._process.stdin.close()
        self._process.wait()

    @property
    def is_running(self) -> bool:
        return self._process.poll() is None

    @property
    def status(self) -> Status:
        if (self._process.poll() or 0) > 0:
            lines = self._log.read_text(errors="replace").splitlines()
            return Status(problems=("\n".join(lines[-_LAST_LINES:]),))
        return Status(**read_json(self._status))


class Jobs:
    def __init__(self) -> None:
        self._started: dict[Study, Job] = {}
        self._standing_by: Job | None = None

    def stand_by(self) -> Job:
        """Loading takes about half of the time to a brief."""
        if self._standing_by is None or not self._standing_by.is_running:
            self._standing_by = Job()
        return self._standing_by

    def start(self, study: Study) -> None:
        assert study.scenario
        self.stop(study)
        self._started[study], self._standing_by = self.stand_by(), None
        self._started[study].start(study.scenario, study.results)

    def stop(self, study: Study) -> None:
        if job := self._started.pop(study, None):
            job.stop()

    def of(self, study: Study) -> Job | None:
        return self._started.get(study)

    def is_running(self, study: Study) -> bool:
        return study in self._started and self._started[study].is_running
