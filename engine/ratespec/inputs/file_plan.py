"""How one file gives one table: its sheet, its header, and the source of each column."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import pairwise, zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import duckdb

from ratespec.errors import InputError, Problem, nearest, suggest
from ratespec.files import shown_path
from ratespec.inputs.column_advice import missing_column_remedy, new_header
from ratespec.inputs.column_reader import ColumnReader
from ratespec.inputs.formats import open_sheets
from ratespec.inputs.formats.sheet import HEAD_ROWS, MAX_COLUMNS, Sheet, file_error
from ratespec.inputs.headers import (
    Binding,
    bind,
    matching_headers,
    missing_columns,
    safe_name,
    similar_headers,
    unit_of,
)
from ratespec.inputs.options import ReadOptions
from ratespec.inputs.recognise import Recognised, headers_of, recognise
from ratespec.parsing.cells import RawCell, Unreadable, cell_text, folded, is_empty
from ratespec.parsing.headers import ColumnHeader, read_header
from ratespec.parsing.numbers import conversion_factor, is_money, unit_among, words_in
from ratespec.spec.input_table import InputColumn, InputTable

if TYPE_CHECKING:
    from ratespec.spec.layouts import ColumnSource, Feed


class FileNote(NamedTuple):
    """A remark that is usual for this kind of file, and points to no mistake."""

    text: str
    left_out_for: str = ""  # the reason, if it is about rows that were left out
    is_expected: bool = False  # a run gives it as a note, not as a warning


@dataclass
class FilePlan:
    """Where a table is in one file, and what was found wrong while looking for it."""

    path: Path
    sheet: Sheet
    headers: list[ColumnHeader]
    header_row: int  # the last row of the header, or 0 if it is in no row
    title: str
    columns: dict[str, Binding] = field(default_factory=dict)
    unused: list[int] = field(default_factory=list)
    recognised: Recognised | None = None
    feed: Feed | None = None
    kept_anyway: set[str] = field(default_factory=set)  # the feed's reasons whose rows are marked
    layouts: set[Path] = field(default_factory=set)  # those recognised in any sheet of the file
    problems: list[Problem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[FileNote] = field(default_factory=list)
    further: list[FilePlan] = field(default_factory=list)  # the sheets that continue this one
    rows_before: int = 0  # in the sheets that this one continues

    @property
    def shown(self) -> str:
        return shown_path(self.path) + (f", sheet '{self.sheet.name}'" if self.rows_before else "")

    def extras(self, declaration: InputTable) -> dict[str, int]:
        """The file's other columns, under names that are safe and unique."""
        named: dict[str, int] = {}
        reserved = {*declaration.columns, "date", "rowid"}
        for index in self.unused:
            named[safe_name(self.headers[index], index, reserved | set(named))] = index
        return named


def plan_file(
    path: Path,
    name: str,
    declaration: InputTable,
    options: ReadOptions,
    connection: duckdb.DuckDBPyConnection,
) -> FilePlan:
    """Find the table in a file. If no sheet holds it, raise the closest sheet's problems."""
    sheets = [sheet for sheet in open_sheets(path, options, connection) if sheet.head]
    if not sheets:
        remedy = "Export it again. A day with no rows still needs its header."
        raise file_error(path, "is empty", remedy)
    plans = [_plan_sheet(path, sheet, name, declaration, options) for sheet in sheets]
    own = [plan for plan in plans if read_header(plan.sheet.name).key == read_header(name).key]
    valid = [plan for plan in own or plans if not plan.problems]
    if not valid:
        raise InputError.of(max(own or plans, key=lambda plan: len(plan.columns)).problems)
    if fed := [plan for plan in valid if plan.feed]:
        valid = _without_side_sheets(valid, fed[0], name)
    if all(plan.feed and plan.feed.joins_sheets for plan in valid):
        valid = [_joined(valid)]
    if len(valid) > 1:
        listed = ", ".join(f"'{plan.sheet.name}'" for plan in valid[:5])
        remedy = f"Name the right sheet {name}, or save each as a file in a folder {name}/."
        raise file_error(path, f"holds {name} in more than one place: {listed}", remedy)
    valid[0].layouts = {layout for plan in plans for layout in plan.layouts}
    valid[0].warnings += [
        f"'{plan.sheet.name}' looks like {name} too, but is not read: {plan.problems[0].cause}."
        for plan in own or plans
        if plan.problems and 2 * len(plan.columns) > len(valid[0].columns)
    ]
    return valid[0]


