from __future__ import annotations

from ratespec.cli import options
from ratespec.plan.schedule import Planner
from ratespec.report.plan_text import plan_text
from ratespec.spec.library import Library


def command(
    spec: options.Spec,
    table: options.TableName = None,
    settings: options.Settings = None,
    methodologies: options.Methodologies = None,
) -> None:
    """Show the SQL and numpy steps that a spec becomes."""
    planner = Planner(Library(methodologies or []).around(spec))
    schedule = planner.schedule(spec).with_settings(options.pairs(settings, "--set"))
    print("\n\n".join(plan_text(planner.plan(loaded), table) for loaded in schedule.versions))
