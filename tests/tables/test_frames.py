import csv
import io

import numpy as np
import pandas as pd
import pandera.errors
import pytest

from bionomic.analyses import SECTIONS, analysis
from bionomic.analyses.sweeps import summary as sweeps
from bionomic.data.frames import data_frames, series_in
from bionomic.data.series import Fleets, Series
from bionomic.display.wording import Wording
from bionomic.fits import METHODS
from bionomic.fits.tables import fit_tables
from bionomic.tables.declare import Column, Table
from bionomic.tables.frames import read_csv, to_csv, to_frame
from bionomic.tables.wording import number

TABLE = Table("t", "", (Column("=name", "", kind="text"), Column("x", "", minimum=0)))
TEXTS = [
    "=1+1",
    "+x",
    "-x",
    "@x",
    "\tx",
    "'=x",
    "'x",
    "NA",
    "007",
    "-3.5",
    'a,"b"\nc',
    "é",
    "",
    "a\rb",
]


def test_text_and_numbers_come_back_exactly_and_no_cell_is_a_formula(tmp_path):
    numbers = np.append(np.random.default_rng(1).random(len(TEXTS) - 1) * 1e-7, np.inf)
    written = to_csv(to_frame(TABLE, {"=name": TEXTS, "x": numbers}))
    (tmp_path / "t.csv").write_bytes(written)
    read = read_csv(TABLE, tmp_path / "t.csv")
    assert (list(read["=name"]), list(read["x"])) == (TEXTS, list(numbers))
    cells = [row[0] for row in csv.reader(io.StringIO(written.decode()))]
    assert [cell for cell in cells if cell.startswith(tuple("=+-@\t"))] == ["-3.5"]


@pytest.mark.parametrize("value", [np.nan, -1.0])
def test_a_result_that_breaks_its_declaration_is_never_written(value):
    with pytest.raises(pandera.errors.SchemaError):
        to_frame(TABLE, {"=name": "a", "x": [1, value]})


def test_data_by_fleet_come_back_whole(tmp_path):
    catch, effort = np.array([[1.0, 2], [0, 0], [0, 5]]), np.array([[3.0, 4], [0, 0], [0, 6]])
    indices = {"cpue": np.array([3 / 7, np.nan, 5 / 6]), "survey": np.array([np.nan, 1, 2])}
    fleets = Fleets(("a", "=b"), catch, effort)
    series = Series(np.arange(2000, 2003), catch.sum(1), effort.sum(1), indices, fleets)
    for name, frame in data_frames(series).items():
        (tmp_path / f"{name}.csv").write_bytes(to_csv(frame))
    read = series_in(tmp_path, [path.name for path in tmp_path.iterdir()])
    np.testing.assert_equal(read.indices, indices)
    np.testing.assert_equal(vars(read.fleets), vars(fleets))
    assert len(pd.read_csv(tmp_path / "data.csv")) == 4


def test_numbers_read_as_people_write_them():
    values = [0, 0.05126, 999.9, 113_121, -45.23e6, 999_999_999, 1.372e-5, np.inf]
    said = ["0", "0.0513", "1,000", "113,000", "−45.2 million", "1 billion", "1.37e-5", "∞"]
    assert [number(value) for value in values] == said
    words = Wording({"money": "$", "effort": "boat day", "biomass": "{money}/t"})
    assert words.amount(-1300, "{money}/{effort}") == "−$1,300 per boat day"
    assert words.amount(2, "{effort}") == "2 boat days"
    assert words.amount(2, "{biomass}") == "2 {money}/t"


def test_no_two_tables_share_a_file():
    names = [*fit_tables(METHODS), "data", "totals", "reading"]
    for solver in map(analysis, SECTIONS):
        names += [table.name for table in (*solver.tables, *solver.illustrations)]
        names += [table.name + sweeps.PREVIEW for table in solver.tables]
        names += [
            solver.tables[0].name + end for end in (sweeps.MAP, sweeps.DRIVERS, sweeps.SHARES)
        ]
    assert len(names) == len(set(names))
