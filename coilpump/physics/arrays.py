"""The array type of every equation, and division that never gives infinity."""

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
