"""Many stocks from one file, as a user runs them."""

import html
import os

import pandas as pd
import pytest
import yaml
from playwright.sync_api import sync_playwright

from bionomic.keys.errors import InputError
from bionomic.keys.names import folder_problem, folders_for
from bionomic.pipeline.launch import WARM_SOCKET
from bionomic.pipeline.planner import make_plan
from bionomic.pipeline.warm import warm_process
from bionomic.scenario.loader import load_scenario
from browser import chromium_or_skip
from studies import ROOT, SKETCHES, YELLOWFIN, Study, bionomic, contents, dates

pytestmark = pytest.mark.xdist_group("batch")
NAMES = ["cod", "Cod", "a/../b", "Açores <b>", "=1+1", "hake", "gap", "flat", "no price", "dear"]
SCENARIO = {
    "fisheries": {
        "alone": {"data": "../data/yellowfin.csv", "fits": {"book": YELLOWFIN}},
        "region": {
            "data": "../data/all.csv",
            "for_each": "Stock",
            "figures": ["hake", "gap"],
            "fits": {"main": {"method": "equilibrium", "q": {"column": "Q"}}},
            "economics": {"price": {"column": "Price"}, "cost": {"revenue_share": 0.8}},
            "advice": {},
        },
    }
}


def stocks():
    """The yellowfin table at ten scales, with a fault in each of the last four."""
    tuna = pd.read_csv(ROOT / "data" / "tuna" / "yellowfin.csv")[["year", "catch", "effort"]]
    parts = {
        name: tuna.assign(catch=tuna["catch"] * (1 + at), Stock=name, Q=1.372e-5, Price=1000 + at)
        for at, name in enumerate(NAMES)
    }
    parts["gap"] = parts["gap"].drop(5)
    parts["flat"]["effort"], parts["no price"]["Price"], parts["dear"]["Price"] = 9, None, -1
    return pd.concat(parts.values(), ignore_index=True)


@pytest.fixture(scope="module", autouse=True)
def _warm():
    with warm_process(SKETCHES):
        yield


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    study = Study(tmp_path_factory.mktemp("batch") / "study", SCENARIO)
    stocks().to_csv(study.folder / "data" / "all.csv", index=False)
    study.run()
    return study


@pytest.fixture
def study(built, tmp_path):
    return built.copy(tmp_path / "study")


def summary(study):
    rows = study.table("summary").astype({"reason": object}).fillna({"reason": ""})
    return rows.set_index(rows["fishery"].str.removeprefix("'"))


def test_each_stock_has_its_outcome_and_its_own_folder(built):
    rows = summary(built)
    assert list(rows.index) == ["alone", *NAMES]
    assert rows["outcome"][rows["outcome"] != "estimated"].to_dict() == {
        "gap": "refused",
        "flat": "failed",
        "dear": "refused",
    }
    assert "no catch for 1972" in rows["reason"]["gap"]
    assert "Which years should be read?" in rows["reason"]["gap"]
    assert "Effort is the same" in rows["reason"]["flat"]
    assert "`Price`: -1 is not possible" in rows["reason"]["dear"]
    assert "no value in `Price`" in rows["reason"]["no price"]
    assert rows.loc["no price", ["quota", "optimal_rent"]].isna().tolist() == [False, True]
    assert list(rows["msy"][NAMES[:6]] / rows["msy"]["cod"]) == pytest.approx(range(1, 7))
    assert rows["folder"].str.lower().is_unique
    for name, folder in rows["folder"][NAMES[:6]].items():
        assert html.escape(name) in (built.results / folder / "brief.html").read_text()
        assert built.table(f"{folder}/equilibria")["price"][0] == 1000 + NAMES.index(name)
    assert {path.parent.name for path in built.results.glob("*/figures")} == {"alone", "hake"}
    assert "All is as recorded" in built.verify()


def test_a_row_dates_its_status_and_holds_one_fits_figures(tmp_path):
    fishery = {
        "data": "../data/all.csv",
        "for_each": "Stock",
        "fits": {"main": {"method": "equilibrium"}, "book": YELLOWFIN},
        "lead_fit": "main",
        "economics": {"price": 1300, "cost": 2000, "fits": ["book"]},
    }
    study, rows = Study(tmp_path, {"fisheries": {"region": fishery}}), stocks()[:28]
    rows.loc[26:, ["catch", "effort"]] = 0
    rows.drop(columns=["Q", "Price"]).to_csv(tmp_path / "data" / "all.csv", index=False)
    study.run()
    assert summary(study)[["year", "status_year"]].values.tolist() == [[1980, 1980], [1980, 1978]]
    assert summary(study)["optimal_harvest"].isna().all()
    assert (study.results / "report.html").read_text().count("The status is that of 1978") == 1


