"""Small studies on disk, and the command as a user runs it."""

import copy
import shutil
import subprocess
import sys

import pandas as pd
import yaml

from bionomic.pipeline.planner import make_plan
from bionomic.pipeline.records import stale_steps
from places import ROOT

COMMAND = [sys.executable, "-m", "bionomic"]
YELLOWFIN = {"method": "given", "r": 1.2883, "K": 351224.4, "q": 1.372e-5}
SMALL = {
    "title": "Two tunas",
    "fisheries": {
        "yellowfin": {
            "data": "../data/yellowfin.csv",
            "fits": {"published": YELLOWFIN, "regression": {"method": "equilibrium"}},
            "economics": {"price": 1300, "cost": [2000, 3000]},
            "policy": {"allocation": {"landings": "../data/yellowfin_by_flag.csv"}},
        },
        "bigeye": {
            "fits": {"published": {"method": "given", "r": 1.9018, "K": 48654, "q": 2.11e-5}},
            "economics": {"price": 1300, "cost": 500},
        },
    },
}


def sweep(prices=60, **keys):
    """A scenario of `prices` x 500 cells, whose equilibria are too many for a CSV."""
    economics = {
        "price": {"from": 300, "to": 2000, "count": prices},
        "cost": {"from": 1000, "to": 4000, "count": 100},
        "discount_rate": {"from": 0, "to": 0.2, "count": 5},
    }
    fishery = {"fits": {"published": YELLOWFIN}, "economics": economics}
    return {"fisheries": {"yellowfin": fishery}, **keys}


def run(command, cwd, status=0, **options):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=600, **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def bionomic(*arguments, cwd, status=0, **options):
    return run([*COMMAND, *map(str, arguments)], cwd, status, **options)


def contents(folder):
    """Every result file's bytes, by its path in the folder."""
    return {name: (folder / name).read_bytes() for name in dates(folder)}


def dates(folder):
    names = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    shown = (name for name in names if not any(part.startswith(".") for part in name.parts))
    return {name.as_posix(): (folder / name).stat().st_mtime_ns for name in shown}


class Study:
    """A folder with scenarios/study.yaml and the tuna data."""

    def __init__(self, folder, scenario=None):
        self.folder = folder
        self.path = folder / "scenarios" / "study.yaml"
        self.results = folder / "results" / "study"
        if scenario is None:
            self.scenario = yaml.safe_load(self.path.read_text())
            return
        self.scenario = copy.deepcopy(scenario)
        self.path.parent.mkdir(parents=True)
        shutil.copytree(ROOT / "data" / "tuna", folder / "data")
        self.save()

    def save(self):
        self.path.write_text(yaml.safe_dump(self.scenario, sort_keys=False, allow_unicode=True))

    def copy(self, folder):
        shutil.copytree(self.folder, folder)
        return Study(folder)

    def run(self, *arguments, **options):
        return bionomic("run", *arguments, cwd=self.folder, **options)

    def verify(self, status=0):
        return bionomic("verify", "results/study", cwd=self.folder, status=status).stdout

    def due(self):
        """The steps that a run would start now."""
        results = self.results.parent
        stale = stale_steps(make_plan([self.path], results), results)
        return {name.removeprefix("study/") for name in stale} - {"index"}

    def table(self, name):
        return pd.read_csv(self.results / f"{name}.csv")
