"""Every kind of advice, in words."""

import html
import re
from dataclasses import replace

import numpy as np
import pytest

from advised import MONEY, POINT, known, run, uncertain
from bionomic.analyses.advice.analysis import ANALYSIS
from bionomic.analyses.advice.brief import brief
from bionomic.analyses.advice.report import section
from bionomic.analyses.engine import Engine
from bionomic.data.series import Note
from bionomic.data.tables import READING
from bionomic.display.language import Language
from bionomic.fits.fit import Check
from bionomic.fits.frames import fit_frames
from bionomic.keys.settings import Units
from bionomic.report.page import render
from bionomic.tables.frames import from_rows
from briefs import prose_of, size_of
from written import UNITS, results_of

OTHER_LANGUAGES = ("es", "fr", "pt", "id")
FULL, AT_MSY = replace(POINT, stock=900.0), replace(POINT, stock=500.0)
NO_INDEX = {"checks": [Check("no_index", "warn", np.nan, "None.")], "index": [np.nan] * 10}
ANNUAL = Check("short_life", "warn", 1, "It lives a year.")
WARNED = [
    Check(name, "warn", 1, "Said.")
    for name in ("index_age", "index_noise", "short_life", "retrospective_bias", "known_stock_2015")
]
NEWS = {
    "moves": {"msy": [90, 100], "stock_over_msy": [0.5, 0.3]},
    "new_years": [2020],
    "revised_years": [2018, 2019],
    "other_settings": True,
}


def advised(folder, fit, keys, units=UNITS):
    frames = fit_frames({"fit": fit}, ["given"]) | run(fit, **keys)
    return results_of(folder / "cod", frames, {"fit": "given"}, {"advice": keys}, units)


def page_of(results, code="en", changes=None):
    said = brief(replace(results, title="<cod>"), Language(code), changes)
    page = render("brief.html", figures=[], explorable=True, **said).decode()
    assert "<cod>" not in page
    return page


def text_of(page):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", page.partition("<body>")[2])).split())


@pytest.mark.parametrize(
    ("fit", "keys", "said"),
    [
        (known(FULL, 36.0), {}, "at 45 t, 25% above the 2020 catch.*rise is limited to 25%"),
        (known(FULL, 41.2), {"max_rise": "0%"}, "about the same as"),
        (known(FULL, 21.2), {}, "at 26 t, 23% above"),  # 27 would pass the limit
        (known(FULL, 10.24), {}, "at 12.8 t, 25% above"),  # and 12 would be another quota
        (known(FULL, 36.0), {"last_quota": 50}, "above the last quota"),
        (known(), MONEY, "less fishing will rebuild.*The stock Overfished.*Higher in the long"),
        (known(), {"initial_stock": 0}, "Close the fishery in 2021.*The risk High"),
        (known(replace(POINT, stock=60.0), 20.0), {}, "The stock Collapsed"),
        (known(FULL, np.array([50, 0.0]), index=(1, 1)), {}, "with no fishing.*a small share"),
        (known(), {"year": 2023, "max_change": 0.1}, "catch assumed for 2022.*limited to 10%"),
        (known(AT_MSY, 100.0), MONEY | {"cost": 45}, "mostly for profit.*1.2 times its MSY size"),
        (known(AT_MSY, 100.0), {"target": 1.2}, "rebuild the stock faster"),
        (known(AT_MSY, 100.0), MONEY | {"cost": 55}, "more than the recent revenue, so it did not"),
        (known(AT_MSY, 100.0), MONEY | {"cost": 460}, "Can’t tell The cost.*920%.*hard to believe"),
        (known(AT_MSY, 100.0, index=(2, 2, 2, 1.8, 1.8)), {}, "index of abundance is down"),
        (
            uncertain(100, 50.0, 800.0, index=[5] * 5 + [1] * 5),
            {},
            "outweighs a more hopeful.*The stock Can’t tell.*fallen to 20% of its best five years",
        ),
        (known(index=(1, 2, 4, 8, 4, 2)), {}, "The index varies far more than the assessed stock"),
        (known(), {"rule": "msy_rate_75"}, "asked for: “The catch at the MSY rate, less 25%”"),
        (known(), {"proposed": [33, 1e6]}, "more than the whole stock.*Proposed 33 .*−39%"),
        (known(), MONEY | {"price": 0}, "2021"),
        (known(), MONEY | {"initial_stock": 0, "discount_rate": 0}, "given stock of 0"),
        (known(replace(POINT, r=0.0)), MONEY, "2021"),
        (known(replace(POINT, r=0.02, shape=0.0)), MONEY | {"cost": 0}, "2021"),
        (replace(known(replace(POINT, stock=np.nan)), history=None), MONEY, "first year’s quota"),
        (
            known(replace(POINT, stock=800.0), 400.0),
            MONEY | {"cost": 70},
            "lower than in recent years.*may stay in port",
        ),
        (
            uncertain(100, 150.0, 500.0),
            MONEY | {"control": "effort", "crew_share": 0.3},
            r"Limit 2021 fishing to 21 days, 30% below 2020.*Expect a catch.*30% of the season"
            r".*competed away.*effort is held.*2% more efficient.*Wages in 2021.*The same effort",
        ),
        (known(index=(9, 8, 7, 6, 4.5)), {}, "fallen four times in a row, by 50% in all"),
        (
            known(replace(POINT, stock=660.0), 135.0),
            MONEY | {"cost": 50},
            "could take the stock below 1.2 times its MSY size",
        ),
        (uncertain(60, 20.0, 120.0), {}, "ceiling on bycatch"),
        (
            known(FULL, np.array([31.0, 35, 32, 38, 34, 36, 36, 36]), index=[1] * 8),
            {},
            "The catch is the same in its last three years",
        ),
        (
            uncertain(100, 30.0, 800.0, index=[1, 1, 2, 2, 2, 2, 3], checks=[ANNUAL]),
            {},
            "The stock Can’t tell.*index was 1.5 times its recent mean, and 1.6 times its long-run"
            ".*The risk Can’t tell",
        ),
        (uncertain(60), {}, "The stock Probably overfished"),
        (uncertain(200, 90.0, 500.0), {}, "The stock Can’t tell"),
        (uncertain(60, 30.0, 60.0), {}, "The stock Probably collapsed"),
        (uncertain(200, 30.0, 150.0, 0.6), {}, "Higher than accepted.*with no fishing it is"),
        (
            uncertain(60, 150.0, 450.0),
            {"max_cut": "2%"},
            r"A fixed catch of about (\d+) t would meet.*Within the accepted risk \1 ",
        ),
        (uncertain(60, 50.0, 900.0, **NO_INDEX), {}, "never rises.*from catches alone"),
        (
            uncertain(200, 30.0, 150.0, 0.6, checks=WARNED),
            MONEY | {"proposed": [10, 20, 30]},
            "contradicts the stock size that was given for 2015.*ends well before.*short-lived",
        ),
    ],
)
def test_every_kind_of_advice_can_be_put_in_words(fit, keys, said, tmp_path):
    results = advised(tmp_path, fit, keys)
    text = text_of(page_of(results))
    assert re.search(said, text), text
    unnamed = text_of(page_of(replace(results, units=Units().model_dump())))
    for shown in (text, unnamed):
        assert not re.search(r"\bnan\b|<NA>|`|\w_\w|(catch|money|effort) unit|\bper[,.]", shown)
        assert " 1 times" not in shown
    words, numbers = size_of(page_of(results, changes=NEWS))
    assert words <= 280
    assert numbers <= 20
    # The report says each of the brief's findings in the same words.
    report = " ".join(section(results).answers).lower()
    for found in re.findall(r"(?s)<(?:h1|dd|p class=.why.)>(.*?)</(?:h1|dd|p)>", page_of(results)):
        assert all(x in report for x in re.split(r"\.? ?\n|\. ", prose_of(found).lower()))
    for code in OTHER_LANGUAGES:
        foreign = text_of(page_of(results, code, NEWS))
        assert not re.search(r"\b(the|of|and|under|over|million|nan|None)\b|[{}`_]", foreign)


