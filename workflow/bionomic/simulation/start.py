"""Where every simulation starts: the stock as the first year with no known catch opens."""

from collections.abc import Iterator, Sequence
from itertools import repeat

import numpy as np

from bionomic.fits.fit import History
from bionomic.numerics.arrays import Array, Numbers
from bionomic.simulation.step import State, fish
from bionomic.stock.parameters import Parameters

Shocks = Iterator[Numbers]  # standard normal, a year at a time
NO_SHOCKS = repeat(0.0)


def random_shocks(seed: int | Sequence[int], draws: int) -> Iterator[Array]:
    """A draw meets the same shocks whatever is caught from it."""
    rng = np.random.default_rng(seed)
    while True:
        yield rng.standard_normal(draws)


def opening_state(
    p: Parameters,
    history: History | None,
    shocks: Shocks,
    initial_stock: Numbers | None = None,
    until: int | None = None,
) -> State:
    """The fit's latest stock, moved on by the catches known since. Without data it is K.

    `until` stops short, at that position in the history.
    """
    if initial_stock is not None or history is None:
        return State(np.asarray(p.K if initial_stock is None else initial_stock))
    known = history.catch[history.latest : history.last_fished + 1 if until is None else until]
    return moved_on(p, State(np.asarray(p.stock), p.productivity), known, shocks)


def moved_on(p: Parameters, state: State, catches: Array, shocks: Shocks) -> State:
    """The state once these yearly catches are past. Risk is counted afresh from there."""
    for catch in catches:
        state = fish(p, state, catch, next(shocks)).after
    return State(state.stock, state.productivity)
