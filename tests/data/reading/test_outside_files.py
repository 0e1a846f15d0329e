"""Other people's files, untouched. They are not part of this repository."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from bionomic.data.reading.files.source import Source
from bionomic.data.reading.series import read_series
from bionomic.keys.errors import InputError
from outside import OUTSIDE, needs_outside

pytestmark = needs_outside

CLEAN = [
    "abalone",
    "albacore",
    "flemish_cap_groundfish_2000_2014",
    "flemish_cap_shrimp_2000_2010",
    "hake",
    "java_trawl",
    "pacific_yellowfin",
    "pink_ling",
]


def read(folder, *sources):
    return read_series([Source.model_validate(source) for source in sources], folder)


def test_clean_files_read_as_pandas_reads_them():
    for path in (OUTSIDE / f"{name}.csv" for name in CLEAN):
        series, totals = (
            read(OUTSIDE, {"file": path.name, "standardise": False}),
            pd.read_csv(path).groupby("year").sum(),
        )
        assert_allclose(series.catch, totals["catch"])
        assert_allclose(series.cpue, totals.get("index", totals["catch"] / totals.get("effort", 1)))
        # In the shrimp fishery's last year its largest fleets stayed away.
        warned = {note.topic for note in series.notes if note.kind == "warning"}
        assert warned == ({"last_years"} if "shrimp" in path.name else set())


def test_swordfish():
    series = read(OUTSIDE / "as_saved", "CatchSWO_SA.csv", "cpueSWO_SA.csv")
    assert series.year[[0, -1]].tolist() == [1950, 2015]
    assert series.catch.sum() == pytest.approx(503_490.24, abs=0.01)
    counts = [np.isfinite(index).sum() for index in series.indices.values()]
    assert counts == [27, 8, 11, 16, 16, 10, 12, 12]


def test_whitefish():
    series = read(OUTSIDE / "as_saved", "whitefish_Catches.csv", "whitefish_Survey.csv")
    assert (series.year.size, series.catch.sum(), list(series.indices)) == (37, 18_141, ["Biomass"])
    assert np.nansum(series.cpue) == pytest.approx(339.4645, abs=1e-4)


def test_whitefish_by_quarter():
    folder, file = OUTSIDE / "as_saved", "whitefish_Catches_quarterly.csv"
    with pytest.raises(InputError, match=r"`where: \{Quarter: total\}`"):
        read(folder, file, "whitefish_Survey.csv")
    series = read(folder, {"file": file, "where": {"Quarter": "total"}}, "whitefish_Survey.csv")
    assert (series.year.size, series.catch.sum()) == (37, 17_338)


def test_one_stock_of_394():
    folder, file = OUTSIDE / "as_saved", "Stocks_Catch_EU_1.csv"
    with pytest.raises(InputError, match=r"`where: \{Stock: "):
        read(folder, file)
    series = read(folder, {"file": file, "where": {"Stock": "cod-2224"}})
    assert (series.year[0], series.year[-1], series.catch.sum()) == (1970, 2015, 1_679_797)
