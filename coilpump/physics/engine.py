"""An engine's efficiency map and torque curves, after Bier et al. (2004). Speeds are in rev/s."""

from dataclasses import dataclass

import numpy as np

from coilpump.physics.arrays import Array, Values
from coilpump.physics.polynomials import evaluate


def torque_for(power: Values, speed: Values) -> Values:
    """P / 2π N.

    >>> round(torque_for(33100, 1000 / 60), 1)
    316.1
    """
    return power / (2 * np.pi * speed)


def map_terms(speed: Values, torque: Values) -> list[Values]:
    """What f₁ to f₆ of the efficiency map multiply."""
    return [speed**2, torque**2, speed * torque, speed, torque, 1 + 0 * speed * torque]


def governor_terms(speed: Values, free_speed: Values) -> list[Values]:
    """What e₀ to e₃ of the governor's line multiply."""
    return [1 + 0 * speed, speed, free_speed + 0 * speed, free_speed**2 + 0 * speed]


@dataclass(frozen=True)
class EngineMap:
    """`governor` is None for an engine whose torque is cut off nowhere."""

    full_load: Array
    efficiency_map: Array
    governor: Array | None = None
    free_speed: float = np.inf

    def efficiency(self, speed: Values, torque: Values) -> Values:
        return sum(f * term for f, term in zip(self.efficiency_map, map_terms(speed, torque), strict=True))

    def full_load_torque(self, speed: Values) -> Values:
        return evaluate(self.full_load, speed)

    def governed_torque(self, speed: Values) -> Values:
        if self.governor is None:
            return np.inf + 0 * speed
        return sum(e * term for e, term in zip(self.governor, governor_terms(speed, self.free_speed), strict=True))

    def greatest_torque(self, speed: Values) -> Values:
        return np.maximum(np.minimum(self.full_load_torque(speed), self.governed_torque(speed)), 0)

    def best_torque(self, speed: Values) -> Values:
        """Where a curve of constant power touches the map's contours: 2f₂T² + f₅T − (2f₁N² + f₄N) = 0."""
        f1, f2, _, f4, f5, _ = self.efficiency_map
        square = f5**2 + 8 * f2 * (2 * f1 * speed**2 + f4 * speed)
        return (-f5 - np.sqrt(np.where(square >= 0, square, np.nan))) / (4 * f2 or np.nan)
