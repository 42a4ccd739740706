"""The search for a pump, as a whole command."""

from collections.abc import Iterator
from functools import partial

from benchmarks.timing import ROOT, Result, coilpump, seconds

_NEEDS = [
    ["--head=10 m", "--flow=3000 L/day", "--current=0.55 m/s", f"--campaign={ROOT / 'data/raw/rio-de-ondas'}"],
    ["--head=30 m", "--flow=20 m3/day", "--current=1.2 m/s"],
    ["--head=5 m", "--flow=1 m3/day", "--current=9 m/s"],  # Nothing works, so every batch is tried.
]


def measure(floor: float) -> Iterator[Result]:
    slowest = max(seconds(partial(coilpump, "design", *need), 2) for need in _NEEDS)
    yield Result("The slowest of three searches", slowest / floor, "floors", "at most", 2)
