"""A whole pump in a river: the wheel turns where the current's torque meets the load. Any field may be an array."""

from dataclasses import dataclass, field, fields, is_dataclass, replace
from typing import Any

import numpy as np

from coilpump.physics import constants, riser, tailer, wheel
from coilpump.physics.arrays import Values
from coilpump.physics.coil import Air, Coil, maximum_head
from coilpump.physics.friction import darcy_weisbach
from coilpump.physics.roots import last_root


@dataclass(frozen=True)
class Losses:
    """What a campaign calibrates, in forms that carry over to a pump of another size. The defaults lose nothing."""

    fill: Values = tailer.ASSUMED_FILL  # at no height
    leak: Values = 0.0  # first turns' volumes lost each second, for each metre of height
    head_factor: Values = 1.0  # on the outlet head of the delivery line's model
    torque_factor: Values = 1.0  # on Tailer's torque
    friction: Values = 0.0  # steady torque, over the paddle's area and radius (Pa)
    churning: Values = 0.0  # a drag coefficient on the paddle's own speed
    holding: Values = 1.0  # on the coil's maximum head, where a test proved it too low


@dataclass(frozen=True)
class Pump:
    coil: Coil
    paddle_radius: Values
    paddle_area: Values
    line_length: Values
    line_bore: Values
    losses: Losses = field(default_factory=Losses)
    air: Air = field(default_factory=Air)
    drag_coefficient: Values = constants.DRAG_COEFFICIENT
    density: Values = constants.WATER_DENSITY
    viscosity: Values = constants.WATER_VISCOSITY
    gravity: Values = constants.STANDARD_GRAVITY

    @property
    def swept_volume(self) -> Values:
        """Water and air taken in by all spirals in one revolution."""
        return self.coil.spirals * tailer.first_turn_volume(self.coil.outer_diameter, self.coil.bore)

    def fill(self, speed: Values, height: Values) -> Values:
        """The share of that volume that is delivered as water. Air takes the place of what is lost."""
        return np.maximum(self.losses.fill - self.losses.leak * height / np.maximum(speed, 1e-9), 0)

    def outlet_head(self, speed: Values, height: Values, fill: Values) -> Values:
        swept = self.swept_volume * speed
        line = height, self.line_length, self.line_bore
        head = riser.outlet_head(*line, swept * fill, swept * (1 - fill), self.air, self.viscosity, self.gravity)
        return self.losses.head_factor * head

    def coil_head(self, speed: Values, height: Values, fill: Values) -> Values:
        """What the slugs must hold: the outlet head, and their own friction in the hose, taken at its mean turn."""
        coil = self.coil
        sliding = tailer.bore_area(coil.bore) * coil.hose_length / coil.turns * speed
        wetted = coil.turns * fill * np.pi * coil.outer_diameter
        friction = darcy_weisbach(sliding, wetted, coil.bore, 0.0, self.viscosity, self.gravity)
        return self.outlet_head(speed, height, fill) + friction

    def maximum_head(self, fill: Values) -> Values:
        return self.losses.holding * maximum_head(self.coil, fill, self.air)

    def load_terms(self, speed: Values, head: Values) -> tuple[Values, Values, Values]:
        """The torques that `torque_factor`, `friction` and `churning` multiply."""
        coil, moment = self.coil, self.paddle_area * self.paddle_radius
        lifting = tailer.torque(self.density, self.gravity, head, coil.outer_diameter, coil.bore, coil.spirals)
        return lifting, moment, 0.5 * self.density * moment * wheel.paddle_speed(self.paddle_radius, speed) ** 2

    def load(self, speed: Values, height: Values) -> Values:
        lifting, steady, churning = self.load_terms(speed, self.coil_head(speed, height, self.fill(speed, height)))
        return self.losses.torque_factor * lifting + self.losses.friction * steady + self.losses.churning * churning

    def drive(self, speed: Values, current: Values) -> Values:
        """The current's torque on a wheel whose paddles are slower than it."""
        paddle = wheel.paddle_speed(self.paddle_radius, speed)
        force = wheel.paddle_force(self.density, self.paddle_area, current, paddle, self.drag_coefficient)
        return force * self.paddle_radius

    def current_needed(self, speed: Values, height: Values) -> Values:
        slip = np.sqrt(self.load(speed, height) / self.drive(0.0, 1.0))
        return wheel.paddle_speed(self.paddle_radius, speed) + slip

    def starting_current(self, height: Values) -> Values:
        """From rest, when the line's air has escaped and it is full of water."""
        return self.current_needed(0.0, height / np.minimum(self.losses.head_factor, 1))

    def speed(self, current: Values, height: Values) -> Values:
        """Of a wheel that is already turning, in rev/s; 0 where it stalls."""
        fastest = current / wheel.paddle_speed(self.paddle_radius, 1.0)
        return last_root(lambda speed: current - self.current_needed(speed, height), fastest)

    def stall_height(self, current: Values) -> Values:
        """The greatest height at which the wheel keeps turning. The coil may give way before it."""
        fastest = current / wheel.paddle_speed(self.paddle_radius, 1.0)
        speeds = np.multiply.outer(np.arange(16) / 16, fastest)
        # Water fills a sixth of the line or more, so the stall lies below six times the starting height.
        top = 6.5 * self.drive(0.0, current) / (self.losses.torque_factor * self.load_terms(0.0, 1.0)[0])
        heights = last_root(lambda height: current - self.current_needed(speeds, height), top / self.losses.head_factor)
        return heights.max(axis=0)


@dataclass(frozen=True)
class Operation:
    """`spills` is where the coil cannot hold its head at the full intake, so that spill-back cuts the flow."""

    speed: Values
    flow: Values
    fill: Values
    outlet_head: Values
    coil_head: Values
    maximum_head: Values
    spills: Values
    starting_current: Values

    @property
    def stalled(self) -> Values:
        return self.speed == 0


def operate(pump: Pump, current: Values, height: Values) -> Operation:
    """The steady state. Where the coil spills, the wheel is kept at the speed of its full load."""
    speed = pump.speed(current, height)
    fill: Values = np.where(speed > 0, pump.fill(speed, height), pump.losses.fill)

    def spare_head(share: Values) -> Values:
        return pump.maximum_head(share) - pump.coil_head(speed, height, share)

    spills = (spare_head(fill) < 0) & (speed > 0) & (fill > 0)
    if np.any(spills):
        fill = np.where(spills, last_root(spare_head, fill), fill)
    return Operation(
        speed,
        pump.swept_volume * fill * speed,
        fill,
        pump.outlet_head(speed, height, fill),
        pump.coil_head(speed, height, fill),
        pump.maximum_head(fill),
        spills,
        pump.starting_current(height),
    )


def select(batch: Any, index: Any) -> Any:
    """Some of many pumps, or of their operations: each array in a nested dataclass, at an index."""
    if is_dataclass(batch) and not isinstance(batch, type):
        return replace(batch, **{each.name: select(getattr(batch, each.name), index) for each in fields(batch)})
    return batch[index] if np.ndim(batch) else batch
