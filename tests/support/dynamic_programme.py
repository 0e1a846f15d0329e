"""A second method for the best paths: policy iteration on an upwind grid of stocks."""

import numpy as np
from scipy.linalg import solve_banded


def solve(levels, choose, discount_rate):
    """The value at evenly spaced stocks, from δV = max(flow + V' drift).

    `choose` takes V' upwards and downwards, and gives the best flow and its drift.
    """
    step, worth = levels[1] - levels[0], np.zeros(levels.size)
    for _ in range(2000):
        slope = np.diff(worth) / step
        flow, drift = choose(np.append(slope, 0), np.append(slope[0], slope))
        up, down = np.maximum(drift, 0) / step, np.maximum(-drift, 0) / step
        up[-1] = down[0] = 0
        bands = np.array([np.roll(-up, 1), discount_rate + up + down, np.roll(-down, -1)])
        before, worth = worth, solve_banded((1, 1), bands, flow)
        if np.abs(worth - before).max() < 1e-9 * np.abs(worth).max():
            return worth
    raise ArithmeticError("policy iteration did not converge")
