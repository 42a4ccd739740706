"""Seeded generators of the synthetic files in examples/. Run one as `python -m tools.examples.site`."""

from pathlib import Path

EXAMPLES = Path(__file__).parents[2] / "examples"
