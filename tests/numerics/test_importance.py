import numpy as np
import pytest
from scipy import stats

from bionomic.numerics import importance
from bionomic.numerics.mixture import fit_mixture


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def test_effective_size_counts_equal_weights_and_ignores_impossible_draws():
    assert importance.effective_size(np.array([900.0, 900, 900, -np.inf])) == pytest.approx(3)
    assert importance.effective_size(np.full(4, -np.inf)) == 0


@pytest.mark.parametrize("shape", [-0.3, 0.3, 0.9])
def test_pareto_k_recovers_a_known_tail(shape, rng):
    weights = stats.genpareto.rvs(shape, size=200_000, random_state=rng)
    assert importance.pareto_k(np.log(weights)) == pytest.approx(shape, abs=0.12)


def test_pareto_k_of_equal_weights_and_of_one_that_holds_everything():
    assert importance.pareto_k(np.zeros(100)) == 0
    assert importance.pareto_k(np.append(np.zeros(99), 5000)) == np.inf


def test_tempering_leaves_the_share_that_is_asked_for(rng):
    log_weights = 300 * rng.standard_normal(5000)
    power = importance.tempering_power(log_weights, 0.5)
    assert importance.effective_size(power * log_weights) == pytest.approx(2500, rel=0.03)
    assert importance.tempering_power(log_weights / 1e4, 0.5, most=0.4) == 0.4


def test_trimming_caps_weights_and_says_how_much_it_cut():
    weights = np.append(np.ones(99), 101)  # the cap is ten times their mean of 2
    log_weights, cut = importance.trimmed(np.log(weights))
    assert 200 * np.exp(log_weights) == pytest.approx(np.minimum(weights, 20))
    assert cut == pytest.approx(81 / 200)
    assert importance.trimmed(np.full(4, -np.inf))[1] == 1


def test_resampling_gives_each_draw_its_share_to_within_one(rng):
    weights = np.append(0, rng.dirichlet(np.ones(50)))
    counts = np.bincount(importance.resample(weights, 1000, rng), minlength=51)
    assert counts[0] == 0
    assert np.abs(counts - 1000 * weights).max() < 1


def test_chain_effective_size_matches_an_autoregression_and_stuck_chains(rng):
    values = rng.standard_normal((500, 1000))
    for step in range(1, 500):
        values[step] = 0.8 * values[step - 1] + 0.6 * values[step]
    assert importance.chain_effective_size(values) == pytest.approx(values.size / 9, rel=0.15)
    assert importance.chain_effective_size(np.tile(values[0], (500, 1))) == pytest.approx(999)


def test_largest_gap_is_the_kolmogorov_distance_of_the_worst_row(rng):
    first, second = rng.standard_normal((2, 2, 5000))
    second[1] += 0.5
    distance = stats.ks_2samp(first[1], second[1]).statistic
    assert importance.largest_gap(first, second) == pytest.approx(distance, abs=0.005)


def test_a_mixture_draws_from_its_own_density_and_follows_a_banana(rng):
    x, y = rng.standard_normal((2, 3000))
    mixture = fit_mixture(np.array([x, x**2 + 0.5 * y]), np.full(3000, 1 / 3000), rng)
    x, y = draws = mixture.sample(40_000, rng)
    log_weights = -(x**2) / 2 - 2 * (y - x**2) ** 2 - mixture.log_density(draws)
    assert importance.effective_size(log_weights) > 20_000
    assert importance.normalised(log_weights) @ draws.T == pytest.approx([0, 1], abs=0.04)
