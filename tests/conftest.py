import os
from pathlib import Path

import pytest
from hypothesis import settings
from typer.testing import CliRunner

# Two test workers on two cores gain nothing from more threads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parent.parent


@pytest.fixture(scope="session")
def cli():
    """Runs a command in this process. A crash fails the test; the result has exit_code, stdout and stderr."""
    from coilpump.cli.app import app

    return lambda *arguments: CliRunner().invoke(app, [str(each) for each in arguments], catch_exceptions=False)
