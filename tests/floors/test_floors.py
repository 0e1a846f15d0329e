import re
import tomllib

from packaging.version import Version

from places import ROOT


def test_the_floors_that_are_tested_are_those_that_are_declared():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    pins = dict(re.findall(r"(.+)==(.+)", (ROOT / "tests/floors/requirements.txt").read_text()))
    for name, floor in re.findall(r"([\w-]+)>=([\d.]+)", " ".join(declared)):
        assert Version(pins[name]) == Version(floor), "run `make pin`"
