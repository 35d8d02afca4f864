"""docs/input-tables.md: the tables that the shipped benchmarks read."""

from __future__ import annotations

from json_schemas import PartFile
from pages import code, page, table
from ratespec.plan.dependencies import published_names
from ratespec.plan.model import Plan
from ratespec.plan.schedule import Planner
from ratespec.shipped import SHIPPED
from ratespec.spec.input_table import InputColumn, InputTable
from ratespec.spec.library import Library
from ratespec.syntax.fields import validated
from ratespec.syntax.tree import read_tree
from ratespec.tables.cells import show

_INTRODUCTION = """\
# Input tables

In `--data DIR` a table is a file named after it, such as `cd_trades.csv`, or a folder of that name
that holds daily files. [Reading files](reading-files.md) covers formats, spellings and publishers'
own layouts.

Columns in **bold** are needed. When an optional column that an eligibility rule reads is absent,
the rule passes every row and the run says so. Rows dated on a closed day are left out, with a
warning. A value outside its range stops the run."""
_HOLIDAYS = """\
## holidays

Optional. Its one column, **`date`**, gives closed days that are added to the spec's calendar.
A year with a date here counts as known, so list all the holidays of a year that you add."""
_PUBLISHED = """\
## Published values

Optional. A date found in one of these tables is taken as given, whole, and is not computed.
Use them for opening history, or for the official values of an upstream benchmark, which then needs
no inputs. The output's other columns may be given too; `method` is `published` where it is not."""


def input_tables_page() -> str:
    library = Library()
    plans = [
        Planner(library).plan(library.load(version.path))
        for benchmark in library.benchmarks()
        if (SHIPPED / benchmark).is_dir()
        for version in library.versions(benchmark)
    ]
    corrected = {
        name: declared
        for plan in plans
        if plan.spec.status == "in_force" and plan.spec.corrects
        for name, declared in plan.spec.inputs.items()
    }
    blocks = [_INTRODUCTION]
    for path in sorted(SHIPPED.glob("inputs/*.yaml")):
        for name, declared in validated(PartFile, read_tree(path)).inputs.items():
            # Whether a table may be absent differs by benchmark, so that stays as its file has it.
            shown = corrected.get(name, declared).model_copy(update={"optional": declared.optional})
            blocks += _section(name, shown, plans)
    published = {
        code(published_names(plan.spec, name)).replace(", ", " or "): code(
            [output.clock, *output.keys, output.value]
        )
        for plan in plans
        for name, output in plan.outputs.items()
    }
    return page([*blocks, _HOLIDAYS, _PUBLISHED, table(["Table", "Needs"], published.items())])


def _section(name: str, declared: InputTable, plans: list[Plan]) -> list[str]:
    readers = dict.fromkeys(plan.spec.benchmark for plan in plans if name in plan.inputs)
    facts = [
        declared.says and f"{declared.says}.",
        "Optional." if declared.optional else "",
        f"Read by {code(readers)}." if readers else "",
        f"Each row needs one of {code(declared.needs_one_of)}." if declared.needs_one_of else "",
        f"One row for each {code(declared.unique)}." if declared.unique else "",
    ]
    rows = [
        [f"**`{key}`**" if column.needs_header else f"`{key}`", _kind(column), _notes(column)]
        for key, column in declared.columns.items()
    ]
    checks = [
        f"- {'Warns' if check.warn else 'Stops'} unless `{' '.join(check.require.split())}`."
        for check in declared.checks.values()
    ]
    return [
        f"## {name}",
        " ".join(filter(None, facts)),
        table(["Column", "Holds", "Notes"], rows),
        "\n".join(checks),
    ]


def _kind(column: InputColumn) -> str:
    limits = {"from": column.min, "above": column.above, "up to": column.max}
    words = [f"{word} {show(limit)}" for word, limit in limits.items() if limit is not None]
    kind = code(column.one_of) or column.spelling or column.unit or column.type
    return ", ".join([kind, *words])


def _notes(column: InputColumn) -> str:
    filler = column.default or column.if_empty
    notes = [
        column.says and f"{column.says}.",
        "A cell may be empty." if column.may_be_empty else "",
        f"{'Default' if column.default else 'If empty:'} `{filler}`." if filler else "",
        f"Also headed: {', '.join(column.aliases)}." if column.aliases else "",
    ]
    return " ".join(filter(None, notes))
