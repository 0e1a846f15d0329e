import numpy as np
import pytest

from bionomic.fits.priors import Lognormal
from bionomic.fits.state_space.model import JointPrior, Model, log_density, project
from bionomic.fits.state_space.proposal import place, search
from bionomic.fits.state_space.sampler import sample_briefly, sample_posterior

CATCH = np.array([12, 20, 0, 24, 22, 18, 14, 10.0])
NAN = np.nan
LOG_INDEX = np.log(
    [[NAN, NAN, NAN, 30, 19, 22, 15, NAN], [NAN, 0.9, 0.7, NAN, 0.6, 0.4, NAN, NAN]],
)
PRIORS = JointPrior(
    r=Lognormal(0.4, 0.5),
    K=Lognormal(150, 0.6),
    initial_depletion=Lognormal(0.8, 0.3),
    process_sd=Lognormal(0.1, 0.5),
    observation_sd=Lognormal(0.25, 0.4),
    shape=Lognormal(1, 0.5),
)
MODEL = Model(CATCH, LOG_INDEX, PRIORS, timing=np.zeros(2))


@pytest.fixture(scope="module")
def brute_force():
    """Posterior means and sds of the logs, by running the priors forward and weighing them."""
    rng, count = np.random.default_rng(0), 1_000_000
    r, K, first, process_sd, _, m = (p.median * rng.lognormal(0, p.log_sd, count) for p in PRIORS)
    path, weights = [first], np.ones(count)
    for year, catch in enumerate(CATCH[:-1]):
        P = path[-1]
        expected = P + r / m * P * (1 - P**m) - catch / K
        weights *= (expected > 0.001) | (year >= 6)
        path.append(np.maximum(expected, 0.001) * rng.lognormal(0, process_sd))
    path, sds, log_q = np.log(path), [], []
    for index in LOG_INDEX:
        errors = (index[:, None] - path)[np.isfinite(index)]
        n, sd = len(errors), 0.25 * rng.lognormal(0, 0.4, count)
        weights *= sd ** (1 - n) * np.exp(-n * errors.var(axis=0) / (2 * sd**2))
        log_q.append(rng.normal(errors.mean(axis=0), sd / np.sqrt(n)) - np.log(K))
        sds.append(sd)
    logs = np.vstack([np.log([r, K, process_sd, m, *sds]), log_q, path[[0, 6, 7]]])
    mean = np.average(logs, axis=1, weights=weights)
    return mean, np.sqrt(np.average((logs - mean[:, None]) ** 2, axis=1, weights=weights))


def logs_of(posterior):
    r, K, process_sd, observation_sd, shape = posterior.dynamics
    rows = [r, K, process_sd, shape, observation_sd, posterior.q, posterior.depletion[[0, 6, 7]]]
    return np.log(np.vstack(rows))


@pytest.mark.parametrize("route", ["importance", "trimmed", "chains"])
def test_each_route_agrees_with_brute_force(route, brute_force):
    rng = np.random.default_rng(1)
    posterior, quality, _ = sample_posterior(MODEL, 8000, rng, route)
    mean, sd = brute_force
    assert quality.route == route
    assert quality.effective_size >= 8000
    assert (logs_of(posterior).mean(axis=1) - mean) / sd == pytest.approx(0, abs=0.045)
    assert logs_of(posterior).std(axis=1) / sd == pytest.approx(1, abs=0.05)


def test_a_brief_refit_from_a_longer_series_agrees_with_brute_force(brute_force):
    longer = np.vstack([LOG_INDEX, np.full(8, NAN)])
    longer[[0, 2], -1] = 3.5, 1
    rng = np.random.default_rng(2)
    *_, proposal = sample_posterior(Model(CATCH, longer, PRIORS, timing=np.zeros(3)), 500, rng)
    brief = sample_briefly(MODEL, proposal.for_indices(np.array([True, True, False])), rng)
    mean, sd = brute_force
    assert (logs_of(brief).mean(axis=1) - mean) / sd == pytest.approx(0, abs=0.2)


def test_the_proposals_volume_is_the_jacobian_of_level_and_noise_to_states():
    rng = np.random.default_rng(3)
    with np.errstate(all="ignore"):
        proposal = search(
            Model(CATCH / 150, LOG_INDEX, PRIORS._replace(K=Lognormal(1, 0.6)), MODEL.timing), rng
        )
    size = MODEL.free_states + 1
    nudges = 1e-6 * np.hstack([np.zeros((size, 1)), np.eye(size)])
    scores = np.repeat(proposal.mixture.centres[-1][:, None], size + 1, axis=1)
    scores[-1] += nudges[-1]
    laplace = proposal.laplace(MODEL, scores)
    states, _ = place(MODEL, laplace, scores, 0.3 + nudges[:-1])
    _, log_jacobian = np.linalg.slogdet((states[:, 1:] - states[:, :1]) / 1e-6)
    assert laplace.log_volume[0] == pytest.approx(log_jacobian, abs=1e-3)


def test_the_floor_is_barred_while_an_index_lasts_and_holds_the_stock_after():
    scores = np.zeros((len(MODEL.score_priors), 2))
    scores[1] = 0, -5
    dynamics = MODEL.dynamics(scores)
    density = log_density(MODEL, dynamics, np.zeros((MODEL.years + 2, 2)))
    assert np.isfinite(density).tolist() == [True, False]
    later = project(np.zeros(2), np.array([15.0]), dynamics, np.zeros((1, 2)))
    assert np.exp(later[0]) == pytest.approx([0.9, 0.001])
