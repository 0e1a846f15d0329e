import shutil
import sys
import sysconfig
from html.parser import HTMLParser
from xml.etree import ElementTree

import pandas as pd
import pytest
import yaml

from bionomic.analyses.equilibria.figures import draw
from bionomic.display.canvas import render
from bionomic.display.style import styled
from bionomic.keys.errors import InputError
from bionomic.pipeline.plan import Plan
from bionomic.report.results import open_results
from bionomic.scenario.loader import load_scenario
from bionomic.scenario.starting.starter import Starter
from bionomic.storage.layout import PLAN
from own_rules import use_as_module
from served import example_without_a_browser, serving
from studies import BARE, ROOT, SMALL, YELLOWFIN, Study, bionomic, contents, run, unshared


def test_all_bad_input_is_reported_at_once_and_earlier_results_stay(study):
    before = contents(study.results)
    study.scenario["fisheries"]["yellowfin"]["economics"]["prise"] = 3
    study.scenario["fisheries"]["bigeye"]["fits"]["published"]["K"] = -1
    study.save()
    data = study.folder / "data" / "yellowfin.csv"
    data.write_text(data.read_text().replace("1975,", "1974,"))
    (study.folder / "data" / "yellowfin_by_flag.csv").unlink()
    for command in ("run", "check"):
        said = bionomic(command, cwd=study.folder, status=2).stderr
        for part in ("study.yaml, line", "`price`?", "published.K", "1974", "by_flag.csv"):
            assert part in said
        assert "Traceback" not in said
    assert contents(study.results) == before


def test_check_builds_nothing(tmp_path):
    Study(tmp_path, SMALL)
    assert "valid" in bionomic("check", cwd=tmp_path).stdout
    assert {path.name for path in tmp_path.iterdir()} == {"scenarios", "data"}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["run"], "bionomic init"),
        (["run", "none.yaml"], "no such file"),
        (["verify", "."], "provenance.json"),
        (["init", "new", "--price", "3"], "--data"),
    ],
)
def test_a_wrong_call_says_what_to_do(tmp_path, arguments, cause):
    assert cause in bionomic(*arguments, cwd=tmp_path, status=2).stderr
    assert not any(tmp_path.iterdir())


def test_init_never_writes_over_a_file_that_was_changed(tmp_path):
    for _ in range(2):
        bionomic("init", ".", cwd=tmp_path)
    (scenario := tmp_path / "scenarios" / "tuna.yaml").write_text("mine")
    assert "tuna.yaml already exists" in bionomic("init", ".", cwd=tmp_path, status=2).stderr
    assert scenario.read_text() == "mine"


def test_init_keeps_an_odd_file_name_as_text_and_passes_keys_on(tmp_path):
    data = tmp_path / "=cod: {1} #é.csv"
    rows = (ROOT / "data" / "tuna" / "yellowfin.csv").read_text().splitlines()
    data.write_text(
        "\n".join([f"stock,{rows[0]}", *(f"{s},{row}" for s in "ab" for row in rows[1:])])
    )
    with pytest.raises(InputError, match=r"(?s)--price.*where"):
        Starter(tmp_path / "new", [data], [[]], "1,300", "2", None, None, None).write()
    Starter(
        tmp_path / "new", [data], [["where: {stock: b}"]], "1300", "2", None, "4%", "t,day,€"
    ).write()
    (path,) = (tmp_path / "new" / "scenarios").iterdir()
    scenario = load_scenario(path)
    (fishery,) = scenario.fisheries.values()
    assert scenario.title == "=cod: {1} #é"
    assert fishery.data[0].where == {"stock": "b"}
    assert (path.parent / fishery.data[0].file).read_bytes() == data.read_bytes()
    assert fishery.sections["policy"].discount_rate.first == 0.04
    assert fishery.keys.units.money == "€"
    assert next(iter(fishery.fits.values())).method == "calibrated"
    assert fishery.fits["bayes"].method == "state_space"


