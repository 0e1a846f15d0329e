"""Other systems, and other releases of the libraries."""

import sys
from types import SimpleNamespace

import pytest

from bionomic.pipeline import code
from bionomic.pipeline.workflow import Run
from studies import BARE, Study, run, unshared


def command_after(prelude):
    return [sys.executable, "-c", f"import sys\n{prelude}\nfrom bionomic.cli import main\nmain()"]


def test_native_windows_is_sent_to_wsl(tmp_path):
    without_unix = "import click; sys.modules.update(fcntl=None, resource=None)"
    said = run([*command_after(without_unix), "run"], tmp_path, status=1).stderr
    assert "Use WSL" in said
    assert "Traceback" not in said


@pytest.mark.slow
def test_a_run_that_spawns_its_processes_as_on_macos(tmp_path):
    study = Study(tmp_path / "study", BARE)
    # With no fork to be had, the run can only succeed by spawning.
    as_macos = "import os, bionomic.cli, bionomic.pipeline.planner\n"
    as_macos += "sys.platform = 'darwin'; del os.fork, os.sched_getaffinity"
    run([*command_after(as_macos), "run"], study.folder, env=unshared())
    assert "All is as recorded" in study.verify()


def test_a_part_of_snakemake_that_has_gone_is_named():
    with pytest.raises(SystemExit, match=r"has changed a part .*modifier_stack.*pip install"):
        Run(SimpleNamespace(), {}, str)


@pytest.mark.parametrize("library", ["xlrd", "pillow", "charset-normalizer", "numpy"])
def test_another_release_of_a_library_that_shapes_results_reruns_them(library, study, monkeypatch):
    installed = code.metadata.version
    monkeypatch.setattr(code.metadata, "version", lambda x: "0" if x == library else installed(x))
    monkeypatch.setattr(code, "versions", code.versions.__wrapped__)
    assert {"yellowfin/data", "yellowfin/policy_figures"} <= study.due()
