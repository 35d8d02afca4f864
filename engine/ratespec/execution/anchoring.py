"""Anchoring: each day is computed from the official values of the days before.

A day's own rows are recorded. All other tables, and all later days, then see those rows with the
official values in their place.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ratespec.execution.anchor_reach import anchor_place, anchor_reach
from ratespec.execution.given_rows import replace_values
from ratespec.execution.job import Anchors, Job
from ratespec.execution.output_tables import FILLED_LATER, with_published_values
from ratespec.execution.source_rows import on_day, period_start
from ratespec.execution.store import Timeline
from ratespec.inputs.published_values import Official
from ratespec.notices import Notice
from ratespec.plan.backends import Split
from ratespec.plan.model import Plan
from ratespec.steps.methods import PUBLISHED, UNAVAILABLE
from ratespec.tables.cells import encode
from ratespec.tables.days import distinct_days
from ratespec.tables.frame import Frame, blank, concatenate, gather
from ratespec.tables.grouping import match_rows
from ratespec.tables.numbers import settle
from ratespec.tables.table import Table, stack
from ratespec.tables.texts import text_of
from ratespec.tables.types import TEXT, Array
from ratespec.words import listed

_NAMED = 3  # in a notice


def anchors_of(official: Official, plans: Sequence[Plan]) -> Anchors:
    """The official values that are not empty, with those of their methods that a plan knows."""
    output, table = official.output, official.table
    columns = {"date": table.frame[output.clock]}
    schema = {"date": table.schema[output.clock]} | table.schema
    unknown: list[str] = []
    if output.method:
        columns[output.method], unknown = _known_methods(official, plans)
        schema[output.method] = TEXT
    rows = Table(schema, table.frame.with_columns(columns))
    return Anchors(output.name, rows.where(~np.isnan(rows.frame[output.value])), unknown)


def _known_methods(official: Official, plans: Sequence[Plan]) -> tuple[Array, list[str]]:
    """Each row's method as a spec spells it, or else empty; and the words that no spec has."""
    outputs = (plan.outputs.get(official.output.name) for plan in plans)
    labels = [label for o in outputs if o and o.method for label in o.schema[o.method].labels]
    known: dict[str, str | None] = {label.casefold(): label for label in labels}
    known |= dict.fromkeys([PUBLISHED, UNAVAILABLE, FILLED_LATER])  # these name no level
    methods, unknown = blank(len(official.methods)), []
    for code in np.unique(official.methods[~np.isnan(official.methods)]).tolist():
        if (word := "_".join(text_of(code).casefold().split())) in known:
            methods[official.methods == code] = encode(known[word])
        else:
            unknown.append(text_of(code))
    return methods, sorted(unknown)


def with_anchors(job: Job, anchors: Anchors, *, is_first: bool) -> Job:
    """Anchor a job. The run's first job also takes the earlier official values as given days."""
    if anchors.output not in job.plan.outputs:
        return job
    output, rows = job.plan.outputs[anchors.output], anchors.rows
    if not {*output.keys, output.value} <= rows.schema.keys():
        return job  # this version's table is not the one that the file holds
    every = job.plan.tables[output.name].rule.every
    is_earlier = rows.frame["date"] < period_start(job.days[0], every)
    job = replace(job, anchors=replace(anchors, rows=rows.where(~is_earlier)))
    if not is_first or not anchor_reach(job.plan, output).is_read:
        return job
    opening = rows.frame.where(is_earlier)
    days = job.calendar.following(opening["date"] - 1)  # the day itself, if it is open
    opening = opening.with_columns({"date": days}).where((days == opening["date"]) | bool(every))
    if output.method:
        named = opening.select([output.method])[output.method]
        opening = opening.with_columns(
            {output.method: np.where(np.isnan(named), encode(PUBLISHED), named)}
        )
    given = Table({"date": rows.schema["date"]} | output.schema, opening)
    if output.name in job.published:
        given = stack([given, job.published[output.name]])
    days = distinct_days(opening["date"], job.days)
    return replace(job, days=days, published={**job.published, output.name: given})


