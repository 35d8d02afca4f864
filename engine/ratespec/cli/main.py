"""The `ratespec` command."""

from __future__ import annotations

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from contextvars import copy_context
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from ratespec.cli import analysis, compliance, console, methodology, options, publishing
from ratespec.errors import ARGUMENT_STYLE, RatespecError, UsageError

BAD_USAGE = 2
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def demo(
    out: Annotated[
        Path, typer.Option("--out", metavar="DIR", help="Where to write the data and reports.")
    ] = Path("demo-output"),
) -> None:
    """Write a synthetic market, run every benchmark on it, and write the reports."""
    from ratespec.demo.tour import run_demo

    run_demo(out, console.show, console.tell, console.progress)


def serve(
    data: options.Data = None,
    methodologies: options.Methodologies = None,
    ledger: Annotated[
        Path | None, typer.Option("--ledger", metavar="FILE", help="A ledger to show, read-only.")
    ] = None,
    port: Annotated[
        int,
        typer.Option("--port", metavar="N", min=0, max=65535, help="The port; 0 takes a free one."),
    ] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Open the workbench in a browser. With no --data, it shows a synthetic market."""
    from importlib.util import find_spec

    if find_spec("nicegui") is None:
        remedy = 'In the folder that holds ratespec\'s README, run: pip install ".[web]"'
        raise UsageError("the workbench needs the extra 'web', which is missing", remedy=remedy)
    from ratespec.web.server import run_server

    run_server(data, methodologies or [], ledger, port, console.show, open_browser=not no_browser)


_COMMANDS: dict[str, list[Any]] = {
    "To start with": [demo, serve],
    "For analysts": [
        analysis.run,
        analysis.explain,
        analysis.check,
        analysis.compare,
        analysis.reconcile,
        analysis.study,
        analysis.sweep,
    ],
    "For methodology owners": [
        methodology.list_,
        methodology.new,
        methodology.validate,
        methodology.test,
        methodology.plan,
        methodology.doc,
        methodology.seal,
    ],
    "For compliance staff": [
        compliance.diff,
        compliance.history,
        compliance.show,
        compliance.verify,
        compliance.replay,
    ],
    "For publishers": [publishing.publish, publishing.restate, publishing.override],
}


class _Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_plain_switches(super().get_params(ctx))


class _Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_plain_switches(super().get_params(ctx))


def _with_plain_switches(parameters: list[Any]) -> list[Any]:
    """Help would show `<bool>` beside an option that takes no value."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = " "
    return parameters


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"ratespec {version('ratespec')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option(
            "--version",
            callback=_show_version,
            is_eager=True,
            help="Show the version.",
        ),
    ] = False,
) -> None:
    """India's fixed-income benchmarks, computed from versioned YAML specs.

    New here? Try: ratespec demo
    """


def build_app(arguments: Sequence[str]) -> typer.Typer:
    """Only the command that is named gets built, so that it starts quickly."""
    app = typer.Typer(
        cls=_Group, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
    )
    app.callback()(_root)
    commands = {
        each.__name__.removesuffix("_"): (each, panel)
        for panel, group in _COMMANDS.items()
        for each in group
    }
    for name in commands.keys() & arguments[:1] or commands:
        command, panel = commands[name]
        app.command(name, cls=_Command, rich_help_panel=panel)(command)
    return app


def start() -> None:
    """The process's entry point."""
    # Start-up makes many objects that live to the end; searching them for garbage is wasted time.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    # Our matrices are tiny, and numpy's idle threads would spin on the cores that DuckDB needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    status: list[int] = []
    atexit.register(_leave, status)  # the first registered is the last to run
    try:
        main()
    except SystemExit as ending:
        if isinstance(ending.code, int | None):
            status.append(ending.code or 0)
        raise


def _leave(status: list[int]) -> None:
    """End without taking every module apart, which costs a tenth of a short run."""
    with suppress(OSError):  # the interpreter's own exit then reports the failed write
        sys.stdout.flush()
        sys.stderr.flush()
        if status:
            os._exit(status[0])


def main(arguments: Sequence[str] | None = None) -> None:
    """Always ends by raising `SystemExit`."""
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # some consoles have no rupee sign
    copy_context().run(_run, arguments)


def _run(arguments: Sequence[str]) -> None:
    ARGUMENT_STYLE.set(options.as_flag)
    console.progress.restart()
    try:
        build_app(arguments)(args=list(arguments), prog_name="ratespec")
    except RatespecError as error:
        console.say("\n\n".join(f"error: {problem}" for problem in error.problems))
        sys.exit(BAD_USAGE)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(0)
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        console.say(f"error: {where}{error.strerror or error}")
        sys.exit(BAD_USAGE)
