"""Stocks in columns, under two names, described in a table of their own, or in different units."""

import shutil

import pytest

from bionomic.data.reading.files.source import Source
from bionomic.data.reading.parts import split
from bionomic.data.reading.series import read_series
from bionomic.keys.errors import InputError
from places import ROOT
from studies import Study

CASES = ROOT / "tests" / "data" / "cases"


def each_series(folder, files, column):
    sources, found = [Source(file=file) for file in files], {}
    for name, stock in split(sources, folder, column)[0].items():
        own = [sources[at].model_copy() for at in stock.parts]
        for source, (at, text) in zip(own, stock.parts.items(), strict=True):
            source._part = text, stock.lines[at]
        found[name] = read_series(own, folder)
    return found


def test_each_column_is_a_stock():
    found = each_series(CASES / "species_columns_summed", ["catch.csv", "effort.csv"], "columns")
    last = {name: (x.catch[-1], x.effort[-1]) for name, x in found.items()}
    assert last == {"Solea solea": (846, 2704), "Clupea harengus": (3170, 3315)}


def test_stocks_in_columns_share_one_effort_and_keep_their_own_money(tmp_path):
    rows = "".join(f"{2000 + i},{50 + i},{i + 1},{2 * i + 9},{3 * i + 10},2,5\n" for i in range(6))
    header = (
        "Year,Days,Catch cod (t),Catch hake (t),Total catch,Price cod (EUR/kg),Price hake (EUR/kg)"
    )
    (tmp_path / "sea.csv").write_text(f"{header}\n{rows}")
    found = each_series(tmp_path, ["sea.csv"], "columns")
    last = {name: (x.catch[-1], x.effort[-1], x.books.mean("price")) for name, x in found.items()}
    assert last == {"cod": (6, 55, pytest.approx(2000)), "hake": (19, 55, pytest.approx(5000))}


@pytest.mark.parametrize("column", ["Stock", "Species"])
def test_the_stocks_column_may_have_two_names(column):
    found = each_series(CASES / "hints_that_lead_nowhere", ["catch.csv", "survey.csv"], column)
    last = {name: (x.year.size, x.cpue[-1]) for name, x in found.items()}
    assert last == {"sole": (20, 0.31), "herring": (20, 0.991)}


def test_a_table_with_no_years_gives_each_stock_its_keys():
    sources = [Source(file="series.csv"), Source(file="stocks.csv")]
    keys = {"Resilience": "resilience"}
    stocks, _ = split(sources, CASES / "ordinary_layouts_refused", "Stock", keys)
    found = {name: (list(x.parts), x.values["Resilience"]) for name, x in stocks.items()}
    assert found == {"sole": ([0], "Medium"), "herring": ([0], "High")}


@pytest.mark.parametrize(("unit", "total"), [("kg", 1463), ("baskets", None)])
def test_totals_add_only_like_to_like(tmp_path, unit, total):
    fits = {"a": {"method": "observation_error", "bootstrap": 0}}
    batch = {"data": "../data/region.csv", "for_each": "Stock", "fits": fits, "advice": {}}
    study = Study(tmp_path, {"units": {"biomass": "t"}, "fisheries": {"sea": batch}})
    shutil.copy(
        CASES / "batch_totals_mix_units" / "region.csv", path := tmp_path / "data" / "region.csv"
    )
    path.write_text(path.read_text().replace(",kg,", f",{unit},"))
    study.run()
    totals = study.table("summary_totals").set_index("result")
    assert totals["now"].get("msy") == (total and pytest.approx(total))
    page = (study.results / "report.html").read_text()
    assert "not in one unit" in page
    assert all(f"Its figures are in {x}." in page for x in ("t", unit))
    assert (
        f" {unit}, "
        in (study.results / "whelk" / "brief.html").read_text().partition("<h1>")[2][:80]
    )


def test_a_stock_gets_only_its_own_columns_whatever_their_units(tmp_path):
    def save(name, header):
        rows = "".join(f"{2000 + i},{3 * i + 1},{25 - 2 * i}\n" for i in range(6))
        (tmp_path / name).write_text(f"Year,{header}\n{rows}")

    save("catch.csv", "Sole (t),Whelk (kg)")
    save("cpue.csv", "Whelk,Sole")
    found = each_series(tmp_path, ["catch.csv", "cpue.csv"], "columns")
    last = {
        x: (s.catch[-1], len(s.indices), s.cpue[-1], s.labels["biomass"]) for x, s in found.items()
    }
    assert last == {"Sole": (16, 1, 15, "t"), "Whelk": (15, 1, 16, "kg")}
    save("cpue.csv", "WHE,SOL")
    with pytest.raises(InputError, match="can't be told whose"):
        each_series(tmp_path, ["catch.csv", "cpue.csv"], "columns")
