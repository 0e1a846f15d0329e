"""The questions and the form, with no browser and no run."""

import html
import re

import pytest
import yaml

from app_files import TIDY, YEARS, by_species, fishstat, landed
from bionomic.app.work.numerals import as_typed, plain_number
from bionomic.display.language import CODES, Language
from bionomic.pipeline.planner import make_plan
from bionomic.scenario.loader import load_scenario
from bionomic.scenario.starting.starter import Starter

SETTINGS = "/studies/cod/settings"


def hidden(page):
    return dict(re.findall(r'type="hidden" name="(\w+)" value="(\w*)"', page))


def answer(visitor, page, *labels, status=200, **more):
    offered = re.findall(r'name="answer" value="(\d+)".*\n.*class="label">(.*?)<', page)
    places = {html.unescape(label): at for at, label in offered}
    form = hidden(page) | {"answer": [places[x] for x in labels]} | more
    return visitor.open("/studies/cod/data", status, form)


def scenario_of(visitor):
    return visitor.folder / "cod" / "scenarios" / "cod.yaml"


def fishery_of(visitor):
    return yaml.safe_load(scenario_of(visitor).read_text())["fisheries"]["cod"]


@pytest.mark.parametrize(
    ("code", "typed", "plain"),
    [
        ("en", "1,300", "1300"),
        ("en", "1.300", "1.300"),
        ("en", "1,5", "1.5"),
        ("en", "2e6", "2e6"),
        ("es", "1.300", "1300"),
        ("es", "1.300,5", "1300.5"),
        ("es", "0.6", "0.6"),
        ("pt", "1,300", "1.300"),
        ("fr", "1 300,5", "1300.5"),
        ("fr", "1.300", None),
        ("id", "25.000.000", "25000000"),
        ("en", "1,30,0", None),
        ("en", "-1", None),
        ("en", "nan", None),
        ("en", "[1, 2]", None),
    ],
)
def test_numbers_are_read_as_each_language_writes_them(code, typed, plain):
    assert plain_number(typed, Language(code)) == plain
    for other in map(Language, CODES if plain else ()):
        assert plain_number(as_typed(plain, other), other) == plain


def test_the_scenario_is_the_one_that_init_writes(visitor, tmp_path):
    visitor.upload({"cod.csv": TIDY})
    form = {"biomass": "t", "effort": "day", "money": "USD", "price": "4,000", "max_age": "20"}
    form |= {"revenue_share": "85 %", "crew_share": "30", "control": "effort", "target": "1.3"}
    form |= {"assessment_year": "2014", "assessment_status": "0.6", "quotas_since": "2020"}
    visitor.open(SETTINGS, form=form)
    (file := tmp_path / "cod.csv").write_text(TIDY)
    options = {"units": "t,day,USD", "price": "4000", "revenue_share": "85%", "crew_share": "30%"}
    options |= {"max_age": "20", "last_assessment": "2014:0.6", "quotas_since": "2020"}
    Starter(tmp_path / "own", [file], [[]], control="effort", target="1.3", **options).write()
    assert scenario_of(visitor).read_text() == (tmp_path / "own/scenarios/cod.yaml").read_text()


@pytest.mark.parametrize(
    ("form", "field", "said"),
    [
        ({"price": "dear", "cost": "1"}, "price", "a number alone"),
        ({"price": "10"}, "revenue_share", "needs a cost"),
        ({"cost": "10"}, "price", "need a price"),
        ({"target": "optimal"}, "price", "need a price"),
        ({"price": "9", "cost": "1", "revenue_share": "80"}, "revenue_share", "only one form"),
        ({"price": "9", "lease_price": "10"}, "lease_price", "more than the price"),
        ({"price": "9", "revenue_share": "20", "crew_share": "30"}, "crew_share", "part of the"),
        ({"price": "9", "cost": "1", "crew_share": "130"}, "crew_share", "below 100"),
        ({"max_age": "9000"}, "max_age", "number of years"),
        ({"assessment_year": "1890", "assessment_status": "1"}, "assessment_year", "1996 to 2024"),
        ({"assessment_year": "2010"}, "assessment_status", "both its year"),
        ({"quotas_since": "24"}, "quotas_since", "such as 2024"),
        ({"biomass": "kg"}, "biomass", "catch is in t"),
        ({"money": '"><b>a,b'}, "money", "no comma"),
    ],
)
def test_a_fault_stands_beside_its_field_and_the_form_keeps_what_was_typed(
    visitor, form, field, said
):
    visitor.upload({"cod.csv": TIDY})
    page = visitor.open(SETTINGS, 422, form)
    assert said in re.search(f'id="{field}-fault" class="fault">(.*?)<', page)[1]
    kept = dict(re.findall(r'type="text" id="(\w+)".* value="(.*?)"', page))
    assert all(html.unescape(kept[name]) == x for name, x in form.items() if name != "target")
    assert not visitor.started
    assert not scenario_of(visitor).exists()


