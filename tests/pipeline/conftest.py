import fcntl
import os
import shutil

import pytest

from bionomic.pipeline.warm import warm_process
from studies import COMMAND, ROOT, SKETCHES, SMALL, Study, run, unshared


@pytest.fixture(scope="session", autouse=True)
def _shared_warm_process():
    """Runs share one warm process, and so run this checkout's code, unless they are `unshared`."""
    with warm_process(SKETCHES):
        yield


def _built_once(tmp_path_factory, name, build):
    """A folder that the first test worker to ask for it builds, and the others share."""
    base = tmp_path_factory.getbasetemp()
    base = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    with (base / f"{name}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (base / f"{name}.done").exists():
            shutil.rmtree(base / name, ignore_errors=True)
            build(base / name)
            (base / f"{name}.done").touch()
    return base / name


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """A small study after its first run. Tests that change it take `study`."""
    return Study(_built_once(tmp_path_factory, "small", lambda path: Study(path, SMALL).run()))


@pytest.fixture
def study(built, tmp_path):
    return built.copy(tmp_path / "study")


@pytest.fixture(scope="session")
def shipped(tmp_path_factory):
    """The results of every shipped scenario."""

    def build(folder):
        run([*COMMAND, "run", "--results", folder], ROOT, env=unshared())

    return _built_once(tmp_path_factory, "shipped", build)


@pytest.fixture
def checkout(tmp_path):
    """A copy of the project's source, whose code a test may edit."""
    folder = tmp_path / "checkout"
    for name in ("workflow", "profiles", "scenarios", "data"):
        shutil.copytree(ROOT / name, folder / name, symlinks=True)
    for name in ("Snakefile", "pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    return folder
