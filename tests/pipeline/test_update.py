"""One stock through two years, and the files that hand its results on."""

import html
import itertools
import multiprocessing
import os
import re
import shutil
import signal
import subprocess
import sys
import tarfile
import time

import openpyxl
import pandas as pd
import pytest

from bionomic.keys.errors import InputError
from bionomic.pipeline import update
from bionomic.pipeline.proposal import data_files
from bionomic.pipeline.verify import read_trail, verify
from bionomic.report import workbook
from bionomic.report.stored import fisheries_in
from bionomic.scenario.loader import load_scenario
from bionomic.storage.files import read_json
from places import ROOT
from studies import COMMAND, Study, bionomic, contents

TUNA = pd.read_csv(ROOT / "data" / "tuna" / "yellowfin.csv")
FITS = {"book": {"method": "given", "r": 1.2883, "K": 351224.4, "q": 1.372e-5}}


def text_of(path):
    body = path.read_text().partition("<body>")[2]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", body)).split())


pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("update")]


@pytest.fixture
def study(built, tmp_path):
    return built.copy(tmp_path / "study")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """On all but the last year."""
    keys = {"title": "=1+1", "data": "../data/yellowfin.csv", "fits": FITS, "advice": {}}
    keys["economics"] = {"price": [1200, 1300, 1400], "cost": {"revenue_share": "80%"}}
    units = {"biomass": "t", "money": "USD"}
    made = Study(
        tmp_path_factory.mktemp("update") / "study", {"units": units, "fisheries": {"tuna": keys}}
    )
    TUNA[:-1].to_csv(made.folder / "data" / "yellowfin.csv", index=False)
    made.run()
    return made


def updated(study, table, status=0):
    table.to_csv(file := study.folder.parent / "new.csv", index=False)
    return bionomic("update", study.path, "--data", file, cwd=study.folder, status=status)


def test_an_update_keeps_the_old_and_says_what_changed(study):
    old, before = contents(study.results), study.table("tuna/advice").iloc[1]
    study.path.write_text(study.path.read_text().replace("80%", "85%"))
    said = updated(study, TUNA.replace({"catch": {74400: 75000}})).stdout
    assert "catch in 1968 was 74,400, and is 75,000" in said
    (kept,) = study.folder.glob("archive/*/results/study")
    assert contents(kept) == old
    assert "All is as recorded" in bionomic("verify", kept, cwd=study.folder).stdout
    assert "All is as recorded" in study.verify()
    now = study.table("tuna/advice").iloc[1]
    assert (now["year"], now["changed_from"]) == (1981, before["rounded_quota"])
    changes = study.table("tuna/changes").set_index("quantity")
    assert list(changes.loc["quota"]) == [before["quota"], now["quota"]]
    brief = text_of(study.results / "tuna" / "brief.html")
    assert "the last quota" in brief
    assert "Since last time" in brief
    assert "new data for 1980. The data for 1968 were revised. The settings were changed" in brief
    # The same file again changes nothing, and a revision starts from the same last quota.
    assert "already has" in updated(study, TUNA.replace({"catch": {74400: 75000}})).stdout
    updated(study, TUNA)
    assert study.table("tuna/advice")["changed_from"][1] == before["rounded_quota"]
    assert len(list(study.folder.glob("archive/*"))) == 2


def test_a_workbook_keeps_its_suffix_and_what_cannot_be_kept_is_said(study, tmp_path):
    TUNA.to_excel(file := tmp_path / "newer.xlsx", index=False, engine="openpyxl")
    TUNA[:-2].to_csv(study.folder / "data" / "yellowfin.csv", index=False)
    assert "will not verify" in update.take_in(study.path, [file], study.results.parent)
    assert "../data/yellowfin.xlsx" in study.path.read_text()
    assert (study.folder / "data" / "yellowfin.xlsx").read_bytes() == file.read_bytes()
    TUNA.replace({"catch": {74400: 75000}}).to_excel(file, index=False, engine="openpyxl")
    assert "there are no results" in update.take_in(study.path, [file], tmp_path / "elsewhere")


def test_a_file_that_two_scenarios_read_is_left_for_the_other(study):
    shutil.copy(study.path, other := study.path.with_name("other.yaml"))
    study.run()
    TUNA[-1:].to_csv(file := study.folder.parent / "new.csv", index=False)
    for path in (study.path, other):
        bionomic("update", path, "--data", file, "--cores", 1, cwd=study.folder)
        assert not any(verify(x).faults for x in study.folder.glob("results/[!.]*/"))
    archived = list(study.folder.glob("archive/*/results/*"))
    assert [verify(x).faults for x in archived] == [[], []]
    assert study.table("tuna/advice")["year"][0] == 1981


