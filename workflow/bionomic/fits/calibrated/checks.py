"""The checks that are the calibrated fit's own, and what it would like to be told."""

from difflib import get_close_matches

import numpy as np

from bionomic.fits.calibrated.knowledge import Knowledge
from bionomic.fits.calibrated.posterior import Posterior
from bionomic.fits.fit import Check
from bionomic.fits.priors import Update
from bionomic.numerics.arrays import Array
from bionomic.numerics.importance import effective_size
from bionomic.tables.wording import listed, number, percent

EFFECTIVE = 1000
_FEWEST = 100
_CONFLICT = 2.5  # learned priors have long tails
_MATTERS = 0.1  # the share of the answer's variance that a fact must bear on to be asked for


def sample_size(log_weights: Array) -> Check:
    name, size = "effective_sample_size", effective_size(log_weights)
    said = f"The sample is worth {number(size, 2)} independent draws"
    if size >= EFFECTIVE:
        return Check(name, "pass", size, f"{said}.")
    if size >= _FEWEST:
        said += f", short of {EFFECTIVE:,}, so another seed would move the numbers more."
        return Check(name, "warn", size, said)
    said += ", which is too few. Check that any `priors` suit the data and their units."
    return Check(name, "fail", size, said)


def near_families(family: str, known: Knowledge) -> str:
    near = get_close_matches(family.capitalize(), known.families, n=3, cutoff=0.5)
    return f"The nearest names are {listed(near)}." if near else "None has a name like it."


def family(name: str | None, other: bool, known: Knowledge, rate: Update) -> Check:
    """The value is the data's share in r. `other` says that r is told in some other way."""
    share = rate.data_share
    if other or name in known.families:
        whose = "what you gave" if other else f"assessed stocks of {name}"
        return Check("family", "pass", share, f"The prior on the growth rate follows {whose}.")
    ask = "say how fast it grows with `resilience`: very_low, low, medium or high."
    if name:
        said = (
            f"None of the assessed stocks with a known MSY is of the family {name}, so all of them "
            f"were used. {near_families(name, known)} If it is none of those, {ask}"
        )
        return Check("family", "warn", share, said)
    if share >= 0.5:
        return Check("family", "pass", share, "The data themselves say how fast the stock grows.")
    said = (
        f"What kind of fish is it? The data say little of its growth. Give its `family`, or {ask}"
    )
    return Check("family", "warn", share, said)


def fished_before(given: bool, posterior: Posterior, first_year: int) -> Check:
    """The value is the share of the variance of today's stock that goes with that on the first."""
    share = float(np.asarray(np.corrcoef(posterior.log_state[[0, -1]]))[0, 1] ** 2)
    if given:
        return Check(
            "fished_before", "pass", share, f"The stock in {first_year} follows what you gave."
        )
    if share < _MATTERS:
        said = f"Today's stock hardly depends on how it stood in {first_year}."
        return Check("fished_before", "pass", share, said)
    said = (
        f"How hard had the stock been fished before {first_year}? About {percent(share, 1)} of the "
        "doubt on today's stock comes from that. If you know, set `fished_before` to lightly, "
        "fully or heavily."
    )
    return Check("fished_before", "warn", share, said)


def prior(update: Update) -> Check:
    """The value is the data's share. Leaning on a prior is by design, so only a conflict warns."""
    estimate, whose = np.exp(np.median(update.log_draws)), "learned" if update.default else "given"
    said = (
        f"The data moved the {whose} prior on {update.quantity} from a median of "
        f"{number(update.prior.median)} to {number(estimate)}"
    )
    if abs(update.shift) > (_CONFLICT if update.default else 2):
        unlike = "Few assessed stocks are like this" if update.default else "One of the two is off"
        said += f", far into its tail. {unlike}, so check the data."
        return Check(f"prior_{update.quantity}", "warn", update.data_share, said)
    said += f", and removed {percent(round(update.data_share, 2))} of its variance."
    return Check(f"prior_{update.quantity}", "pass", update.data_share, said)
