"""The what-if page in a real browser, against the library."""

import re

import pytest
from playwright.sync_api import sync_playwright

import bionomic
from bionomic.tables.wording import chance, number
from browser import chromium_or_skip
from studies import Study

pytestmark = pytest.mark.xdist_group("explore")
MONEY = {"price": 1300, "cost": 1900}
UNIT = "</script><b>t"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    keys = {
        "data": "../data/yellowfin.csv",
        "fits": {"main": {"method": "calibrated", "draws": 500}},
    }
    fisheries = {
        "tuna": keys | {"title": "<i>tuna", "advice": MONEY},
        "plain": keys | {"advice": {}},
    }
    made = Study(
        tmp_path_factory.mktemp("explore"), {"units": {"biomass": UNIT}, "fisheries": fisheries}
    )
    made.run()
    return made


@pytest.fixture(scope="module")
def fit(study):
    return bionomic.estimate(
        bionomic.read_data(study.folder / "data" / "yellowfin.csv"), "calibrated", draws=500
    )


@pytest.fixture
def page(study):
    """Reached from the brief, on a phone with no network."""
    chromium = chromium_or_skip()
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=chromium)
        opened, faults = browser.new_page(offline=True, viewport={"width": 375, "height": 800}), []
        opened.on("pageerror", lambda error: faults.append(error))
        opened.goto((study.results / "tuna" / "brief.html").as_uri())
        opened.get_by_text("What if?").click()
        opened.wait_for_selector("dd")
        yield opened
        assert not faults


def shown(page, section):
    names, values = (page.locator(f"#{section} {tag}").all_inner_texts() for tag in ("dt", "dd"))
    return dict(zip(names, values, strict=True))


def test_it_opens_on_the_briefs_numbers_and_text_stays_text(study, page):
    advice = study.table("tuna/advice").iloc[0]
    assert f"{number(advice['rounded_quota'])} {UNIT} (recommended)" in page.inner_text("#quota")
    assert shown(page, "quota")["Chance of a collapse within 20 years"] == chance(
        advice["p_collapse_if_taken"]
    )
    assert "Price: 1,300" in page.inner_text("#money")
    assert page.locator("main b, main i").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert (study.results / "tuna" / "explore.html").stat().st_size < 2e6
    page.goto((study.results / "plain" / "explore.html").as_uri())
    assert (page.locator("#money").count(), len(shown(page, "quota"))) == (0, 4)


def test_the_quotas_slider_agrees_with_the_library(study, fit, page):
    levels = study.table("tuna/what_if_quotas").query("later == 'fixed'")["quota"].tolist()
    places = 0, len(levels) // 2, len(levels) - 1
    options = bionomic.analyse("advice", fit, proposed=[levels[at] for at in places], **MONEY)[
        "catch_options"
    ]
    page.get_by_label("kept the same").check()
    slider = page.get_by_role("slider", name="Quota")
    for at, row in zip(places, options[-4:-1].to_dict("records"), strict=True):
        for key in ["Home", *["ArrowRight"] * at]:
            slider.press(key)
        _, rent, stock, overfished, risk = shown(page, "quota").values()
        assert (rent, stock) == (number(row["rent"], 2), f"{row['stock_over_msy']:.2f}")
        assert (overfished, risk) == (chance(row["p_overfished"]), chance(row["p_collapse"]))


@pytest.mark.parametrize(
    ("name", "key", "ends"),
    [
        ("Price", "price", (650, 2600)),
        ("Cost", "cost", (950, 3800)),
        ("Discount rate", "discount_rate", (0, 0.2)),
    ],
)
def test_each_slider_of_money_agrees_with_the_library(fit, page, name, key, ends):
    for press, keys in ((None, {}), ("Home", {key: ends[0]}), ("End", {key: ends[1]})):
        if press:
            page.get_by_role("slider", name=name).press(press)
        policy = bionomic.analyse("policy", fit, **MONEY | keys)["policy"].iloc[0]
        best = (
            bionomic.analyse("equilibria", fit, **MONEY | keys)["equilibria"]
            .query("regime == 'optimal'")
            .iloc[0]
        )
        wanted = [best["effort"], policy["quota"], best["rent"], policy["quota_price"]]
        wanted += [policy["optimal_landings_tax"], policy["optimal_effort_tax"]]
        for text, value in zip(shown(page, "money").values(), wanted, strict=True):
            assert f"{text} ".startswith(f"{number(value)} ")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "said"), [("es", "Fije"), ("fr", "Fixez"), ("pt", "Fixe a"), ("id", "Tetapkan")]
)
def test_a_brief_in_another_language_prints_on_one_page(study, page, tmp_path, code, said):
    other = study.copy(tmp_path / "other")
    other.scenario["language"] = code
    other.save()
    assert not [step for step in other.due() if "/fit" in step or step.endswith("/advice")]
    other.run()
    page.goto((other.results / "tuna" / "brief.html").as_uri())
    assert page.inner_text("h1").startswith(said)
    assert page.get_attribute("html", "lang") == code
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True))) == 1
