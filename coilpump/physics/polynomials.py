"""Least squares with the covariance of its coefficients."""

from dataclasses import dataclass

import numpy as np

from coilpump.physics.arrays import Array, Values


@dataclass(frozen=True)
class LinearFit:
    """`covariance` is NaN when there are no more points than coefficients."""

    coefficients: Array
    covariance: Array
    dof: int
    r_squared: float


def least_squares(terms: Array, y: Array) -> LinearFit:
    """Ordinary least squares of y on the columns of `terms`, which must be independent."""
    scale = np.linalg.norm(terms, axis=0)  # Powers of a flow in m³/s span many decades.
    inverse = np.linalg.pinv(terms / scale) / scale[:, None]
    coefficients = inverse @ y
    squares = float(np.sum((y - terms @ coefficients) ** 2))
    dof, total = len(y) - terms.shape[1], float(np.sum((y - y.mean()) ** 2))
    variance = squares / dof if dof > 0 else np.nan
    return LinearFit(coefficients, variance * inverse @ inverse.T, dof, 1 - squares / total if total else np.nan)


def fit_polynomial(x: Array, y: Array, degree: int) -> LinearFit:
    """Coefficients in rising powers; x needs more distinct values than the degree.

    >>> fit_polynomial(np.array([0.0, 1, 2, 3]), np.array([1.0, 3, 5, 7]), 1).coefficients.round(9).tolist()
    [1.0, 2.0]
    """
    return least_squares(np.vander(x, degree + 1, increasing=True), y)


def evaluate(coefficients: Values, x: Values) -> Values:
    """A polynomial in rising powers, by Horner's rule.

    >>> evaluate([1, 0, 2], 3)
    19
    """
    total = 0 * x
    for coefficient in coefficients[::-1]:
        total = total * x + coefficient
    return total


def independent_shifts(covariance: Array) -> Array:
    """Rows s with Σ s sᵀ = covariance: uncorrelated errors of one standard deviation each. Works on stacks."""
    variances, directions = np.linalg.eigh(covariance)
    return np.swapaxes(directions * np.sqrt(np.clip(variances, 0, None))[..., None, :], -1, -2)
