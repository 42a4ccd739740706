"""A coil's geometry and Tailer's (1986) design equations. Numbers are those of Felipiak Junior (2022)."""

import numpy as np

from coilpump.physics.arrays import Values
from coilpump.physics.constants import ATMOSPHERIC_HEAD

TURNS_MARGIN = 0.2
ASSUMED_FILL = 0.5
MINIMUM_CURRENT = 0.6  # m/s, Tailer's advice for a coil on a paddle wheel


def bore_area(bore: Values) -> Values:
    """π d²/4 (m²)."""
    return np.pi * bore**2 / 4


def first_turn_volume(outer_diameter: Values, bore: Values) -> Values:
    """(π d²/4) π D₁ (m³): what the outer turn of one spiral holds.

    >>> round(first_turn_volume(1.06, 0.0127) * 1000, 3)
    0.422
    """
    return bore_area(bore) * np.pi * outer_diameter


def inner_diameter(head: Values, outer_diameter: Values, atmospheric_head: Values = ATMOSPHERIC_HEAD) -> Values:
    """D_N = (H_A + D₁) D₁ / (H_A + H) (m), from Boyle's law (eq. 15). It is meant for H above D₁.

    >>> round(inner_diameter(9.6, 1.06), 3)
    0.606
    """
    return (atmospheric_head + outer_diameter) * outer_diameter / (atmospheric_head + head)


def turns(head: Values, outer_diameter: Values, atmospheric_head: Values = ATMOSPHERIC_HEAD) -> Values:
    """N = 2H / (D₁ + D_N), with no margin (eq. 17).

    >>> round(turns(9.6, 1.06), 2)
    11.53
    """
    return turns_between(head, outer_diameter, inner_diameter(head, outer_diameter, atmospheric_head))


def turns_between(head: Values, outer_diameter: Values, inner: Values) -> Values:
    """The same for any inner diameter: each turn is taken to hold its own diameter of head."""
    return 2 * head / (outer_diameter + inner)


def turns_with_margin(head: Values, outer_diameter: Values, atmospheric_head: Values = ATMOSPHERIC_HEAD) -> Values:
    """Tailer's turns plus his 20 %, not yet rounded up to a whole turn.

    >>> round(turns_with_margin(9.6, 1.06), 1)
    13.8
    """
    return (1 + TURNS_MARGIN) * turns(head, outer_diameter, atmospheric_head)


def flow(outer_diameter: Values, bore: Values, spirals: Values, speed: Values) -> Values:
    """Half of the first turn of each spiral in each revolution (m³/s), with the speed in rev/s (eq. 18).

    >>> round(flow(1.06, 0.0127, 2, 5 / 60) * 1000 * 86400)
    3037
    """
    return spirals * ASSUMED_FILL * first_turn_volume(outer_diameter, bore) * speed


def torque(
    density: Values, gravity: Values, head: Values, outer_diameter: Values, bore: Values, spirals: Values
) -> Values:
    """ρ g H (π d²/4)(D₁/2) (N·m), summed over the spirals (eq. 19).

    >>> round(torque(1000, 9.81, 9.6, 1.06, 0.0127, 2), 2)
    12.65
    """
    return spirals * density * gravity * head * bore_area(bore) * outer_diameter / 2
