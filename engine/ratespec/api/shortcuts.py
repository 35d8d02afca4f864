"""The two commonest jobs, as plain functions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from ratespec.api.arguments import Day, Names, Parameters, StrPath
from ratespec.api.data import Data, Reading
from ratespec.api.results import Result
from ratespec.api.workspace import Workspace
from ratespec.errors import RatespecError


def run(
    spec: StrPath,
    data: Data | StrPath | None = None,
    *,
    start: Day | None = None,
    end: Day | None = None,
    tables: Names = (),
    parameters: Parameters | None = None,
    pin: StrPath | Iterable[StrPath] = (),
    inputs: Mapping[str, object] | None = None,
    methodologies: StrPath | Iterable[StrPath] = (),
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    excel_dates: str | None = None,
    skip_bad_rows: bool | None = None,
) -> Result:
    """Compute a benchmark. It is short for `Workspace(methodologies).run(...)`.

    Example:
        >>> run("tbcurve", "market", start="2018-07-02", end="2018-07-02").benchmark
        'tbcurve'
    """
    reading = Reading(
        inputs=inputs,
        date_order=date_order,
        decimal=decimal,
        encoding=encoding,
        excel_dates=excel_dates,
        skip_bad_rows=skip_bad_rows,
    )
    return Workspace(methodologies, reuse=False).run(
        spec, data, start=start, end=end, tables=tables, parameters=parameters, pin=pin, **reading
    )


def validate(spec: StrPath, *, methodologies: StrPath | Iterable[StrPath] = ()) -> list[str]:
    """Every mistake in a spec, each with its file and line. An empty list means that it is sound.

    Example:
        >>> validate("tbcurve")
        []
    """
    try:
        return Workspace(methodologies).validate(spec).problems
    except RatespecError as error:
        return [str(problem) for problem in error.problems]
