"""Defaults that a file may replace, each with its origin."""

STANDARD_GRAVITY = 9.80665  # m/s², 3rd CGPM (1901)
STANDARD_PRESSURE = 101325.0  # Pa
WATER_DENSITY = 1000.0  # kg/m³, the round value of Felipiak Junior (2022)
ATMOSPHERIC_HEAD = 10.33  # m of water at sea level
DRAG_COEFFICIENT = 2.0  # flat paddle in open water; Felipiak Junior (2022), eq. 4
WATER_VISCOSITY = 1.004e-6  # m²/s, at 20 °C