@pytest.mark.slow
def test_with_no_price_or_cost_init_leads_to_biological_advice(tmp_path):
    data = ROOT / "tests" / "data" / "cases" / "projection_grid_misses_advice" / "stock.csv"
    bionomic("init", ".", "--data", data, cwd=tmp_path)
    path = tmp_path / "scenarios" / "stock.yaml"
    scenario = yaml.safe_load(path.read_text())
    fishery = scenario["fisheries"]["stock"]
    fishery["fits"] = {"calibrated": fishery["fits"]["calibrated"]}
    fishery["advice"]["year"] = 1900
    path.write_text(yaml.safe_dump(scenario))
    assert "`year` is 1900" in bionomic("check", cwd=tmp_path, status=2).stderr
    del fishery["advice"]["year"]
    path.write_text(yaml.safe_dump(scenario))
    bionomic("run", cwd=tmp_path)
    folder = tmp_path / "results" / "stock" / "stock"
    assert "Not estimated" in (folder / "brief.html").read_text()
    quota = pd.read_csv(folder / "advice.csv")["quota"].item()
    most = pd.read_csv(folder / "projection_advice.csv")["msy"].item()
    assert pd.read_csv(folder / "projection_summary.csv")["catch"].max() > max(quota, most) > 140


def test_init_takes_its_money_and_its_units_from_the_file(tmp_path):
    data = ROOT / "tests" / "data" / "cases" / "three_gears" / "long.csv"
    assert "73.7% of the revenue" in bionomic("init", ".", "--data", data, cwd=tmp_path).stdout
    path = tmp_path / "scenarios" / "long.yaml"
    fishery = load_scenario(path).resolved()["fisheries"]["long"]
    assert (fishery["accounts"]["price"], fishery["advice"]["cost"]) == ("data", "data")
    assert fishery["units"] == {"biomass": "t", "effort": "standard trip", "money": "Rp"}
    copy = tmp_path / "data" / "long.csv"
    copy.write_text(copy.read_text().replace(",14580000.0", ",-14580000.0"))
    said = bionomic("check", cwd=tmp_path, status=2).stderr
    assert said.count("long.csv, line 3: `-14580000.0` in `Price (Rp/t)` is negative") == 1


def test_init_gives_each_key_to_the_file_before_it(tmp_path):
    parts = ("total", "first half")
    catches = (f"{2000 + n},{part},{9 + n}" for n in range(6) for part in parts)
    (tmp_path / "a.csv").write_text("\n".join(["year,part,catch", *catches]))
    (tmp_path / "b.csv").write_text(
        "\n".join(["year,survey", *(f"{2000 + n},{9 - n}.5" for n in range(6))])
    )
    files = ["--data", "a.csv", "--key=where: {part: total}", "--data", "b.csv"]
    bionomic("init", "new", *files, "--price", 1, "--cost", 1, cwd=tmp_path)
    (fishery,) = load_scenario(tmp_path / "new" / "scenarios" / "a.yaml").fisheries.values()
    assert [source.where for source in fishery.data] == [{"part": "total"}, {}]


def test_a_run_never_writes_over_the_users_own_files(tmp_path, built):
    study = Study(tmp_path, SMALL)
    (own := study.results / "yellowfin" / "data.csv").parent.mkdir(parents=True)
    own.write_bytes((tmp_path / "data" / "yellowfin.csv").read_bytes())
    study.scenario["fisheries"]["yellowfin"]["data"] = "../results/study/yellowfin/data.csv"
    study.save()
    (tmp_path / "results" / "index.html").write_text("mine")
    (study.results / "report.html").write_bytes((built.results / "report.html").read_bytes())
    said = study.run(status=2).stderr
    assert "index.html was not made by bionomic" in said
    assert "data.csv is an input" in said
    assert "report.html" not in said


def test_the_warnings_on_a_landings_file_reach_the_report(study):
    flags = study.folder / "data" / "yellowfin_by_flag.csv"
    flags.write_text(flags.read_text().replace("48300", "999999"))
    warning = bionomic("check", cwd=study.folder).stdout.partition("Warning: ")[2].strip()
    assert "yellowfin_by_flag.csv" in warning
    study.run()
    assert warning.replace("`", "") in Page(study.results / "report.html").text


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(path.read_text())

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