def test_a_stock_gets_what_it_would_get_alone_and_the_totals_add_up(built, tmp_path):
    fishery = {
        "data": {"file": str(built.folder / "data" / "all.csv"), "where": {"Stock": "hake"}},
        "fits": {"main": {"method": "equilibrium", "q": 1.372e-5}},
        "economics": {"price": 1005, "cost": {"revenue_share": 0.8}},
    }
    (alone := Study(tmp_path, {"fisheries": {"hake": fishery}})).run("--", "study/hake/status.csv")
    for name in ("estimates.csv", "equilibria.csv", "status.csv"):
        assert contents(alone.results)[f"hake/{name}"] == contents(built.results)[f"hake/{name}"]
    totals, rows = built.table("summary_totals").set_index("result"), summary(built).loc[NAMES[:6]]
    assert totals.loc["catch", "now"] == 100_100 * 21
    cost = 0.8 * (118_500 + 115_100 + 100_100) / (54_900 + 60_200 + 57_700) * 57_700
    rent = sum((1000 + at) * (1 + at) * (100_100 - cost) for at in range(6))
    assert list(totals.loc["rent"][1:4]) == pytest.approx([6, rent, rows["optimal_rent"].sum()])


def test_editing_one_stock_reruns_that_stock_alone(study):
    before, rows = dates(study.results), stocks()
    # A new row moves the lines of all the later stocks.
    more = rows.iloc[[13]].assign(year=1981)
    pd.concat([rows[:14], more, rows[14:]]).to_csv(study.folder / "data" / "all.csv", index=False)
    assert "stale" in study.verify(status=1)
    study.run()
    folders = {x.partition("/")[0] for x, date in dates(study.results).items() if before[x] != date}
    whole = {"summary.csv", "summary_totals.csv", "report.html", "provenance.json", "figures"}
    assert folders - whole == {summary(study)["folder"]["cod"]}
    assert summary(study)["year"]["cod"] == 1981


def test_a_new_cost_or_figure_refits_nothing_and_a_stock_that_goes_leaves_nothing(study):
    region = study.scenario["fisheries"]["region"]
    region["economics"]["cost"], region["figures"] = {"revenue_share": 0.7}, ["=1+1"]
    del region["advice"]
    study.save()
    rows = stocks()
    rows[rows["Stock"] != "no price"].to_csv(study.folder / "data" / "all.csv", index=False)
    assert {name for name in study.due() if name.endswith("/fits")} <= {"dear/fits"}
    study.run()
    assert not (study.results / "no price").exists()
    assert not {"figures", "brief.html"} & {x.name for x in (study.results / "hake").iterdir()}
    assert "All is as recorded" in study.verify()


def test_the_overview_sorts_and_leads_to_each_stocks_numbers(built):
    chromium = chromium_or_skip()
    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=chromium).new_page()
        page.set_viewport_size({"width": 375, "height": 900})
        page.goto((built.results / "report.html").as_uri())
        assert "Of 10 stocks, 7 could be estimated" in page.inner_text("body")
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
        for _ in range(2):
            page.locator("th button").get_by_text("MSY", exact=True).click()
        names = page.locator("table.sortable tbody td:first-child").all_inner_texts()
        assert names[:7] == ["no price", *NAMES[5::-1]]
        links = page.evaluate(
            "[...document.links].filter(a => !a.hash).map(a => decodeURI(a.pathname))"
        )
    assert len(links) > 30
    assert all(map(os.path.isfile, links))


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"for_each": "Stok"}, "Did you mean `Stock`"),
        ({"figures": "hak"}, "Did you mean `hake`"),
        ({"for_each": None}, "needs `for_each`"),
        ({"economics": {"price": {"column": "Prize"}, "cost": 1}}, "Did you mean `Price`"),
        ({"economics": {"prise": {"column": "Price"}, "cost": 1}}, "Did you mean `price`"),
        ({"economics": {"price": 1, "cost": {"from": 1, "to": 2, "count": 1e6}}}, "too large"),
    ],
)
def test_what_is_wrong_for_every_stock_stops_the_run(study, keys, cause):
    study.scenario["fisheries"]["region"] |= keys
    study.save()
    with pytest.raises(InputError, match=cause):
        make_plan([study.path], None)


