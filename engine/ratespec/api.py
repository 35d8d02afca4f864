"""The Python API."""

from __future__ import annotations

import datetime as dt
import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from ratespec.errors import RatespecError, mistake
from ratespec.plan.validate import paths_named, problems_with
from ratespec.running.result import Result
from ratespec.running.runner import Request
from ratespec.running.setup import open_runner
from ratespec.spec.library import Library
from ratespec.tables.cells import Cell, show
from ratespec.tables.table import Table

__all__ = ["RatespecError", "Result", "Table", "run", "validate"]

StrPath = str | os.PathLike[str]


def run(
    spec: StrPath,
    data: StrPath | None = None,
    *,
    start: dt.date | str | None = None,
    end: dt.date | str | None = None,
    tables: Sequence[str] = (),
    parameters: Mapping[str, Cell | Sequence[Cell]] | None = None,
    inputs: Mapping[str, StrPath] | None = None,
    methodologies: StrPath | Sequence[StrPath] = (),
) -> Result:
    """Compute a benchmark, as `ratespec run` does.

    `spec` is a benchmark, `benchmark@version` or a YAML file, and `data` a folder of input tables.
    `start` and `end` choose the dates returned, `tables` the tables (the main one if none is
    named), `parameters` makes a what-if, and `inputs` gives single tables by path.
    Bad input raises `RatespecError`.
    """
    reference = os.fspath(spec)
    runner = open_runner(
        reference,
        None if data is None else Path(data),
        {name: Path(path) for name, path in (inputs or {}).items()},
        _folders(methodologies),
    )
    settings = {name: _written(value) for name, value in (parameters or {}).items()}
    schedule = runner.planner.schedule(reference).with_settings(settings)
    names = [tables] if isinstance(tables, str) else tables
    return runner.run(schedule, Request(names, _date(start), _date(end)))


def validate(spec: StrPath, *, methodologies: StrPath | Sequence[StrPath] = ()) -> list[str]:
    """Every mistake in a spec, each with its file and line. An empty list means it is sound."""
    reference = os.fspath(spec)
    try:
        library = Library(_folders(methodologies)).around(reference)
        found = [
            p for path in paths_named(reference, library) for p in problems_with(path, library)
        ]
    except RatespecError as error:
        found = list(error.problems)
    return list(dict.fromkeys(map(str, found)))


def _folders(given: StrPath | Sequence[StrPath]) -> list[Path]:
    return [Path(given)] if isinstance(given, str | os.PathLike) else list(map(Path, given))


def _written(value: Cell | Sequence[Cell]) -> str:
    if isinstance(value, Sequence) and not isinstance(value, str):
        return ",".join(map(_written, value))
    return repr(float(value)) if isinstance(value, float) else show(value)


def _date(given: dt.date | str | None) -> dt.date | None:
    if isinstance(given, str):
        try:
            return dt.date.fromisoformat(given)
        except ValueError:
            raise mistake(f"'{given}' is not a date", remedy="Write it as YYYY-MM-DD.") from None
    return given.date() if isinstance(given, dt.datetime) else given
