"""Small specs and data folders for tests, and a run that checks every way of computing them."""

import itertools
import textwrap

from ratespec.errors import RatespecError
from ratespec.execution.run import Request
from ratespec.execution.setup import open_runner
from ratespec.tables.cells import show
from ratespec.tables.table import stack

# In March 2025 the 3rd and 10th are Mondays, and Friday the 14th is a holiday.
HEAD = """\
format: 1
benchmark: toy
version: v1
calendar: mumbai
covers: deals
"""
DEALS = """\
inputs:
  deals:
    date_column: date
    columns:
      date: {type: date}
      k: {type: text, optional: true}
      x: {type: number, optional: true}
      w: {type: number, optional: true}
"""
OUTPUT = """\
  shown: {for_each: [], keys: [], steps: {one: {derive: {value: 1}}}}
outputs:
  shown: {columns: value, value: value}
"""


def toy_spec(tables, *, inputs="", more=""):
    """A spec that reads `deals`. `more` holds whole sections."""
    return HEAD + DEALS + block(inputs, 2) + block(more) + "tables:\n" + block(tables, 2) + OUTPUT


def block(text, indent=0):
    text = textwrap.dedent(text).strip("\n").rstrip()
    return textwrap.indent(text, " " * indent) + "\n" if text else ""


def write(folder, files):
    for name, text in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(block(text), encoding="utf-8")
    return folder


def march(text):
    """CSV whose rows are parted by spaces, with `@3` short for 2025-03-03."""
    for day in range(31, 0, -1):
        text = text.replace(f"@{day}", f"2025-03-{day:02}")
    return "\n".join(text.split()) + "\n"


def lines(table, columns=None):
    """A table's rows as `march` would take them."""
    names = columns.split(",") if columns else [n for n in table.columns if n != "version"]
    rows = (",".join(show(row[name]) for name in names) for row in table.rows())
    return " ".join(rows).replace("2025-03-0", "@").replace("2025-03-", "@")


def outcome(runner, schedule, request):
    """The run, or the words of the error."""
    try:
        return runner.run(schedule, request)
    except RatespecError as error:
        return str(error)


def open_toy(folder, spec, **data):
    """Write a spec and its tables, as `march` takes them. Gives a runner and a schedule."""
    write(folder, {"toy.yaml": spec} | {f"{name}.csv": march(text) for name, text in data.items()})
    path = str(folder / "toy.yaml")
    runner = open_runner(path, folder)
    return runner, runner.planner.schedule(path)


def every_way(folder, spec, table="t", columns=None, **data):
    """A table's rows, or the error: the same in SQL and in numpy, traced or not."""
    runner, schedule = open_toy(folder, spec, **data)
    found = []
    for use_sql, trace in itertools.product((False, True), repeat=2):
        result = outcome(runner, schedule, Request([table], trace=trace, use_sql=use_sql))
        found.append(result if isinstance(result, str) else lines(result.table(), columns))
    assert found == [found[0]] * 4
    return found[0]


def day_by_day(runner, schedule, tables, days, sizes=(1,)):
    """The same days as several runs, each given the state that the earlier ones left."""
    history, parts, days = {}, {name: [] for name in tables}, list(days)
    for size in itertools.cycle(sizes):
        if not days:
            return {name: stack(found) for name, found in parts.items()}
        result = runner.run(schedule, Request(tables, days=days[:size], history=history))
        days = days[size:]
        for name in tables:
            parts[name].append(result.table(name))
        history = history | {
            name: stack([history[name], rows]) if name in history else rows
            for name, rows in result.state.items()
        }
