"""Made-up files of the kinds that agencies publish, each answered as its owner would."""

import io

import numpy as np
import pandas as pd
import pytest
import yaml
from numpy.testing import assert_allclose

import bionomic
from bionomic import InputError
from bionomic.data.reading.asking.one_of_many import with_its_question
from bionomic.data.reading.parts import split
from places import ROOT

CASES = ROOT / "tests" / "data" / "cases"
YEARS = list(range(2010, 2024))
CATCH = np.array([410, 520, 610, 700, 820, 905, 960, 930, 880, 810, 760, 720, 690, 655])
DAYS = np.array([600, 790, 980, 1150, 1420, 1690, 1910, 2050, 2010, 1930, 1870, 1720, 1680, 1540])
SURVEY = np.array([9.1, 8.7, 8.8, 7.9, 7.1, 6.8, 6.1, 5.2, 5.5, 5.1, 4.7, 4.9, 5.3, 5.0])
TOGETHER, JOINED = "All together", "All of them, joined by year"


def other(seed):
    """Another stock's figures, which are no multiple of the first's."""
    return np.random.default_rng(seed).integers(150, 400, len(YEARS))


def text(*rows, mark=","):
    return "\n".join(mark.join(map(str, row)) for row in rows)


def down(headers, *columns, mark=","):
    return text(headers, *zip(YEARS, *columns, strict=True), mark=mark)


def long(headers, series):
    """From the columns of figures, by their labels."""
    rows = [
        [year, *labels, *figures]
        for labels, columns in series.items()
        for year, *figures in zip(YEARS, *columns, strict=True)
    ]
    return text(headers, *rows)


def answering(files, *replies):
    """Each reply is a label, or a tuple of them. No answer that is shown may lead nowhere."""
    draft = bionomic.draft(*files)
    for reply in replies:
        question = draft.question
        assert question, f"nothing was left to answer with {reply}"
        for answer in question.answers[:5]:
            assert "can’t be read" not in answer.preview
        by_label = {x.label: x for x in reversed(question.answers)}
        labels = [reply] if isinstance(reply, str) else reply
        assert set(labels) <= set(by_label), (question.text, list(by_label)[::-1][:12])
        draft = draft.answer(*(by_label[x] for x in labels))
    assert draft.question is None, (draft.question.text, draft.question.answers[:6])
    pd.testing.assert_frame_equal(bionomic.read_data(*draft.tables).table, draft.data.table)
    assert bionomic.draft(*draft.tables).question is None
    return draft.data.table


def logbook(headers, species=("Cod", "Hake")):
    """Two trips for each species in each month, the first species' adding up to CATCH and DAYS."""
    rng, rows = np.random.default_rng(1), []
    for year, catch, days in zip(YEARS, CATCH, DAYS, strict=True):
        for name in species:
            weights, times = (rng.multinomial(x, [1 / 24] * 24) for x in (catch, days))
            for trip in range(24):
                port, boat = rng.choice(["Aby", "Bovik", "Cala"]), f"Boat {rng.integers(9)}"
                date = f"{year}-{trip // 2 + 1:02}-{10 + rng.integers(2)}"
                rows.append([date, f"T{len(rows)}", boat, port, name, weights[trip], times[trip]])
    return text(headers, *rows)


def monthly(headers, lacking=()):
    rows = []
    for year, catch in zip(YEARS, CATCH, strict=True):
        months = [x for x in range(1, 13) if (year, x) not in lacking]
        weights = np.random.default_rng(year).multinomial(catch, [1 / len(months)] * len(months))
        rows += [[year, *pair] for pair in zip(months, weights, strict=True)]
    return text(headers, *rows)


def fishstat():
    header = ["Country (Name)", "ASFIS species (Name)", "Area (Name)", "Unit"]
    rows = [header + [x for year in YEARS for x in (f"[{year}]", "S")]]
    for country in ("Norland", "Sudland"):
        for name in ("Croakers nei", "Sole", "Hake"):
            for area in ("Inner", "Outer"):
                is_wanted = (country, name, area) == ("Sudland", "Sole", "Outer")
                catch = CATCH if is_wanted else other(len(rows))
                rows.append([country, name, area, "Tonnes", *(x for c in catch for x in (c, "E"))])
    return text(*rows)


