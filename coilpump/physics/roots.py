"""Roots of many equations at once, one for each element of an array."""

from collections.abc import Callable

import numpy as np

from coilpump.physics.arrays import Values

Function = Callable[[Values], Values]


def bisect(function: Function, low: Values, high: Values, steps: int = 20) -> Values:
    """Where a function falls through zero, given that it is not negative at `low` and negative at `high`.

    >>> round(float(bisect(lambda x: 2 - x**2, 0.0, 2.0)), 9)
    1.414213562
    """
    for _ in range(steps):
        middle = (low + high) / 2
        above = function(middle) >= 0
        low, high = np.where(above, middle, low), np.where(above, high, middle)
    at_low, at_high = function(low), function(high)
    share = at_low / np.where(at_low > at_high, at_low - at_high, np.inf)
    return low + np.clip(share, 0, 1) * (high - low)


def last_root(function: Function, top: Values, points: int = 16, steps: int = 12) -> Values:
    """The greatest x in [0, top] at which a function is not negative, or 0 if a scan of `points` finds none.

    >>> round(float(last_root(lambda x: (x - 1) * (3 - x), 5.0)), 6)
    3.0
    """
    last: Values = -1
    for index in range(points):
        last = np.where(function(top * index / points) >= 0, index, last)
    start = np.maximum(last, 0)
    return np.where(last < 0, 0.0, bisect(function, top * start / points, top * (start + 1) / points, steps))
