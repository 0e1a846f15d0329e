"""The app as its user meets it: the command, a real browser, and real runs."""

import re

import openpyxl
import pandas as pd
import psutil
import pytest
from playwright.sync_api import expect

from app_files import SIMULATED, TIDY, YEARS, fishstat, landed
from browser import chromium_or_skip
from served import browsing, choose, click, fill, finished, serving, upload
from studies import bionomic, contents

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("app")]
PHONE = {"width": 360, "height": 700}


@pytest.fixture
def page():
    """It fails on any error of a script, and on any request to another address."""
    faults = []
    with browsing(chromium_or_skip(), viewport=PHONE) as opened:
        opened.on("pageerror", faults.append)
        is_ours = re.compile(r"http://127\.0\.0\.1:|data:").match
        opened.on("request", lambda x: is_ours(x.url) or faults.append(x.url))
        yield opened
    assert not faults


def fits_a_phone(page):
    return page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def tab_to(page, text):
    for _ in range(60):
        page.keyboard.press("Tab")
        if text in page.evaluate("document.activeElement.id || document.activeElement.textContent"):
            return
    raise AssertionError(f"the keyboard does not reach {text}")


def enter(page, text):
    tab_to(page, text)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def test_a_tidy_file_gives_the_commands_brief_and_next_year_its_update(page, tmp_path):
    options = ["--units", "t,day,USD", "--price", "4000", "--cost", "900", "--max-cut", "15%"]
    bionomic("init", "own", "--data", SIMULATED / "snapper.csv", *options, cwd=tmp_path)
    bionomic("run", cwd=(own := tmp_path / "own"))
    study, brief = tmp_path / "studies" / "snapper", "results/snapper/snapper/brief.html"
    with serving(study.parent) as (address, _):
        upload(page, address, SIMULATED / "snapper.csv")
        assert page.locator(".role").all_inner_texts() == ["Year", "Catch", "Effort"]
        assert fits_a_phone(page)
        enter(page, "Continue")
        fill(page, effort="day", money="USD", max_cut="15", price="4000")
        page.locator("#cost").press_sequentially("900")
        expect(page.locator("#share")).to_have_text(re.compile(r"come to \d\d% of recent"))
        page.reload()
        assert fits_a_phone(page)
        enter(page, "Work out the advice")
        finished(page)
        assert fits_a_phone(page)
        assert (study / brief).read_text() == (own / brief).read_text()
        assert f"<h1>{page.inner_text('h1')}</h1>" in (own / brief).read_text()
        with page.expect_download() as download:
            page.get_by_role("link", name="The workbook").click()
        download.value.save_as(tmp_path / "book.xlsx")
        assert "Answer" in openpyxl.load_workbook(tmp_path / "book.xlsx").sheetnames
        click(page, "What if?")
        expect(page.get_by_role("button", name="The same catch")).to_be_visible()

        # A file in kilograms under the same header is held back, and nothing changes.
        before = contents(study)
        newer = pd.read_csv(SIMULATED / "snapper_2025.csv")
        newer.assign(**{"Catch (t)": 1000 * newer["Catch (t)"]}).to_csv(
            tmp_path / "kg.csv", index=False
        )
        for file, shown in (
            (tmp_path / "kg.csv", "1,000 times"),
            (SIMULATED / "snapper_2025.csv", "2,736"),
        ):
            page.goto(address)
            click(page, "Update with newer data")
            page.set_input_files("input[type=file]", file)
            click(page, "See what would change")
            assert shown in page.inner_text("main")
            assert fits_a_phone(page)
            assert contents(study) == before
            click(page, "Update, and work out")
        finished(page)
        bionomic("update", "scenarios/snapper.yaml", "--data", file, cwd=own)
        assert (study / brief).read_text() == (own / brief).read_text()
        assert "2026 quota" in page.inner_text("h1")

        click(page, "Change a setting")
        assert page.input_value("#quotas_since") == "2025"
        fill(page, max_cut="5")
        click(page, "Work out the advice")
        finished(page)
        assert re.search("[45]% below the last quota", page.inner_text("h1"))
    assert "up to date" in bionomic("run", cwd=study).stdout
    bionomic("verify", "results/snapper", cwd=study)


def test_an_export_takes_three_questions_and_survives_a_stop_during_its_run(page, tmp_path):
    species = ("Cod", "Hake", "Ling", "Sole", "Plaice", "Saithe", "Merlán")
    (file := tmp_path / "capture.csv").write_text(fishstat(species=species), "utf-8")
    study = tmp_path / "studies" / "capture"
    with serving(study.parent) as (address, process):
        upload(page, address, file)
        for label in ("Cod", "Westland", "All together"):
            assert fits_a_phone(page)
            choose(page, label)
            page.reload()
        total = sum(landed(1, 0, area, YEARS[-1]) for area in (0, 1))
        assert f"20 years, {total} tonnes in 2020" in page.inner_text("figcaption")
        click(page, "Continue")
        click(page, "Work out the advice")
        page.locator("progress:not([value='0'])").wait_for()
        helpers = psutil.Process(process.pid).children(recursive=True)
        process.kill()
        _, alive = psutil.wait_procs(helpers, timeout=3)
        assert all(x.status() == psutil.STATUS_ZOMBIE for x in alive)
    with serving(study.parent) as (address, _):
        page = page.context.new_page()
        page.goto(address)
        click(page, "capture")
        assert not page.locator("article").count()
        click(page, "Work out the advice")
        finished(page)
        assert "2021 quota" in page.inner_text("h1")
        assert pd.read_csv(study / "results/capture/capture/data.csv")["catch"].iloc[-1] == total

        header, *rows = file.read_text("utf-8").splitlines()
        file.write_text("\n".join([f"{header},[2021]", *(f"{row},250" for row in rows)]), "utf-8")
        click(page, "Next year")
        page.set_input_files("input[type=file]", file)
        click(page, "See what would change")
        page.get_by_label("The last advice was followed").uncheck()
        click(page, "Update, and work out")
        finished(page)
        assert re.search("2022 quota.* the 2021 catch", page.inner_text("h1"))
    assert "\n        quotas_since" not in (study / "scenarios/capture.yaml").read_text()
    bionomic("verify", "results/capture", cwd=study)


def test_files_are_dropped_and_a_large_one_is_refused_before_it_is_sent(page, tmp_path):
    drop = """([text, copies]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text.repeat(copies)], "<b>cod.csv"));
        document.querySelector(".drop").dispatchEvent(new DragEvent("drop", {dataTransfer}));
    }"""
    with serving(tmp_path) as (address, _):
        page.goto(address)
        page.evaluate(drop, [TIDY, 60_000])
        assert "<b>cod.csv is larger than 20 MB" in page.inner_text("#file-fault")
        page.evaluate(drop, [TIDY, 1])
        click(page, "Read my files")
        assert "<b>cod.csv" in page.locator("h2").all_inner_texts()
