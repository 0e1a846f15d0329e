"""Killed runs, a full disk and two runs at once, each for real."""

import os
import shlex
import signal
import subprocess
import time

import pandas as pd
import psutil
import pytest

from bionomic.pipeline.files import write_json
from bionomic.pipeline.job import Job
from bionomic.pipeline.layout import RUN_TOKEN
from studies import COMMAND, Study, bionomic, contents, dates, run, sweep

SWEEP = sweep(prices=400, sweep={"shards": 4})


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
    )
    while not any(study.results.glob(pattern)):
        assert process.poll() is None, f"the run ended before {pattern} appeared"
        time.sleep(0.002)
    return process


@pytest.mark.xdist_group("interruptions")
def test_a_run_that_is_killed_again_and_again_resumes_to_the_same_results(tmp_path, undisturbed):
    study = Study(tmp_path, SWEEP)
    process = start_until(study, "yellowfin/.steps/equilibria.?.json")
    refused = study.run(status=1).stderr
    assert "Another run is already using" in refused
    # Only the command dies, so its children have to notice.
    children = psutil.Process(process.pid).children(recursive=True)
    process.kill()
    process.wait()
    psutil.wait_procs(children, timeout=10, callback=None)
    assert all(not p.is_running() or p.status() == psutil.STATUS_ZOMBIE for p in children)
    finished = {path: path.stat().st_mtime_ns for path in study.results.glob("*/.steps/*.json")}
    assert len(finished) >= 2

    process = start_until(study, "yellowfin/figures/*.png")
    os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    so_far = contents(study.results)
    assert "report.html" not in so_far
    assert so_far == {name: undisturbed[name] for name in so_far}

    study.run()
    assert contents(study.results) == undisturbed
    assert {path: path.stat().st_mtime_ns for path in finished} == finished
    assert not list(study.results.rglob("*.partial")) + list(
        study.results.rglob("*.equilibria.part-*")
    )
    study.verify()


@pytest.mark.xdist_group("interruptions")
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
    run([*private, "bash", "-c", script], tmp_path)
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


def test_two_cold_runs_are_identical_on_one_core_or_two(built, tmp_path, warm):
    again = Study(tmp_path / "elsewhere {x} $HOME", built.scenario)
    said = bionomic("run", "--cores", 1, cwd=again.folder).stdout.splitlines()
    assert contents(again.results) == contents(built.results)
    assert len(said) <= 8
    assert said[-1] == "Report: results/study/report.html"
    assert len(pd.read_csv(again.results / "yellowfin" / "equilibria.csv")) == 2 * 2 * 4