def anchor_notices(job: Job) -> list[Notice]:
    """Say where anchoring does less than its user may expect."""
    if not job.anchors:
        return []
    output, label = job.plan.outputs[job.anchors.output], job.plan.spec.label
    reach, value, notices = anchor_reach(job.plan, output), f"{output.name}.{output.value}", []
    if reach.unreached:
        text = (
            f"anchoring cannot reach {listed(reach.unreached, _NAMED)}, which {label} carries from "
            f"day to day. Official values replace only {value}, so errors can still build up"
        )
        notices.append(Notice(text))
    elif not reach.is_read:
        text = f"anchoring changes nothing, as {label} builds no {value} on an earlier one"
        notices.append(Notice(text, is_warning=False))
    if words := list(job.anchors.unknown_methods):
        text = (
            f"the official file names methods that are not levels ({listed(words, _NAMED)}), so on "
            "those rows later days see the computed method"
        )
        notices.append(Notice(text, is_warning=False))
    return notices


class AnchoredTable:
    """Keeps an output's own rows, and gives the rows that are seen in their place."""

    def __init__(self, job: Job, anchors: Anchors) -> None:
        self.plan, self.output = job.plan, job.plan.outputs[anchors.output]
        self.table = job.plan.tables[anchors.output]
        self.place = anchor_place(self.table, self.output)
        self._official, self._columns = Timeline(anchors.rows.frame), list(anchors.rows.schema)
        self._own: list[Frame] = []

    def daily_from_anchor(self, splits: Mapping[str, Split]) -> Split:
        """The table's split, with no operation after `place` run ahead for all dates."""
        split = splits[self.table.name]
        if split.ahead is None:
            return split
        return replace(split, sql=min(split.sql, self.place), ahead=min(split.ahead, self.place))

    def own_rows(self) -> Table:
        return Table(self.table.schema, concatenate(self._own, self.table.schema))

    def computed(
        self, day: float, settled: Frame, own: Frame, later_steps: Callable[[Frame], Frame]
    ) -> Frame:
        """Anchor a day. Its rows were `settled` at `place`, and `later_steps` made `own` of them.

        Those steps run again, so that the columns which follow from the value follow the official.
        """
        self._own.append(own)
        if not (official := self._official_on(day, own)).size:
            return own
        rows = later_steps(replace_values(self.output, settled, official))
        return replace_values(self.output, rows, official)  # a later step may rewrite the method

    def given(self, rows: Frame) -> Frame:
        """Anchor the rows that a `published_` table gives."""
        by_day, days = Timeline(rows), []
        for day in distinct_days(rows["date"]).tolist():
            own = by_day.between(day, day, rows.columns)
            days.append(self.computed(day, own, own, lambda same: same))
        return concatenate(days, rows.columns)

    def _official_on(self, day: float, own: Frame) -> Frame:
        """A day's official rows. Their method is empty where ours is to stand.

        Ours stands unless the file names another, since it is the best guess at what was traded.
        Where we had no value, it becomes `published`, which starts `at_most_days` afresh.
        """
        output, first = self.output, period_start(day, self.table.rule.every)
        official = on_day(self._official.between(first, day, self._columns), day)
        shown = with_published_values(self.plan, output.name, Table(self.table.schema, own)).frame
        theirs, ours = ([rows[key] for key in output.keys] for rows in (official, own))
        rows = match_rows(theirs, ours, official.size, own.size).first()
        # A value that we publish just so keeps the digits that the output's `decimals` hide.
        value, our_value = official[output.value], gather(own[output.value], rows)
        is_same = settle(value) == settle(gather(shown[output.value], rows))
        changed = {output.value: np.where(is_same, our_value, value)}
        if output.method:
            named = official.select([output.method])[output.method]
            named = np.where(named == gather(shown[output.method], rows), np.nan, named)
            is_lacking = np.isnan(our_value) & np.isnan(named)
            changed[output.method] = np.where(is_lacking, encode(PUBLISHED), named)
        return official.with_columns(changed)