def eurostat():
    series = {
        (species, area, geo): [CATCH if (species, area, geo) == ("HKE", "27_8", "ES") else other(n)]
        for n, (species, area, geo) in enumerate(
            (s, a, g) for s in ("HKE", "COD") for a in ("27_8", "27_9") for g in ("ES", "FR")
        )
    }
    return long(["TIME_PERIOD", "species", "fishreg", "geo", "OBS_VALUE"], series)


def staggered():
    right = [["", ""], ["", ""], ["", ""], ["Year", "Survey"], *zip(YEARS, SURVEY, strict=True)]
    left = [["Year", "Catch"], *zip(YEARS, CATCH, strict=True)]
    return text(*([*one, "", *two] for one, two in zip(left, right, strict=False)))


def halves():
    return other(1) - other(2) // 3, other(2) // 3


FINNISH = ["Vuosi", "Saalis", "Pyyntipäivät", "Koekalastus"]
NESTED = {("27",): [CATCH + other(1)], ("27.4",): [CATCH], ("27.7",): [other(1)]}
TASKS = {
    "an unknown language": (
        {"tiedot.csv": down(FINNISH, CATCH, DAYS, SURVEY, mark=";")},
        ["Vuosi", "Saalis", "Pyyntipäivät", "Koekalastus"],
        {"effort": DAYS, "Koekalastus": SURVEY},
    ),
    "another script, under a title": (
        {"a.csv": "Вылов трески,,\n" + down(["Год", "Вылов", "Съёмка"], CATCH, SURVEY)},
        ["Год", "Вылов", "None, but there is an index of abundance", "Съёмка"],
        {"Съёмка": SURVEY},
    ),
    "two files in an unknown language": (
        {
            "paivat.csv": down(["Vuosi", "Kuha"], DAYS),
            "saalis.csv": down(["Vuosi", "Ahven", "Kuha "], other(1), CATCH).replace(
                "Kuha ", "Siika"
            ),
        },
        ["Vuosi", "Vuosi", "Siika", "Fishing effort"],
        {"effort": DAYS},
    ),
    "weather beside the catch": (
        {"a.csv": down(["Year", "Pesce", "Anomalia"], CATCH, SURVEY - 7)},
        ["Pesce", "None: use the catches alone"],
        {},
    ),
    "FishStat": (
        {"capture.csv": fishstat()},
        ["Sole", "Sudland", "Outer"],
        {},
    ),
    "Eurostat": (
        {"fish_ca.csv": eurostat()},
        ["HKE", "27_8", "ES", "OBS_VALUE", "None: use the catches alone"],
        {},
    ),
    "nested areas": ({"a.csv": long(["Year", "Area", "Catch"], NESTED)}, ["27.4"], {}),
    "some of the areas": (
        {
            "a.csv": long(
                ["Year", "Division", "Catch"],
                {("3L",): [CATCH - other(1)], ("3N",): [other(1)], ("3Ps",): [other(2)]},
            )
        },
        [("3L", "3N")],
        {},
    ),
    "a total among the rows": (
        {
            "a.csv": long(
                ["Year", "Province", "Catch"],
                {("Aceh",): [CATCH - other(1)], ("Bali",): [other(1)], ("Total",): [CATCH]},
            )
        },
        [TOGETHER],
        {},
    ),
    "species side by side in two files": (
        {
            "catch.csv": down(["Year", "Sole", "Plaice"], other(1), CATCH),
            "survey.csv": down(["Year", "Sole", "Plaice"], other(2), SURVEY),
        },
        ["Plaice", "Plaice"],
        {"Plaice": SURVEY},
    ),
    "one of the gears side by side": (
        {"a.csv": down(["Year", "Catch trawl", "Catch seine"], other(1), CATCH)},
        ["seine"],
        {},
    ),
    "indicators in one column": (
        {
            "a.csv": long(
                ["Year", "Muuttuja", "Arvo"], {("saalis",): [CATCH], ("ponnistus",): [DAYS]}
            )
        },
        ["saalis", "Arvo", "ponnistus"],
        {"effort": DAYS},
    ),
    "a logbook": (
        {"log.csv": logbook(["Date", "Ref", "Vessel name", "Port", "Species", "Catch", "Days"])},
        ["Cod", "All together, whatever the Vessel name, Port"],
        {"effort": DAYS},
    ),
    "sales notes in an unknown language": (
        {"a.csv": logbook(["Pvm", "Nro", "Alus", "Satama", "Laji", "Paino", "Vrk"])},
        ["Pvm", TOGETHER, TOGETHER, "Cod", TOGETHER, "Paino", "Vrk"],
        {"effort": DAYS},
    ),
    "months under an unknown header": (
        {"a.csv": monthly(["Year", "Kuu", "Catch"])},
        ["These are months or dates: add them up into years"],
        {},
    ),
    "months with gaps": (
        {"a.csv": monthly(["Year", "Month", "Catch"], [(2015, 4), (2015, 5)])},
        ["Nobody fished in them"],
        {},
    ),
    "a gap within the last year": (
        {"a.csv": monthly(["Year", "Month", "Catch"], [(2023, 4)])},
        ["Nobody fished in them"],
        {},
    ),
    "a pivot table": (
        {
            "a.csv": text(
                ["Sum of Weight", "Column Labels"] + [""] * 14,
                ["Row Labels", *YEARS, "Grand Total"],
                ["Cod", *CATCH, CATCH.sum()],
                ["Ling", *other(1), other(1).sum()],
                ["Grand Total", *(CATCH + other(1)), (CATCH + other(1)).sum()],
            )
        },
        ["Cod", "None: use the catches alone"],
        {},
    ),
    "a stock chosen once for two files": (
        {
            "a.csv": long(["Year", "Species", "Catch"], {("Cod",): [CATCH], ("Ling",): [other(1)]}),
            "b.csv": long(["Year", "name", "Index"], {("Ling",): [other(2)], ("Cod",): [SURVEY]}),
        },
        ["Cod"],
        {"Index": SURVEY},
    ),
    "an index with an unknown name": (
        {"a.csv": down(["Year", "Catch", "Effort", "Juvena"], CATCH, DAYS, SURVEY)},
        ["Juvena"],
        {"effort": DAYS, "Juvena": SURVEY},
    ),
    "sheets to join": (
        {
            "book.xlsx": {
                "Read me": [["Compiled in 2024"]],
                "Effort": [["Year", "Days"], *zip(YEARS, DAYS.tolist(), strict=True)],
                "Landed": [["Year", "Catch"], *zip(YEARS, CATCH.tolist(), strict=True)],
            }
        },
        ["Effort", "It is in the sheet “Landed”"],
        {"effort": DAYS},
    ),
    "a code for no value": (
        {"a.csv": down(["Year", "Catch", "Effort"], CATCH, [-999, *DAYS[1:]])},
        ["It stands for no value"],
        {"effort": [np.nan, *DAYS[1:]]},
    ),
    "no header": (
        {"a.txt": "# Cod\n" + text(*zip(DAYS, YEARS, CATCH, strict=True), mark=" ")},
        ["Column 2", "Column 3", "Column 1"],
        {"effort": DAYS},
    ),
    "no header, under Excel's line for the separator": (
        {"a.csv": "sep=,\n" + text(*zip(YEARS, CATCH, DAYS, strict=True))},
        ["Column 1", "Column 2", "Column 3"],
        {"effort": DAYS},
    ),
    "quoted years under unknown headers": (
        {"a.csv": text(FINNISH[:3], *zip((f'"{x:,}"' for x in YEARS), CATCH, DAYS, strict=True))},
        FINNISH[:3],
        {"effort": DAYS},
    ),
    "a table that starts lower, beside the first": (
        {"a.csv": staggered()},
        [JOINED],
        {"Survey": [*SURVEY[:11], np.nan, np.nan, np.nan]},
    ),
    "a table folded in two": (
        {
            "a.csv": text(
                ["Year", "Catch"] * 2, *zip(YEARS, CATCH, YEARS[7:], CATCH[7:], strict=False)
            )
        },
        [JOINED],
        {},
    ),
    "a student's workings below the table": (
        {"a.csv": down(["Year", "Catch", "Effort"], CATCH, DAYS) + "\n\na,0.41,\nb,-0.002,\n,9,1"},
        ["Read only 2010–2023"],
        {"effort": DAYS},
    ),
    "years of an era, and a footnote's mark": (
        {
            "a.csv": down(["Year", "Catch", "Effort"], CATCH, DAYS)
            .replace("2010,", "平成22年(2010),", 1)
            .replace("2023,", "2023 1),")
        },
        [],
        {"effort": DAYS},
    ),
    "years and quarters in the headers": (
        {
            "a.csv": text(
                ["Species", *(f"{y} Quarter {q}" for y in YEARS for q in range(1, 5))],
                ["Scad", *(x for c in CATCH for x in (c - 60.5, 10, 20.5, 30))],
                ["Tuna", *(1567.25 + at for at in range(4 * len(YEARS)))],
            )
        },
        ["Scad", "The figures in the body of the table"],
        {},
    ),
    "parts of the catch with no unit": (
        {"a.csv": down(["Year", "Landings", "Anglers", "Discards"], CATCH - other(1), *halves())},
        ["None, but add “Anglers, Discards” to the catch"],
        {},
    ),
    "the catch again, in another weight": (
        {"a.csv": down(["Year", "Catch", "Sløyd"], CATCH, np.round(CATCH / 1.5))},
        [],
        {},
    ),
    "a survey's number under `index`": (
        {
            "a.csv": down(["year", "catch"], CATCH),
            "cpue.csv": long(["year", "index", "obs"], {(4,): [SURVEY], (5,): [other(1)]}),
        },
        ["4"],
        {"obs": SURVEY},
    ),
    "a flag of status": (
        {
            "a.csv": long(
                ["Year", "Species", "Port", "Catch", "OBS_FLAG"],
                {
                    ("Cod", "Aby"): [CATCH - other(1), [""] * 13 + ["p"]],
                    ("Cod", "Cala"): [other(1), [""] * 14],
                },
            )
        },
        [TOGETHER],
        {},
    ),
}


