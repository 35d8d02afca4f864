"""join: bring in columns from another table."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from ratespec.expr.check import respelling
from ratespec.expr.conditions import never_true
from ratespec.expr.function import FAIL_SQL, RowError, refuse
from ratespec.expr.node import Node, named
from ratespec.expr.parse import PRECEDENCE
from ratespec.expr.render import render
from ratespec.expr.row_values import cell_text, plain_cell
from ratespec.parsing.names import name_key
from ratespec.steps.base import Environment, Op, OpTrace, live_columns
from ratespec.steps.derive import Derive
from ratespec.steps.explaining import (
    Explainer,
    Lookup,
    Rows,
    RowStep,
    Working,
    cells_text,
)
from ratespec.steps.filter import CHECK_THE_CONDITION, Filter, Otherwise, check_message
from ratespec.steps.group import add_grouping, group_expression
from ratespec.steps.matching import day_of, selected
from ratespec.steps.phrases import listing
from ratespec.steps.query import Query, key_sql
from ratespec.steps.scope import Scope, Step, bind_source
from ratespec.steps.source import SOURCE_DATE, TableSource, When, dates_phrase
from ratespec.syntax.fields import Expression, Name, Names, Reference, Words
from ratespec.tables.frame import MAX_ROWS, Frame, gather
from ratespec.tables.grouping import match_rows
from ratespec.tables.sql import quote
from ratespec.tables.types import BOOLEAN, OPEN, Type, common_type

MATCHED = "_matched"
TAKEN = "_taken_"
_WHEN_READ = {"previous": " the day before", "as_of": " in force"}
_UNMATCHED: dict[str, Otherwise] = {"drop": "drop", "warn": "drop_and_warn", "stop": "stop"}


def _same_names(given: Any) -> Any:
    names = [given] if isinstance(given, str) else given
    if isinstance(names, list) and all(isinstance(name, str) for name in names):
        return {name: name for name in names}
    return given


Pairs = dict[Name, Expression]
Columns = Annotated[Pairs, BeforeValidator(_same_names, json_schema_input_type=Names | Pairs)]


class JoinStep(Step):
    """Look up each row in another table: on the same day, unless `dates` says otherwise."""

    verb = "join"
    join: Reference = Field(description="A table, input or list, or `benchmark.table` upstream.")
    match: Columns = Field(
        {}, description="Columns that must agree, or `{ours: theirs}`. Empty cells never agree."
    )
    dates: When = Field("today", description="`today`, `previous` or a window.")
    where: Expression | None = Field(None, description="Only the other table's rows that pass.")
    take: Columns = Field(
        {},
        description="Their columns, or `{name: expression over theirs}`. With `sum`, `mean` and "
        "the like, all matching rows are combined.",
    )
    many: bool = Field(
        False, description="Repeat a row for each match. Otherwise a second match stops the run."
    )
    unmatched: Literal["keep", "drop", "warn", "stop"] = Field(
        "keep",
        description="A row with no match is kept with empty columns, dropped, dropped with a "
        "warning, or stops the run.",
    )
    message: Words = Field("", description="The words of that warning or error.")

    def bind(self, scope: Scope) -> None:
        source = bind_source(scope, self.join, self.dates, list(self.match.values()))
        if "date" in source.schema and not {"date", OPEN} & set(scope.columns):
            remedy = "Start this table with 'for_each', which gives it a row for each day."
            scope.report(f"'{self.join}' has dates, but these rows have none", self.join, remedy)
        theirs = scope.branch(source.schema)
        pairs = self._pairs(scope, theirs)
        if self.where:
            condition = theirs.expression(self.where, "boolean")
            if never_true(condition):
                scope.slip("this is never true, so no row matches", self.where, CHECK_THE_CONDITION)
            theirs.add(Filter(condition, "drop"))
        keys = [key for _, key in pairs]
        nodes = {TAKEN + n: theirs.expression(take, groups=True) for n, take in self.take.items()}
        if any(node.reaches("group") for node in nodes.values()):
            for formula in self.take.values():
                group_expression(theirs, formula, keys)
            add_grouping(theirs, keys, nodes)
        else:
            Derive(nodes).add_to(theirs)
        for name in self.take:
            scope.check_new_name(name)
        new = {name: nodes[TAKEN + name].type for name in self.take}
        if self.unmatched != "keep":
            new[MATCHED] = BOOLEAN
        drops = self.unmatched == "drop"
        scope.add(Join(source, pairs, theirs.ops, list(new), many=self.many, drops=drops), new)
        if self.unmatched != "keep":
            shown = ", ".join(f"{ours} {{{ours}}}" for ours, _ in pairs) or "this day"
            message = self.message or f"{self.join} has no row for {shown}"
            check_message(scope, message)
            scope.add(Filter(scope.built(named(MATCHED)), _UNMATCHED[self.unmatched], (), message))

    def sentence(self) -> str:
        taken = ", ".join(
            f"`{name}`" if name == formula else f"`{formula}` as `{name}`"
            for name, formula in self.take.items()
        )
        pairs = [ours if ours == key else f"{ours} = {key}" for ours, key in self.match.items()]
        endings = {
            "keep": "",
            "drop": " Drop rows with no match.",
            "warn": " Drop rows with no match, with a warning.",
            "stop": " A row with no match stops the run.",
        }
        return (
            f"{f'Take {taken} from' if taken else 'Look in'} `{self.join}`"
            f"{dates_phrase(self.dates)}"
            f"{f' where `{self.where}`' if self.where else ''}"
            f"{f', matching {listing(pairs)}' if pairs else ''}"
            f"{', one row for each match' if self.many else ''}.{endings[self.unmatched]}"
        )

    def _pairs(self, scope: Scope, theirs: Scope) -> list[tuple[str, str]]:
        pairs: list[tuple[str, str]] = []
        for ours, key in self.match.items():
            if len(scope.known([ours]) + theirs.known([key])) == 2:
                kinds = [scope.columns[ours], theirs.columns[key]]
                if common_type(kinds) is None:
                    cause = f"'{ours}' is {kinds[0].kind} here but {kinds[1].kind} in '{self.join}'"
                    scope.report(cause, ours, "Match columns of one kind.")
                _check_spelling(kinds[1], kinds[0], scope)
                if not kinds[1].labels_at:
                    _check_spelling(kinds[0], kinds[1], scope)
                pairs.append((ours, str(key)))
        return pairs


def _check_spelling(listed: Type, other: Type, scope: Scope) -> None:
    """Note each key of a list that can match nothing, as the other side spells it differently."""
    unmatched = {name_key(text): text for text in other.labels if text not in listed.labels}
    for label, place in zip(listed.labels, listed.labels_at, strict=False):
        remedy = respelling(label, other.spelling) if other.spelling else ""
        if label not in other.labels and name_key(label) in unmatched:
            remedy = f"Did you mean '{unmatched[name_key(label)]}'?"
        if remedy:
            scope.slip(f"'{label}' matches no row in the step '{scope.step}'", place, remedy)


class Join(Op):
    """Takes columns from another table's matching rows.

    `preparation` is applied to that table first: its `where`, and then what is taken.
    """

    def __init__(
        self,
        source: TableSource,
        pairs: Sequence[tuple[str, str]],
        preparation: Sequence[Op],
        new: Sequence[str],
        *,
        many: bool,
        drops: bool,
    ) -> None:
        super().__init__([], (ours for ours, _ in pairs))
        self.source, self.pairs, self.preparation, self.many = source, pairs, preparation, many
        self.taken = [name for name in new if name != MATCHED]
        self.marks_matches = MATCHED in new
        self.drops_unmatched = drops  # by the filter that follows
        self.only_adds_columns = bool(self.taken) and not many
        self.sources, self.changes_rows = [source], many
        # Only numpy knows how many rows a join will make before it makes them.
        self.has_sql = not many and all(op.has_sql for op in preparation)
        source.columns = {key for _, key in pairs}.union(*(op.reads for op in preparation))

    def needs_of_source(self, wanted_after: set[str]) -> set[str]:
        return self.their_columns(wanted_after)[0]

    def their_columns(self, wanted_after: set[str]) -> list[set[str]]:
        """The other table's columns that are used, before each step of preparation and after."""
        keys = {key for _, key in self.pairs}
        return live_columns(self.preparation, self.taken_as(wanted_after) | keys)

    def taken_as(self, names: set[str]) -> set[str]:
        """What the preparation calls those of these columns that the join takes."""
        return {TAKEN + name for name in self.taken if name in names}

    def apply(self, frame: Frame, env: Environment) -> Frame:
        theirs = env.read(self.source)
        if env.trace:
            env.trace.records = [theirs]
        for op, used in zip(self.preparation, self.their_columns(env.used)[1:], strict=True):
            theirs = env.apply(op, theirs, used)
        day = env.same_day(theirs, ())
        matches = match_rows(
            [frame[name] for name in (*day, *(ours for ours, _ in self.pairs))],
            [theirs[name] for name in (*day, *(key for _, key in self.pairs))],
            frame.size,
            theirs.size,
        )
        if self.many:
            if (size := matches.found.sum()) > MAX_ROWS:
                cause = f"the join makes {size:,} rows, over {MAX_ROWS:,}. Match on more columns."
                raise RowError(cause, int(matches.found.argmax()))
            ours, rows = matches.pairs()
            frame = frame.take(ours)
        else:
            refuse(matches.found > 1, f"several rows of '{self.source.table}' match, where one may")
            rows = matches.first()
        taken = [name for name in self.taken if TAKEN + name in theirs]
        new = {name: gather(theirs[TAKEN + name], rows) for name in taken}
        if self.marks_matches:
            new[MATCHED] = (rows >= 0).astype(np.float64)
        return frame.with_columns(new)

    def write_sql(self, query: Query, env: Environment) -> None:
        schema, has_rules_to_meet = self.source.schema, query.can_fail
        taken = [name for name in self.taken if query.wants(name)]
        read, *live = self.their_columns(set(taken))
        columns = [name for name in schema if name in read] or list(schema)[:1]
        theirs = query.branch(env.relation(self.source), columns)
        for op, wanted in zip(self.preparation, live, strict=True):
            theirs.wanted = wanted
            if op.is_needed(wanted):
                op.write_sql(theirs, env)
        pairs = [("date", "date"), *self.pairs] if "date" in schema else self.pairs
        keys = {f"_their_{place}": key_sql(key, schema) for place, (_, key) in enumerate(pairs)}
        partition = f"PARTITION BY {', '.join(keys.values())}" if keys else ""
        found = f"count(*) OVER ({partition})"
        offered: Mapping[str, str] = keys | {"_matches": found}
        theirs.wanted = {*offered, *(TAKEN + name for name in taken)}
        theirs.select(offered)
        same = [
            f"{key_sql(ours, self.before)} = {key}"
            for (ours, _), key in zip(pairs, keys, strict=True)
        ]
        on = f"ON {' AND '.join(same) or 'TRUE'}"
        new = {name: quote(TAKEN + name) for name in taken}
        if self.marks_matches:
            new[MATCHED] = "_matches IS NOT NULL"
        # An inner join passes over our rows that cannot match, and so would miss their failures.
        join = "JOIN" if self.drops_unmatched and not has_rules_to_meet else "LEFT JOIN"
        single = f"\n  WHERE CASE WHEN _matches > 1 THEN {FAIL_SQL} ELSE TRUE END"
        query.select(new, f"{query.current}\n  {join} {theirs.current} {on}", single)

    @property
    def naming_columns(self) -> Sequence[str]:
        return [ours for ours, _ in self.pairs]

    def lookup(self, trace: OpTrace, row: RowStep) -> Lookup:
        selector = tuple((key, float(trace.before[ours][row.before])) for ours, key in self.pairs)

        def rows() -> Frame:
            """Their rows that agree on `match`, before any `where`."""
            theirs: Frame = trace.records[0]
            known = not any(math.isnan(cell) for _, cell in selector)
            found = selected(theirs, selector, day_of(trace.before, row.before)) if known else []
            return theirs.take(np.array(found, np.intp))

        taken = self._taken(row)
        read = (name for node in [*taken.values(), *self._where()] for name in node.columns())
        return Lookup(
            self.source,
            selector,
            columns=list(dict.fromkeys(read)) if taken else None,
            copied={name: node.name for name, node in taken.items() if node.op == "column"},
            combines=self.preparation[-1].group_keys is not None,
            repeats=self.many,
            rows=rows,
        )

    def working(self, trace: OpTrace, row: RowStep, explainer: Explainer) -> Working:
        assert row.after is not None
        source, lookup = self.source, self.lookup(trace, row)
        rows, origin = lookup.rows(), source.table + _WHEN_READ.get(source.kind, "")
        if not rows.size:
            ours = cells_text(trace.after, self.after, row.after, self.naming_columns)
            return Working([f"{origin} has no row{f' for {ours}' if ours else ''}"])
        if lookup.columns is None:
            return Working()
        equations, is_found = [], False
        for name, node in self._taken(row).items():
            cell = trace.after[name][row.after]
            formula = [] if node.op == "column" else [render(node, floor=PRECEDENCE["+"])]
            equations.append(" = ".join([name, *formula, cell_text(cell, self.after[name])]))
            is_found |= not math.isnan(cell)
        if rows.size == 1 and is_found and not explainer.is_explained(source):
            if explainer.is_output(source):
                note = cells_text(rows, source.schema, 0, ["method"])
            else:
                note = explainer.file_place(rows, 0)
            origin += f" ({note})" if note else ""
        where = "".join(f" where {render(test)}" for test in self._where())
        working = Working([f"from {origin}{where}: {'; '.join(equations)}"])
        if source.kind == "window" and lookup.combines:
            shown = list(dict.fromkeys([SOURCE_DATE, *lookup.columns]))
            order = rows[SOURCE_DATE].argsort(kind="stable")
            cells = [[plain_cell(rows[n][at], source.schema[n]) for n in shown] for at in order]
            working.rows = Rows(shown, cells)
        return working

    def headings(self, needed: set[str]) -> dict[str, str]:
        return {name: name for name in needed - {MATCHED}}

    def _taken(self, row: RowStep) -> dict[str, Node]:
        """The expression, over their columns, of each taken column that matters in this row."""
        nodes = zip(self.taken, self.preparation[-1].nodes, strict=True)
        return {name: node for name, node in nodes if name in row.columns}

    def _where(self) -> list[Node]:
        return [node for op in self.preparation[:-1] for node in op.nodes]
