"""The array type of every equation, in which NaN stands for a value that is not known."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
# A float or an array of floats; equations broadcast over either.
Values = Any


def ratio(numerator: Values, denominator: Values) -> Values:
    """Divide, giving NaN where the denominator is zero.

    >>> ratio(np.array([1.0, 1.0]), np.array([4.0, 0.0])).tolist()
    [0.25, nan]
    """
    return numerator / np.where(denominator == 0, np.nan, denominator)


def first_known(preferred: Values, *others: Values) -> Values:
    """Each entry from the first of these that has it.

    >>> first_known(np.array([1.0, np.nan, np.nan]), np.array([4.0, 5.0, np.nan]), 9.0).tolist()
    [1.0, 5.0, 9.0]
    """
    for other in others:
        preferred = np.where(np.isnan(preferred), other, preferred)
    return preferred