def test_a_full_brief_keeps_its_gravest_warnings_and_says_that_there_are_more(tmp_path):
    checks = [*WARNED, *(Check(f"known_depletion_{x}", "warn", 1, "") for x in range(2001, 2012))]
    results = advised(tmp_path, uncertain(60, checks=checks), MONEY)
    page = page_of(results)
    assert re.search("given for 2015.*The report has more warnings", text_of(page))
    assert size_of(page)[0] <= 280
    assert "given for 2011" in " ".join(section(results).answers)


@pytest.mark.parametrize(("status", "disagrees"), [(2.08, True), (0.45, False)])
def test_it_says_when_an_official_assessment_disagrees(status, disagrees, tmp_path):
    other = {"source": "ICCAT", "msy": None, "stock_over_msy": status, "catch_share": 1}
    text = text_of(page_of(replace(advised(tmp_path, known(), {}), assessment=other)))
    assert (f"disagrees with ICCAT, which puts the stock at {status} times" in text) == disagrees


def test_it_says_when_another_fit_would_advise_very_differently(tmp_path):
    def text(other):
        fits = {"a": known(FULL, 50.0), "b": known(other, 50.0)}
        tables = Engine(ANALYSIS, ANALYSIS.settings(), fits, 1, True).solve()
        frames, methods = fit_frames(fits, ["given"]) | tables, dict.fromkeys(fits, "given")
        return page_of(results_of(tmp_path / "cod", frames, methods, {"advice": {}}))

    assert "gives a very different answer" in text(POINT)
    assert "different" not in text(replace(FULL, r=0.3))


def test_what_arithmetic_found_in_the_data_is_warned_of(tmp_path):
    fit = known(FULL, 36.0)
    notes = [
        Note("warning", "Said.", "effort_step", 2018),
        Note("warning", "Said.", "last_years", 2015),
    ]
    frames = fit_frames({"fit": fit}, ["given"]) | run(fit)
    frames["reading"] = from_rows(READING, [vars(note) for note in notes])
    text = text_of(page_of(results_of(tmp_path / "cod", frames, {"fit": "given"}, {"advice": {}})))
    assert "The effort changes abruptly in 2018" in text
    assert "The catch of 2015 may be incomplete" in text
