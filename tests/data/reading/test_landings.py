import pytest

from bionomic.data.reading.files.source import Source
from bionomic.data.reading.landings import read_landings
from bionomic.data.reading.series import read_series
from bionomic.keys.errors import InputError

FLAGS = "Year;Flag;Landings\n1990;NA;1,5\n1990;ES;2\n1990;Total;3,5\n1991;es;4\n1992;ES;0\n"


@pytest.mark.parametrize(
    ("years", "totals"),
    [(None, {"NA": 1.5, "ES": 6}), ((1990, 1990), {"NA": 1.5, "ES": 2}), ((1991, 1992), {"ES": 4})],
)
def test_totals_by_flag(desk, years, totals):
    assert read_landings(desk.save(FLAGS), desk.folder, years).totals == totals


def test_the_yellowfin_flags_add_up_to_the_catch(repository):
    folder = repository / "data" / "tuna"
    flags = read_landings(Source(file="yellowfin_by_flag.csv"), folder, (1976, 1980)).totals
    assert (
        sum(flags.values()) == read_series([Source(file="yellowfin.csv")], folder).catch[-5:].sum()
    )


@pytest.mark.parametrize(
    ("content", "years", "message"),
    [
        (FLAGS, (1989, 1991), "the file has 1990 to 1992"),
        (FLAGS + "1994;ES;1\n", (1990, 1994), "the file has 1990 to 1992 and 1994"),
        (FLAGS, (1991, 1990), "in that order"),
        (FLAGS, (1992, 1992), "nothing was caught"),
        (FLAGS + "1992;FR;\n", None, "line 7: there is no catch for `FR` in 1992"),
        ("year,Japan,Spain\n1990,1,2\n", None, "no column of fleets"),
    ],
)
def test_refusals(desk, content, years, message):
    with pytest.raises(InputError, match=message):
        read_landings(desk.save(content), desk.folder, years)