def test_init_offers_a_batch_and_finds_the_families(tmp_path):
    rows = stocks().drop(columns="Q").assign(Family="Gadidae")
    rows.to_csv(tmp_path / "all.csv", index=False, sep=";")
    said = bionomic("init", "s", "--data", "all.csv", cwd=tmp_path, status=2).stderr
    assert "--for-each Stock" in said
    flags = ["--for-each", "Stock", "--revenue-share", "80%"]
    assert (
        "Found 10 stocks" in bionomic("init", "s", "--data", "all.csv", *flags, cwd=tmp_path).stdout
    )
    path = tmp_path / "s" / "scenarios" / "all.yaml"
    assert yaml.safe_load(path.read_text())["fisheries"]["all"]["economics"]["price"] == "data"
    fishery, _ = load_scenario(path).batches["all"].fishery({"Family": "clupeidae"}, "herring")
    assert fishery.fits["calibrated"].settings.family == "Clupeidae"


def test_any_names_get_safe_folders_that_no_file_system_confuses():
    names = [
        "con",
        "figures",
        "summary.csv",
        ".",
        "..",
        "é",
        "e\u0301",
        "鱈",
        "鯖",
        "x" * 300,
        "a ",
        "A",
    ]
    stocks = [*(("north", name) for name in names), ("south", "A")]
    folders = folders_for(stocks, ["con-1"])
    assert not any(folder_problem(name, folders[:at]) for at, name in enumerate(folders))
    assert all(map(str.isascii, folders))
    assert folders_for([("north", "cod-2224")], []) == ["cod-2224"]


# While the file `crash` is there, the fit of the largest stock raises.
CRASHING = """
import os
from bionomic.data import frames

def data_frames(series, sound=frames.data_frames):
    if series.catch[0] == 6 * 53200 and os.path.exists({flag!r}):
        raise ZeroDivisionError("no fish")
    return sound(series)

frames.data_frames = data_frames
"""


@pytest.mark.parametrize("command", ["run", "snakemake"])
@pytest.mark.slow
def test_a_crash_on_one_stock_stops_no_other_fails_the_run_and_is_tried_again(
    command, tmp_path, monkeypatch
):
    batch = {"data": "../data/all.csv", "for_each": "Stock", "fits": {"book": YELLOWFIN}}
    study, flag = Study(tmp_path / "study", {"fisheries": {"region": batch}}), tmp_path / "crash"
    three = stocks().query("Stock in ['cod', 'hake', 'no price']")
    three[["Stock", "year", "catch", "effort"]].to_csv(study.folder / "data/all.csv", index=False)
    flag.touch()
    monkeypatch.delenv(WARM_SOCKET)
    with warm_process(SKETCHES + CRASHING.format(flag=str(flag))):
        said = getattr(study, command)(status=1).stderr
        assert "bionomic itself failed" in said
        assert "hake/.steps/fits.log" in said
        log = study.results / "hake" / ".steps" / "fits.log"
        assert "Traceback" in log.read_text()
        assert "ZeroDivisionError: no fish" in summary(study)["reason"]["hake"]
        assert list(summary(study)["outcome"]) == ["estimated", "failed", "estimated"]
        before = dates(study.results)["cod/estimates.csv"]
        flag.unlink()
        getattr(study, command)()
    assert set(summary(study)["outcome"]) == {"estimated"}
    assert dates(study.results)["cod/estimates.csv"] == before
    assert not log.exists()
    assert study.due() == set()


@pytest.mark.slow
def test_a_stock_with_catches_alone_is_assessed_beside_one_with_an_index(tmp_path):
    fishery = {"data": "../data/all.csv", "for_each": "Stock", "advice": {}, "paths": {}}
    fishery["fits"] = {"main": {"method": "calibrated", "draws": 500}}
    fishery["economics"] = {"price": 1300, "cost": {"revenue_share": 0.8}}
    study = Study(tmp_path / "study", {"fisheries": {"region": fishery}})
    both = stocks().query("Stock in ['cod', 'hake']")[["Stock", "year", "catch", "effort"]]
    both.assign(effort=both["effort"].where(both["Stock"] == "cod")).to_csv(
        study.folder / "data" / "all.csv", index=False
    )
    study.run()
    rows = summary(study)
    assert list(rows["outcome"]) == ["estimated", "estimated"]
    assert list(rows["warnings"].str.contains("no_index")) == [False, True]
    assert "needs effort" in rows["reason"]["hake"]
    assert rows["optimal_rent"].notna().all()
    for name, row in rows.iterrows():
        chance = study.table(f"{name}/status")["p_biologically_overfished"].item()
        assert row["p_overfished"] == pytest.approx(chance)
        assert (chance > 0.5) == (row["stock_over_msy"] < 1)
    assert "rests on the catches alone" in (study.results / "report.html").read_text()
