import math

import fluids
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coilpump.physics import riser
from coilpump.physics.coil import Air, Coil, maximum_head, onset, settle_slugs
from coilpump.physics.coil_pump import Losses, Pump, operate

ATMOSPHERE = 10.33
THESIS = Coil(1.06, 0.606, 14, 0.0127, 2)


@given(
    st.floats(0.5, 4), st.floats(0.55, 1), st.integers(1, 35), st.floats(0.2, 0.7), st.floats(0, 0.99),
    st.sampled_from([1, 1.15]),
)  # fmt: skip
def test_the_heads_sum_to_the_outlet_head_within_their_limits(diameter, taper, turns, fill, share, exponent):
    coil, air = Coil(diameter, taper * diameter, turns, 0.02), Air(exponent=exponent)
    head = share * float(maximum_head(coil, fill, air))
    slugs = settle_slugs(coil, fill, air, head)
    assert slugs.heads.sum() == pytest.approx(head, abs=1e-5)
    assert (np.abs(slugs.heads) <= np.minimum(slugs.limits, 2 * slugs.radii) + 1e-9).all()


@pytest.mark.parametrize("exponent", [1, 1.15])
def test_water_and_air_are_conserved(exponent):
    """The hose between two slugs, measured from their places, holds the air that came in."""
    slugs = settle_slugs(Coil(1.06, 0.85, 14, 0.0127), 0.5, Air(exponent=exponent), 6.0)
    assert set(slugs.states) == {"holds"}
    starts = np.concatenate([[0], np.cumsum(2 * np.pi * slugs.radii)[:-1]])
    middles = starts + slugs.radii * (np.pi - slugs.angles)
    taken_in = math.pi * 1.06 / 2
    gaps = np.diff(middles) - taken_in
    assert (ATMOSPHERE + slugs.pressures[:-1]) * gaps**exponent == pytest.approx(
        ATMOSPHERE * taken_in**exponent, rel=1e-6
    )
    # Each slug's two ends, a whole intake apart, differ in level by its head.
    half = taken_in / (2 * slugs.radii)
    assert slugs.radii * (np.cos(slugs.angles - half) - np.cos(slugs.angles + half)) == pytest.approx(slugs.heads)


@pytest.mark.parametrize("exponent", [1, 1.15])
def test_shaft_work_is_lift_plus_air_compression(exponent):
    """For each unit of ρ g A. The last slug leaves half a step higher than it stands, which is lift too."""
    diameter, head, slug = 0.1, 0.7, 0.05 * math.pi
    slugs = settle_slugs(Coil(diameter, diameter, 80, 0.005), 0.5, Air(exponent=exponent), head)
    assert set(slugs.states) == {"holds"}
    ratio, power = 1 + head / ATMOSPHERE, 1 - 1 / exponent
    compression = ATMOSPHERE * slug * ((ratio**power - 1) / power if power else math.log(ratio))
    leaving = slugs.angles[-1] + (slug - slugs.pockets[-1]) / diameter
    raised = diameter**2 / 2 * (1 - math.cos(leaving))
    assert 2 * math.pi * slugs.torque(1.0) == pytest.approx(slug * head + compression + raised, rel=5e-4)


def test_a_small_head_has_a_closed_form():
    """Linearised, p[i+1] − 2p[i] + p[i−1] = κ p[i] with κ = 2a/H_A, so the pressure grows as a sinh."""
    slugs = settle_slugs(Coil(1.0, 1.0, 10, 0.02), 0.5, Air(), 1e-4)
    rate = math.acosh(1 + math.pi / 2 / ATMOSPHERE)
    assert slugs.pressures == pytest.approx(1e-4 * np.sinh(rate * np.arange(1, 11)) / np.sinh(rate * 10), rel=1e-3)


def test_long_slugs_spill_back_and_short_ones_are_blown_through():
    helix = Coil(1.0, 1.0, 8, 0.02)
    for fill, way in ((0.6, "spill_back"), (0.25, "blow_through")):
        head, state = onset(helix, fill, Air())
        assert state == way and 0 < head < maximum_head(helix, fill, Air())
        assert set(settle_slugs(helix, fill, Air(), 0.98 * head).states) == {"holds"}


def test_compressed_air_lowers_the_maximum_and_stiffer_air_less_so():
    heads = [maximum_head(THESIS, 0.5, air) for air in (Air(), Air(exponent=1.15), None)]
    assert heads == sorted(heads) and heads[-1] == pytest.approx(8.95, abs=0.005)


def test_air_lift_has_a_closed_form_with_no_slip_or_friction():
    """Hg = H + (air/water) H_A ln(1 + H/H_A)."""
    head = riser.outlet_head(10.0, 10.0, 10.0, 1e-4, 1.5e-4, Air(), 1e-6, 9.81, slip=False)
    assert head + 1.5 * ATMOSPHERE * math.log(1 + head / ATMOSPHERE) == pytest.approx(10, rel=1e-3)


def test_the_lines_water_fraction_is_nicklins():
    water, air = 2e-4 * 1000, 3e-4 * 1.2
    void = fluids.Nicklin_Wilkes_Davidson(air / (air + water), 1000, 1.2, air + water, 0.025)
    assert riser.water_fraction(2e-4, 3e-4, 0.025, 9.80665) == pytest.approx(1 - void)


def test_a_line_with_no_air_loses_what_darcy_says():
    factor = fluids.friction_factor(4e-3 / (math.pi * 0.025 * 1e-6), 0)
    loss = factor * 100 / 0.025 * (1e-3 / (math.pi * 0.025**2 / 4)) ** 2 / (2 * 9.81)
    assert riser.outlet_head(5.0, 100.0, 0.025, 1e-3, 0.0, Air(), 1e-6, 9.81) == pytest.approx(5 + loss)


PUMP = Pump(THESIS, 0.39, 0.28, 30.0, 0.0127, Losses(churning=2.0, friction=5.0))


@given(st.floats(0, 3), st.floats(0, 30))
def test_the_wheel_turns_where_the_torques_balance_and_makes_no_energy(current, height):
    found = operate(PUMP, current, height)
    assert np.isfinite([found.speed, found.flow, found.outlet_head]).all() and found.flow >= 0
    assert 9806.65 * found.flow * height <= 8 / 27 * 500 * 0.28 * current**3
    if not found.stalled:
        drive = 1000 * 0.28 * (current - 2 * math.pi * 0.39 * found.speed) ** 2 * 0.39
        assert drive == pytest.approx(PUMP.load(found.speed, height), rel=1e-4)


def test_starting_current_and_stall_height():
    lifting = 2 * 9806.65 * 8 * math.pi * 0.0127**2 / 4 * 0.53
    assert PUMP.starting_current(8.0) == pytest.approx(math.sqrt((lifting + 5 * 0.28 * 0.39) / (1000 * 0.28 * 0.39)))
    stall = PUMP.stall_height(0.3)
    assert PUMP.speed(0.3, 0.99 * stall) > 0 == PUMP.speed(0.3, 1.01 * stall)
