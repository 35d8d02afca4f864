"""A step, and what it is checked against: the columns so far, and the rest of the spec."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar, Protocol

from ratespec.errors import Location, Problem, suggest
from ratespec.expr.check import Checker, described, miswritten_value
from ratespec.expr.context import Along
from ratespec.expr.evaluate import Evaluator
from ratespec.expr.neighbours import STRAIGHT_LINES
from ratespec.expr.node import ExpressionError, Node
from ratespec.expr.parse import KEYWORDS, parse
from ratespec.expr.units import mismatch, unit_by_name
from ratespec.steps.base import Op
from ratespec.steps.source import SOURCE_DATE, Dates, TableSource, When
from ratespec.syntax.fields import Filled, Worded
from ratespec.syntax.tree import place_of
from ratespec.tables.table import Table
from ratespec.tables.types import ANY, DATE, LEVEL_OF, OPEN, ROW, Kind, Schema, Type, visible

_TERMS_IN_A_STEP = 20  # what an operation, or a mistake, counts as towards the limit on size


class Step(Worded, Filled):
    """A step as its owner writes it. `verb` is the key that tells its kind."""

    verb: ClassVar[str]

    def bind(self, scope: Scope) -> None:
        """Check the step against the columns in scope, and add its operations there."""
        raise NotImplementedError

    def sentence(self) -> str:
        """What the step does, for documents. Names and expressions stand in backticks."""
        raise NotImplementedError


class Catalogue(Protocol):
    """The rest of the spec, as one table sees it."""

    parameters: Mapping[str, Any]
    parameter_types: Mapping[str, Type]
    is_incomplete: bool  # a mistake has cost the spec some of its entries, so any name may exist

    def schema_of(self, table: str) -> Schema: ...
    def list_named(self, name: str) -> Table | None: ...
    def place_in_list(self, name: str, *cells: tuple[object, str]) -> Location | None: ...
    def routine_named(self, name: str) -> Mapping[str, Step | None] | None: ...
    def report(self, problem: Problem) -> None: ...
    def slip(self, problem: Problem) -> None: ...
    def remark(self, problem: Problem) -> None: ...
    def count_terms(self, count: int, at: Location | None) -> None: ...
    def was_set(self, list_name: str) -> bool: ...
    def note_use(self, parameter: str) -> None: ...


class Scope:
    """The columns of a table so far. Each step checks itself here, and adds its operations."""

    def __init__(
        self,
        catalogue: Catalogue,
        columns: Schema,
        table: str = "",
        keys: Sequence[str] | None = None,
    ) -> None:
        self.catalogue = catalogue
        self.columns = dict(columns)
        self.table = table
        self.keys = keys
        self.ops: list[Op] = []
        self.steps: dict[str, Step] = {}
        self.step = ""
        self.at: Location | None = None
        self.routines: list[str] = []
        self.uses: dict[str, set[tuple[str, str]]] = {}  # by step: (section, name)

    def branch(self, columns: Schema) -> Scope:
        """A scope over another table's rows, within the current step."""
        other = Scope(self.catalogue, columns)
        other.step, other.at, other.uses = self.step, self.at, self.uses
        return other

    def bind_steps(self, steps: Mapping[str, Step | None], prefix: str = "") -> None:
        for name, step in steps.items():
            self.step, self.at = prefix + name, place_of(name)
            if step is None:
                self.lose_track()
            else:
                self.steps[self.step] = step
                step.bind(self)

    def note_use(self, section: str, name: str) -> None:
        """Record that the table's current step depends on an entry of the spec."""
        self.uses.setdefault(self.step.partition(".")[0], set()).add((section, str(name)))

    def lose_track(self) -> None:
        """Accept any column name from here on, since a faulty step's columns are unknown."""
        self.columns = self.columns | {OPEN: ANY}

    def add(self, op: Op, new: Schema | None = None, *, alone: bool = False) -> None:
        """Add an operation that gives the `new` columns, beside the others or `alone`."""
        op.step, op.at, op.before = self.step, self.at, self.columns
        if op.looks_back:
            op.reads |= set(self.keys or [])
        for name, column in (new or {}).items():
            if column.unit and (unit := unit_by_name(name)) and name[0] != "_":
                by_name = {f"the name '{name}'": replace(column, unit=unit)}
                self.check_units({"the value": column} | by_name, name)
        op.writes |= set(new or {})
        op.after = self.columns = ({} if alone else self.columns) | (new or {})
        self.ops.append(op)
        self.catalogue.count_terms(_TERMS_IN_A_STEP, self.at)

    def report(
        self, cause: str, at: object = None, remedy: str = "", unknown_name: str = ""
    ) -> None:
        place = at if isinstance(at, Location) else place_of(at)
        self.catalogue.report(Problem(cause, place or self.at, remedy, unknown_name))
        self.catalogue.count_terms(_TERMS_IN_A_STEP, self.at)

    def slip(self, cause: str, at: object, remedy: str) -> None:
        """Note what can hardly be meant, but does not stop a run."""
        place = at if isinstance(at, Location) else place_of(at)
        self.catalogue.slip(Problem(cause, place or self.at, remedy))

    def check_units(self, named: Mapping[str, Type], at: object) -> None:
        """Note a slip if these things, which stand for one another, are in different units."""
        if found := mismatch([(name, each.unit) for name, each in named.items() if each.unit]):
            self.slip(found[0], at, found[1])

    def known(self, names: Sequence[str], columns: Schema | None = None) -> list[str]:
        """Those of these column names that exist; the others are reported."""
        columns = self.columns if columns is None else columns
        for name in names:
            if name not in columns and OPEN not in columns:
                remedy = suggest(name, visible(columns))
                self.report(f"unknown column '{name}'", name, remedy, unknown_name=name)
        return list(dict.fromkeys(name for name in names if name in columns))

    def along(self, name: str | None) -> Along:
        if name is None:
            return None
        self.known([name])
        return name, self.columns.get(name, ANY)

    def check_new_name(self, name: str, *, may_replace: bool = False) -> None:
        if name == "date" or name in KEYWORDS:
            self.report(f"'{name}' cannot be set here", name, "Choose another name.")
        elif name in self.catalogue.parameters:
            self.report(f"'{name}' is already a parameter", name, "Choose another name.")
        elif name in self.columns and not may_replace:
            self.report(f"there is already a column '{name}'", name, "Choose another name.")

    def expression(
        self,
        formula: str,
        kind: Kind | None = None,
        *,
        columns: Schema | None = None,
        groups: bool = False,
        along: Along = None,
    ) -> Node:
        """Check what the owner wrote. `groups` and `along` say which other rows it may read."""
        own_rows = columns is None and bool(self.table)
        checker = self._checker(self.columns if columns is None else columns)
        checker.earlier_type = self.earlier_type if own_rows else None
        try:
            node = checker.check(parse(str(formula)))
        except ExpressionError as error:
            checker.errors.append(error)
            node = Node("literal")
        self.catalogue.count_terms(checker.size, self.at)
        for part in node.walk():
            if part.op == "parameter":
                is_convention = part.type.kind == "convention"
                self.note_use("conventions" if is_convention else "parameters", part.name)
                self.catalogue.note_use(part.name)
            elif part.reach == "group" and not groups:
                checker.fail(
                    part, "a function of several rows cannot be used here", "Derive it first."
                )
            elif part.reach == "neighbours" and not along:
                checker.fail(
                    part, f"{part.name}() needs an order", "Give this step 'along: COLUMN'."
                )
            elif part.name in STRAIGHT_LINES and part.function and along and along[1].is_text:
                cause = f"{part.name}() needs distances, but '{along[0]}' is text"
                checker.fail(part, cause, "Go along a number or a date, such as the tenor's days.")
        if kind and node.type.kind not in (kind, "any"):
            cause = f"this is {described(node.type.kind)}, but {described(kind)} is needed"
            miswritten = miswritten_value([node], [kind])
            node = checker.fail_at_value(*miswritten) if miswritten else checker.fail(node, cause)
        elif node.type.kind == "convention" and kind != "convention":
            node = checker.fail(node, "a convention can only be given to a bond function")
        for found in checker.errors:
            place = found.written_at or _narrowed(formula, found)
            self.report(found.cause, place, found.remedy, found.unknown_name)
        for found in checker.slips:
            self.slip(found.cause, _narrowed(formula, found), found.remedy)
        return node

    def built(self, tree: Node) -> Node:
        """Check a tree that a step put together from parts that were checked already."""
        self.catalogue.count_terms(len(tree.args), self.at)
        return self._checker(self.columns).visit(tree, {})

    def constant(self, formula: str, kind: Kind) -> Any:
        """The value of a number or a parameter; None after a mistake."""
        node = self.expression(formula, kind, columns={})
        if not node.is_constant:
            self.report("a plain value or a parameter's name is needed here", formula)
        elif node.value is None and str(formula).strip().lower() == "null":
            self.report("this cannot be empty", formula)
        return node.value

    def whole_number(self, formula: str, least: int, most: int = 100_000) -> int:
        value = self.constant(formula, "number")
        if value is not None and not (value == int(value) and least <= value <= most):
            name = str(formula).strip().lower()
            parameter = self.catalogue.parameter_types.get(name)
            cause = f"is {value:g}, but must be a whole number from {least} to {most}"
            if parameter:
                self.report(f"'{name}' {cause}", parameter.written_at or formula)
            else:
                self.report(f"this {cause}", formula)
            return least
        return least if value is None else int(value)

    def _check_keys_exist(self) -> None:
        """Fail unless the table's keys, by which earlier values are found, are columns by now."""
        remedy = "Earlier values are found by the table's 'keys'."
        if self.keys is None:
            raise ExpressionError(f"the table '{self.table}' has no keys", 0, 0, remedy)
        for key in ["date", *self.keys]:
            if key not in self.columns and OPEN not in self.columns:
                raise ExpressionError(f"the key '{key}' is not a column yet", 0, 0, remedy)

    def earlier_type(self, name: str) -> Type:
        """The type of a column in this table's finished rows of earlier days."""
        self._check_keys_exist()
        finished = self.catalogue.schema_of(self.table)
        if name not in finished and OPEN not in finished:
            cause = f"'{self.table}' ends with no column '{name}' for a later day to read"
            raise ExpressionError(cause, 0, 0, suggest(name, visible(finished)))
        return finished.get(name, self.columns.get(name, ANY))

    def _checker(self, columns: Schema) -> Checker:
        return Checker(columns, self.catalogue.parameters, self.catalogue.parameter_types)


