"""One output side by side under several values of a parameter."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ratespec.errors import Argument, UsageError
from ratespec.execution.run import Request
from ratespec.measures.gaps import cells_at
from ratespec.measures.tabulate import Row, groups, mean
from ratespec.plan.schedule import Schedule
from ratespec.studies.statistics import Sample
from ratespec.studies.study import Findings, Study, types_of
from ratespec.tables.cells import show
from ratespec.tables.table import Table
from ratespec.tables.types import Array

_MOST_VARIANTS = 12


@dataclass(frozen=True, kw_only=True)
class VariantFindings(Findings):
    varied: str  # the parameters' names
    variants: list[str]


def measure(study: Study) -> VariantFindings:
    output, variants = study.subject.output, study.variants or _choices(study.schedule)
    if len(variants) > _MOST_VARIANTS:
        cause = f"{len(variants):,} variants are too many to read; the most is {_MOST_VARIANTS}"
        raise UsageError(cause, Argument("vary"), "Take fewer, or rank them with a sweep.")
    own, _ = study.run()
    by, request = study.by(own), Request([output.name], study.start, study.end)
    index = own.select([output.clock, *output.keys])
    columns = {}
    for settings in variants:
        run = study.runner.run(study.schedule.with_settings(settings), request)
        columns[_name(settings)] = cells_at(index, run.table(), output.value)
    schema = own.schema | dict.fromkeys(columns, own.schema[output.value])
    rows = Table(schema, own.frame.with_columns(columns))
    figures = [
        names | {"variant": name} | _figures(group, name, output.value, output.bp_per_unit)
        for names, group in groups(rows, by)
        for name in columns
    ]
    return VariantFindings(
        table=study.table(figures, types_of(rows, by)),
        rows=figures,
        by=by,
        tables={"values": rows.select([*index.columns, *columns])},
        varied=" and ".join(variants[0]),
        variants=list(columns),
    )


def _choices(schedule: Schedule) -> list[dict[str, str]]:
    """The values of the one parameter that lists them under `one_of`."""
    parameters = schedule.versions[-1].spec.parameters
    listed = [n for n, p in parameters.items() if p.one_of and n not in schedule.settings]
    if len(listed) != 1:
        remedy = f"Give {Argument('vary', 'V1,V2', 'PARAMETER')}."
        raise UsageError("it is not plain which parameter to vary", remedy=remedy)
    return [{str(listed[0]): show(value)} for value in parameters[listed[0]].one_of]


def _name(settings: dict[str, str]) -> str:
    return " ".join(f"{name}={value}" for name, value in settings.items())


def _figures(rows: Table, variant: str, own: str, bp_per_unit: float) -> Row:
    values = rows.frame[variant]
    sample, gaps = Sample.of(_known(values)), _known(values - rows.frame[own]) * bp_per_unit
    return {
        "values": sample.n,
        "mean": sample.mean,
        "sd": sample.sd,
        "mean_gap_bp": mean(gaps),
        "abs_gap_bp": mean(np.abs(gaps)),
        "worst_gap_bp": max(gaps.tolist(), key=abs, default=math.nan),
    }


def _known(values: Array) -> Array:
    return values[~np.isnan(values)]
