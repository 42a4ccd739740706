"""Properties of liquid water and of the air above it."""

import numpy as np

from coilpump.physics.arrays import Values
from coilpump.physics.constants import STANDARD_PRESSURE


def density(temperature: Values) -> Values:
    """Density (kg/m³) of liquid water at a temperature in K, by the IAPWS-92 saturation equation; 273–373 K.

    >>> round(float(density(293.15)), 1)
    998.2
    """
    from chemicals.iapws import iapws92_rhol_sat

    return _once_per_value(iapws92_rhol_sat, temperature)


def kinematic_viscosity(temperature: Values) -> Values:
    """Kinematic viscosity (m²/s) of liquid water at a temperature in K, by IAPWS (2008); 273–373 K.

    >>> round(float(kinematic_viscosity(293.15)) * 1e6, 2)
    1.0
    """
    from chemicals.viscosity import mu_IAPWS

    return _once_per_value(lambda kelvin: mu_IAPWS(kelvin, float(density(kelvin))), temperature) / density(temperature)


def vapour_pressure(temperature: Values) -> Values:
    """Saturation pressure (Pa) of water at a temperature in K, by IAPWS-92.

    >>> round(float(vapour_pressure(293.15)))
    2339
    """
    from chemicals.iapws import iapws92_Psat

    return _once_per_value(iapws92_Psat, temperature)


def air_pressure(altitude: Values) -> Values:
    """Pressure (Pa) of the ISO 2533 standard atmosphere, p₀ (1 − 2.25577·10⁻⁵ z)^5.25588, for z up to 11 000 m.

    >>> round(air_pressure(1000.0))
    89875
    """
    return STANDARD_PRESSURE * (1 - 2.25577e-5 * altitude) ** 5.25588


def _once_per_value(scalar_function: Values, values: Values) -> Values:
    distinct, where = np.unique(values, return_inverse=True)
    results = np.array([scalar_function(float(value)) if np.isfinite(value) else np.nan for value in distinct])
    return results[where].reshape(np.shape(values))[()]
