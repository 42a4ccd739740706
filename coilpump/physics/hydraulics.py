"""Head, pressure and power of a stream of liquid."""

from coilpump.physics.arrays import Values


def pressure_head(pressure: Values, density: Values, gravity: Values) -> Values:
    """p / ρ g (m).

    >>> round(pressure_head(98100, 1000, 9.81), 6)
    10.0
    """
    return pressure / (density * gravity)


def hydraulic_power(density: Values, gravity: Values, flow: Values, head: Values) -> Values:
    """ρ g Q H (W).

    >>> round(hydraulic_power(1000, 9.81, 0.001, 10), 6)
    98.1
    """
    return density * gravity * flow * head