def test_users_text_stays_text_and_a_failed_fit_stops_nothing(tmp_path):
    odd = "<script>{{7*7}} $x^{$ \"'&"
    fishery = {
        "title": odd,
        "data": "../data/rising.csv",
        "fits": {"=1+1": YELLOWFIN, "NA": YELLOWFIN, "wrong": {"method": "equilibrium"}},
        "economics": {"price": 1300, "cost": 2000},
        "policy": {
            "allocation": {
                "landings": "../data/yellowfin_by_flag.csv",
                "set_aside": {"share": "10%", "to": "@SUM(A1)<b>"},
            }
        },
    }
    hopeless = {key: fishery[key] for key in ("data", "economics", "policy")}
    fisheries = {
        "Côte (no 1)": fishery,
        "no": hopeless | {"fits": {"a": {"method": "equilibrium"}}},
    }
    units = dict.fromkeys(("biomass", "effort", "money"), odd)
    study = Study(tmp_path, {"title": odd, "units": units, "fisheries": fisheries})
    years = (f"{2000 + n},{(n + 1) ** 2 * 100},{(n + 1) * 100}" for n in range(8))
    (tmp_path / "data" / "rising.csv").write_text("\n".join(["year,catch,effort", *years]))
    study.run()
    for name in ("study/report.html", "index.html"):
        page = Page(study.results.parent / name)
        assert not page.tags & {"script", "b"}
        assert odd in page.text
    said = Page(study.results / "report.html").text
    assert "Fit “wrong” failed" in said
    assert "These data can't tell" in said
    folder = study.results / "Côte (no 1)"
    view = Plan.load(study.results.parent / PLAN).steps["study/report"].spec["fisheries"]
    with styled():
        plots = {x.name: x.figure for x in draw(open_results(folder, **view[folder.name]))}
        assert odd in "".join(
            ElementTree.fromstring(render(plots["catch_loci"])[".svg"]).itertext()
        )
    allocation = (folder / "allocation.csv").read_text()
    assert "\n'=1+1," in allocation
    assert ",'@SUM(A1)<b>," in allocation
    assert "wrong" not in allocation
    assert study.table("no/equilibria").empty


PIP = ["-m", "pip", "--quiet"]
ALONE = ["--no-deps", "--no-build-isolation", "--no-index"]


def install(package, venv):
    """Into a new environment that sees this one's libraries, but not its editable bionomic."""
    run([sys.executable, "-m", "venv", "--without-pip", venv], venv.parent)
    (site,) = venv.glob("lib/*/site-packages")
    (site / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    run([venv / "bin" / "python", *PIP, "install", "--ignore-installed", *ALONE, package], venv)
    return site


@pytest.mark.slow
def test_installed_from_a_wheel_or_from_git_it_reproduces_the_study(checkout, tmp_path):
    run([sys.executable, *PIP, "wheel", *ALONE, "-w", tmp_path, checkout], tmp_path)
    who = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for step in (["init"], ["add", "-A"], [*who, "commit", "-m", "test"]):
        run(["git", *step], checkout)
    from_wheel = install(next(tmp_path.glob("*.whl")), tmp_path / "wheel")
    site = install(f"git+{checkout.as_uri()}", venv := tmp_path / "git")
    shutil.rmtree(checkout)
    one, other = (
        {name: x for name, x in contents(place / "bionomic").items() if "__pycache__" not in name}
        for place in (from_wheel, site)
    )
    assert one == other

    command, folder = venv / "bin" / "bionomic", tmp_path / "study"
    where = run([venv / "bin" / "python", "-c", "import bionomic; print(bionomic)"], tmp_path)
    assert str(site) in where.stdout
    use_as_module(Study(tmp_path / "module", BARE), [venv / "bin" / "python"])
    with serving(tmp_path / "studies", [command], cwd="/", env=unshared()) as (address, _):
        assert "Set the 2025 quota" in example_without_a_browser(address)
    run([command, "init", folder], tmp_path)
    path = folder / "scenarios" / "tuna.yaml"
    scenario = yaml.safe_load(path.read_text())
    for keys in (scenario["defaults"], *scenario["fisheries"].values()):  # the 1982 part alone
        modern = ("calibrated", "bayes", "dynamic")
        keys["fits"] = {k: v for k, v in keys.get("fits", {}).items() if k not in modern}
        keys |= dict.fromkeys(("advice", "paths", "projection", "reserve"))
    path.write_text(yaml.safe_dump(scenario))
    (bare := path.with_name("bare.yaml")).write_text(yaml.safe_dump(BARE))
    targets = ["--", "tuna/comparison.csv", "bare/report.html"]
    run([command, "run", path, bare, "--results", tmp_path / "out", *targets], "/", env=unshared())
    assert "The stock can sustain" in (tmp_path / "out" / "bare" / "report.html").read_text()
    comparison = (tmp_path / "out" / "tuna" / "comparison.csv").read_text()
    assert comparison.count(",holds,") + comparison.count(",corrected,Adu") == 249
