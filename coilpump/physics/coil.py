"""A coil, turn by turn: its slugs of water are manometers in series (Mortimer and Annable, 1984).

Each turn is taken as a circle. Heads are in metres of water, and a pressure is a head above the atmosphere's.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from coilpump.physics.arrays import Array, Values
from coilpump.physics.constants import ATMOSPHERIC_HEAD

BOYLE = 1.0  # Mortimer and Annable take 1.15 for the air's exponent.
MOST_TURNS = 200
# An error in the first slug's place grows with each turn, so the search starts afresh after this many.
_TURNS_PER_SHOT = 10

State = Literal["holds", "spill_back", "blow_through", "spill_forward"]


@dataclass(frozen=True)
class Coil:
    """Diameters are those of the hose's centre line. A helical coil has equal ones. Part of a turn holds no head."""

    outer_diameter: Values
    inner_diameter: Values
    turns: Values
    bore: Values
    spirals: Values = 1

    def radius(self, turn: Values) -> Values:
        """Of a turn, counted from 0 at the inlet."""
        share = np.minimum(turn / np.maximum(self.turns - 1, 1), 1)
        return (self.outer_diameter + share * (self.inner_diameter - self.outer_diameter)) / 2

    @property
    def hose_length(self) -> Values:
        """Of one spiral."""
        return np.pi * self.turns * (self.outer_diameter + self.inner_diameter) / 2


@dataclass(frozen=True)
class Air:
    atmospheric_head: Values = ATMOSPHERIC_HEAD
    exponent: Values = BOYLE

    def shrinkage(self, pressure: Values) -> Values:
        """Its volume over that at the inlet, from P Vⁿ = constant.

        >>> float(Air(10.0).shrinkage(10.0))
        0.5
        """
        return (self.atmospheric_head / (self.atmospheric_head + pressure)) ** (1 / self.exponent)


def fill_from_immersion(immersion: Values, outer_diameter: Values) -> Values:
    """The share of the first turn that it takes in as water: arccos(1 − s/R) / π.

    >>> float(fill_from_immersion(0.53, 1.06))
    0.5
    """
    return np.arccos(np.clip(1 - 2 * immersion / outer_diameter, -1, 1)) / np.pi


def immersion_for(fill: Values, outer_diameter: Values) -> Values:
    return outer_diameter / 2 * (1 - np.cos(np.pi * fill))


def robison_inner_diameter(head: Values, outer_diameter: Values, atmospheric_head: Values) -> Values:
    """D₁ (m + 1) / 2m with m = (H_A + H) / H_A: the last turn holds half a first turn of water, and its air.

    >>> round(robison_inner_diameter(9.6, 1.06, 10.33), 3)
    0.805
    """
    compression = (atmospheric_head + head) / atmospheric_head
    return outer_diameter * (compression + 1) / (2 * compression)


def head_limit(radius: Values, slug: Values, pocket: Values = np.inf) -> Values:
    """The most head that a turn holds: r (1 − cos(ℓ/r)), for a slug of length ℓ.

    Past it, air blows under a short slug, and a long one spills over the crest. A slug that catches spilt water
    grows until it meets its pocket of air, so a pocket shorter than both the slug and the room beside it sets ℓ.

    >>> float(head_limit(0.5, np.pi * 0.5))
    1.0
    """
    shortest = np.maximum(np.minimum(np.minimum(slug, 2 * np.pi * radius - slug), pocket), 0)
    return radius * (1 - np.cos(shortest / radius))


def _lengths(coil: Coil, fill: Values) -> tuple[Values, Values]:
    """Of a slug, and of its pocket of air at the inlet."""
    return fill * np.pi * coil.outer_diameter, (1 - fill) * np.pi * coil.outer_diameter


def _limit_after(radius: Values, slug: Values, pocket: Values, air: Air, before: Values) -> Values:
    """The pocket beyond a slug feels the slug's own head, which is estimated first."""
    guess = head_limit(radius, slug, pocket * air.shrinkage(before))
    return head_limit(radius, slug, pocket * air.shrinkage(before + guess))


def maximum_head(coil: Coil, fill: Values, air: Air | None) -> Values:
    """The outlet head with every slug at its limit. With no `air`, the slugs' own lengths alone set the limits.

    >>> round(float(maximum_head(Coil(1.06, 0.606, 14, 0.0127), 0.5, None)), 2)
    8.95
    """
    slug, pocket = _lengths(coil, fill)
    total: Values = 0.0
    for turn in range(int(np.max(coil.turns, initial=1) + 1e-9)):
        radius = coil.radius(turn)
        limit = head_limit(radius, slug) if air is None else _limit_after(radius, slug, pocket, air, total)
        total = total + np.where(turn + 1 <= coil.turns + 1e-9, limit, 0.0)
    return total


def last_turn_need(coil: Coil, fill: Values, air: Air, head: Values) -> Values:
    """The hose (m) that a slug and its air take up at the outlet.

    >>> round(float(last_turn_need(Coil(1.06, 0.606, 14, 0.0127), 0.5, Air(), 9.6)), 1)
    2.5
    """
    slug, pocket = _lengths(coil, fill)
    return slug + pocket * air.shrinkage(head)


