"""Dynamometer readings of an invented engine."""

import numpy as np

from tools.examples import EXAMPLES


def readings() -> str:
    random = np.random.default_rng(2004)
    points = []
    for rpm in range(1200, 2401, 200):
        full = 165 - 25 * ((rpm - 1700) / 700) ** 2
        points += [("full load", rpm, full), *(("part load", rpm, share * full) for share in (0.3, 0.5, 0.75))]
    points += [("governor", rpm, 140 * (2600 - rpm) / 200) for rpm in (2430, 2470, 2510, 2550)]
    rows = ["Synthetic readings of an invented engine", "zone,speed (rpm),torque (N m),fuel (kg/h)"]
    for zone, rpm, torque in points:
        efficiency = 0.36 - 0.04 * ((rpm - 1650) / 700) ** 2 - 0.14 * ((torque - 135) / 100) ** 2
        fuel = torque * rpm * np.pi / 30 / efficiency / 42.6e6 * 3600
        rows.append(f"{zone},{rpm},{torque + random.normal(0, 0.7):.1f},{fuel * random.normal(1, 0.005):.2f}")
    return "\n".join([*rows, ""])


if __name__ == "__main__":
    (EXAMPLES / "match" / "dynamometer.csv").write_text(readings())
