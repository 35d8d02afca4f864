from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated

import typer

from ratespec.cli import options
from ratespec.cli.console import say, tell
from ratespec.errors import mistake
from ratespec.plan.schedule import Planner, Schedule
from ratespec.report.document import write_document
from ratespec.review.methodology import methodology_document, methodology_markdown
from ratespec.review.revisions import open_side
from ratespec.spec.library import Library


def command(
    spec: options.Spec,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a .md or .html file.")
    ] = None,
    settings: options.Settings = None,
    methodologies: options.Methodologies = None,
) -> None:
    """Write a spec out as a methodology document."""
    if out and out.suffix.lower() not in (".md", ".html"):
        raise mistake(f"cannot write '{out.suffix}' files here", str(out), "Use .md or .html.")
    side = open_side(spec, Library(methodologies or []))
    schedule = Schedule([side.loaded]).with_settings(options.pairs(settings, "--set"))
    plan = Planner(side.library).plan(schedule.versions[0])
    if out:
        write_document(out, methodology_document(plan))
        say(f"wrote {out}")
    else:
        sys.stdout.write(methodology_markdown(plan))
    tell([], side.notes, schedule.settings)
