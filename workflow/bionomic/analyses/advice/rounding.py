"""A quota or an effort as the brief states it."""

import math

_ROUNDING = 0.02  # the most that it may move a quota


def rounded(quota: float, lowest: float, highest: float) -> float:
    """To two significant figures, or to three where two would be another quota. It is the nearest
    such value within the limits, if there is one."""
    if quota <= 0:
        return 0.0
    for digits in (2, 3):
        step = 10.0 ** (math.floor(math.log10(quota)) + 1 - digits)
        either_side = step * math.floor(quota / step), step * math.ceil(quota / step)
        near = sorted(either_side, key=lambda x: abs(x - quota))
        within = [x for x in near if lowest * (1 - 1e-9) <= x <= highest * (1 + 1e-9)]
        stated = float(f"{(within or near)[0]:.{digits}g}")
        if abs(stated - quota) <= _ROUNDING * quota:
            break
    return stated
