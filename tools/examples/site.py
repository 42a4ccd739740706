"""Three years of an invented river, with a wet season, a dry season and one gap."""

import numpy as np

from tools.examples import EXAMPLES


def record() -> str:
    random = np.random.default_rng(2022)
    dates = np.arange("2021-01-01", "2024-01-01", dtype="datetime64[D]")
    days = np.arange(len(dates))
    storms = np.convolve(random.exponential(1, len(days)) * (random.random(len(days)) < 0.2), 0.8 ** np.arange(30))
    season = (1 + np.cos(2 * np.pi * (days - 30) / 365.25)) / 2
    discharge = 27 - 1.2 * days / 365 + season * (22 + 7 * storms[: len(days)])
    rows = [f"{date},{value:.1f}" for date, value in zip(dates, discharge, strict=True)]
    return "\n".join(["Synthetic record of an invented river", "date,discharge (m3/s)", *rows[:400], *rows[412:], ""])


if __name__ == "__main__":
    (EXAMPLES / "site" / "record.csv").write_text(record())
