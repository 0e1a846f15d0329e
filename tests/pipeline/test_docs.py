"""The manual's commands and examples run, and its generated parts are up to date."""

import json
import os
import re
import runpy
import sys
from itertools import pairwise
from pathlib import Path

import jsonschema
import pytest
import yaml

import simulated_snapper
from bionomic.scenario.loader import load_scenario
from bionomic.scenario.starting.files import SCHEMA
from studies import ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
VALIDATOR = jsonschema.Draft202012Validator(json.loads(SCHEMA.read_text()))


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=[page.name for page in pages])


@pages_with("sh")
def test_the_commands_run(page, tmp_path):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    script = "".join(blocks(page, "sh"))
    said = run(["bash", "-euc", script], tmp_path, env=os.environ | {"PATH": path}).stdout
    assert "A run would solve" in said or "Brief: results/snapper/snapper/brief.html" in said
    headlines = [re.search("<h1>(.*)</h1>", x.read_text())[1] for x in tmp_path.rglob("brief.html")]
    assert sorted(re.findall(r"(?m)^> (.*)", page.read_text())) == sorted(headlines)


def test_the_tutorials_data_are_those_of_its_simulation():
    for name, text in simulated_snapper.files().items():
        assert (ROOT / "data" / "simulated" / name).read_text() == text


@pages_with("python")
def test_the_python_examples_run(page, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    exec("".join(blocks(page, "python")), {})
    assert capsys.readouterr().out


@pages_with("yaml")
def test_the_scenario_examples_are_valid(page, tmp_path):
    for text in blocks(page, "yaml"):
        keys = yaml.safe_load(text)
        if "fisheries" not in keys:  # part of a fishery
            keys = {"fisheries": {"cod": {"data": "cod.csv"} | keys}}
        VALIDATOR.validate(keys)
        (tmp_path / "example.yaml").write_text(yaml.safe_dump(keys))
        scenario = load_scenario(tmp_path / "example.yaml")
        assert scenario.fisheries or scenario.batches


def test_every_link_leads_somewhere():
    for page in PAGES:
        prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.DOTALL)
        for target, heading in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", prose):
            assert (path := page.parent / (target or page.name)).exists(), (page.name, target)
            assert not heading or heading in anchors(path), (page.name, target, heading)


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text())
    return {re.sub(r"[^\w -]", "", x.lower()).replace(" ", "-") for x in headings}


def test_the_generated_pages_are_up_to_date():
    for path, text in runpy.run_path(ROOT / "docs" / "generate.py")["generated"]().items():
        assert path.read_text() == text, "run `make docs`"


def test_the_picture_of_the_rules_has_the_workflows_arrows():
    graph = runpy.run_path(ROOT / "docs" / "rule_graph.py")["rule_graph"]()
    rules = dict(re.findall(r'(\d+)\[label = "(\w+)"', graph))
    arrows = {(rules[a], rules[b]) for a, b in re.findall(r"(\d+) -> (\d+)", graph)}
    picture = (ROOT / "docs" / "pictures" / "rules.svg").read_text()
    drawn = dict(re.findall(r"(?s)<title>(\d+)</title>.*?>(\w+)</text>", picture))
    lines = re.findall(r"<title>(\d+)&#45;&gt;(\d+)</title>", picture)
    assert {(drawn[a], drawn[b]) for a, b in lines} == arrows, "run `make pictures`"
    for analysis in ("solve_equilibria", "solve_policy"):
        chain = ["validate", "fit", "estimate", analysis, "draw", "figures", "report"]
        assert set(pairwise(chain)) <= arrows


def test_the_json_schema_takes_the_shipped_scenarios_and_refuses_mistakes():
    for path in (ROOT / "scenarios").rglob("*.yaml"):
        VALIDATOR.validate(yaml.safe_load(path.read_text()))
    for wrong in ({"economics": {"prise": 1}}, {"economics": {"price": "dear"}}, {"fit": {}}):
        assert not VALIDATOR.is_valid({"fisheries": {"cod": wrong}})
    assert not VALIDATOR.is_valid({"fisheries": {"cod": {"fits": {"a": {"method": "guess"}}}}})
