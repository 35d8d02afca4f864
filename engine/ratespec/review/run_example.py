"""Running an example as `run` would, and holding the result against its expected rows."""

from __future__ import annotations

import csv
import re
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ratespec.errors import Argument, Location, Problem, RatespecError, suggest
from ratespec.execution.run import Request, Run
from ratespec.execution.runner import Runner
from ratespec.files import shown_path
from ratespec.inputs.dataset import Dataset
from ratespec.plan.schedule import Planner, Schedule
from ratespec.review.examples import Example, FoundExample, WrittenRows, examples_of
from ratespec.spec.load import LoadedSpec
from ratespec.syntax.fields import read_value
from ratespec.syntax.tree import place_of
from ratespec.tables.cells import Cell, show
from ratespec.tables.numbers import DECIMALS, round_number
from ratespec.tables.table import Table
from ratespec.tables.types import Type

_SHOWN = 5  # unexpected rows
Row = dict[str, str]


@dataclass(frozen=True)
class Tested:
    """One version's examples, each with what is wrong with it."""

    loaded: LoadedSpec
    examples: list[tuple[FoundExample, list[Problem]]]

    @property
    def ran(self) -> int:
        return sum(not found.superseded for found, _ in self.examples)

    @property
    def passed(self) -> bool:
        """False too if nothing ran, since then nothing is tested."""
        return self.ran > 0 and not any(problems for _, problems in self.examples)


def run_examples(loaded: LoadedSpec, planner: Planner) -> Tested:
    """Run a version's own examples and those that it inherits."""
    planner.plan(loaded)
    examples = [
        (found, [] if found.superseded else run_example(found.example, loaded, planner))
        for found in examples_of(loaded)
    ]
    return Tested(loaded, examples)


def run_example(example: Example, loaded: LoadedSpec, planner: Planner) -> list[Problem]:
    """Run one example, and give what is wrong with its result."""
    with tempfile.TemporaryDirectory(prefix="ratespec-") as scratch:
        folder = Path(scratch).resolve()
        paths = {name: _written(folder, name, rows) for name, rows in example.inputs.items()}
        try:
            schedule = Schedule([loaded]).with_settings(example.settings)
            runner = Runner(planner, Dataset(None, paths, threads=1))
            result = runner.run(schedule, Request(list(example.expect)))
        except RatespecError as error:
            return [_in_example(problem, folder, example) for problem in error.problems]
    return [
        problem
        for name, expected in example.expect.items()
        for problem in _misses(name, expected, result, example)
    ]


def _written(folder: Path, name: str, table: WrittenRows) -> Path:
    path = folder / f"{name}.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, table.columns, lineterminator="\n")
        writer.writeheader()
        writer.writerows(table.rows)
    return path


def _in_example(problem: Problem, folder: Path, example: Example) -> Problem:
    """Point at the example's own line, not at the scratch file."""
    if isinstance(problem.where, Location):
        return problem
    if isinstance(problem.where, Argument):  # a table that the example lacks, or that no rule reads
        remedy = problem.remedy if problem.where.key else "Add it under 'inputs'."
        place = place_of(example.inputs)
        return Problem(problem.cause, place and replace(place, text=""), remedy)
    text = ": ".join(filter(None, (problem.where, problem.cause)))
    scratch = "|".join(re.escape(form) for form in (str(folder), shown_path(folder)))
    pattern = re.compile(rf"(?:{scratch})[/\\](\w+)\.csv(?:, row (\d+))?")
    place = place_of(example.inputs)
    if found := pattern.search(text):
        places, row = example.inputs[found[1]].places, int(found[2] or 0) - 2
        place = places[row] if 0 <= row < len(places) else place
    return Problem(pattern.sub(r"\1", text), place and replace(place, text=""), problem.remedy)


def _misses(name: str, expected: WrittenRows, result: Run, example: Example) -> Iterator[Problem]:
    table, output = result.table(name), result.output(name)
    rule = result.plan.tables[name]
    keys = [output.clock, *output.keys] if output else ["date", *rule.keys]
    if unknown := [column for column in expected.columns if column not in table.columns]:
        cause = f"{name} has no column '{unknown[0]}'"
        yield Problem(cause, place_of(name), suggest(unknown[0], table.columns))
        return
    says_nothing = not expected.rows or any(set(row) <= set(keys) for row in expected.rows)
    if says_nothing and not example.complete:
        remedy = "Give rows with a value beside their keys, or add 'complete: true'."
        yield Problem(f"this expects no value of {name}", place_of(name), remedy)
        return
    left = _computed(table, example.decimals)
    missed = []
    # The fullest rows choose first, so that a vaguer one cannot take their only match.
    for written, place in sorted(
        zip(expected.rows, expected.places, strict=True), key=lambda pair: -len(pair[0])
    ):
        row = {column: _expected(cell, table.schema[column]) for column, cell in written.items()}
        if match := next((found for found in left if row.items() <= found.items()), None):
            left.remove(match)
        else:
            missed.append((row, written, place))
    for row, written, place in missed:
        yield Problem(_miss(name, row, written, keys, left), place and replace(place, text=""))
    if example.complete and left:
        shown = [column for column in table.columns if column in (*keys, *expected.columns)]
        rows = [_listed({column: row[column] for column in shown}) for row in left[:_SHOWN]]
        cause = f"{name} has {len(left)} more than the rows expected: {'; '.join(rows)}"
        yield Problem(f"{cause}; ..." if len(left) > _SHOWN else cause, place_of(name))


def _miss(name: str, row: Row, written: Row, keys: list[str], left: list[Row]) -> str:
    """Takes the nearest row with the same keys out of `left`, and says how it differs."""
    key = {column: cell for column, cell in row.items() if column in keys}
    candidates = [found for found in left if key.items() <= found.items()]
    if not candidates:
        return f"{name} has no row with {_listed(written)}"
    nearest = max(candidates, key=lambda found: len(row.items() & found.items()))
    left.remove(nearest)
    gaps = (
        f"{column} is {nearest[column] or 'empty'}, not {written[column] or 'empty'}"
        for column in row
        if nearest[column] != row[column]
    )
    agreed = {column: cell for column, cell in written.items() if nearest[column] == row[column]}
    which = f" ({_listed(agreed)})" if agreed else ""
    return f"in {name}{which}, {' and '.join(gaps)}"


def _listed(row: Row) -> str:
    return ", ".join(f"{column} {cell or 'empty'}" for column, cell in row.items())


def _computed(table: Table, decimals: int | None) -> list[Row]:
    def cell(value: Cell) -> str:
        if not isinstance(value, float):
            return show(value)
        places = DECIMALS if decimals is None else decimals
        return _number(round_number(value, places))

    return [{column: cell(value) for column, value in row.items()} for row in table.rows()]


def _expected(written: str, column: Type) -> str:
    """In the one spelling that computed cells have: 6.50 is 6.5, and 17:00:00 is 17:00."""
    try:
        value = written if column.is_text else read_value(written)
    except ValueError:
        return written
    return _number(value) if isinstance(value, float) else show(value)


def _number(value: float) -> str:
    return np.format_float_positional(value + 0.0, trim="-")
