from __future__ import annotations

import textwrap
from collections import Counter
from typing import Annotated

import typer

from ratespec.cli import options
from ratespec.cli.console import CHECK_FAILED
from ratespec.errors import RatespecError
from ratespec.plan.schedule import Planner
from ratespec.plan.validate import paths_named
from ratespec.review.examples import examples_of, examples_path
from ratespec.review.run_example import run_example
from ratespec.spec.library import Library
from ratespec.spec.load import LoadedSpec
from ratespec.spec.tree import shown_path


def command(
    specs: Annotated[
        list[str] | None,
        typer.Argument(metavar="[SPEC]...", help=f"{options.SPEC_HELP} All, if none."),
    ] = None,
    methodologies: options.Methodologies = None,
) -> None:
    """Run the worked examples that are written beside a spec."""
    library, passed = Library(methodologies or []), []
    for reference in specs or library.benchmarks():
        planner = Planner(library.around(reference))
        for path in paths_named(reference, planner.library):
            passed.append(_test(planner.library.load(path), planner))
    if not all(passed):
        raise typer.Exit(CHECK_FAILED)


def _test(loaded: LoadedSpec, planner: Planner) -> bool:
    planner.plan(loaded)
    label, own = loaded.spec.label, shown_path(examples_path(loaded.files[0]))
    counts: Counter[str] = Counter()
    print(label)
    inherited_failed = False
    for found in examples_of(loaded):
        problems = [] if found.superseded else run_example(found.example, loaded, planner)
        verdict = "superseded" if found.superseded else "failed" if problems else "passed"
        counts[verdict] += 1
        inherited_failed |= bool(problems and found.origin)
        settings = ", ".join(f"{name}={value}" for name, value in found.example.settings.items())
        remarks = [found.origin and f"from {found.origin}", settings and f"what-if: {settings}"]
        about = "; ".join(filter(None, [*remarks, found.superseded]))
        print(f"  {verdict + ':':<11} {found.name}{about and f' ({about})'}", flush=True)
        if problems:
            print(textwrap.indent(str(RatespecError(*problems)).replace("\n\n", "\n"), " " * 6))
    if not counts["passed"] + counts["failed"]:
        print(f"  No example ran, so nothing is tested. Write one in {own}")
    else:
        print(f"  {', '.join(f'{count} {verdict}' for verdict, count in counts.items())}")
    if inherited_failed:
        print(
            "  If an inherited example should no longer hold, write a new one of that name, or "
            f"give the reason under 'superseded', in {own}"
        )
    return counts["passed"] > 0 and not counts["failed"]
