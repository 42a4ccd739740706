"""How long the lab takes over a slider's move: its equations, its drawing, and the browser's style and layout."""

import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import ROOT, Result, coilpump
from tests.browser import CHROMIUM, chromium

_DRAG = """async () => {
  const times = [];
  for (const slider of document.querySelectorAll("input[type=range]")) {
    for (const step of [1, 1, 1, 1, 1, -1, -1, -1, -1, -1]) {
      await new Promise(requestAnimationFrame);
      const start = performance.now();
      slider.stepUp(step);
      slider.dispatchEvent(new Event("input"));
      document.body.getBoundingClientRect();
      // A task queued within a frame runs once that frame has been painted.
      await new Promise((done) => setTimeout(done));
      times.push(performance.now() - start);
    }
  }
  return times;
}"""


def measure(floor: float) -> Iterator[Result]:
    if not CHROMIUM:
        print("The lab was not measured: there is no chromium on the PATH.")
        return
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        path = Path(folder, "lab.html")
        coilpump("lab", "--out", path, "--campaign", ROOT / "data/raw/rio-de-ondas")
        for view in ("system", "coil"):
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            page.goto(f"{path.as_uri()}#view={view}")
            yield Result(
                f"A slider's redraw in the {view} view", statistics.median(page.evaluate(_DRAG)), "ms", "at most", 16
            )
            page.close()
