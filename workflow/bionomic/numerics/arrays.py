"""Type names for the arrays that pass between the models and the tables."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.integer[Any]]
Flags: TypeAlias = NDArray[np.bool_]
Numbers: TypeAlias = float | Array


@dataclass(frozen=True)
class Labels:
    """A text column held as codes into `names`, which stays cheap over millions of rows."""

    codes: Integers
    names: tuple[str, ...]

    @classmethod
    def each(cls, names: tuple[str, ...]) -> "Labels":
        """Every name once, in order."""
        return cls(np.arange(len(names)), names)


# A table by column name: arrays, lists, Labels or single values, which broadcast together.
Columns: TypeAlias = dict[str, Any]
KEEP = "keep"  # a column of flags by this name drops the rows where it is false


def shape_of(columns: Columns) -> tuple[int, ...]:
    """The shape that the columns broadcast to."""
    arrays = (x.codes if isinstance(x, Labels) else x for x in columns.values())
    return np.broadcast_shapes(*map(np.shape, arrays))


def side_by_side(*rows: object) -> np.ndarray:
    """Values for each of a cell's rows, stacked on a last axis."""
    return np.stack(np.broadcast_arrays(*map(np.asarray, rows)), axis=-1)