def test_effort_cannot_be_limited_or_priced_without_any(visitor):
    visitor.upload({"cod.csv": "\n".join(x.rpartition(",")[0] for x in TIDY.splitlines())})
    page = visitor.open(SETTINGS, 422, {"control": "effort", "price": "9", "cost": "2"})
    assert "only the catch can be limited" in page
    assert "Give costs as a share" in page


def test_the_share_of_revenue_comes_back_and_a_reload_keeps_what_was_typed(visitor):
    visitor.upload({"cod.csv": TIDY})
    catch, days = (sum(float(x.split(",")[at]) for x in TIDY.split()[-3:]) for at in (1, 2))
    form = {"price": "4000", "cost": "900.5", "crew_share": "10"}
    share = 0.1 + 900.5 * days / (4000 * catch)
    assert f"{share:.0%} of recent" in visitor.open("/studies/cod/typed", form=form)
    assert 'value="900,5"' in visitor.open(f"{SETTINGS}?language=es")
    assert "poco creíble" in visitor.open(
        "/studies/cod/typed", form=form | {"price": "4"}
    ).encode().decode("unicode_escape")


def test_any_answer_can_be_changed_and_a_stale_tab_changes_none(visitor):
    first = visitor.upload({"cod.csv": fishstat()})
    second = answer(visitor, first, "Cod")
    third = answer(visitor, second, "Westland")
    assert f"{landed(1, 0, 0, YEARS[-1])} tonnes in 2020" in answer(visitor, third, "North")
    again = answer(visitor, visitor.open("/studies/cod/data?after=0"), "Hake")
    assert "Westland</strong>" not in again
    assert answer(visitor, third, "South") == again
    assert "can’t be read with that" in answer(
        visitor, again, "All together", "Eastland", status=422
    )
    assert "Choose an answer" in answer(visitor, again, status=422)
    assert visitor.open(SETTINGS) == again  # which is not settled


def test_other_columns_and_years_can_be_read(visitor):
    page = visitor.upload({"cod.csv": TIDY})
    form = {"catch": "2", "effort": "1", "index": "", "first": "2000", "last": "2024"}
    page = visitor.open("/studies/cod/tables/0", form=hidden(page) | form)
    assert "25 years, 8,640 in 2024; effort of 2,680" in page
    visitor.open(SETTINGS, form={})
    data = fishery_of(visitor)["data"]
    assert data["columns"] == {"catch": "Days fished", "effort": "Catch (t)"}
    assert load_scenario(scenario_of(visitor)).fisheries["cod"].data[0].years == (2000, 2024)


def test_years_across_are_marked_as_the_catch(visitor):
    page = visitor.upload({"cod.csv": fishstat()})
    for label in ("Cod", "Westland", "North", "The figures in the body of the table"):
        page = answer(visitor, page, label)
    assert re.findall('class="role">(.*?)<', page).count("Catch") == len(YEARS)


def test_several_stocks_become_a_batch(visitor):
    assert "one of the stocks" in answer(
        visitor, visitor.upload({"cod.csv": by_species()}), way="batch"
    )
    visitor.open(SETTINGS, form={"price": "1000", "revenue_share": "80"})
    assert list(load_scenario(scenario_of(visitor)).batches) == ["cod"]


def test_or_a_mixed_fishery_with_a_price_for_each(visitor):
    answer(visitor, visitor.upload({"cod.csv": by_species()}), way="mixed")
    cod, hake = re.findall(r'id="(price-\w+)" name', visitor.open(SETTINGS))
    assert f'{hake}-fault" class="fault">Your' in visitor.open(
        SETTINGS, 422, {cod: "1", "cost": "1"}
    )
    form = {cod: "1000", hake: "3000", "cost": "1200", hake.replace("price", "max_age"): "12"}
    assert "of recent revenue" in visitor.open("/studies/cod/typed", form=form)
    visitor.open(SETTINGS, form=form)
    fisheries = yaml.safe_load(scenario_of(visitor).read_text())["fisheries"]
    assert fisheries["fleet"]["mixed"]["species"] == ["Cod", "Hake"]
    assert fisheries["Hake"]["economics"]["price"] == "3000"
    assert fisheries["Hake"]["fits"]["calibrated"]["max_age"] == 12


def test_a_changed_setting_keeps_the_users_own_edits(visitor):
    visitor.upload({"cod.csv": TIDY})
    visitor.open(SETTINGS, form={"price": "4000", "cost": "900", "max_age": "20"})
    path = scenario_of(visitor)
    path.write_text(path.read_text().replace("max_risk: 10%", "max_risk: 5%") + "# Mine.\n")
    assert "advice.max_risk: &#39;5%&#39;" in visitor.open(SETTINGS)
    visitor.open(SETTINGS, form={"price": "4000", "lease_price": "1000"})
    own = fishery_of(visitor)
    assert (own["advice"]["max_risk"], own["economics"]["cost"]) == ("5%", {"lease_price": 1000})
    assert own["fits"]["calibrated"] == {"method": "calibrated"}
    visitor.open(SETTINGS, form={})
    assert "policy" not in load_scenario(path).fisheries["cod"].sections
    visitor.open(SETTINGS, form={"price": "3000", "cost": "800"})
    assert "policy" in load_scenario(path).fisheries["cod"].sections
    assert path.read_text().endswith("# Mine.\n")

    path.write_text(spoiled := path.read_text().replace("seed:", "sead:"))
    assert "sead" in visitor.open(SETTINGS, 422, {"max_age": "9"})
    assert path.read_text() == spoiled