def _without_side_sheets(valid: list[FilePlan], fed: FilePlan, name: str) -> list[FilePlan]:
    """Beside a sheet that a layout feeds, pass over other layouts' sheets and poor matches."""
    kept = []
    for plan in valid:
        is_alike = 2 * len(plan.columns) > len(fed.columns)
        if plan.feed or (is_alike and not plan.layouts):
            kept.append(plan)
        elif is_alike:
            text = f"the sheet '{plan.sheet.name}' is not read: its layout does not give {name}."
            fed.notes.append(FileNote(text))
    return kept


def _joined(plans: list[FilePlan]) -> FilePlan:
    """The first sheet's plan, continued by the others. Their rows are numbered on from its last."""
    first = plans[0]
    for before, plan in pairwise(plans):
        plan.rows_before = before.rows_before + max(number for number, _ in before.sheet.rows())
        first.warnings += [text for text in plan.warnings if text not in first.warnings]
        plan.warnings, plan.notes = first.warnings, first.notes
        first.further.append(plan)
    return first


def _plan_sheet(
    path: Path, sheet: Sheet, name: str, declaration: InputTable, options: ReadOptions
) -> FilePlan:
    if max(len(cells) for _, cells in sheet.head) > MAX_COLUMNS * 10:
        raise file_error(
            path, f"has more than {MAX_COLUMNS * 10:,} columns", "Is it the right file?"
        )
    found = recognise(sheet, options)
    feed = found.layout.tables.get(name) if found else None
    if found and feed and _needs_layout(path, sheet, feed, declaration):
        plan = _by_layout(path, sheet, found, feed, declaration)
    else:
        plan = _by_headers(path, sheet, declaration)
        if found and plan.problems and (found.feeds_any(path) or not plan.columns):
            feeds = ", ".join(found.layout.tables)
            cause = f"has the layout {found.name}, which gives {feeds} but not {name}"
            plan.problems = [Problem(cause, plan.shown, "Is this the right file?")]
    plan.layouts = {found.file} if found else set()
    _check_units(plan, declaration)
    unused = [plan.headers[index] for index in plan.unused]
    for key, column in declaration.columns.items():
        if (
            key not in plan.columns
            and not plan.feed
            and (near := next(similar_headers(key, column, unused), None))
        ):
            plan.warnings.append(
                f"the column '{near.text}' is not used, and there is no column {key}. "
                f"If they are the same, rename it {new_header(key, column, near)}."
            )
    return plan


def _needs_layout(path: Path, sheet: Sheet, feed: Feed, declaration: InputTable) -> bool:
    if not feed.only_if_needed:
        return True
    plan = _by_headers(path, sheet, declaration)
    if plan.problems or not plan.columns.keys() >= feed.columns.keys() & declaration.columns.keys():
        return True
    rows = [row for n, row in sheet.head if n > plan.header_row and len(row) >= len(plan.headers)]
    return any(
        _is_unlisted(plan.columns[name].cell(row), declaration.columns[name])
        for name in feed.only_listed
        if name in plan.columns
        for row in rows
    )


def _is_unlisted(cell: RawCell, column: InputColumn) -> bool:
    """Whether a cell is well spelled, but is not among the column's values."""
    return not _allows(column, cell) and _allows(column.model_copy(update={"one_of": []}), cell)


