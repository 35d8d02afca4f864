"""union: add another table's rows."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from pydantic import Field

from ratespec.expr.function import RowError
from ratespec.steps.base import Environment, Op, OpTrace
from ratespec.steps.matching import same_rows
from ratespec.steps.query import Query
from ratespec.steps.scope import Scope, Step, bind_source
from ratespec.steps.source import TableSource
from ratespec.syntax.fields import Reference
from ratespec.tables.frame import MAX_ROWS, Frame, concatenate
from ratespec.tables.sql import SQL_TYPES, quote
from ratespec.tables.types import ANY, OPEN, Index, common_type


class UnionStep(Step):
    """Add another table's rows. A column that only one side has is empty on the other."""

    verb = "union"
    union: Reference = Field(description="The table whose rows are added.")

    def bind(self, scope: Scope) -> None:
        source = bind_source(scope, self.union, "today")
        ours, theirs = scope.columns, source.schema
        if OPEN not in ours | theirs and ("date" in ours) != ("date" in theirs):
            scope.report("only one of these two tables has dates", self.union)
        merged = {}
        for name in ours | theirs:
            shared = common_type([side[name] for side in (ours, theirs) if name in side])
            if shared is None:
                cause = (
                    f"'{name}' is {ours[name].kind} here but {theirs[name].kind} in '{self.union}'"
                )
                scope.report(cause, self.union, "Rename one of them.")
            sides = {f"'{name}' here": ours, f"'{name}' in '{self.union}'": theirs}
            scope.check_units({n: side.get(name, ANY) for n, side in sides.items()}, self.union)
            needs = ours.get(name, ANY).needs_inputs | theirs.get(name, ANY).needs_inputs
            merged[name] = replace(shared or ANY, needs_inputs=needs)
        scope.add(Union(source), merged)

    def sentence(self) -> str:
        return f"Add the rows of `{self.union}`."


class Union(Op):
    """The incoming rows, and then another table's."""

    def __init__(self, source: TableSource) -> None:
        super().__init__([])
        self.source = self.appends = source
        self.sources = [source]

    def apply(self, frame: Frame, env: Environment) -> Frame:
        theirs = env.read(self.source)
        if (size := frame.size + theirs.size) > MAX_ROWS:
            raise RowError(f"the union makes {size:,} rows, over {MAX_ROWS:,}", 0)
        return concatenate([frame, theirs], self.after)

    def write_sql(self, query: Query, env: Environment) -> None:
        names = query.kept(list(self.after))
        sides = ((query.current, query.columns), (env.relation(self.source), self.source.schema))
        selects = []
        for relation, held in sides:
            columns = [
                quote(name)
                if name in held
                else f"CAST(NULL AS {SQL_TYPES[self.after[name].kind]}) AS {quote(name)}"
                for name in names
            ]
            selects.append(f"SELECT {', '.join(columns)} FROM {relation}")
        query.current, query.columns = query.define("\n  UNION ALL ".join(selects)), names

    def needs(self, wanted_after: set[str]) -> set[str]:
        return wanted_after & set(self.before)

    @property
    def computes(self) -> set[str]:
        return set()

    def origins(self, trace: OpTrace, overridden: Collection[str]) -> Index:
        return same_rows(trace.after, trace.before.select(self.after), list(self.after))