def bind_source(scope: Scope, table: str, dates: When, per: list[str] | None = None) -> TableSource:
    """Check which rows of another table are read on each day. `per` is the default for windows."""
    columns, at = scope.catalogue.schema_of(table), place_of(table)
    schema = {name: column for name, column in columns.items() if not name.startswith(LEVEL_OF)}
    if dates == "today":
        return TableSource(table, "today", schema, at)
    schema.pop(ROW, None)
    as_of = isinstance(dates, Dates) and dates.as_of
    if OPEN not in schema and bool(as_of) == ("date" in schema):
        cause = f"'{table}' has rows for each day" if as_of else f"'{table}' has no earlier days"
        scope.report(cause, at, "'as_of' is for reference tables, and windows for dated ones.")
        return TableSource(table, "today", {OPEN: ANY}, at)
    if not isinstance(dates, Dates):
        return TableSource(table, "previous", schema, at)
    per = scope.known(dates.per if dates.per is not None else per or [], schema)
    if dates.as_of:
        if dates.model_fields_set - {"as_of", "per"}:
            scope.report("'as_of' goes with 'per' only", dates.as_of, "Remove the window's keys.")
        if scope.known([dates.as_of], schema) and schema.get(dates.as_of, ANY).kind not in (
            "date",
            "any",
        ):
            scope.report(f"'{dates.as_of}' is not a date", dates.as_of)
        return TableSource(
            table, "as_of", {"date": DATE} | schema, at, as_of=dates.as_of, per=(*per,)
        )
    if dates.since is None and dates.last is None:
        scope.report("this window has no start", at, "Give it 'since' or 'last'.")
    since, before = (
        Evaluator(scope.expression(edge, "date", columns={"date": DATE})) if edge else None
        for edge in (dates.since, dates.before)
    )
    last = scope.whole_number(dates.last, 1) if dates.last else None
    schema[SOURCE_DATE] = DATE
    return TableSource(
        table, "window", schema, at, since, before, dates.including_today, last, per=(*per,)
    )


def _narrowed(formula: str, error: ExpressionError) -> Location | None:
    """The faulty characters themselves, when the expression stands on one line as written."""
    place = place_of(formula)
    start = place.text.find(formula, place.column) if place else -1
    if not place or start < 0:
        return place
    return replace(place, column=start + error.start, width=error.end - error.start)
