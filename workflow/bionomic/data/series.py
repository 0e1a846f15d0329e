"""A fishery's data, as read."""

from dataclasses import dataclass, field, replace

import numpy as np

from bionomic.numerics.arrays import Array, Integers

DERIVED = "derived"


@dataclass(frozen=True)
class Fleets:
    """Catch and effort by fleet: one row a year, one column a fleet, 0 where it did not fish.

    Effort is NaN where a fleet has a catch and no effort.
    """

    names: tuple[str, ...]
    catch: Array
    effort: Array


@dataclass(frozen=True)
class Note:
    """Something that the reader did with a file, or found odd in it."""

    kind: str  # column, years, format, skipped, derived or warning
    message: str


@dataclass(frozen=True)
class Series:
    """Yearly catch, effort and indices of abundance.

    Years are consecutive and every catch is known. Effort and indices are NaN where they are
    not, and indices are otherwise positive. The first index is always catch per unit of `effort`,
    so its catchability is the one that turns effort into catch.
    """

    year: Integers
    catch: Array
    effort: Array
    indices: dict[str, Array]
    fleets: Fleets | None = None
    notes: tuple[Note, ...] = field(default=(), compare=False)

    @property
    def effort_is_derived(self) -> bool:
        """Whether effort is only catch over the first index, for want of its own column."""
        return any(note.kind == DERIVED for note in self.notes)

    @classmethod
    def empty(cls) -> "Series":
        """What a fishery without data has."""
        return cls(np.empty(0, dtype=int), np.empty(0), np.empty(0), {})

    @property
    def cpue(self) -> Array:
        """Catch per unit effort: the first index."""
        return next(iter(self.indices.values()), np.full(self.year.size, np.nan))

    def until(self, year: int) -> "Series":
        """The series as it stood at the end of a calendar year."""
        kept = self.year <= year
        fleets = self.fleets and replace(
            self.fleets, catch=self.fleets.catch[kept], effort=self.fleets.effort[kept]
        )
        indices = {name: values[kept] for name, values in self.indices.items()}
        return Series(
            self.year[kept], self.catch[kept], self.effort[kept], indices, fleets, self.notes
        )
