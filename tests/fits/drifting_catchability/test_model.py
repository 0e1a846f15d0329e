import numpy as np
import pytest
from scipy import stats

from bionomic.fits.drifting_catchability import model as drift
from simulated_fleets import Truth, random_truth, simulate


def record_of(series, fleets=2):
    columns = (x[:, :fleets] for x in (series.fleets.catch, series.fleets.effort))
    return drift.CatchData(series.catch, series.cpue, *columns)


@pytest.mark.parametrize("seed", range(25))
def test_the_truth_is_the_only_solution_without_noise(seed):
    truth = random_truth(np.random.default_rng(seed))
    series, stock, fleet_q = simulate(truth, years=10 + seed, seed=seed)
    found = drift.search(record_of(series))
    assert found.unique
    solved = found.solutions
    assert (solved.drift[0], solved.r[0], solved.K[0]) == pytest.approx(truth[:3], rel=1e-6)
    np.testing.assert_allclose(solved.stock[0], stock, rtol=1e-5)
    np.testing.assert_allclose(solved.fleet_q[0], fleet_q, rtol=1e-5)


@pytest.mark.parametrize("seed", range(4))
def test_the_search_finds_every_root_of_a_far_finer_scan(seed):
    data = record_of(simulate(Truth(), noise=0.05, seed=seed)[0], fleets=0)
    trials = np.geomspace(drift.LEAST_DRIFT, drift.GREATEST_DRIFT, 15_000)
    gap = drift.try_drift(data, trials).gap
    crossings = trials[:-1][gap[:-1] * gap[1:] < 0]
    solved = drift.search(data).solutions
    assert crossings.size
    assert all(np.abs(solved.drift - G).min() < 2e-4 for G in crossings)
    assert np.abs(solved.gap).max() < 1e-4


def test_a_pole_is_not_a_root():
    at = np.sort(np.concatenate([np.linspace(0, 1, 12), [0.3, 0.3, 0.7, 0.7]]))
    at += 1e-11 * (np.arange(at.size) - 4.5) * (np.abs(at - 0.3) < 1e-9)
    at += 1e-11 * (np.arange(at.size) - 10.5) * (np.abs(at - 0.7) < 1e-9)
    gap = (at - 0.3) / (at - 0.7)
    assert np.count_nonzero(np.diff(np.sign(gap))) == 2
    assert drift.roots(at, gap) == pytest.approx([0.3])


def test_t_ratios_agree_with_the_textbook_formulas():
    data = record_of(simulate(Truth(), noise=0.05)[0])
    G, U, t = 0.97, data.cpue, np.arange(19)
    design = np.column_stack([U[:-1], U[:-1] ** 2 / G**t, G**t * data.catch[:-1]])
    slopes, (unexplained,), *_ = np.linalg.lstsq(design, U[1:])
    covariance = np.linalg.inv(design.T @ design) * unexplained / 16
    signs, below_capacity = drift.t_ratios(data, G)
    expected = (slopes - [G, 0, 0]) * [1, -1, -1] / np.sqrt(np.diag(covariance))
    np.testing.assert_allclose(signs, expected, rtol=1e-7)

    b1, b2, _ = stats.multivariate_t(slopes, covariance, 16, True, seed=1).rvs(100_000).T
    capacity_over_first_stock = -(b1 - G) / (U[0] * b2)
    share = np.mean(capacity_over_first_stock > 1)
    assert stats.t.cdf(below_capacity, 16) == pytest.approx(share, abs=0.005)

    trial = drift.try_drift(data, np.array([G]))
    exposure = trial.stock[0] * data.fleet_effort[:, 1]
    (q,), (unexplained,), *_ = np.linalg.lstsq(exposure[:, None], data.fleet_catch[:, 1])
    ratio = drift.fleet_t_ratios(data, trial.stock[0], trial.fleet_q[0])[1]
    assert ratio == pytest.approx(q / np.sqrt(unexplained / 19 / (exposure @ exposure)))