def test_a_changed_answer_withdraws_the_advice_until_it_is_run_again(visitor):
    page = visitor.upload({"cod.csv": TIDY})
    visitor.open(SETTINGS, form={})
    visitor.open("/studies/cod/tables/0", form=hidden(page) | {"first": "2000"})
    for path in ("/studies/cod/", "/studies/cod/update"):
        assert "old advice is not shown" in visitor.open(path)
    assert "old advice" not in visitor.open(SETTINGS, form={})


def test_an_older_tab_changes_no_setting_and_keeps_its_language(visitor):
    visitor.upload({"cod.csv": TIDY})
    older = hidden(visitor.open(SETTINGS))
    visitor.open("/?language=es")
    visitor.open(f"{SETTINGS}?typed_in=en", form=older | {"price": "4.125", "cost": "1"})
    page = visitor.open(f"{SETTINGS}?typed_in=en", 422, older | {"max_age": "9"})
    assert "now has “4.125” here" in page
    assert 'value="9"' in page
    assert fishery_of(visitor)["economics"]["price"] == 4.125


def test_a_copy_of_the_scenario_is_left_alone(visitor):
    visitor.upload({"cod.csv": TIDY})
    visitor.open(SETTINGS, form={})
    (copy := scenario_of(visitor).with_stem("a")).write_text(
        old := scenario_of(visitor).read_text()
    )
    visitor.open(SETTINGS, form={"max_age": "9"})
    assert (copy.read_text(), fishery_of(visitor)["fits"]["calibrated"]["max_age"]) == (old, 9)


@pytest.mark.parametrize("unit", ["", " (t)"])
def test_a_fleets_species_may_be_columns(visitor, unit):
    rows = (f"{x},{landed(0, 0, 0, x)},{landed(0, 1, 0, x)},{x - 1900}" for x in YEARS)
    page = visitor.upload({"cod.csv": "\n".join([f"Year,Cod{unit},Hake{unit},Days", *rows])})
    assert "Tick two" in answer(visitor, page, status=422, way="mixed")
    assert "nothing more" in answer(visitor, page, f"Cod{unit}", f"Hake{unit}", way="mixed")
    assert re.findall("Price: (.*?)<", visitor.open(SETTINGS)) == ["Cod", "Hake"]


@pytest.mark.parametrize("way", ["batch", "mixed"])
def test_only_the_ticked_stocks_are_assessed(visitor, way):
    page = visitor.upload({"cod.csv": by_species(("Cod", "Hake", "Ling"))})
    answer(visitor, page, "Cod", "Ling", way=way)
    prices = re.findall(r'id="(price[-\w]*)" name', visitor.open(SETTINGS))
    visitor.open(SETTINGS, form=dict.fromkeys(prices, "1000") | {"revenue_share": "80"})
    plan = make_plan([scenario_of(visitor)], None)
    stocks = {step.folder.partition("/")[2] for step in plan.steps.values()}
    assert stocks & {"Cod", "Hake", "Ling"} == {"Cod", "Ling"}


def test_the_same_file_again_is_another_study(visitor):
    (visitor.folder / "cod-2").write_text("the user's")
    for text in (TIDY, fishstat()):
        visitor.upload({"cod.csv": text})
    kept = {x.parts[-4]: x.read_text() for x in visitor.folder.glob("*/.app/files/cod.csv")}
    assert kept == {"cod": TIDY, "cod-3": fishstat()}


@pytest.mark.parametrize("code", CODES[1:])
def test_the_pages_are_in_each_language(visitor, code):
    pages = [visitor.open("/", headers={"Accept-Language": f"{code}-XX, {code};q=0.9, en;q=0.5"})]
    visitor.open(f"/?language={code}")
    pages += [visitor.upload({"x.csv": fishstat()}), visitor.upload({"cod.csv": TIDY})]
    every_field = re.findall(r'id="(\w+)" name', visitor.open(SETTINGS))
    pages += [visitor.open(SETTINGS, 422, dict.fromkeys(every_field, "?,"))]
    pages += [visitor.open(SETTINGS, form={}), visitor.open("/none", 404)]
    for page in pages:
        assert f'<html lang="{code}">' in page
        assert not re.search(r"\b(the|of|and|your)\b|[{}]", re.sub("<[^>]*>", " ", page))
    assert f"language: {code}" in scenario_of(visitor).read_text()