@pytest.mark.parametrize("task", TASKS)
def test_the_owner_reaches_the_series(desk, task):
    contents, replies, more = TASKS[task]
    files = [desk.folder / desk.save(x, name).file for name, x in contents.items()]
    table = answering(files, *replies)
    assert table["year"].tolist() == YEARS
    for name, values in ({"catch": CATCH} | more).items():
        assert_allclose(table[name], values)


@pytest.mark.parametrize(
    ("file", "replies", "last"),
    [
        ("hint_adds_what_is_not_one_stock/reconstruction.csv", ["Grey croaker", TOGETHER], [894]),
        ("hint_adds_what_is_not_one_stock/reconstruction.csv", ["Pink shrimp", TOGETHER], [2177]),
        ("codes_in_place_of_years/model_input.csv", ["Read only 2010–2023"], [655]),
        ("name_above_the_header/export.csv", ["Crab - East"], [655]),
        ("name_above_the_header/export.csv", ["Crab - West"], [328]),
        ("one_country_is_wanted/capture.csv", [TOGETHER], [983]),
        ("one_country_is_wanted/capture.csv", ["Westland"], [328]),
        (
            "tables_stacked_in_one_sheet/yearbook.csv",
            ["Landings by species (t)", "Bream", "The figures in the body of the table"],
            [655],
        ),
        ("trip_rows_cannot_be_added/logbook.csv", [TOGETHER], [2644, 182]),
        ("wide_layouts_lead_nowhere/blocks.xlsx", ["HAKE"], [895, 2384]),
        ("wide_layouts_lead_nowhere/blocks.xlsx", ["SOLE"], [298, 794]),
        ("wide_layouts_lead_nowhere/districts.xlsx", ["North"], [895, 2384]),
        ("wide_layouts_lead_nowhere/districts.xlsx", ["South"], [1790, 4768]),
    ],
)
def test_the_cases(file, replies, last):
    table = answering([CASES / file], *replies)
    assert len(table) == 14
    assert_allclose(table[["catch", "effort"]].iloc[-1][: len(last)], last)


