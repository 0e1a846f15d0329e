"""The checks that are the calibrated fit's own, and what it would like to be told."""

from difflib import get_close_matches

import numpy as np

from bionomic.data.series import FEWEST_CATCHES, Series
from bionomic.fits import checks
from bionomic.fits.calibrated.families import MAX_AGES
from bionomic.fits.calibrated.knowledge import index_noise
from bionomic.fits.calibrated.posterior import Posterior
from bionomic.fits.calibrated.priors import FEWEST_FREE, JointPrior
from bionomic.fits.fit import QUOTAS_SINCE, Check
from bionomic.fits.priors import Update
from bionomic.numerics.arrays import Array
from bionomic.numerics.importance import effective_size
from bionomic.tables.wording import listed, number, percent, quoted

EFFECTIVE = 1000
_FEWEST = 100
_NOISY = 0.6  # a quarter of real indices change by more, on the log scale
_CLEAR = 2.5  # standard errors
_RISEN, _COLLAPSED = (
    1.1,
    0.5,
)  # the last third of the years over the first: of an index; of the catch
_SHORT_LIFE = 2.25  # years
_CONFLICT = 2.5  # learned priors have long tails
_MATTERS = 0.1  # the share of the answer's variance that a fact must bear on to be asked for
_ENDS = 5  # values


def has_index(series: Series) -> bool:
    """Whether any index has enough values to show a trend."""
    return any(np.isfinite(x).sum() >= checks.FEWEST_VALUES for x in series.indices.values())


def unfit(series: Series) -> str:
    """Why the method can't be fitted to these data, if it can't."""
    if has_index(series):
        return checks.unfit(series)
    if (years := int(np.sum(series.catch > 0))) < FEWEST_CATCHES:
        return (
            f"This method needs an index with {checks.FEWEST_VALUES} values, or else "
            f"{FEWEST_CATCHES} years with a catch, and the data have {years}."
        )
    return ""


def index_checks(series: Series) -> list[Check]:
    """Whether there is an index, and whether it can be believed."""
    if not has_index(series):
        lacking = "Too few years have an" if series.indices else "There is no"
        said = (
            f"{lacking} index of abundance, so the answer depends on the pattern of the catches "
            "and on assessed stocks with similar catches. It can't show a recent change."
        )
        return [Check("no_index", "warn", np.nan, said)]
    return [_noise(series), _against_catches(series)]


def _noise(series: Series) -> Check:
    noise = index_noise(np.log(list(series.indices.values())))
    factor = number(np.exp(noise), 2)
    said = f"From one value to the next, the index typically changes by a factor of {factor}"
    if noise < _NOISY:
        return Check("index_noise", "pass", noise, f"{said}.")
    said += ". Few stocks change so fast, so one year's value says little."
    return Check("index_noise", "warn", noise, f"{said} {_long_run_change(series)}")


def _long_run_change(series: Series) -> str:
    """Of the index whose last third of values differs most surely from its first."""
    found = []
    for name, index in series.indices.items():
        known = np.isfinite(index)
        if known.sum() >= checks.FEWEST_VALUES:
            years, logs = series.year[known], np.log(index[known])
            early, late = np.array_split(np.arange(logs.size), 3)[::2]
            change = logs[late].mean() - logs[early].mean()
            # A step between two values has the errors of both.
            error = np.diff(logs).std(ddof=1) * np.sqrt((1 / early.size + 1 / late.size) / 2)
            found.append((abs(change) / error, change, name, years[early], years[late]))
    sureness, change, name, *spans = max(found, key=lambda x: x[0])
    if sureness < _CLEAR:
        return "No long-run change stands out from these jumps."
    first, last = ("–".join(map(str, sorted({x[0], x[-1]}))) for x in spans)
    moved = f"rose to {number(np.exp(change), 2)} times"
    if change < 0:
        moved = f"fell to {percent(np.exp(change), 2)} of"
    which = quoted(name) if len(series.indices) > 1 else "it"
    return f"But the long-run change is clear: by {last}, {which} {moved} its level of {first}."


def _against_catches(series: Series) -> Check:
    """The value is the indices' later level over their earlier one."""
    name, trends = "index_against_catch", []
    for index in series.indices.values():
        years = np.flatnonzero(np.isfinite(index) & np.isfinite(series.catch))
        if years.size >= checks.FEWEST_VALUES:
            early, late = np.array_split(years, 3)[::2]
            # Both from third to third, and from end to end, as a reader would look at it.
            spans = (early, late), (early[:_ENDS], late[-_ENDS:])
            rise = min(np.exp(np.log(index[z]).mean() - np.log(index[a]).mean()) for a, z in spans)
            trends.append(
                (float(rise), series.catch[late].mean() / (series.catch[early].mean() or 1))
            )
    rise, fall = max(trends, key=lambda x: (x[1] < _COLLAPSED, x[0]), default=(np.nan, np.nan))
    if not (rise > _RISEN and fall < _COLLAPSED):
        return Check(name, "pass", rise, "No index rises while the catches collapse.")
    said = (
        f"The index rose by {percent(rise - 1, 2)} while the catches fell by "
        f"{percent(1 - fall, 2)}. Unless quotas or the market cut the catch, the index may not "
        "follow the stock."
    )
    return Check(name, "warn", rise, said)


