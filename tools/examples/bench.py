"""Readings of an invented bench. They come from the fluids library, and not from coilpump's own equations."""

import math

import fluids
import numpy as np

from tools.examples import EXAMPLES

VISCOSITY, GRAVITY = 0.9565e-6, 9.80665  # water at 22 °C
ELBOW, BEND, GLOBE_VALVE, REDUCER, VENTURI, GALVANISED = 1.1, 0.45, 8.5, 0.3, 0.975, 0.18e-3


def kinetic(flow: float, bore: float) -> float:
    return (flow / (math.pi * bore**2 / 4)) ** 2 / (2 * GRAVITY)


def loss(flow: float, bore: float, length: float, local: float = 0.0, roughness: float = 1.5e-6) -> float:
    factor = fluids.friction_factor(4 * flow / (math.pi * bore * VISCOSITY), roughness / bore)
    return (factor * length / bore + local) * kinetic(flow, bore)


DIFFERENCES = {
    "1": lambda q: loss(q, 0.0278, 1.2, 4 * ELBOW),
    "2": lambda q: loss(q, 0.0278, 1.2, 4 * BEND),
    "3a": lambda q: loss(q, 0.0278, 0.4, ELBOW),
    "3b": lambda q: loss(q, 0.0278, 0.4, BEND),
    "3c": lambda q: loss(q, 0.0278, 0.4, GLOBE_VALVE),
    "4": lambda q: loss(q, 0.0352, 0.15, -1) + loss(q, 0.0216, 0.15, 1 + REDUCER),
    "5": lambda q: (kinetic(q, 0.016) - kinetic(q, 0.0278)) / VENTURI**2,
    "6": lambda q: loss(q, 0.0278, 2),
    "7": lambda q: loss(q, 0.0273, 2, roughness=GALVANISED),
}


def readings(random: np.random.Generator) -> str:
    rows = ["Synthetic readings of an invented bench", "segment,flow (L/h),head difference (mm)"]
    for name, difference in DIFFERENCES.items():
        for flow in (1500, 2200, 3000, 3800, 4600, 5400):
            head = 1000 * difference(flow / 3.6e6) + random.normal(0, 1.5)
            rows.append(f"{name},{flow * random.normal(1, 0.005):.0f},{head:.0f}")
    return "\n".join([*rows, *(f"8,{flow}," for flow in (40, 90, 150, 200, 400)), ""])


def pumps(random: np.random.Generator) -> str:
    rows = ["Synthetic readings of an invented bench", "arrangement,flow (m3/h),head (m)"]
    for name, heads, flows, joint in (("single", 1, 1, 0), ("series", 2, 1, 0.03), ("parallel", 1, 2, 0.008)):
        for flow in flows * np.arange(7.0):
            head = heads * (22 - 0.2 * flow / flows - 0.33 * (flow / flows) ** 2) - joint * flow**2
            rows.append(f"{name},{flow:.1f},{head + random.normal(0, 0.15):.1f}")
    return "\n".join([*rows, ""])


if __name__ == "__main__":
    generator = np.random.default_rng(2020)
    (EXAMPLES / "bench" / "readings.csv").write_text(readings(generator))
    (EXAMPLES / "bench" / "pumps.csv").write_text(pumps(generator))
