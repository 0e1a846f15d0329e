"""Small studies on disk, and the command as a user runs it."""

import copy
import functools
import logging
import multiprocessing
import os
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryFile

import pandas as pd
import yaml

from bionomic.pipeline.launch import WARM_SOCKET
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

BARE = {"fisheries": {"cod": {"fits": {"book": YELLOWFIN}}}}  # the least that gives a report
# Rendering is most of a small study's time, and no concern of the workflow's logic. So figures
# are built in full, but saved as the words in them. The shipped studies render theirs.
SKETCHES = """
from bionomic.display import canvas

def words(figure):
    panels = [x for panel in figure.axes for x in (*panel.texts, panel.xaxis.label)]
    return dict.fromkeys((".png", ".svg"), repr([x.get_text() for x in panels]).encode())

canvas.render = words
"""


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


@functools.cache
def _load_snakemake():
    import_module("smart_open")
    import_module("snakemake.cli").get_argument_parser()  # which finds its plugins


def forked(module, arguments, cwd, status=0, env=None):
    """A command's `main` in a fork of this process, which spares it seconds of imports."""
    main = import_module(module).main
    _load_snakemake()

    def child():
        os.chdir(cwd)
        os.environ.update(env or {})
        os.dup2(out.fileno(), 1)
        os.dup2(err.fileno(), 2)
        sys.stdout, sys.stderr = os.fdopen(1, "w"), os.fdopen(2, "w")
        sys.argv = [module.partition(".")[0], *map(str, arguments)]
        logging.root.handlers.clear()  # pytest's
        main()

    with TemporaryFile("w+") as out, TemporaryFile("w+") as err:
        (process := multiprocessing.get_context("fork").Process(target=child)).start()
        process.join(600)
        process.kill()
        out.seek(0), err.seek(0)
        done = subprocess.CompletedProcess(arguments, process.exitcode, out.read(), err.read())
    assert done.returncode == status, done.stdout + done.stderr
    return done


def unshared(**variables):
    """An environment in which a run starts its own warm process, as a user's does."""
    return {key: x for key, x in os.environ.items() if key != WARM_SOCKET} | variables


def bionomic(*arguments, cwd, **options):
    return forked("bionomic.cli", arguments, cwd, **options)


def snakemake(*arguments, cwd, snakefile=ROOT / "Snakefile", **options):
    return forked("snakemake.cli", [*arguments, "-s", snakefile, "--cores", 2], cwd, **options)


def contents(folder):
    """Every result file's bytes, by its path in the folder."""
    return {name: (folder / name).read_bytes() for name in dates(folder)}


def dates(folder):
    found = {}
    for place, folders, files in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        for path in (Path(place, name) for name in files if not name.startswith(".")):
            found[path.relative_to(folder).as_posix()] = path.stat().st_mtime_ns
    return found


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

    def snakemake(self, *arguments, **options):
        return snakemake(*arguments, cwd=self.folder, **options)

    def verify(self, status=0):
        return bionomic("verify", "results/study", cwd=self.folder, status=status).stdout

    def due(self):
        """The steps that a run would start now."""
        results = self.results.parent
        stale = stale_steps(make_plan([self.path], results), results)
        return {name.removeprefix("study/") for name in stale} - {"index"}

    def table(self, name):
        return pd.read_csv(self.results / f"{name}.csv")