def test_advice_in_another_unit_is_not_started_from(study):
    TUNA.assign(catch=TUNA["catch"] * 1000).to_csv(file := study.folder / "kg.csv", index=False)
    assert "--confirm" in updated(study, pd.read_csv(file), status=2).stderr
    said = update.take_in(study.path, [file], study.results.parent, confirm=True)
    assert "starts from the last catch" in said
    (record,) = study.folder.glob("archive/*/previous.json")
    assert "quota" not in read_json(record)["fisheries"]["tuna"]["answer"]


def test_a_file_that_was_saved_over_the_studys_own_is_held_against_the_results(study):
    TUNA[-1:].to_csv(own := study.folder / "data" / "yellowfin.csv", index=False)
    with pytest.raises(InputError, match="13 years of the study would be lost"):
        update.take_in(study.path, [own], study.results.parent)


def test_a_bad_file_touches_nothing(study):
    before = contents(study.folder)
    assert "no catch for 1972" in updated(study, TUNA.drop(index=5), status=2).stderr
    assert contents(study.folder) == before


def killed_at(rename, *arguments):
    """Takes in a file, and gets SIGKILL just before that rename. False if there are fewer."""

    def take_in():
        renames = itertools.count()

        def hook(event, _):
            if event == "os.rename" and next(renames) == rename:
                os.kill(os.getpid(), signal.SIGKILL)

        sys.addaudithook(hook)
        update.take_in(*arguments)

    (process := multiprocessing.get_context("fork").Process(target=take_in)).start()
    process.join()
    assert process.exitcode in (0, -signal.SIGKILL)
    return bool(process.exitcode)


@pytest.mark.parametrize("is_shared", [False, True])
def test_a_kill_at_any_point_loses_nothing(built, tmp_path, is_shared):
    TUNA[-1:].to_csv(file := tmp_path / "new.csv", index=False)
    old = contents(built.results)
    for rename in itertools.count():
        study = built.copy(tmp_path / str(rename))
        if is_shared:
            shutil.copy(study.path, study.path.with_name("other.yaml"))
        was_killed = killed_at(rename, study.path, [file], study.results.parent)
        assert contents(study.results) == old
        update.take_in(study.path, [file], study.results.parent)
        scenario = load_scenario(study.path)
        (data,) = data_files(scenario)
        assert pd.read_csv(data).equals(TUNA)
        archive = (study.path.parent / scenario.keys.previous).parent
        assert contents(archive / "results" / "study") == old
        assert not verify(archive / "results" / "study").faults
        if not was_killed:
            break
    assert rename >= 6


def test_a_kill_during_the_rebuild_loses_nothing(built, tmp_path):
    """It is killed again and again, each time further on, and then allowed to finish."""
    whole, study = built.copy(tmp_path / "whole"), built.copy(tmp_path / "killed")
    updated(whole, TUNA)
    old, file = contents(built.results), tmp_path / "new.csv"
    command = [*COMMAND, "update", study.path, "--data", file, "--cores", "1"]
    for step in ("data", "estimates", "advice", "brief"):
        record = study.results / "tuna" / ".steps" / f"{step}.json"
        before = read_json(built.results / record.relative_to(study.results))["run"]
        options = {"cwd": study.folder, "stdout": subprocess.DEVNULL}
        with subprocess.Popen(command, start_new_session=True, **options) as process:
            while read_json(record).get("run", before) == before:
                assert process.poll() is None, f"the update ended before its {step}"
                time.sleep(0.005)
            os.killpg(process.pid, signal.SIGKILL)
        (archive,) = (study.folder / "archive").iterdir()
        assert contents(archive / "results" / "study") == old
    updated(study, TUNA)
    assert not verify(archive / "results" / "study").faults
    assert study.path.read_text() == whole.path.read_text()
    assert contents(study.results) == contents(whole.results)
    study.verify()