@dataclass(frozen=True)
class Slugs:
    """One entry for each turn, from the inlet.

    `angles` are those of the slugs' middles from the bottom, positive on the side that rises. `pressures` and
    `pockets` belong to the air on each slug's outlet side.
    """

    radii: Array
    length: float
    angles: Array
    heads: Array
    limits: Array
    pressures: Array
    pockets: Array
    states: list[State]

    def torque(self, weight_per_metre: float) -> float:
        """The moment of one spiral's water, Σ ρ g A r h (N·m), given ρ g A."""
        return float(weight_per_metre * self.radii @ self.heads)


class _Chain:
    """Slugs joined by springs of air. A slug pushed past its limit holds that limit and gives way."""

    def __init__(self, coil: Coil, fill: float, air: Air) -> None:
        self.radii = [float(coil.radius(turn)) for turn in range(int(coil.turns + 1e-9))]
        self.slug, self.pocket = map(float, _lengths(coil, fill))
        self.air = Air(float(air.atmospheric_head), float(air.exponent))

    def reach(self, radius: float) -> float:
        """The angle at which a slug's low end meets the bottom, or its high end the crest."""
        half = self.slug / (2 * radius)
        return max(min(half, math.pi - half), 0.0)

    def limit(self, radius: float, before: float) -> float:
        # `_limit_after` in plain floats, which are many times faster one at a time.
        room, head = 2 * radius * self.reach(radius), 0.0
        for _ in range(2):
            head = radius * (1 - math.cos(min(room, self.pocket * self.air.shrinkage(before + head)) / radius))
        return head

    def walk(self, start: int, shift: float, pressure: float) -> list[tuple[float, float, float]]:
        """Head, limit and pressure of each slug from `start` on, given the first's shift along the hose."""
        steps = []
        for turn in range(start, len(self.radii)):
            radius = self.radii[turn]
            reach, limit = self.reach(radius), self.limit(radius, pressure)
            head = 2 * radius * math.sin(reach) * math.sin(max(-reach, min(reach, shift / radius)))
            head = max(-limit, min(limit, head), -0.9 * self.air.atmospheric_head - pressure)
            pressure += head
            steps.append((head, limit, pressure))
            following = self.radii[min(turn + 1, len(self.radii) - 1)]
            shift += math.pi * (radius + following) - self.slug - self.pocket * self.air.shrinkage(pressure)
        return steps

    def settle(self, head: float) -> list[tuple[float, float, float]]:
        steps: list[tuple[float, float, float]] = []
        for start in range(0, len(self.radii), _TURNS_PER_SHOT):
            pressure = steps[-1][-1] if steps else 0.0
            high = 11 * len(self.radii) * (self.slug + self.pocket)
            low = -high
            for _ in range(56):
                middle = (low + high) / 2
                low, high = (middle, high) if self.walk(start, middle, pressure)[-1][-1] < head else (low, middle)
            steps += self.walk(start, high, pressure)[:_TURNS_PER_SHOT]
        return steps

    def state(self, radius: float, head: float, limit: float) -> State:
        if abs(head) < limit * (1 - 1e-9):
            return "holds"
        if self.slug < math.pi * radius * (1 - 1e-9) and limit >= head_limit(radius, self.slug) * (1 - 1e-9):
            return "blow_through"
        return "spill_back" if head > 0 else "spill_forward"


def settle_slugs(coil: Coil, fill: float, air: Air, head: float) -> Slugs:
    """Where the slugs stand against an outlet head. Above the maximum head, all stand at their limits."""
    chain = _Chain(coil, fill, air)
    radii = np.array(chain.radii)
    heads, limits, pressures = np.array(chain.settle(head)).T
    spans = np.array([2 * radius * math.sin(chain.reach(radius)) for radius in chain.radii])
    angles = np.arcsin(np.clip(heads / np.where(spans > 0, spans, np.inf), -1, 1))
    states = [chain.state(*each) for each in zip(chain.radii, heads, limits, strict=True)]
    return Slugs(radii, chain.slug, angles, heads, limits, pressures, chain.pocket * air.shrinkage(pressures), states)


def onset(coil: Coil, fill: float, air: Air) -> tuple[float, State]:
    """The outlet head at which a slug first gives way towards the inlet, and how it does."""

    def first_to_yield(head: float) -> State | None:
        slugs = settle_slugs(coil, fill, air, head)
        return next((s for s, h in zip(slugs.states, slugs.heads, strict=True) if s != "holds" and h >= 0), None)

    low, high = 0.0, float(maximum_head(coil, fill, air))
    if state := first_to_yield(low):
        return low, state
    for _ in range(14):
        middle = (low + high) / 2
        low, high = (low, middle) if first_to_yield(middle) else (middle, high)
    return high, first_to_yield(high * (1 + 1e-6)) or "spill_back"
