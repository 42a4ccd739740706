"""The floor, and the timers that every benchmark shares."""

import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

ROOT = Path(__file__).parent.parent
_FLOOR_IMPORTS = "import snakemake.api, pandas, scipy.optimize, statsmodels.api, matplotlib.pyplot"


@dataclass(frozen=True)
class Result:
    name: str
    value: float
    unit: str
    bound: Literal["at most", "at least"]
    target: float

    @property
    def met(self) -> bool:
        return self.value <= self.target if self.bound == "at most" else self.value >= self.target


def seconds(action: Callable[[], object], repeats: int = 3) -> float:
    """The best of several tries, which is the one that other programs disturbed least."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


def coilpump(*arguments: str | Path) -> None:
    subprocess.run([sys.executable, "-m", "coilpump", *map(str, arguments)], check=True, capture_output=True)


def measure_floor() -> float:
    subprocess.run([sys.executable, "-m", "compileall", "-q", str(ROOT / "coilpump")], check=True)
    return seconds(lambda: subprocess.run([sys.executable, "-c", _FLOOR_IMPORTS], check=True), repeats=4)
