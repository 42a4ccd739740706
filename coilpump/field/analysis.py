"""Everything that follows from a campaign's reduced runs."""

from dataclasses import dataclass

from coilpump.field.budget import Budget, budgets
from coilpump.field.conditions import Conditions, summarise
from coilpump.field.curves import Curves, fit_curves, fit_surface
from coilpump.field.findings import Findings, find
from coilpump.field.reduction import Runs
from coilpump.field.regression import Fit
from coilpump.field.tailer_check import Check, check_design
from coilpump.inputs.config import Config


@dataclass(frozen=True)
class Analysis:
    runs: Runs
    conditions: Conditions
    curves: list[Curves]
    surface: Fit
    checks: list[Check]
    findings: Findings
    budgets: list[Budget]


def analyse(runs: Runs, config: Config) -> Analysis:
    return Analysis(
        runs,
        summarise(runs),
        fit_curves(runs, config.fits),
        fit_surface(runs, config.fits),
        check_design(runs, config.tolerances),
        find(runs, config.recommendation.volume_share),
        budgets(runs),
    )