@pytest.mark.parametrize(
    "content",
    [
        down(["year", "catch", "effort"], CATCH, DAYS),
        down(["Year", "Landings (t)", "Survey", "CV"], CATCH, SURVEY, SURVEY / 40),
        down(
            ["Year", "Catch", "Days", "Price", "SST", "Source"],
            CATCH,
            DAYS,
            DAYS,
            SURVEY,
            ["log"] * 14,
        ),
        down(["year", "catch"], CATCH),
        monthly(["Year", "Month", "Catch"]),
    ],
    ids=["effort", "survey", "more", "catch", "months"],
)
def test_a_tidy_table_gets_no_question(content):
    assert_allclose(answering([io.StringIO(content)])["catch"], CATCH)


def test_adding_fleets_is_the_default_and_species_have_none():
    fleets = bionomic.draft(CASES / "one_country_is_wanted/capture.csv")
    question = fleets.question
    assert question.default is question.answers[0]
    assert [(x.label, x.preview) for x in question.answers] == [
        (TOGETHER, "14 years, 983 t in 2023"),
        ("Eastland", "14 years, 655 t in 2023"),
        ("Westland", "14 years, 328 t in 2023"),
    ]
    assert fleets.data.table.equals(fleets.answer(question.default).data.table)
    species = bionomic.draft(CASES / "hint_adds_what_is_not_one_stock/reconstruction.csv")
    assert species.question.default is None
    assert species.question.answers[0].label == "Pink shrimp"


