from dataclasses import replace
from itertools import islice

import numpy as np
import pytest
from scipy.stats import norm

from bionomic.analyses.projection.model import project
from bionomic.stock.parameters import Parameters

STOCK = Parameters(r=0.4, K=1000.0, q=0.01, shape=1.0, stock=600.0)
NONE = np.array([])


def run(parameters, catch, years, known=NONE):
    return list(islice(project(parameters, known, catch, 0.1, seed=1), years))


def test_known_catch_is_taken_first():
    first, second = run(STOCK, 50.0, 2, known=np.array([196.0]))
    assert (first.stock, second.stock, first.effort) == pytest.approx((500, 550, 10))


def test_a_catch_below_msy_settles_at_the_upper_root():
    last = run(STOCK, 84.0, 200)[-1]
    assert last.stock == pytest.approx(700)
    assert last.green and not last.collapsed


def test_a_fast_stock_supplies_more_than_its_opening_size_without_collapse():
    fox = Parameters(
        r=1.6, K=1000.0, q=0.01, shape=0.0, stock=400.0
    )  # MSY is 589, from a stock of 368
    last = run(fox, 500.0, 50)[-1]
    assert last.landings == pytest.approx(1.6 * last.stock * np.log(1000 / last.stock))
    assert last.green and not last.collapsed


def test_one_year_of_process_error_is_lognormal():
    draws = replace(STOCK, process_sd=np.full(40_000, 0.2))
    second = run(draws, 146.0, 2)[1]
    assert second.above_msy.mean() == pytest.approx(norm.cdf(np.log(550 / 500) / 0.2), abs=0.007)
    assert second.green.mean() == pytest.approx(norm.cdf(np.log(550 / 730) / 0.2), abs=0.007)


@pytest.mark.parametrize("shape", [0.0, 1.0, 5.0])
def test_catch_is_cut_to_the_stock_which_is_never_negative(shape):
    random = np.random.default_rng(2)
    r, stock = random.uniform(0, [4, 3000], (500, 2)).T
    catch = np.array([[0.0], [100], [900], [1e9]])
    for year in run(
        Parameters(r=r, K=1000.0, q=0.01, shape=shape, stock=stock, process_sd=0.3), catch, 30
    ):
        assert np.all((year.landings >= 0) & (year.stock >= 0))
        assert np.all((year.landings <= year.stock)[year.cut])
        assert np.all(year.cut[year.landings < catch])
        assert np.all(year.collapsed[year.cut])
        assert not year.cut[0].any()
        assert not np.any(year.green & year.cut)
