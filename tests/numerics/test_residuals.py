from itertools import combinations

import numpy as np
import pytest

from bionomic.numerics.residuals import autocorrelation, runs_test


def test_the_runs_test_agrees_with_counting_every_order():
    orders = [np.where(np.isin(range(9), high), 1.0, -1.0) for high in combinations(range(9), 4)]
    runs = np.array([1 + np.count_nonzero(np.diff(order)) for order in orders])
    for order, count in zip(orders, runs, strict=True):
        assert runs_test(order) == (count, pytest.approx(np.mean(runs <= count)))


def test_runs_go_on_across_gaps():
    assert runs_test(np.array([1, np.nan, 1, -1, np.nan, -1])) == (2, pytest.approx(1 / 3))


def test_autocorrelation_without_gaps_is_the_usual_coefficient():
    values = np.random.default_rng(1).normal(size=40).cumsum()
    centred = values - values.mean()
    assert autocorrelation(values)[0] == pytest.approx(
        centred[1:] @ centred[:-1] / (centred @ centred)
    )


@pytest.mark.parametrize("gaps", [[], [0, 1, 5, 9, 10, 16]])
def test_independent_residuals_raise_one_false_alarm_in_twenty(gaps):
    sets = np.random.default_rng(2).normal(size=(2000, 22))
    sets[:, gaps] = np.nan
    assert np.mean([autocorrelation(x)[1] < 0.05 for x in sets]) == pytest.approx(0.05, abs=0.015)


def test_years_either_side_of_a_gap_are_not_paired():
    values = np.arange(20.0)
    values[::2] = np.nan
    assert np.isnan(autocorrelation(values)).all()
