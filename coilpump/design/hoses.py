"""Hose as it is sold, and how tightly it can be wound."""

import numpy as np

from coilpump.physics.arrays import Values
from coilpump.physics.coil import Coil

INCH = 0.0254
# Nominal sizes, which are taken as the bore.
SIZES = {"1/2": 0.5, "3/4": 0.75, "1": 1.0, "1 1/4": 1.25, "1 1/2": 1.5, "2": 2.0, "2 1/2": 2.5, "3": 3.0, "4": 4.0}
BORES = INCH * np.array(list(SIZES.values()))
# Our rule for stiff hose: a turn's diameter is at least this many outside diameters.
TIGHTEST_TURN = 20


def outside_diameter(bore: Values) -> Values:
    """Our estimate for polyethylene hose: a wall of 1.5 mm plus a twentieth of the bore."""
    return 1.1 * bore + 0.003


def size_name(bore: float) -> str:
    return list(SIZES)[int(np.argmin(np.abs(BORES - bore)))] + '"'


def turns_that_fit(coil: Coil) -> Values:
    """In one flat layer between the two diameters."""
    return np.floor((coil.outer_diameter - coil.inner_diameter) / (2 * outside_diameter(coil.bore)) + 1 + 1e-9)


def bends_safely(coil: Coil) -> Values:
    return coil.inner_diameter >= TIGHTEST_TURN * outside_diameter(coil.bore)
