"""What operations see while one table is computed for some days."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ratespec.errors import CalculationError, RatespecError
from ratespec.execution.source_rows import SourceReader
from ratespec.execution.store import Store
from ratespec.expr.context import Along, Context
from ratespec.expr.function import RowError
from ratespec.inputs.bad_rows import skip_advice
from ratespec.inputs.dataset import Dataset
from ratespec.notices import Notice
from ratespec.plan.model import TablePlan
from ratespec.steps.base import Op, OpTrace
from ratespec.steps.source import SOURCE_DATE, TableSource
from ratespec.tables.cells import show_cell
from ratespec.tables.days import among
from ratespec.tables.frame import Frame, blank, concatenate, gather
from ratespec.tables.grouping import match_rows
from ratespec.tables.types import ROW, Array, Schema


class TableEnvironment:
    """The `Environment` that the operations of one table run in."""

    def __init__(
        self,
        table: TablePlan,
        store: Store,
        reader: SourceReader,
        dataset: Dataset,
        notices: list[Notice],
    ) -> None:
        self.table, self.store, self.reader = table, store, reader
        self.dataset, self.notices, self.job = dataset, notices, store.job
        self.absent = store.absent
        self.days: Array = store.demand.days[table.name]
        self.trace: OpTrace | None = None
        self.used: set[str] = set()
        self._noted: set[str] = set()
        self._earlier: dict[tuple[float, int], Frame] = {}

    def context(self, frame: Frame, per: Sequence[str] = (), along: Along = None) -> Context:
        workings = self.trace.workings if self.trace else None
        groups = tuple(self.same_day(frame, per))
        return Context(frame, self.job.calendar, groups, along, self.previous, workings)

    def same_day(self, frame: Frame, keys: Sequence[str]) -> list[str]:
        """The keys, with `date` when the rows may be of several days."""
        return ["date", *keys] if len(self.days) > 1 and "date" in frame else list(keys)

    def read(self, source: TableSource) -> Frame:
        """The rows that a source gives on the days being computed."""
        names = self.store.demand.source_columns[source]
        table = self.job.plan.tables.get(source.table)
        every = table.rule.every if table else None
        if "date" not in names:
            return self.store.frame(source.table).select(names)
        if source.kind == "as_of":
            whole = self.store.frame(source.table)
            frames = [self.reader.in_force(source, whole, day) for day in self.days.tolist()]
        elif source.kind == "today" and not every and len(self.days) != 1:
            whole = self.store.frame(source.table).select(names)
            return whole.where(among(whole["date"], self.days))
        else:
            timeline = self.store.timeline(source.table)
            held = [n for n in names if n != SOURCE_DATE or source.kind != "window"]
            frames = [
                self.reader.dated(source, timeline, every, day, held) for day in self.days.tolist()
            ]
        return concatenate(frames, names)

    def relation(self, source: TableSource) -> str:
        """The same rows as `read` gives, as a relation in DuckDB."""
        if source.kind == "today" and source.table in self.store.relations:
            return self.store.relation(source.table, self.days)
        schema = {name: source.schema[name] for name in self.store.demand.source_columns[source]}
        return self.store.send("rows", self.read(source), schema)

    def previous(self, frame: Frame, column: str, back: int = 1) -> Array:
        """Each row's own value of a column, `back` days or periods earlier."""
        table, day = self.table, float(self.days[0])
        if (day, back) not in self._earlier:
            period = self.reader.period(day, table.rule.every, back)
            rows = self.store.timeline(table.name).between(*period, table.schema)
            self._earlier = {key: old for key, old in self._earlier.items() if key[0] == day}
            self._earlier[day, back] = rows
        rows = self._earlier[day, back]
        if not rows.size:
            return blank(frame.size)
        ours, theirs = [frame[key] for key in table.keys], [rows[key] for key in table.keys]
        return gather(rows[column], match_rows(ours, theirs, frame.size, rows.size).first())

    def apply(self, op: Op, frame: Frame, used: set[str]) -> Frame:
        """Apply an operation inside another one, without adding it to the outer one's trace."""
        outer = self.trace, self.used
        if self.trace:
            self.trace = OpTrace(self.trace.table, self.trace.version, op, frame)
        try:
            return self.attempt(op, frame, used)
        finally:
            self.trace, self.used = outer

    def attempt(self, op: Op, frame: Frame, used: set[str]) -> Frame:
        """Apply an operation. One that nothing uses runs only for a trace, and cannot fail."""
        self.used = used
        apply = self.job.hooks.operations.get(op, op.apply) if self.job.hooks else op.apply
        if op.is_needed(used):
            try:
                return apply(frame, self)
            except RowError as error:
                raise self.failure(op, frame, error) from None
        if not self.trace:
            return frame
        try:
            return apply(frame, self)
        except (RowError, RatespecError):
            return frame.with_columns({name: blank(frame.size) for name in op.writes})

    def failure(self, op: Op, frame: Frame, error: RowError) -> RatespecError:
        """Turn a row's error into one that names the row and the rule."""
        # Only by columns that are used, so that a traced run names the row in the same words.
        used = op.needs(self.used) | {"date", ROW}
        schema = {name: column for name, column in op.before.items() if name in used}
        row = self.describe(frame, schema, error.row) if frame.size else "no row"
        rule = f"The rule is {self.table.name}.{op.step} of {self.job.plan.spec.label}"
        return CalculationError(error.cause, row, f"{rule}, at {op.at}." if op.at else f"{rule}.")

    def describe(self, frame: Frame, schema: Schema, row: int) -> str:
        """Name a row by its day and keys, and by its file and number if it has them."""
        names = [name for name in ("date", *self.table.keys) if name in frame and name in schema]
        words = " ".join(
            filter(None, (show_cell(frame[name][row], schema[name]) for name in names))
        )
        if ROW not in frame or np.isnan(frame[ROW][row]):
            return words or self.table.name
        place = self.dataset.place(frame[ROW][row])
        return f"{place} ({words})" if words else place

    def warn(self, op: Op, frame: Frame, row: int, cause: str) -> None:
        text = f"{self.describe(frame, op.before, row)}: {cause}"
        day = float(frame["date"][row]) if "date" in frame else None
        topic = f"{self.job.plan.spec.benchmark} {self.table.name}.{op.step}"
        self.notices.append(Notice(text, topic=topic, day=day))

    def set_aside(self, op: Op, frame: Frame, row: int, cause: str) -> None:
        """Warn of a bad row, or refuse it if its file's bad rows are not set aside."""
        if ROW not in frame or np.isnan(frame[ROW][row]):
            raise RowError(cause, row)
        if not self.dataset.may_set_aside(frame[ROW][row]):
            raise RowError(f"{cause} {skip_advice()}", row)
        self.warn(op, frame, row, f"set aside, as it cannot be true: {cause}")
        self.notices[-1] = replace(self.notices[-1], is_bad_row=True)

    def note(self, text: str) -> None:
        if text not in self._noted:
            self._noted.add(text)
            self.notices.append(Notice(text, is_warning=False))