def test_init_takes_keys_and_run_notices_a_newer_original(tmp_path):
    TUNA[:-1].to_csv(original := tmp_path / "tuna.csv", index=False)
    flags = [
        "--family",
        "Scombridae",
        "--fished-before",
        "lightly",
        "--max-cut",
        "10%",
        "--classic",
    ]
    bionomic(
        "init", "s", "--data", original, "--price", "1300", "--cost", "2500", *flags, cwd=tmp_path
    )
    assert "update" not in bionomic("run", cwd=tmp_path / "s").stdout
    results = tmp_path / "s" / "results" / "tuna"
    keys = read_trail(results)["scenario"]["fisheries"]["tuna"]
    assert keys["fits"]["calibrated"]["family"] == "Scombridae"
    assert keys["fits"]["calibrated"]["fished_before"] == "lightly"
    assert pd.read_csv(results / "tuna" / "advice.csv")["change"].min() >= -0.1 - 1e-9
    assert "The Gordon-Schaefer table, by the regression “fox”" in text_of(results / "report.html")
    TUNA.to_csv(original, index=False)
    said = bionomic("run", cwd=tmp_path / "s").stdout
    assert "up to date" in said
    assert f"bionomic update scenarios/tuna.yaml --data {original}" in said
    wrong = bionomic("init", "t", "--data", original, "--max-cut", "20", cwd=tmp_path, status=2)
    assert re.search("--max-cut.*write 20%", wrong.stderr)


def exported(folder, path):
    workbook.export(folder, read_trail(folder), path)
    return openpyxl.load_workbook(path)


def test_a_workbook_has_the_answer_and_numbers_with_their_units(study, monkeypatch):
    bionomic("export", study.results, "--to", "a.xlsx", cwd=study.folder)
    book = openpyxl.load_workbook(path := study.folder / "a.xlsx")
    advice = study.table("tuna/advice")
    first = book.worksheets[0][2]
    assert [x.value for x in first[:3]] == ["=1+1", "Next quota", advice["rounded_quota"][1]]
    assert first[0].data_type == "s"
    answer = pd.read_excel(path, "Answer", engine="calamine").set_index("Result")["Meaning"]
    brief = " ".join(text_of(study.results / "tuna" / "brief.html").split())
    assert all(said in brief for said in answer["Risk of collapse"].split(". "))
    sheet = pd.read_excel(path, "advice", engine="calamine")
    assert list(sheet["quota (t)"]) == pytest.approx(list(advice["quota"]), rel=1e-14)
    assert list(sheet["price (USD per t)"]) == [1200, 1300, 1400]
    assert "tuna/advice.csv" in pd.read_excel(path, "Sources", engine="calamine")["File"].tolist()
    monkeypatch.setattr(workbook, "MOST_ROWS", 50)
    assert "tuna/rules" in workbook.export(study.results, read_trail(study.results), path)
    assert "rules" not in openpyxl.load_workbook(path).sheetnames


def test_an_export_spoils_no_file_and_passes_on_no_edited_table(study):
    openpyxl.Workbook().save(own := study.folder / "own.xlsx")
    with pytest.raises(InputError, match="not made by bionomic"):
        exported(study.results, own)
    exported(study.results, own := study.folder / "a.xlsx")
    book = exported(study.results, own)
    book["Answer"]["K1"] = "my note"
    book.save(own)
    with pytest.raises(InputError, match="was edited"):
        exported(study.results, own)
    assert openpyxl.load_workbook(own)["Answer"]["K1"].value == "my note"
    table = study.results / "tuna" / "rules.csv"
    table.write_text(table.read_text().replace("1200.0", "1201.0"))
    with pytest.raises(InputError, match="does not match the audit trail"):
        exported(study.results, study.folder / "b.xlsx")


def test_stale_results_are_not_exported(study):
    def export(status):
        return bionomic("export", study.results, "--to", "a.xlsx", cwd=study.folder, status=status)

    study.path.write_text(typed := study.path.read_text() + "# a comment\n")
    export(0)
    study.path.write_text(typed.replace("80%", "85%"))
    assert "study.yaml changed" in export(2).stderr
    study.path.write_text(typed)
    TUNA.to_csv(study.folder / "data" / "yellowfin.csv", index=False)
    assert "yellowfin.csv changed" in export(2).stderr
    TUNA.to_csv(file := study.folder.parent / "new.csv", index=False)
    TUNA[:-2].to_csv(study.folder / "data" / "yellowfin.csv", index=False)
    update.take_in(study.path, [file], study.results.parent)
    (archived,) = study.folder.glob("archive/*/results/study")
    bionomic("export", archived, "--to", "old.xlsx", cwd=study.folder)


