"""A centrifugal pump by its curves at the rated speed, and the affinity laws."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from coilpump.physics.arrays import Array, Values
from coilpump.physics.polynomials import evaluate

# How far past its table's last flow a fitted curve may be followed.
_REACH = 2.0


def _real_roots(coefficients: Values, scale: float) -> list[float]:
    scaled = coefficients * scale ** np.arange(len(coefficients))
    scaled = np.where(np.abs(scaled) > 1e-11 * np.abs(scaled).max(), scaled, 0.0)
    roots: Values = np.polynomial.Polynomial(scaled).trim().roots()
    return sorted(float(each.real) * scale for each in roots if abs(each.imag) < 1e-9 and each.real > 1e-9)


@dataclass(frozen=True)
class PumpCurve:
    """Polynomials in the flow, in rising powers. At a speed ratio a, flow scales by a and head by a².

    >>> curve = PumpCurve(np.array([30.0, 0.0, -2e4]), None, None, (0.0, 0.03))
    >>> float(curve.head(0.01, 0.5))
    5.5
    """

    head_coefficients: Array
    efficiency_coefficients: Array | None
    npsh_coefficients: Array | None
    flows: tuple[float, float]

    def head(self, flow: Values, ratio: Values = 1.0) -> Values:
        return ratio**2 * evaluate(self.head_coefficients, flow / ratio)

    def slope(self, flow: Values, ratio: Values = 1.0) -> Values:
        return ratio * evaluate(np.polynomial.polynomial.polyder(self.head_coefficients), flow / ratio)

    def efficiency(self, flow: Values, ratio: Values = 1.0) -> Values:
        """NaN where the table has none, or the polynomial leaves (0, 1]."""
        if self.efficiency_coefficients is None:
            return np.nan * flow
        value = evaluate(self.efficiency_coefficients, flow / ratio)
        return np.where((value > 0) & (value <= 1), value, np.nan)

    def npsh(self, flow: Values, ratio: Values = 1.0) -> Values:
        if self.npsh_coefficients is None:
            return np.nan * flow
        return ratio**2 * np.maximum(evaluate(self.npsh_coefficients, flow / ratio), 0)

    def is_extrapolated(self, flow: Values, ratio: Values = 1.0) -> Values:
        return (flow / ratio < self.flows[0] * (1 - 1e-9)) | (flow / ratio > self.flows[1] * (1 + 1e-9))

    def _turning_points(self) -> list[float]:
        return _real_roots(np.polynomial.polynomial.polyder(self.head_coefficients), self.flows[1])

    @property
    def end(self) -> float:
        """The flow at which the curve is dropped: it reaches no head there, or turns up again past its table."""
        last = self.flows[1]
        zeros = [each for each in _real_roots(self.head_coefficients, last) if each > (self.flows[0] + last) / 2]
        upturns = [each for each in self._turning_points() if each > last] if self.slope(last) < 0 else [last]
        return min([_REACH * last, *zeros, *upturns])

    def branches(self) -> list[tuple[float, float]]:
        """Stretches of flow over which the head only rises or only falls."""
        end = self.end
        return list(pairwise([0.0, *(each for each in self._turning_points() if each < end * (1 - 1e-9)), end]))
