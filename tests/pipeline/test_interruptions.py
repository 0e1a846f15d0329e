"""Killed runs, a full disk and two runs at once, each for real."""

import errno
import fcntl
import os
import re
import shlex
import signal
import subprocess
import sys
import time

import pandas as pd
import psutil
import pytest

from bionomic.pipeline.job import Job
from bionomic.report.results import open_results
from bionomic.storage.files import write_json
from bionomic.storage.layout import RUN_TOKEN
from studies import BARE, COMMAND, SKETCHES, Study, bionomic, contents, dates, run, sweep, unshared

SWEEP = sweep(prices=60, sweep={"shards": 4})


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    study = Study(tmp_path_factory.mktemp("undisturbed"), SWEEP)
    study.run()
    return contents(study.results)


def start_until(study, pattern):
    """A run that has got as far as a file."""
    process = subprocess.Popen(
        [*COMMAND, "run", "--cores", "1"],
        cwd=study.folder,
        stdout=subprocess.DEVNULL,
        start_new_session=True,
        env=os.environ | {"TMPDIR": str(study.folder / "tmp")},
    )
    while not any(study.results.glob(pattern)):
        assert process.poll() is None, f"the run ended before {pattern} appeared"
        time.sleep(0.002)
    return process


@pytest.mark.xdist_group("interruptions")
@pytest.mark.slow
def test_a_run_that_is_killed_again_and_again_resumes_to_the_same_results(tmp_path, undisturbed):
    study = Study(tmp_path, SWEEP)
    (tmp_path / "tmp").mkdir()
    process = start_until(study, "yellowfin/.steps/equilibria.?.json")
    refused = study.run(status=1).stderr
    assert "Another run is already using" in refused
    # Only the command dies, so its children have to notice.
    children = psutil.Process(process.pid).children(recursive=True)
    process.kill()
    process.wait()
    psutil.wait_procs(children, timeout=10, callback=None)
    assert all(not p.is_running() or p.status() == psutil.STATUS_ZOMBIE for p in children)
    finished = {path: path.stat().st_mtime_ns for path in study.results.glob("*/.steps/*.?.json")}
    finished |= {x: x.stat().st_mtime_ns for x in study.results.glob("*/.steps/estimates.json")}
    assert len(finished) >= 2

    process = start_until(study, "yellowfin/.steps/*_figures/*.png")
    os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    so_far = contents(study.results)
    assert "report.html" not in so_far
    assert so_far == {name: undisturbed[name] for name in so_far}

    study.run()
    assert contents(study.results) == undisturbed
    assert {path: path.stat().st_mtime_ns for path in finished} == finished
    assert not [*study.results.rglob("*.partial"), *tmp_path.rglob("tmp/*")]
    # The shards' files are the dataset's, and take no room of their own.
    dataset = study.results / "yellowfin" / "equilibria.parquet"
    parts = sorted(study.results.rglob("equilibria.part"))
    assert [p.stat().st_ino for p in parts] == [p.stat().st_ino for p in sorted(dataset.glob("p*"))]
    study.verify()


@pytest.mark.xdist_group("interruptions")
@pytest.mark.slow
def test_a_full_disk_is_named_and_the_run_resumes_once_there_is_room(tmp_path, undisturbed):
    private = ["unshare", "--map-root-user", "--mount"] if os.geteuid() else ["unshare", "--mount"]
    try:
        run([*private, "mount", "-t", "tmpfs", "none", tmp_path], tmp_path)
    except (AssertionError, FileNotFoundError):
        pytest.skip("this system does not let a test mount a small disk of its own")
    Study(tmp_path, SWEEP)
    command = shlex.join([*COMMAND, "run", "--cores", "1"])
    room = (
        sum(len(content) for name, content in undisturbed.items() if ".parquet" in name) * 6 // 10
    )
    script = f"""
        set -e; mkdir results; mount -t tmpfs -o size={room} none results
        {command} 2>failure.txt && exit 9
        cp -a results full
        mount -o remount,size=500m results
        {command}
        cp -a results resumed
    """
    # The jobs must see the small disk, so their warm process starts beside it.
    warmed = f"""from bionomic.pipeline.warm import subprocess, warm_process
with warm_process({SKETCHES!r}): subprocess.run(["bash", "-c", {script!r}], check=True)"""
    run([*private, sys.executable, "-c", warmed], tmp_path, env=unshared())
    assert "No space" in (tmp_path / "failure.txt").read_text()
    so_far = contents(tmp_path / "full" / "study")
    assert not any(".parquet" in name for name in so_far)
    assert so_far == {name: undisturbed[name] for name in so_far}
    assert contents(tmp_path / "resumed" / "study") == undisturbed
    kept = [
        path.relative_to(tmp_path / "full") for path in tmp_path.glob("full/*/*/.steps/*.?.json")
    ]
    assert kept
    for name in kept:
        assert (tmp_path / "resumed" / name).read_bytes() == (tmp_path / "full" / name).read_bytes()


def test_a_job_that_outlives_its_run_writes_nothing(study):
    results = study.results.parent
    orphan = Job(results, "study/bigeye/equilibria")
    write_json(results / RUN_TOKEN, {"token": "the next run"})
    before = dates(study.results)
    with pytest.raises(RuntimeError, match="another run"):
        orphan.write("equilibria.csv", b"from the old run")
    with pytest.raises(RuntimeError, match="another run"):
        orphan.finish()
    assert dates(study.results) == before


def test_a_job_that_leaves_a_table_out_or_adds_one_fails(study):
    job = Job(study.results.parent, "study/bigeye/equilibria")
    job.write("equilibria.csv", b"")
    with pytest.raises(RuntimeError, match=r"did not write yield_curve\.csv"):
        job.finish()
    with pytest.raises(RuntimeError, match="does not declare"):
        job.write("surprise.csv", b"")
    study.verify()


def test_a_table_that_has_gone_is_an_error_and_not_an_empty_one(study):
    (study.results / "bigeye" / "yield_curve.csv").unlink()
    view = Job(study.results.parent, "study/report").spec["fisheries"]["bigeye"]
    results = open_results(study.results / "bigeye", **view)
    assert results.table("status").empty  # which a fishery without data is not meant to have
    with pytest.raises(FileNotFoundError, match="yield_curve"):
        results.table("yield_curve")


def test_a_file_system_that_cannot_lock_is_named(tmp_path, monkeypatch):
    def flock(*_):
        raise OSError(errno.ENOLCK, os.strerror(errno.ENOLCK))

    monkeypatch.setattr(fcntl, "flock", flock)
    study = Study(tmp_path, BARE)
    said = study.run(status=1).stderr
    assert "can't lock files" in said
    study.run(env={re.search(r"(\w+)=1", said)[1]: "1"})
    study.verify()


def test_two_cold_runs_are_identical_on_one_core_or_two(built, tmp_path):
    again = Study(tmp_path / "elsewhere {x} $HOME", built.scenario)
    said = bionomic("run", "--cores", 1, cwd=again.folder).stdout.splitlines()
    assert contents(again.results) == contents(built.results)
    assert len(said) <= 8
    assert said[-1] == "Report: results/study/report.html"
    assert len(pd.read_csv(again.results / "yellowfin" / "equilibria.csv")) == 2 * 2 * 4
