"""Find the books that a change reaches: benchmarks in rupees whose holdings are in the data."""

from __future__ import annotations

from dataclasses import dataclass

from ratespec.compare.scenario import Scenario
from ratespec.compare.target import Target, book_tables, with_column
from ratespec.errors import RatespecError
from ratespec.execution.coverage import leading_inputs


@dataclass(frozen=True)
class Book:
    name: str
    totals: Target | None = None
    holdings: Target | None = None  # the same column in the totals' breakdown, or else the totals
    why_not: str = ""  # when its spec has a mistake

    @property
    def targets(self) -> list[Target]:
        return [target for target in (self.totals, self.holdings) if target]


def find_books(new: Scenario, compared: Target) -> list[Book]:
    """The changed benchmark if it is a book, and those that read it, in their versions in force.

    The one that is compared comes first, in the version that was named.
    """
    changed, library = new.schedule.benchmark, new.runner.planner.library
    known = {side.schedule.benchmark: side for side in (compared.reader, new) if side}
    books = []
    for benchmark in dict.fromkeys([*known, *library.benchmarks()]):
        try:
            if benchmark not in known and not library.timeline(benchmark):
                continue
            scenario = known.get(benchmark) or new.reader(benchmark)
        except RatespecError:
            continue  # nothing says that it is a book; the report lists it as not run
        if not (book_tables(scenario) and (benchmark in known or _has_holdings(scenario))):
            continue
        try:
            book = _open_book(scenario, is_reader=benchmark != changed)
            if any(target.tables_read(changed) for target in book.targets):
                books.append(book)
        except RatespecError as error:
            books.append(Book(scenario.name, why_not=str(error.problems[0])))
    return books


def _open_book(scenario: Scenario, *, is_reader: bool) -> Book:
    tables = book_tables(scenario)
    main, detail = scenario.output(tables[0]), scenario.output(tables[-1])
    if main.value in detail.schema:
        detail = with_column(detail, main.value, scenario.name)
    totals, holdings = (Target(o, scenario if is_reader else None, tables) for o in (main, detail))
    return Book(scenario.name if is_reader else scenario.schedule.benchmark, totals, holdings)


def _has_holdings(scenario: Scenario) -> bool:
    """Whether the data has its own inputs. The spec need not compile."""
    specs, dataset = [loaded.spec for loaded in scenario.schedule.versions], scenario.runner.dataset
    return any(dataset.files(n, spec.inputs[n]) for spec in specs for n in leading_inputs(spec))