def _by_headers(path: Path, sheet: Sheet, declaration: InputTable) -> FilePlan:
    """Plan a sheet by the first header that has every required column, or else the most."""
    best: tuple[int, int, list[ColumnHeader]] = (-1, 0, [])
    for first, last, headers in _possible_headers(sheet):
        matched = matching_headers(headers, declaration)
        if complete := not missing_columns(matched, declaration):
            best = (first, last, headers)
            break
        if best[0] < 0 or len(matched) > len(matching_headers(best[2], declaration)):
            best = (first, last, headers)
    first, last, headers = best
    if not complete and (bare := _one_column_list(path, sheet, declaration)):
        return bare
    if last + 1 < len(sheet.head) and _is_units_row(sheet.head[last + 1][1]):
        last += 1
        headers = _stacked([header.text for header in headers], sheet.head[last][1])
    plan = FilePlan(path, sheet, headers, sheet.head[last][0], _title(sheet, first))
    _bind_headers(plan, matching_headers(headers, declaration), set())
    _require_columns(plan, declaration)
    return plan


def _possible_headers(sheet: Sheet) -> Iterator[tuple[int, int, list[ColumnHeader]]]:
    """Each possible header, after the positions of its first and last rows.

    Single rows come first, and then pairs, as with Bid and Offer over Yield and Amount.
    """
    rows = [cells for _, cells in sheet.head]
    for position, cells in enumerate(rows):
        yield position, position, headers_of(cells)
    for position in range(1, len(rows)):
        groups: list[RawCell] = []
        for above, below in zip_longest(rows[position - 1], rows[position], fillvalue=""):
            groups.append(above if above != "" or below == "" or not groups else groups[-1])
        yield position - 1, position, _stacked(groups, rows[position])


def _stacked(upper: list[RawCell], lower: list[RawCell]) -> list[ColumnHeader]:
    pairs = zip_longest(upper, lower, fillvalue="")
    return headers_of(
        [
            a if a == b or not _adds_to_header(b) else f"{cell_text(a)} {cell_text(b)}"
            for a, b in pairs
        ]
    )


def _adds_to_header(cell: RawCell) -> bool:
    return not is_empty(cell) and folded(cell).strip("()[]") not in ("date", "text", "number")


def _is_units_row(cells: list[RawCell]) -> bool:
    filled = [read_header(cell_text(cell)) for cell in cells if _adds_to_header(cell)]
    return bool(filled) and not any(header.key for header in filled)


def _one_column_list(path: Path, sheet: Sheet, declaration: InputTable) -> FilePlan | None:
    """Plan a one-column table as a plain list, under any header or none."""
    if len(declaration.columns) > 1 or any(len(headers_of(row)) > 1 for _, row in sheet.head):
        return None
    name = next(iter(declaration.columns))
    number, cells = sheet.head[0]
    header_row = (
        number - 1 if number and re.search(r"\d\W*\w+\W*\d\d", cell_text(cells[0])) else number
    )
    header = read_header(name)
    return FilePlan(path, sheet, [header], header_row, "", {name: bind(header, 0)})


def _by_layout(
    path: Path, sheet: Sheet, found: Recognised, feed: Feed, declaration: InputTable
) -> FilePlan:
    row, title = sheet.head[found.position][0], _title(sheet, found.position)
    plan = FilePlan(path, sheet, found.headers, row, title, recognised=found, feed=feed)
    known = found.layout.header_keys
    for name, sources in feed.columns.items():
        known |= {read_header(text).key for source in sources for text in source.headers}
        if name in declaration.columns:
            try:
                binding = found.binding(_allowed(sources, declaration.columns[name]))
            except Unreadable as fault:
                raise InputError(str(fault), plan.shown, "Write both in one order.") from None
            if binding:
                plan.columns[name] = binding
        elif (near := nearest(name, declaration.columns)) and near not in feed.columns:
            # A table may be declared without some columns, so only a likely slip is reported.
            hint = suggest(name, declaration.columns)
            plan.warnings.append(f"the layout {found.name} fills no column {name}. {hint}")
    for reason, rule in reversed(feed.leave_out.items()):  # so that the first rule outranks
        marks = rule.kept_as.items()
        if marks and all(_allows(declaration.columns.get(name), value) for name, value in marks):
            plan.kept_anyway.add(reason)
            for name, value in marks:
                plan.columns[name] = found.marked(plan.columns.get(name), rule, value)
    keys = [header.key for header in found.headers]
    if repeated := [found.headers[i].text for i in found.used if keys.count(keys[i]) > 1]:
        raise InputError(f"has two columns '{repeated[0]}'", plan.shown, "Remove or rename one.")
    # A column that the user has added to the publisher's file counts, and outranks the layout.
    added = [read_header("") if header.key in known else header for header in found.headers]
    matched = {
        name: indexes
        for name, indexes in matching_headers(added, declaration).items()
        if name not in plan.columns or added[indexes[0]].key == read_header(name).key
    }
    _bind_headers(plan, matched, found.used)
    _require_columns(plan, declaration)
    return plan


