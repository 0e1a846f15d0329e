"""`init` on a file that leaves something in doubt, with a terminal and without."""

import io
import os
import shlex
import subprocess
import sys

import click
import pytest
import yaml
from click.testing import CliRunner

from bionomic.cli import main
from bionomic.scenario.starting.starter import Starter
from places import ROOT

CASES = ROOT / "tests" / "data" / "cases"
SPECIES = CASES / "hint_adds_what_is_not_one_stock" / "reconstruction.csv"
COUNTRIES = CASES / "one_country_is_wanted" / "capture.csv"
NAMES = [
    "O'Neil's \"cod\"",
    "$(pwd) `x`; #1",
    "null",
    "a, b: {c}",
    "Bagre añil",
    "57",
    "Sole",
    "Ling",
]


def fishery(folder):
    (scenario,) = (folder / "scenarios").iterdir()
    return next(iter(yaml.load(scenario.read_text(), yaml.BaseLoader)["fisheries"].values()))


def init(*words):
    return CliRunner().invoke(main, list(map(str, words)))


def pasted(said):
    return [shlex.split(x)[1:] for x in said.splitlines() if x.startswith("    bionomic init")]


@pytest.fixture
def many(tmp_path):
    rows = [
        f'{year},"{name.replace(chr(34), chr(34) * 2)}",{900 - 100 * n + year % 7},{year % 11 + 20}'
        for n, name in enumerate(NAMES)
        for year in range(2010, 2024)
    ]
    path = tmp_path / "my 'fish'.csv"
    path.write_text("\n".join(["Year,Species,Catch,Effort", *rows]))
    return path


@pytest.fixture
def typing(tmp_path, monkeypatch):
    def run(file, *lines, **flags):
        monkeypatch.setattr(sys, "stdin", io.StringIO("".join(f"{line}\n" for line in lines)))
        Starter(tmp_path / "s", [file], [[]], *[None] * 5, **flags).write(on_terminal=True)
        return fishery(tmp_path / "s")

    return run


def test_with_no_terminal_a_safe_default_is_taken_and_named(tmp_path):
    done = init("init", tmp_path, "--data", COUNTRIES)
    assert done.exit_code == 0
    assert "Which “Country” do you want? Took “All together”" in done.output


def test_each_pasted_command_does_what_it_says(tmp_path, many):
    stopped = init("init", tmp_path / "a b", "--data", many, "--max-cut", "20%", "--classic")
    assert stopped.exit_code == 2
    assert not (tmp_path / "a b").exists()
    written = []
    for at, (command, folder, *rest) in enumerate(pasted(stopped.output)):
        assert folder == str(tmp_path / "a b")
        assert init(command, tmp_path / str(at), *rest).exit_code == 0
        written.append(fishery(tmp_path / str(at)))
        assert "fox" in written[-1]["fits"]
    assert [x["data"]["where"]["Species"] for x in written[:3]] == NAMES[:3]
    assert written[3]["data"]["sum_over"] == ["Species"]
    assert written[4]["data"]["where"]["Species"] == NAMES[3]
    assert written[5]["for_each"] == "Species"


def test_a_command_holds_the_only_answer_to_a_later_question(tmp_path):
    file = CASES / "tables_stacked_in_one_sheet" / "yearbook.csv"
    stopped = init("init", tmp_path, "--data", file, "--key", "table: 1")
    assert init(*pasted(stopped.output)[0]).exit_code == 0
    assert fishery(tmp_path)["data"]["where"] == {"Species": "Bream"}


def test_species_in_sectors_are_offered_as_a_batch_of_fleets(tmp_path):
    batch = pasted(init("init", tmp_path, "--data", SPECIES).output)[-1]
    assert init(*batch).exit_code == 0
    written = fishery(tmp_path)
    assert (written["for_each"], written["data"]["columns"]) == (
        "common_name",
        {"fleet": ["sector"]},
    )


@pytest.mark.parametrize("flags", [[], ["--mixed", "--price", "Cod: 1, Ling: 2", "--cost", "1"]])
def test_a_batch_and_a_mixed_fishery_are_asked_once_for_all(tmp_path, flags):
    rows = [
        f"{year},{name},{port},{50 * n + 40 * p + year % (7 + n)},{year % 11 + 20 + p}"
        for n, name in enumerate(["Cod", "Ling"], 1)
        for p, port in enumerate(["Aby", "Cala"])
        for year in range(2010, 2024)
    ]
    (file := tmp_path / "a.csv").write_text("\n".join(["Year,Name,Port,Catch,Effort", *rows]))
    stopped = init("init", tmp_path / "s", "--data", file, "--for-each", "Name", *flags)
    assert "Which “Port” do you want?" in stopped.output
    assert init(*pasted(stopped.output)[1]).exit_code == 0
    assert fishery(tmp_path / "s")["data"]["where"]["Port"] == "Cala"


def test_search_and_several_answers(typing, many, capsys):
    data = typing(many, "ANIL", "/57", "99", "6-7")["data"]
    assert (data["where"], data["sum_over"]) == ({"Species": ["Bagre añil", "57"]}, ["Species"])
    said = capsys.readouterr().out
    assert "6. Bagre añil — 14 years" in said
    assert "No answer has “99”" in said


def test_going_back(typing):
    data = typing(SPECIES, "1", "<", "2", "1")["data"]
    assert data["where"] == {"common_name": "Grey croaker"}


def test_a_batch_is_chosen_and_the_questions_go_on(typing):
    written = typing(SPECIES, "0", "1")
    assert (written["for_each"], written["data"]["columns"]) == (
        "common_name",
        {"fleet": ["sector"]},
    )


def test_enter_takes_the_default(typing):
    assert typing(COUNTRIES, "")["data"]["columns"] == {"fleet": "Country"}


def test_the_end_of_input_writes_nothing(typing, tmp_path):
    with pytest.raises(click.Abort):
        typing(SPECIES, "1")
    assert not (tmp_path / "s").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_real_terminal_is_asked(tmp_path):
    keyboard, terminal = os.openpty()
    os.write(keyboard, b"3\n")
    command = [sys.executable, "-m", "bionomic", "init", tmp_path, "--data", COUNTRIES]
    subprocess.run(command, stdin=terminal, stdout=terminal, check=True, timeout=60)
    os.close(keyboard)
    os.close(terminal)
    assert fishery(tmp_path)["data"]["where"] == {"Country": "Westland"}
