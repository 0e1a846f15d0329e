"""What a column measures and in what unit: the made-up cases, and others of their kinds."""

import re
import shlex

import numpy as np
import pytest
import yaml
from numpy.testing import assert_allclose

from bionomic.data.reading.series import read_series
from bionomic.data.reading.terms.units import unit_of
from bionomic.data.reading.terms.vocabulary import money_of
from bionomic.keys.errors import InputError
from bionomic.scenario.starting.starter import Starter

CATCH, DAYS = np.array([410.0, 520, 660, 610, 580, 540]), np.array([90.0, 130, 200, 210, 220, 215])
PRICE, COST = 2000, 3000  # a tonne, and a day


def table(columns, *under):
    rows = zip(range(2010, 2016), *np.broadcast_arrays(*columns.values()), strict=True)
    lines = [["Year", *columns], *under, *rows]
    return "".join(";".join(map(str, line)) + "\n" for line in lines)


def fishery(**money):
    return {"Catch (t)": CATCH, "Effort (days)": DAYS} | money


def topics(series):
    return {note.topic for note in series.notes if note.kind == "warning"}


@pytest.mark.parametrize(
    ("case", "file", "price"),
    [
        ("money_scale_in_header_missed", "thousands.csv", 2e7),
        ("money_scale_in_header_missed", "cents.csv", 2000),
        ("price_per_kg_on_tonnes", "units_row.csv", 2000),
        ("real_money_deflated_again", "stock.csv", 2000),
        ("value_at_current_prices", "yearbook.csv", 2000),
        ("zero_value_lowers_price", "stock.csv", 2000),
    ],
)
def test_the_price_of_each_case(desk, case, file, price):
    assert desk.join(*desk.case(case, file)).books.mean("price") == pytest.approx(price)


def test_the_label_of_the_catch_counts_where_its_header_has_no_unit(desk):
    sources = desk.case("price_per_kg_on_tonnes", "plain.csv")
    assert read_series(sources, desk.folder, biomass="t").books.mean("price") == pytest.approx(2000)
    assert "units" in topics(desk.join(*sources))
    kilograms = [desk.save(table({"Catch (kg)": CATCH, "Days": DAYS, "Price (EUR/kg)": 2}))]
    series = read_series(kilograms, desk.folder, biomass="t")
    assert series.books.mean("price") == pytest.approx(2)
    assert "is in kg, but `units` says `t`" in desk.notes(series, "warning")


VALUES = {
    "Value (EUR)": 1, "Wert (1.000 EUR)": 1e3, "Nilai (Rp.000)": 1e3, "Value (10^3 USD)": 1e3,
    "Value (10³ USD)": 1e3, "Valore (migliaia di euro)": 1e3, "Umsatz (T€)": 1e3,
    "Umsatz (TEUR)": 1e3, "Revenue (MM$)": 1e6, "Value (1 000 000 NOK)": 1e6, "Value ($'000)": 1e3,
    "Value (Rs lakh)": 1e5, "产值(百万元)": 1e6, "Valor (mil millones de pesos)": 1e9,
    "Value (USD, 2010 prices)": 1, "Value at constant prices": 1, "Revenue at 2020 prices": 1,
    "Valeur (prix courants)": 1, "Nilai produksi (harga berlaku)": 1, "value_2010usd": 1,
    "Landings at current prices (EUR)": 1, "Dollars": 1, "Landings (NOK)": 1,
    "Value at producer prices": 1, "Value (constant 2015 US$ prices)": 1, "Value (TSEK)": 1e3,
    "Value (USD mil)": 1e6, "Value of landings by UK vessels (£)": 1,
    "Valor (miles €)": 1e3, "Nilai (jutaan rupiah)": 1e6, "Value (2019/20 prices)": 1,
    "Ex-vessel value (thousands of dollars)": 1e3,
}  # fmt: skip
PRICES = {
    "Price": 1, "Price (EUR/kg)": 1e3, "Price (¢/lb)": 22.0462262, "Price (pence/kg)": 10,
    "Price (p/kg)": 10, "Price per pound (USD)": 2204.62262, "Preis (EUR je 100 kg)": 10,
    "Price (EUR/25 kg)": 40, "Price ($/short ton)": 1.10231131, "Current price (EUR/t)": 1,
    "Price per kg in cents": 10, "Price per tonne in thousand EUR": 1e3, "Price (P/kg)": 1e3,
    "Price before tax (EUR/kg)": 1e3, "单价(元/斤)": 2e3, "Price (Eurocent/kg)": 10,
    "Price (USD per 1,000 lb)": 2.20462262, "Ex-vessel price (£/tonne)": 1,
}  # fmt: skip
CATCHES = {
    "Catch (t)": 1, "Catch (kg)": 1e-3, "Catch (1.000 t)": 1e3, "Landings (pounds)": 4.5359237e-4,
    "Landings (thousand lbs)": 0.45359237, "渔获量(万吨)": 1e4, "Catch (t net weight)": 1,
    "Catch (100 t)": 100, "Catch (tonnes of 1000 kg)": 1,
}  # fmt: skip


