"""What a step is checked against: the columns so far, and the rest of the spec."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Protocol

from ratespec.errors import Location, Problem, suggest
from ratespec.expr.check import Checker, described
from ratespec.expr.node import ExpressionError, Node
from ratespec.expr.parse import KEYWORDS, parse
from ratespec.steps.base import Along, Op, Step
from ratespec.syntax.tree import place_of
from ratespec.tables.table import Table
from ratespec.tables.types import ANY, OPEN, Kind, Schema, Type, visible

_TERMS_IN_A_STEP = 20  # what an operation, or a mistake, counts as towards the limit on size
_STRAIGHT_LINES = ("interpolate", "extrapolate")


class Catalogue(Protocol):
    """The rest of the spec, as one table sees it."""

    parameters: Mapping[str, Any]
    choices: Mapping[str, tuple[str, ...]]

    def schema_of(self, table: str) -> Schema: ...
    def list_named(self, name: str) -> Table | None: ...
    def place_in_list(self, name: str, key: object) -> Location | None: ...
    def place_of_value(self, parameter: str) -> Location | None: ...
    def routine_named(self, name: str) -> Mapping[str, Step | None] | None: ...
    def report(self, problem: Problem) -> None: ...
    def remark(self, problem: Problem) -> None: ...
    def count_terms(self, count: int, at: Location | None) -> None: ...
    def was_set(self, list_name: str) -> bool: ...
    def note_use(self, parameter: str) -> None: ...


class Scope:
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
        """After a reported mistake, what the step would have added is unknown."""
        self.columns = self.columns | {OPEN: ANY}

    def add(self, op: Op, new: Schema | None = None, *, alone: bool = False) -> None:
        """Add an operation that gives the `new` columns, beside the others or `alone`."""
        op.step, op.at, op.before = self.step, self.at, self.columns
        if op.looks_back:
            op.reads |= set(self.keys or [])
        op.writes |= set(new or {})
        op.after = self.columns = ({} if alone else self.columns) | (new or {})
        self.ops.append(op)
        self.catalogue.count_terms(_TERMS_IN_A_STEP, self.at)

    def report(self, cause: str, at: object = None, remedy: str = "") -> None:
        place = at if isinstance(at, Location) else place_of(at)
        self.catalogue.report(Problem(cause, place or self.at, remedy))
        self.catalogue.count_terms(_TERMS_IN_A_STEP, self.at)

    def known(self, names: Sequence[str], columns: Schema | None = None) -> list[str]:
        """Those of these column names that exist; the others are reported."""
        columns = self.columns if columns is None else columns
        for name in names:
            if name not in columns and OPEN not in columns:
                self.report(f"unknown column '{name}'", name, suggest(name, visible(columns)))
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
            elif part.name in _STRAIGHT_LINES and part.function and along and along[1].is_text:
                cause = f"{part.name}() needs distances, but '{along[0]}' is text"
                checker.fail(part, cause, "Go along a number or a date, such as the tenor's days.")
        if kind and node.type.kind not in (kind, "any"):
            cause = f"this is {described(node.type.kind)}, but {described(kind)} is needed"
            node = checker.fail(node, cause)
        elif node.type.kind == "convention" and kind != "convention":
            node = checker.fail(node, "a convention can only be given to a bond function")
        for found in checker.errors:
            value = self.catalogue.place_of_value(found.parameter) if found.parameter else None
            self.report(found.cause, value or _narrowed(formula, found), found.remedy)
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
            self.report(
                f"this is {value:g}, but must be a whole number from {least} to {most}", formula
            )
            return least
        return least if value is None else int(value)

    def _check_keys_in_reach(self) -> None:
        """Earlier values are found by the table's keys."""
        remedy = "Earlier values are found by the table's 'keys'."
        if self.keys is None:
            raise ExpressionError(f"the table '{self.table}' has no keys", 0, 0, remedy)
        for key in ["date", *self.keys]:
            if key not in self.columns and OPEN not in self.columns:
                raise ExpressionError(f"the key '{key}' is not a column yet", 0, 0, remedy)

    def earlier_type(self, name: str) -> Type:
        """The type of a column in this table's finished rows of earlier days."""
        self._check_keys_in_reach()
        finished = self.catalogue.schema_of(self.table)
        if name not in finished and OPEN not in finished:
            cause = f"'{self.table}' ends with no column '{name}' for a later day to read"
            raise ExpressionError(cause, 0, 0, suggest(name, visible(finished)))
        return finished.get(name, self.columns.get(name, ANY))

    def _checker(self, columns: Schema) -> Checker:
        return Checker(columns, self.catalogue.parameters, self.catalogue.choices)


def _narrowed(formula: str, error: ExpressionError) -> Location | None:
    """The faulty characters themselves, when the expression stands on one line as written."""
    place = place_of(formula)
    start = place.text.find(formula, place.column) if place else -1
    if not place or start < 0:
        return place
    return replace(place, column=start + error.start, width=error.end - error.start)
