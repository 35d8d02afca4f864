"""The `ratespec` command."""

from __future__ import annotations

import atexit
import gc
import importlib
import os
import pkgutil
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Annotated

import typer

from ratespec.cli import commands
from ratespec.cli.console import say
from ratespec.errors import RatespecError
from ratespec.files_read import noting_reads

BAD_USAGE = 2
_OBJECTS_BETWEEN_COLLECTIONS = 200_000
_PANELS = {
    "Compute": ("demo", "run", "explain", "check"),
    "Specs": ("list", "validate", "plan", "test", "doc", "new", "seal"),
    "Review": ("diff", "history", "compare", "reconcile", "sweep", "study"),
    "Ledger": ("publish", "override", "restate", "show", "verify", "replay"),
}


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"ratespec {version('ratespec')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """India's fixed-income benchmarks, computed from versioned YAML specs.

    New here? Try: ratespec demo
    """


def build_app(arguments: Sequence[str]) -> typer.Typer:
    """Only the command that is named gets imported, so that it starts quickly."""
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_root)
    present = {module.name for module in pkgutil.iter_modules(commands.__path__)}
    wanted = present.intersection(arguments[:1]) or present
    for panel, names in _PANELS.items():
        for name in filter(wanted.__contains__, names):
            module = importlib.import_module(f"{commands.__name__}.{name}")
            app.command(name, rich_help_panel=panel)(module.command)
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
    try:
        with noting_reads():
            build_app(arguments)(args=arguments, prog_name="ratespec")
    except RatespecError as error:
        say("\n\n".join(f"error: {problem}" for problem in error.problems))
        sys.exit(BAD_USAGE)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(0)
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        say(f"error: {where}{error.strerror or error}")
        sys.exit(BAD_USAGE)