def _allowed(sources: list[ColumnSource], column: InputColumn) -> list[ColumnSource]:
    """Pass over a fixed value that this version of the table lacks, if another way follows it."""
    kept = [s for s in sources[:-1] if s.headers or _allows(column, s.gives or "")]
    return kept + sources[-1:]


def _allows(column: InputColumn | None, value: RawCell) -> bool:
    with suppress(Unreadable):
        if column:
            ColumnReader(column).read(value)
            return True
    return False


def _bind_headers(plan: FilePlan, matched: dict[str, list[int]], used: set[int]) -> None:
    for name, indexes in matched.items():
        plan.columns[name] = bind(plan.headers[indexes[0]], indexes[0])
        if len(indexes) > 1:
            listed = " and ".join(f"'{plan.headers[index].text}'" for index in indexes[:3])
            remedy = f"Name the right one {name}, and rename the others."
            plan.problems.append(Problem(f"{listed} could each be {name}", plan.shown, remedy))
    taken = used | {indexes[0] for indexes in matched.values()}
    plan.unused = [i for i, header in enumerate(plan.headers) if header.text and i not in taken]


def _require_columns(plan: FilePlan, declaration: InputTable) -> None:
    missing = missing_columns(plan.columns, declaration)
    if missing and not plan.columns:
        wanted = ", ".join(map(" or ".join, missing))
        cause = f"has no header with the columns {wanted} in its first {HEAD_ROWS} rows"
        plan.problems.append(
            Problem(cause, plan.shown, "Add the header, or a layout for the file.")
        )
        return
    where = plan.shown + (f", row {plan.header_row}" if plan.header_row else "")
    unused = [plan.headers[index] for index in plan.unused]
    for names in missing:
        name, wanted = names[0], " or ".join(names)
        remedy = missing_column_remedy(name, declaration.columns[name], unused, plan.sheet)
        plan.problems.append(Problem(f"the column {wanted} is missing", where, remedy))


def _title(sheet: Sheet, position: int) -> str:
    above = [cell for _, cells in sheet.head[:position] for cell in cells]
    return " ".join(text for cell in [sheet.caption, *above] if (text := cell_text(cell)))


def _check_units(plan: FilePlan, declaration: InputTable) -> None:
    """Check that each column's unit can be converted. An amount with none takes the title's."""
    in_title = unit_among([word for word in words_in(folded(plan.title)) if _scales_money(word)])
    for name, binding in plan.columns.items():
        wanted = unit_of(name, declaration.columns[name])
        if conversion_factor(binding.unit, wanted) is None:
            held = f"is in {wanted}" if wanted else "has no unit"
            cause = f"'{binding.header}' is in {binding.unit}, but {name} {held}"
            plan.problems.append(Problem(cause, plan.shown, "Correct the header or the layout."))
        elif binding.unit is None and is_money(wanted):
            if is_money(in_title):
                plan.columns[name] = replace(binding, unit=in_title)
            if in_title != wanted and read_header(name).unit:
                unit = f"{in_title}, as the title says" if is_money(in_title) else wanted
                plan.warnings.append(
                    f"the header '{binding.header}' names no unit, so it was read as {unit}. "
                    f"To be sure, write it like '{binding.header} (Rs lakh)'."
                )


def _scales_money(word: str) -> bool:
    return not word.isdigit() and is_money(unit_among([word]))