def sample_size(log_weights: Array) -> Check:
    name, size = "effective_sample_size", effective_size(log_weights)
    said = f"The sample is worth {number(size, 2)} independent draws"
    if size >= EFFECTIVE:
        return Check(name, "pass", size, f"{said}.")
    if size >= _FEWEST:
        said += f", fewer than {EFFECTIVE:,}, so the results depend more on the seed."
        return Check(name, "warn", size, said)
    said += ", which is too few. Check that any `priors` suit the data and their units."
    return Check(name, "fail", size, said)


def near_families(family: str) -> str:
    near = get_close_matches(family.capitalize(), MAX_AGES, n=3, cutoff=0.5)
    return f"The nearest names are {listed(near)}." if near else "No family has a similar name."


def family(name: str | None, other: bool, rate: Update) -> Check:
    """The value is the data's share in r. `other` says that r is told in some other way."""
    share, based = rate.data_share, "The prior on the growth rate is based on"
    if other:
        return Check("family", "pass", share, f"{based} what you gave.")
    if name in MAX_AGES:
        said = (
            f"{based} a life span of {_years(MAX_AGES[name])}, which is typical of {name}. If you "
            "know this species' own, give it as `max_age`."
        )
        return Check("family", "pass", share, said)
    if name:
        said = (
            f"We have no life span for the family {name}, so stocks of all families were used. "
            f"Give the species' greatest age as `max_age`. {near_families(name)}"
        )
        return Check("family", "warn", share, said)
    if share >= 0.5:
        return Check("family", "pass", share, "The data themselves say how fast the stock grows.")
    said = (
        "How long does this species live? The data hardly show its growth. Give its greatest age "
        "as `max_age`, or else its `natural_mortality` or its `family`."
    )
    return Check("family", "warn", share, said)


def _years(age: float) -> str:
    return f"{number(age, 3)} {'year' if age == 1 else 'years'}"


def life_span(given: float | None, prior: JointPrior) -> list[Check]:
    """The value is the greatest age that the user gave, in years."""
    if not given:
        return []
    rate = percent(np.exp(prior.harvest_rate.mean), 2)
    said = f"A life of {_years(given)} suggests a harvest rate at MSY near {rate} a year."
    if prior.own.r.median:
        said += " Your prior on r is used instead."
    return [Check("life_span", "pass", given, said)]


def short_life(given: float | None, family: str | None) -> list[Check]:
    """The value is the greatest age in years: the one given, or else the family's."""
    age = given or MAX_AGES.get(family or "", np.inf)
    if age > _SHORT_LIFE:
        return []
    said = (
        f"A yearly quota suits a life of about {_years(age)} badly. Most of next year's stock is "
        "not yet born, so these data can't show its size. It is better to limit the effort or the "
        "season. Or set the catch from a survey just before the season, and close the fishery "
        "while enough are left to spawn."
    )
    return [Check("short_life", "warn", age, said)]


def fished_before(given: bool, posterior: Posterior, first_year: int) -> Check:
    """The value is the share of the variance of today's stock that goes with that on the first."""
    share = float(np.asarray(np.corrcoef(posterior.log_state[[0, -1]]))[0, 1] ** 2)
    if given:
        return Check(
            "fished_before", "pass", share, f"The prior for {first_year} uses what you gave."
        )
    if share < _MATTERS:
        said = f"Today's stock hardly depends on the stock's size in {first_year}."
        return Check("fished_before", "pass", share, said)
    said = (
        f"How hard had the stock been fished before {first_year}? About {percent(share, 1)} of the "
        "uncertainty in today's stock comes from not knowing this. If you know, set "
        "`fished_before` to lightly, fully or heavily."
    )
    return Check("fished_before", "warn", share, said)


def quotas_since(year: int | None, prior: JointPrior) -> list[Check]:
    """The value is that year."""
    if year is None:
        return []
    said = f"From {year}, a catch shows only that the stock could supply it."
    if prior.free_years:
        return [Check(QUOTAS_SINCE, "pass", year, said)]
    said += (
        f" Fewer than {FEWEST_FREE} catches came before, so their pattern is not used. The prior "
        "on MSY is centred near the mean catch, which may be too low if the quotas were cautious."
    )
    return [Check(QUOTAS_SINCE, "warn", year, said)]


def prior(update: Update) -> Check:
    """The value is the data's share. Leaning on a prior is by design, so only a conflict warns."""
    estimate, whose = np.exp(np.median(update.log_draws)), "learned" if update.default else "given"
    said = (
        f"The data moved the {whose} prior on {update.quantity} from a median of "
        f"{number(update.prior.median)} to {number(estimate)}"
    )
    if abs(update.shift) > (_CONFLICT if update.default else 2):
        unlike = "Few assessed stocks are like this" if update.default else "The two conflict"
        said += f", far into the prior's tail. {unlike}, so check the data."
        return Check(f"prior_{update.quantity}", "warn", update.data_share, said)
    said += f", and removed {percent(round(update.data_share, 2))} of its variance."
    return Check(f"prior_{update.quantity}", "pass", update.data_share, said)
