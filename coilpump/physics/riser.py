"""The delivery line, in which water and air alternate.

It rises at one slope from the axle to a free outlet, and is smooth. Only the water weighs and rubs, and it moves at
the mixture's speed.
"""

import numpy as np

from coilpump.physics.arrays import Values
from coilpump.physics.coil import Air
from coilpump.physics.friction import darcy_weisbach
from coilpump.physics.tailer import bore_area

_STEPS = 4


def water_fraction(water_flow: Values, air_flow: Values, bore: Values, gravity: Values, slip: bool = True) -> Values:
    """The share of the line that water fills. Long bubbles rise at 1.2 j + 0.35 √(g D) (Nicklin et al., 1962).

    So the air escapes from a slow or wide line, which then weighs as much as one full of water.

    >>> float(water_fraction(1e-4, 1e-4, 0.02, 9.81, slip=False))
    0.5
    """
    mixture = water_flow + air_flow
    return 1 - air_flow / (1.2 * mixture + 0.35 * np.sqrt(gravity * bore) * bore_area(bore) if slip else mixture)


def outlet_head(
    height: Values,
    length: Values,
    bore: Values,
    water_flow: Values,
    air_flow: Values,
    air: Air,
    viscosity: Values,
    gravity: Values,
    slip: bool = True,
) -> Values:
    """The pressure head (m) at the foot of the line: the weight of its water, plus friction.

    `air_flow` is at atmospheric pressure. The gradient is followed down from the outlet by the midpoint rule.

    >>> float(outlet_head(10.0, 30.0, 0.0127, 0.0, 0.0, Air(), 1e-6, 9.81))
    10.0
    """
    length = np.maximum(length, height)

    def over_whole_line(pressure: Values) -> Values:
        squeezed = air_flow * air.shrinkage(pressure)
        friction = darcy_weisbach(water_flow + squeezed, length, bore, 0.0, viscosity, gravity)
        return water_fraction(water_flow, squeezed, bore, gravity, slip) * (height + friction)

    pressure: Values = 0.0
    for _ in range(_STEPS):
        pressure = pressure + over_whole_line(pressure + over_whole_line(pressure) / (2 * _STEPS)) / _STEPS
    return pressure
