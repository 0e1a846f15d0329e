"""`init` finds the stocks' prices, and demands none."""

from pathlib import Path

import pytest
import yaml

from bionomic.scenario.starting.starter import Starter

ROWS = [(year, 400 + 7 * (year % 9), 50 + year % 7) for year in range(2005, 2020)]
STOCKS = "\n".join(
    ["Stock,Year,Catch (t),Effort"]
    + [f"{name},{y},{c},{e + len(name)}" for name in ("cod", "hake") for y, c, e in ROWS]
)


def start(folder, *texts, share=None, **options):
    files = [Path(folder, f"table{at}.csv") for at in range(len(texts))]
    for file, text in zip(files, texts, strict=True):
        file.write_text(text)
    keys = [[]] * len(files)
    said = Starter(folder / "s", files, keys, None, None, share, None, None, **options).write()
    scenario = yaml.safe_load((folder / "s/scenarios/table0.yaml").read_text())
    return scenario["fisheries"]["table0"].get("economics", {}), said


def test_a_price_in_a_table_of_stocks_is_used(tmp_path):
    prices = "Stock,Price (EUR/kg)\ncod,\nhake,3.5"
    economics, said = start(tmp_path, STOCKS, prices, share="80%", for_each="Stock")
    assert economics["price"] == {"column": "Price (EUR/kg)"}
    assert "multiplied by 1,000" in said


def test_with_no_cost_the_advice_is_biological(tmp_path):
    economics, said = start(tmp_path, STOCKS, "Stock,Price\ncod,2\nhake,3", for_each="Stock")
    assert not economics
    assert "biological. For earnings, give --cost or --revenue-share." in said


@pytest.mark.parametrize(("header", "last"), [("Cost", "12"), ("Price", "#REF!"), ("Cost", "x")])
def test_no_price_is_demanded_of_a_user_who_gave_no_money(tmp_path, header, last):
    rows = [f"{y},{c},{e},{last if y == 2019 else 12}" for y, c, e in ROWS]
    economics, said = start(tmp_path, "\n".join([f"Year,Catch,Effort,{header}", *rows]))
    assert "price" not in economics
    assert "The advice will be biological" in said
