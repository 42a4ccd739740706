import sys

from coilpump.cli.snakefile import Project

project = Project(config)
# The interpreter that runs Snakemake also runs each job, so no environment needs activating.
PYTHON = sys.executable


wildcard_constraints:
    campaign="[^/]+",