@pytest.mark.parametrize("header", [*VALUES, *PRICES])
def test_money_in_any_unit_gives_the_same_price(desk, header):
    figures = PRICE * CATCH / VALUES[header] if header in VALUES else PRICE / PRICES[header]
    series = desk.read(table(fishery(**{header: figures})), decimal="point")
    assert series.books.mean("price") == pytest.approx(PRICE)
    assert not topics(series)


@pytest.mark.parametrize("seed", range(30))
def test_restating_a_table_in_other_units_changes_no_result(desk, seed):
    rng = np.random.default_rng(seed)
    catch, price = rng.choice(list(CATCHES)), rng.choice([x for x in PRICES if "/" in x])
    hooks, scale = rng.choice([1, 1000]), rng.choice([1, 1000])
    effort = "Effort (1000 hooks)" if hooks > 1 else "Effort (hooks)"
    cost = f"Cost ({'k' if scale > 1 else ''}EUR/hook)"
    columns = {catch: CATCH / CATCHES[catch], effort: DAYS / hooks}
    columns |= {price: PRICE / PRICES[price], cost: COST / scale}
    under = []
    if rng.random() < 0.5:  # the same, with the units in a row of their own
        names, units = zip(*(re.split(r" ?\(", x[:-1]) for x in columns), strict=True)
        columns, under = dict(zip(names, columns.values(), strict=True)), [["", *units]]
    series = desk.read(table(columns, *under), decimal="point")
    assert_allclose(series.catch * series.books.mean("price"), CATCH * PRICE)
    assert_allclose(series.effort * series.books.mean("cost"), DAYS * COST)
    assert_allclose(series.catch * unit_of(series.labels["biomass"]).kilograms, CATCH * 1e3)


def test_units_in_columns_of_their_own(desk):
    columns = {"Catch": CATCH, "Unit": "t", "Days": DAYS}
    series = desk.read(table(columns | {"Price": 2, "Price unit": "EUR/kg"}))
    assert series.books.mean("price") == pytest.approx(PRICE)
    series = desk.read(table(columns | {"Value": 2 * CATCH, "Currency": "1000 EUR"}))
    assert series.books.mean("price") == pytest.approx(PRICE)
    assert series.labels == {"biomass": "t", "effort": "day", "money": "EUR"}
    mixed = desk.read(table(columns | {"Value": CATCH, "Currency": ["NOK"] * 5 + ["EUR"]}))
    with pytest.raises(InputError, match="more than one currency"):
        mixed.books.mean("price")


@pytest.mark.parametrize(
    ("header", "quote"),
    [("Price (EUR/box)", "box"), ("Value (zillion EUR)", "zillion"), ("Value (x50)", "50")],
)
def test_a_unit_that_is_not_understood_is_quoted(desk, header, quote):
    series = desk.read(table(fishery(**{header: CATCH})))
    assert f"`{quote}` in the unit of `{header}` is not understood" in desk.notes(series, "warning")
    assert "units" in topics(series)


def test_a_price_for_the_catchs_own_odd_unit_needs_no_conversion(desk):
    series = desk.read(table({"Catch (boxes)": CATCH, "Days": DAYS, "Price (EUR/box)": 30}))
    assert series.books.mean("price") == pytest.approx(30)
    assert "units" not in topics(series)


@pytest.mark.parametrize(
    "header",
    [
        "Value (2015 USD)",
        "Value (2015$)",
        "Valor deflactado",
        "Valor (pesos de 2015)",
        "value_real2015",
        "Value (2015-16 dollars)",
        "Value, 2015 prices",
    ],
)
def test_real_money_is_not_deflated_again(desk, header):
    index = 100 * 1.25 ** np.arange(6)
    series = desk.read(table(fishery(**{header: PRICE * CATCH, "CPI": index})), decimal="point")
    assert series.books.mean("price") == pytest.approx(PRICE)


def test_what_is_not_the_fishs_money(desk):
    others = ["Average permit price", "Gross value added", "Vessel value", "Valor agregado"]
    assert not any(map(money_of, [*others, "Harga izin", "Quota lease price", "Revenue per day"]))
    assert money_of("Total cost (current prices)") == "cost"
    assert not desk.join(*desk.case("other_price_taken_for_fish", "stock.csv")).books.held


