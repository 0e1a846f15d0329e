"""The priors of the state-space fit: their keys and defaults."""

from bionomic.fits.priors import Prior, PriorKeys, prior_key
from bionomic.fits.state_space.model import JointPrior
from bionomic.numerics.arrays import Array


class Priors(PriorKeys):
    """What is believed before the data are seen."""

    r: Prior = prior_key("Growth rate. Default: median 0.15 (1 + shape), `log_sd` 0.7.")
    K: Prior = prior_key(
        "Carrying capacity. Default: median 8 times the largest catch, `log_sd` 1."
    )
    initial_depletion: Prior = prior_key("First stock over K. Default: median 0.8, `log_sd` 0.35.")
    process_sd: Prior = prior_key(
        "Yearly shock to the log stock. Default: median 0.07, `log_sd` 0.7."
    )
    observation_sd: Prior = prior_key("Error of each log index. Default: median 0.2, `log_sd` 0.7.")
    shape: Prior = prior_key("With `shape: estimate` only. Default: median 1, `log_sd` 0.7.")

    def with_defaults(self, catch: Array, shape: float | None) -> JointPrior:
        """Every prior, for these catches and a shape that is known or, if None, estimated."""
        curve = self.shape.over(1.0, 0.7)
        # ASSUME by default that MSY takes about 15% of the stock a year, whatever the curve.
        r = 0.15 * (1 + (curve.median if shape is None else shape))
        return JointPrior(
            r=self.r.over(r, 0.7),
            K=self.K.over(8 * float(catch.max()), 1.0),
            initial_depletion=self.initial_depletion.over(0.8, 0.35),
            process_sd=self.process_sd.over(0.07, 0.7),
            observation_sd=self.observation_sd.over(0.2, 0.7),
            shape=curve if shape is None else shape,
        )
