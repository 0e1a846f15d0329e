"""A fishery's data, as read."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from bionomic.data.books import Books
from bionomic.data.standard_effort import standardise
from bionomic.numerics.arrays import Array, Columns, Integers

DERIVED = "derived"
FEWEST_CATCHES = 10  # years, where there is no index
# What a note is about. A warning on any of these stands beside the answer.
UNCONFIRMED, LAST_YEARS, UNITS = "unconfirmed", "last_years", "units"
EFFORT_STEP, CATCH_STEP, MISPLACED = "effort_step", "catch_step", "misplaced"
FALSE_INDEX, FALSE_ZEROS, UNUSED_CATCH = "false_index", "false_zeros", "unused_catch"
# These are also the names of their messages. The first kind's have a year.
OF_A_YEAR = (EFFORT_STEP, CATCH_STEP, FALSE_ZEROS, MISPLACED)
OF_A_COLUMN = (FALSE_INDEX, UNUSED_CATCH)


@dataclass(frozen=True)
class Fleets:
    """Catch and effort by fleet: one row a year, one column a fleet, 0 where it did not fish.

    Effort is NaN where a fleet has a catch and no effort.
    """

    names: tuple[str, ...]
    catch: Array
    effort: Array
    units: tuple[str, ...] = ()  # of each one's effort, where they were standardised and are known
    standardised: bool = False  # the series' effort is then the standard fleet's, and not the sum


class Latest(NamedTuple):
    """An index's value in the year after the last catch."""

    value: float
    cv: float = np.nan


@dataclass(frozen=True)
class Note:
    """Something that the reader did with a file, or found odd in it."""

    kind: str  # column, years, format, skipped, derived or warning
    message: str
    topic: str = ""
    year: int | None = None  # the first that is in doubt


@dataclass(frozen=True)
class Series:
    """Yearly catch, effort and indices of abundance.

    Years are consecutive and every catch is known. Effort and indices are NaN where they are
    not, and indices are otherwise positive. The first index is always catch per unit of `effort`,
    so its catchability is the one that turns effort into catch. With catches alone there is none.
    """

    year: Integers
    catch: Array
    effort: Array
    indices: dict[str, Array]
    fleets: Fleets | None = None
    notes: tuple[Note, ...] = field(default=(), compare=False)
    cv: dict[str, Array] = field(default_factory=dict)  # by index, where the scenario names one
    timing: dict[str, float] = field(default_factory=dict)  # by index, where it is not 0
    surveys: tuple[str, ...] = ()  # the indices that are surveys; the others are catch rates
    latest: dict[str, Latest] = field(default_factory=dict)  # by index
    money: dict[tuple[int, str], dict[str, float]] = field(default_factory=dict)  # by year, fleet
    # These three are not read back from a fishery's folder, since no fit needs them.
    books: Books | None = None
    real_money: Columns = field(default_factory=dict, compare=False)
    labels: dict[str, str] = field(default_factory=dict, compare=False)  # of units, by kind

    @property
    def effort_is_derived(self) -> bool:
        """Whether effort is only catch over the first index, for want of its own column."""
        return any(note.kind == DERIVED for note in self.notes)

    @property
    def is_catch_only(self) -> bool:
        return bool(self.year.size) and not self.indices

    @property
    def catches(self) -> dict[int, float | None]:
        """By year. It is None in a last year that has only an index."""
        known: dict[int, float | None] = dict(
            zip(self.year.tolist(), self.catch.tolist(), strict=True)
        )
        return known | {max(known) + 1: None} if self.latest else known

    @classmethod
    def empty(cls) -> "Series":
        """What a fishery without data has."""
        return cls(np.empty(0, dtype=int), np.empty(0), np.empty(0), {})

    @property
    def cpue(self) -> Array:
        """Catch per unit effort: the first index."""
        return next(iter(self.indices.values()), np.full(self.year.size, np.nan))

    @property
    def abundance(self) -> Array:
        """The indices as one, over its mean, through the year after the last catch if they have it.

        They are joined as fleets are. One that shares no year with the latest is left out.
        """
        series = self.through_latest().with_values()
        if not series.indices:
            return np.full(series.year.size, np.nan)
        values = np.column_stack(list(series.indices.values()))
        known = np.isfinite(values)
        # As catches, these make the index that runs latest the standard.
        ends = known * (len(known) - known[::-1].argmax(axis=0)) / known.sum(axis=0)
        joined = standardise(ends, ends / values).rate
        return joined / np.nanmean(joined)

    def through_latest(self) -> "Series":
        """With the year after the last catch, if an index has it. Its catch is NaN."""
        if not self.latest:
            return self
        last = {name: self.latest.get(name, Latest(np.nan)) for name in self.indices}
        return replace(
            self,
            year=np.append(self.year, self.year[-1] + 1),
            catch=np.append(self.catch, np.nan),
            effort=np.append(self.effort, np.nan),
            indices={name: np.append(x, last[name].value) for name, x in self.indices.items()},
            fleets=None,
            cv={name: np.append(cv, last[name].cv) for name, cv in self.cv.items()},
            latest={},
        )

    def with_values(self) -> "Series":
        """Without the indices that have none."""
        return replace(
            self, indices={k: x for k, x in self.indices.items() if np.isfinite(x).any()}
        )

    def cv_variance(self, name: str) -> Array:
        """ln(1 + CV²) by year. A year with no CV takes the index's typical one."""
        cv = self.cv.get(name, np.full(self.year.size, np.nan))
        typical = np.median(cv[np.isfinite(cv)]) if np.isfinite(cv).any() else 0.0
        return np.log1p(np.where(np.isfinite(cv), cv, typical) ** 2)

    def until(self, year: int) -> "Series":
        """The series as it stood at the end of a calendar year."""
        kept = self.year <= year
        fleets = self.fleets and replace(
            self.fleets, catch=self.fleets.catch[kept], effort=self.fleets.effort[kept]
        )
        indices = {name: values[kept] for name, values in self.indices.items()}
        return replace(
            self,
            year=self.year[kept],
            catch=self.catch[kept],
            effort=self.effort[kept],
            indices=indices,
            fleets=fleets,
            cv={name: values[kept] for name, values in self.cv.items()},
            latest={},
        )


def known_catches(pairs: Iterable[Any]) -> dict[int, float]:
    """From the items of `Series.catches`, without a last year that has only an index."""
    return {year: catch for year, catch in pairs if catch is not None}
