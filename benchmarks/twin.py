"""The twin's steady fit, as a whole command."""

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import ROOT, Result, coilpump, seconds


def measure(floor: float) -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as name:
        folder = shutil.copytree(ROOT / "examples" / "twin", Path(name, "twin"))
        short = seconds(lambda: coilpump("twin", folder / "rig.yaml"))
        yield Result("The steady fit", short / floor, "floors", "at most", 1.5)
        header, *rows = (folder / "rig-log.csv").read_text().splitlines()
        # Each copy is a scenario of its own, so that the fit grows too, and not only the reading.
        copies = (f"{copy} {row.split(',')[0]},{row}" for copy in range(10) for row in rows)
        (folder / "rig-log.csv").write_text("\n".join(["scenario," + header, *copies]))
        long = seconds(lambda: coilpump("twin", folder / "rig.yaml"))
        yield Result("A log ten times as long", long / short, "times", "at most", 10)