def test_a_value_is_never_the_catch(desk):
    series = desk.join(*desk.case("value_read_as_the_catch", "landings.csv", "trips.csv"))
    assert (series.catch[-1], series.books.held) == (846_000, ("price",))
    landings, cpue = desk.case("hint_adds_weight_to_money", "landings.csv", "cpue.csv")
    series = desk.follow(landings, cpue)
    assert (series.catch[-1], series.books.mean("price")) == (846, pytest.approx(2000))
    for keys in (["Metric Tons", "Pounds"], ["Metric Tons", "Dollars"], "Dollars"):
        with pytest.raises(InputError, match=r"not in one unit|is money"):
            desk.join(desk.with_key(landings, f"`columns: {{catch: {keys}}}`"), cpue)


def test_discards_keep_their_value_of_nothing(desk):
    rows = [
        f"{2010 + i},Landed,{x},{PRICE * x},{y}\n{2010 + i},Discarded,{x},0,{y}\n"
        for i, (x, y) in enumerate(zip(CATCH, DAYS, strict=True))
    ]
    series = desk.read("Year,Fate,Catch,Value,Days\n" + "".join(rows), columns={"fleet": "Fate"})
    assert series.books.mean("price") == pytest.approx(PRICE / 2)


def test_effort_that_is_repeated_counts_once(desk):
    series = desk.answer(*desk.case("shared_effort_counted_per_row", "stock.csv"), "All together")
    assert (series.catch[-1], series.effort[-1]) == pytest.approx((846, 2704))
    assert "counted once" in desk.notes(series, "warning")
    rows = [
        f"{2010 + i},{gear},{grade},{part * x},{power * y}\n"
        for i, (x, y) in enumerate(zip(CATCH, DAYS, strict=True))
        for gear, power in (("Trawl", 1), ("Line", 3))
        for grade, part in (("Large", 0.4), ("Small", 0.1))
    ]
    series = desk.follow(desk.save("Year,Gear,Grade,Catch,Days\n" + "".join(rows), decimal="point"))
    assert_allclose([series.catch, series.effort], [CATCH, 4 * DAYS])


@pytest.mark.parametrize(
    ("case", "files", "year", "catch"),
    [
        ("zero_row_for_the_coming_year", ["catch.csv", "survey.csv"], 2024, 846),
        ("main_fleet_missing_last_year", ["gears.csv"], 2023, 873),
    ],
)
def test_a_last_year_that_may_not_be_in_is_named(desk, case, files, year, catch):
    main, *others = desk.case(case, *files)
    (note,) = [x for x in desk.join(main, *others).notes if x.topic == "last_years"]
    assert f"in {year}" in note.message
    shorter = desk.join(desk.with_key(main, note.message), *others)
    assert (shorter.year[-1], shorter.catch[-1]) == (year - 1, catch)
    confirmed = desk.join(desk.with_key(main, note.message.partition("confirm")[2]), *others)
    assert confirmed.year[-1] == year
    assert "last_years" not in topics(shorter) | topics(confirmed)


def test_a_large_fleets_gap_is_named_but_not_its_leaving(desk):
    def read(absent):
        rows = [
            f"{2010 + i},{gear},{x * part},{y * part}\n"
            for i, (x, y) in enumerate(zip(CATCH, DAYS, strict=True))
            for gear, part in (("Trawl", 2), ("Line", 1))
            if gear == "Line" or 2010 + i not in absent
        ]
        return desk.notes(desk.read("Year,Gear,Catch,Days\n" + "".join(rows)), "warning")

    assert "`Trawl` has no catch in 2013" in read([2013])
    assert read([2012, 2013, 2014, 2015]) == ""


def test_an_absurd_standard_error_is_that_of_the_logarithm(desk):
    catch, index = desk.case("log_se_beside_the_index", "catch.csv", "index.csv")
    series = desk.join(catch, desk.with_key(index, "`columns: {cv: {index: se}}`"))
    assert series.cv["index"][[0, -1]] == pytest.approx([0.10, 1.12], abs=0.005)
    assert "logarithm" in desk.notes(series, "warning")
    precise = table({"Catch": CATCH, "Index": DAYS / 4, "SE": DAYS / 400})
    assert_allclose(desk.read(precise, columns={"cv": {"Index": "SE"}}).cv["Index"], 0.01)


def test_flags_and_numbered_months(desk):
    flags, *months = desk.case(
        "ordinary_layouts_refused", "flags.csv", "landings.csv", "effort.csv"
    )
    assert desk.join(flags).catch[[5, -1]].tolist() == [1218, 846]
    assert "flags" in desk.notes(desk.join(flags), "format")
    series = desk.join(*months)
    assert (series.year.size, series.catch[-1], series.effort[-1]) == pytest.approx((20, 846, 2704))
    for cell in ("540 t", "540k", "540 (t)"):
        assert "not a number" in desk.refusal(table(fishery()).replace("540.0", cell))


