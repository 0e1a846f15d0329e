"""What the last values of an index say, with no model. Futures run along the last axis."""

from typing import NamedTuple

import numpy as np

from bionomic.numerics.arrays import Array, Numbers

VALUES, _REMEMBERED = 5, 20
# Of ICES's rfb rule (2022), without its term for lengths.
_TRIGGER, _MULTIPLIER, _STEADY = 1.4, 0.95, (0.7, 1.2)


class Trend(NamedTuple):
    last: Array  # a row for each of the last five values
    lowest: Numbers
    best: Numbers  # the highest mean of five values in a row, among the last twenty
    best_ever: Numbers

    @classmethod
    def of(cls, index: Array) -> "Trend | None":
        known = index[np.isfinite(index)]
        if known.size < VALUES:
            return None
        means = np.convolve(known, np.ones(VALUES) / VALUES, "valid")
        recent = means[VALUES - _REMEMBERED - 1 :]
        return cls(known[-VALUES:], known.min(), recent.max(), means.max())

    def after(self, value: Array) -> "Trend":
        last = np.array(np.broadcast_arrays(*self.last[1:], value))
        best = np.maximum(self.best, last.mean(axis=0))
        return Trend(last, np.minimum(self.lowest, value), best, np.maximum(self.best_ever, best))

    @property
    def level(self) -> Array:
        """The mean of the last three values over the `best`."""
        return np.asarray(self.last[-3:].mean(axis=0) / self.best)

    @property
    def level_ever(self) -> Array:
        """The same over the `best_ever`."""
        return np.asarray(self.last[-3:].mean(axis=0) / self.best_ever)

    @property
    def ratio(self) -> Array:
        """The mean of the last two values over that of the three before."""
        return np.asarray(self.last[-2:].mean(axis=0) / self.last[:-2].mean(axis=0))

    @property
    def steady_fall(self) -> float:
        """Over the last five values of one index, as a share; 0 unless each was below the last."""
        is_steady = np.all(np.diff(self.last) < 0)
        return float(1 - self.last[-1] / self.last[0]) if is_steady else 0.0

    @property
    def vigour(self) -> Array:
        """The `ratio`, or less where the index has come down to near its lowest."""
        return np.minimum(self.ratio, np.maximum(self.safeguard, self.level))

    @property
    def safeguard(self) -> Array:
        """Below 1 where the index is near its lowest."""
        return np.minimum(1, self.last[-1] / (_TRIGGER * self.lowest))

    @property
    def guarded_change(self) -> Array:
        """The trend rule's factor on the quota. Its limits lapse where the safeguard acts."""
        change = _MULTIPLIER * self.ratio * self.safeguard
        return np.where(self.safeguard < 1, change, np.clip(change, *_STEADY))