def test_an_earlier_releases_workbook_is_replaced_only_if_untouched(tmp_path):
    with tarfile.open(ROOT / "tests/pipeline/releases/9333687/stored.tar.xz") as stored:
        stored.extractall(tmp_path, filter="data")
    openpyxl.load_workbook(tmp_path / "answer.xlsx").save(tmp_path / "saved.xlsx")
    for name, status in (("answer.xlsx", 0), ("saved.xlsx", 2)):
        bionomic("export", "results/study", "--to", name, cwd=tmp_path, status=status)


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_opens_it_and_runs_no_formula(study, tmp_path):
    exported(study.results, path := tmp_path / "a.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "csv", "--outdir", tmp_path, path]
    subprocess.run(command, check=True, capture_output=True)
    assert pd.read_csv(tmp_path / "a.csv")["Fishery"][0] == "=1+1"


@pytest.mark.parametrize(
    "release", ["73fba15", "0413d3b", pytest.param("9333687", marks=pytest.mark.slow)]
)
def test_an_earlier_releases_results_can_be_exported_and_updated(release, tmp_path):
    with tarfile.open(
        ROOT / "tests" / "pipeline" / "releases" / release / "stored.tar.xz"
    ) as archive:
        archive.extractall(tmp_path / "study", filter="data")
    study = Study(tmp_path / "study")
    book = exported(study.results, tmp_path / "old.xlsx")
    assert any(name.endswith("equilibria") for name in book.sheetnames)
    if release == "0413d3b":
        assert book["summary"].max_row == 5
    newer = pd.read_csv(study.folder / "data" / "yellowfin.csv").replace({"catch": {74400: 75000}})
    newer.to_csv(file := tmp_path / "yellowfin.csv", index=False)
    said = bionomic("update", study.path, "--data", file, cwd=study.folder).stdout
    assert "catch in 1968 was 74,400" in said


def answer_of(archive, folder):
    with tarfile.open(ROOT / "tests" / "pipeline" / "releases" / archive) as stored:
        stored.extractall(folder, filter="data")
    results = folder / "results" / "study"
    book = exported(results, folder / "old.xlsx")
    rows = pd.read_excel(folder / "old.xlsx", "Answer", engine="calamine")
    return book, rows[rows["Fishery"] == "assessed"].set_index("Result"), results / "assessed"


def test_the_first_advice_is_exported_with_the_risk_and_warnings_that_it_stored(tmp_path):
    _, answer, folder = answer_of("0413d3b/stored.tar.xz", tmp_path)
    risk = pd.read_csv(folder / "rules.csv").query("recommended")["p_collapse"].item()
    assert answer["Value"]["Risk of collapse"] == pytest.approx(risk)
    warned = pd.read_csv(folder / "diagnostics.csv").query("status == 'warn'")
    assert list(answer["Meaning"]["Warning"]) == list(warned["message"])


def test_advice_without_the_newer_columns_is_exported_with_its_risk_and_warnings(tmp_path):
    book, answer, folder = answer_of("9333687/stored.tar.xz", tmp_path)
    advice = pd.read_csv(folder / "advice.csv")
    assert "rounded_effort" not in advice
    assert answer["Value"]["Risk of collapse"] == pytest.approx(advice["p_collapse_if_taken"][0])
    assert "150% of recent revenue" in " ".join(answer["Meaning"][["Warning"]])
    # The scenario says days, but only the first fishery recorded any effort.
    efforts = [book[name]["C1"].value for name in book.sheetnames if name.endswith(" data")]
    assert efforts == ["effort (days)", "effort (effort units)"]


def test_a_report_does_not_lead_with_an_absurd_fit(tmp_path):
    fits = {
        "wild": {"method": "equilibrium", "q": 1e-4},
        "sound": {"method": "equilibrium", "q": 1.4e-5},
    }
    study = Study(
        tmp_path, {"fisheries": {"tuna": {"data": "../data/yellowfin.csv", "fits": fits}}}
    )
    study.run()
    assert study.table("tuna/parameters")["r"][0] > 9
    (results,) = fisheries_in(study.results, read_trail(study.results))
    assert results.lead("parameters") == "sound"
    del study.scenario["fisheries"]["tuna"]["fits"]["sound"]
    study.save()
    study.run()
    assert "These data can't tell: fit “wild”" in text_of(study.results / "report.html")


def test_init_names_a_missing_file_and_a_missing_unit(tmp_path):
    (tmp_path / "tuna.csv").write_bytes((ROOT / "data" / "tuna" / "yellowfin.csv").read_bytes())
    said = bionomic("init", "study", "--data", "tunna.csv", cwd=tmp_path, status=2).stderr
    assert said == "--data: there is no such file as tunna.csv. Did you mean tuna.csv?\n"
    assert (
        "--units t,day,USD" in bionomic("init", "study", "--data", "tuna.csv", cwd=tmp_path).stdout
    )