def test_the_hints_name_labels_and_measurements(desk):
    grid, summary = desk.case("hints_that_lead_nowhere", "grid.csv", "summary.csv")
    grid = desk.with_key(grid, "`columns: {catch: YFT}`")
    with pytest.raises(InputError, match="differ in `Lat` and `Lon`"):
        desk.join(grid)
    assert np.isfinite(desk.follow(grid).cpue).all()
    assert list(desk.follow(summary).indices) == ["StockSize"]


def started(desk, files, for_each=None, keys=None):
    paths = [desk.folder / file for file in files]
    keys = keys or [[]] * len(paths)
    said = Starter(desk.folder / "s", paths, keys, None, None, None, None, None, for_each).write()
    (scenario,) = (desk.folder / "s" / "scenarios").iterdir()
    return said, next(iter(yaml.safe_load(scenario.read_text())["fisheries"].values()))


def test_init_stops_where_columns_may_be_species_and_offers_each(desk):
    files = ["catch.csv", "effort.csv"]
    desk.case("species_columns_summed")
    with pytest.raises(InputError, match="a stock of its own") as raised:
        started(desk, files)
    flag = re.search(r"--for-each (\w+)", str(raised.value))[1]
    assert "Found 2 stocks" in started(desk, files, shlex.split(flag)[0])[0]


@pytest.mark.parametrize(
    ("labels", "asks"),
    [
        (["cod", "hake"], True),
        (["cod trawl", "hake trawl"], True),
        (["cod", "Norway lobster"], True),
        (["winter flounder", "summer flounder"], True),
        (["trawl", "gillnet"], False),
        (["Japan", "Korea"], False),
        (["North", "South"], False),
    ],
)
def test_gears_flags_and_places_are_no_species(desk, labels, asks):
    columns = {f"{x} {label}": y for label in labels for x, y in (("Catch", CATCH), ("Days", DAYS))}
    assert ("unconfirmed" in topics(desk.read(table(columns)))) == asks


def test_a_table_of_stocks_is_joined_to_the_series(desk):
    desk.case("ordinary_layouts_refused")
    said, keys = started(desk, ["series.csv", "stocks.csv"], "Stock")
    assert "Found 2 stocks" in said
    assert keys["fits"]["calibrated"]["resilience"] == {"column": "Resilience"}


def test_the_years_that_a_column_covers_do_not_make_it_real(desk):
    index = 100 * 1.25 ** np.arange(-5, 1)
    columns = fishery(**{"Value (USD) 2010–2015": PRICE * CATCH * index / 100, "CPI": index})
    assert desk.read(table(columns), decimal="point").books.mean("price") == pytest.approx(PRICE)


def test_unlike_catches_are_neither_added_nor_joined(desk):
    columns = {"Catch trawl (t)": CATCH, "Catch recreational (numbers)": CATCH, "CPUE": DAYS}
    assert "not in one unit" in desk.refusal(table(columns))
    units = {"Catch": CATCH, "Unit of measure": ["t"] * 5 + ["kg"], "Days": DAYS}
    assert "more than one unit" in desk.refusal(table(units))
    later = desk.save("Year,Catch (kg),Days\n2016,500000,200\n2017,510000,210\n", "b.csv")
    with pytest.raises(InputError, match="is not in the unit of"):
        desk.join(desk.save(table(fishery())), later)


@pytest.mark.parametrize("header", ["Live Pounds", "Peso (kg)", "Menge"])
def test_a_quantity_outranks_a_value_as_the_catch(desk, header):
    landings = desk.save(table({header: CATCH, "Value": 3 * CATCH}), "landings.csv")
    series = desk.join(landings, desk.save(table({"Days": DAYS}), "effort.csv"))
    assert_allclose(series.catch, CATCH)


def test_a_flag_that_is_missing_counts_with_all_its_gears(desk):
    rows = [
        f"{2010 + i},{flag},{gear},{x + gear},{y + 3 * gear + len(flag)}\n"
        for i, (x, y) in enumerate(zip(CATCH, DAYS, strict=True))
        for flag in ["Spain", "France"][: 1 if i == 5 else 2]
        for gear in range(8)
    ]
    series = desk.read("Year,Flag,Gear,Catch,Days\n" + "".join(rows))
    assert "`France` has no catch in 2015" in desk.notes(series, "warning")


@pytest.mark.parametrize("error", ["#DIV/0!", "#N/A", "#REF!"])
def test_a_spreadsheets_error_in_place_of_a_year_is_no_comment(desk, error):
    assert "line 2" in desk.refusal(table(fishery()).replace("2010", error))