def test_an_answer_that_leads_nowhere_is_not_offered():
    content = long(["Year", "Species", "Catch"], {("Cod",): [CATCH], ("Ling",): [other(1)]})
    draft = bionomic.draft(io.StringIO(content + "\n2023,Opah,90000"))
    assert "Opah" not in [x.label for x in draft.question.answers]


def test_catches_that_look_like_decimal_years_are_no_dates():
    series = {("Kuha",): [CATCH + 1200.5, DAYS], ("Siika",): [other(1), DAYS]}
    content = long(["Vuosi", "Laji", "Saalis", "Vrk"], series).replace("\n", "\n-,,t,-\n", 1)
    table = answering([io.StringIO(content)], "Vuosi", "Kuha", "Saalis", "Vrk")
    assert_allclose(table["catch"], CATCH + 1200.5)


def test_one_surveys_number_is_not_its_index(desk):
    catch = desk.save(down(["year", "catch"], CATCH))
    survey = desk.save(long(["year", "index", "obs"], {(4,): [SURVEY]}), "cpue.csv")
    assert_allclose(list(desk.join(catch, survey).indices.values()), [SURVEY])


def test_a_mistyped_last_year_is_not_passed_over_as_workings(desk):
    content = down(["Year", "Catch", "Effort"], CATCH, DAYS).replace("2023", "2O23")
    assert "Give every row a year" in desk.refusal(content)
    assert "is not a year" in desk.refusal(content, years=[2010, 2023])


@pytest.mark.parametrize(
    ("header", "names", "is_first"),
    [("Port", ("Aby", "Cala"), True), ("Art", ("Sei", "Torsk"), False)],
)
def test_adding_comes_first_for_ports_but_is_no_default(header, names, is_first):
    content = long(["Year", header, "Catch"], {names[:1]: [CATCH], names[1:]: [other(1)]})
    question = bionomic.draft(io.StringIO(content)).question
    assert (question.answers[0].label == TOGETHER) == is_first
    assert question.default is None


def test_the_longest_name_of_a_month_is_read(desk):
    months = ["julio", "agosto", "septiembre", "octubre"]
    content = long(["Year", "Mes", "Catch"], {(x,): [CATCH] for x in months})
    assert_allclose(desk.read(content).catch, 4 * CATCH)


def test_a_batch_that_is_refused_whole_states_the_question(desk):
    content = long(["Vuosi", "Stock", "Catch"], {("Cod",): [CATCH], ("Ling",): [other(1)]})
    sources = [desk.save(content)]
    with pytest.raises(InputError) as raised:
        split(sources, desk.folder, "Stock")
    (said,) = with_its_question(raised.value, sources, "Stock", "", desk.folder)
    assert "Which column is the year?\n  Vuosi: `columns: {year: Vuosi}`" in said


def test_nested_areas_are_never_counted_twice():
    draft = bionomic.draft(io.StringIO(long(["Year", "Area", "Catch"], NESTED)))
    for answer in draft.question.answers:
        assert draft.answer(answer).data.table["catch"].iloc[-1] <= NESTED["27",][0][-1]


def test_a_year_typed_twice_is_a_mistake_and_no_question():
    with pytest.raises(InputError, match="2023 appears twice"):
        bionomic.draft(io.StringIO(down(["year", "catch"], CATCH) + "\n2023,650"))


def test_a_refusal_states_the_question_and_its_keys():
    with pytest.raises(InputError) as raised:
        bionomic.read_data(CASES / "hint_adds_what_is_not_one_stock/reconstruction.csv")
    assert "Which “common_name” do you want?" in str(raised.value)
    assert "Grey croaker: `where: {common_name: Grey croaker}`" in str(raised.value)


def test_a_draft_shows_its_table_and_speaks_the_owners_language():
    frame = pd.DataFrame({"Year": YEARS, "Saalis": CATCH, "Days": DAYS})
    draft = bionomic.draft(frame, language="es")
    assert draft.question.text.endswith("¿Qué columna es la captura?")
    assert draft.tops[0].loc[2].tolist() == ["2010", "410", "600"]
    done = draft.answer(*draft.question.answers)
    assert draft.roles == [{"Year": "year", "Days": "effort"}]
    assert done.roles == [{"Year": "year", "Saalis": "catch", "Days": "effort"}]


def test_answers_that_do_not_fit_are_refused():
    draft = bionomic.draft(CASES / "one_country_is_wanted/capture.csv")
    together, east, _ = draft.question.answers
    for answers in ([], ["Eastland"], [together, east]):
        with pytest.raises(InputError, match="answer: "):
            draft.answer(*answers)
    with pytest.raises(InputError, match="no question left"):
        draft.answer(east).answer(east)


def test_codes_in_place_of_years_are_left_out():
    data = bionomic.read_data(CASES / "codes_in_place_of_years/model_input.csv", years=[2010, 2023])
    assert_allclose(data.table["catch"], CATCH)


def saved(folder, content, name="data.csv"):
    (folder / name).write_text(content, encoding="utf-8")
    return [folder / name]


@pytest.mark.parametrize("slip", ["Kuha.", "Kuhä", "Ku ha"])
def test_another_spelling_of_the_chosen_name_is_not_lost_in_silence(tmp_path, slip):
    content = long(["Year", "Species", "Catch"], {("Kuha",): [CATCH], ("Ahven",): [other(1)]})
    (file,) = saved(tmp_path, content.replace("2023,Kuha", f"2023,{slip}"))
    notes = bionomic.read_data({"file": file, "where": {"Species": "Kuha"}}).notes
    (said,) = [x for x in notes[notes.kind == "warning"].message if "spelling" in x]
    assert f"`{slip}` on line 15" in said
    keys = yaml.safe_load("{" + said.split("`")[-2] + "}")
    assert_allclose(bionomic.read_data({"file": file} | keys).table.catch, CATCH)


def test_areas_that_differ_by_a_point_are_no_spellings_of_one(tmp_path):
    content = long(["Year", "Area", "Catch"], {("A1.1",): [CATCH], ("A11",): [other(1)]})
    (file,) = saved(tmp_path, content)
    notes = bionomic.read_data({"file": file, "where": {"Area": "A11"}}).notes
    assert not notes.message.str.contains("spelling").any()


def test_an_export_is_added_up_in_one_answer_and_its_codes_are_no_effort(tmp_path):
    labels = [(flag, kind) for flag in ("Japan", "Brazil") for kind in ("L", "DD")]
    rows = [
        [year * 70 + 3 * seed, year, year // 10 * 10, *label, catch]
        for seed, label in enumerate(labels)
        for year, catch in zip(YEARS, other(seed), strict=True)
    ]
    files = saved(tmp_path, text(["RecID", "Year", "Decade", "Flag", "Kind", "Qty_t"], *rows))
    table = answering(files, "All together, whatever the Flag, Kind", "Qty_t")
    assert_allclose(table.groupby("year").catch.sum(), sum(map(other, range(4))))


def test_the_squares_of_a_grid_are_first_offered_all_together(tmp_path):
    squares = [(lat, lon) for lat in ("05N", "10S") for lon in ("160E", "175W")]
    series = {x: [other(seed), other(seed + 9)] for seed, x in enumerate(squares)}
    draft = bionomic.draft(*saved(tmp_path, long(["yy", "lat5", "lon5", "catch", "hooks"], series)))
    draft = draft.answer(draft.question.answers[0])
    assert draft.question is None
    assert_allclose(draft.data.table.catch, sum(map(other, range(4))))


def test_species_under_a_short_header_are_asked_about_before_gears(tmp_path):
    series = {("SBF", "LL"): [CATCH], ("ALB", "LL"): [other(1)], ("ALB", "TR"): [other(2)]}
    table = answering(saved(tmp_path, long(["year", "sp", "gear", "catch"], series)), "SBF")
    assert_allclose(table.catch, CATCH)


def test_no_question_has_its_default_as_the_only_answer(tmp_path):
    content = down(["year", "catch", "effort", "anomaly"], CATCH, DAYS, (SURVEY - 7).round(1))
    assert_allclose(answering(saved(tmp_path, content)).effort, DAYS)


def test_the_catch_is_chosen_among_species_before_any_effort(tmp_path):
    parts = CATCH, other(1), other(2)
    content = down(
        ["Year", "Pagrus pagrus", "Brachyura", "Engraulidae", "Total"], *parts, sum(parts)
    )
    question = bionomic.draft(*saved(tmp_path, content, "catch.csv")).question
    assert question.text.endswith("Which column is the catch?")
