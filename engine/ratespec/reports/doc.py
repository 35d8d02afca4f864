"""A resolved spec as a methodology document, for readers who will not open the YAML."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from pydantic import BaseModel

from ratespec.plan.model import Plan, by_benchmark
from ratespec.render.document import Block, Bullets, Document, Paragraph, Section, TableBlock
from ratespec.render.markdown import document_markdown
from ratespec.reports.report import Report
from ratespec.spec.canonical import logic_of
from ratespec.spec.change_words import subject, written
from ratespec.spec.inferred import inferred_banner
from ratespec.spec.input_table import InputColumn, InputTable
from ratespec.spec.load import Address
from ratespec.spec.model import FixedList, Output, Parameter, Spec, TableRule
from ratespec.steps.phrases import listing
from ratespec.steps.scope import Step
from ratespec.steps.source import dates_phrase
from ratespec.steps.waterfall import WaterfallStep
from ratespec.syntax.fields import Worded
from ratespec.tables.table import table_from_rows
from ratespec.tables.types import TEXT
from ratespec.words import capitalised


def doc_report(plan: Plan, notes: Sequence[str], warnings: Sequence[str] = ()) -> Report:
    document = replace(methodology_document(plan), warnings=warnings)
    return Report(
        name=plan.spec.benchmark,
        document=lambda: document,
        text=lambda: document_markdown(document),
        warnings=warnings,
        notes=notes,
        what_if=plan.loaded.settings,
    )


def methodology_document(plan: Plan) -> Document:
    spec, logic = plan.spec, logic_of(plan.spec)
    parameters = [_parameter(name, given) for name, given in spec.parameters.items()]
    conventions = [
        _entry(name, given, f"`{written(logic['conventions'][name])}`.")
        for name, given in spec.conventions.items()
    ]
    outputs = [_output(name, output) for name, output in spec.outputs.items()]
    tables = [table for stage in plan.stages for table in stage.tables]
    assumptions = [
        f"{capitalised(subject(address))}: {_sentence(text)}"
        for address, text in _assumptions(spec)
    ]
    sections = [
        Section("This version", [_table(_identity(plan))]),
        Section("What is published", [Bullets(outputs)]),
        *_with_subsections(
            "Fallback order",
            "Each value comes from the first level that has one.",
            list(_waterfalls(spec)),
        ),
        *([Section("Parameters", [_table(parameters)])] if parameters else []),
        *_with_subsections(
            "Lists",
            "Fixed tables that the rules refer to.",
            [_list(name, fixed) for name, fixed in spec.lists.items()],
        ),
        *([Section("Bond conventions", [Bullets(conventions)])] if conventions else []),
        *_with_subsections(
            "Inputs",
            "The tables that the calculation is given.",
            [_input(name, table) for name, table in spec.inputs.items()],
        ),
        *_with_subsections(
            "Calculation",
            "The tables, in the order in which they are computed. Steps apply in turn.",
            [_rule(table.name, table.rule) for table in tables],
        ),
        *_with_subsections(
            "Routines",
            "Steps that several tables share.",
            [
                Section(name, [*_about(routine), _steps(routine.steps)], 2)
                for name, routine in spec.routines.items()
            ],
        ),
        Section(
            "Assumptions",
            [Paragraph("The readings taken where the source is silent."), Bullets(assumptions)]
            if assumptions
            else [Paragraph("None is recorded.")],
        ),
    ]
    descriptions = dict.fromkeys(filter(None, (plan.loaded.first_says, spec.says)))
    return Document(
        spec.title or spec.benchmark,
        f"Methodology of {spec.benchmark}@{plan.loaded.version}",
        " This version: ".join(map(_sentence, descriptions)),
        sections,
        what_if=plan.loaded.settings,
        banner="A draft, not an approved methodology"
        if spec.status == "draft"
        else inferred_banner([spec]),
    )


def _with_subsections(title: str, lead: str, sections: Sequence[Section]) -> list[Section]:
    return [Section(title, [Paragraph(lead)]), *sections] if sections else []


def _table(rows: Sequence[Mapping[str, str]]) -> TableBlock:
    names = dict.fromkeys(name for row in rows for name in row)
    columns = {name: TEXT for name in names if any(row.get(name) for row in rows)}
    return TableBlock(table_from_rows(columns, rows), limit=None)


def _sentence(text: str) -> str:
    text = " ".join(text.split())
    return text if not text or text.endswith((".", "?", "!")) else f"{text}."


def _rule_text(worded: Worded, *rule: str) -> str:
    """An entry's plain words, then its exact rule, then its clause in the source."""
    clause = worded.clause and f"[{worded.clause}]"
    return " ".join(filter(None, [_sentence(worded.says), *rule, clause]))


def _about(worded: Worded, *rule: str) -> list[Block]:
    return [Paragraph(text)] if (text := _rule_text(worded, *rule)) else []


def _entry(name: str, worded: Worded, *rule: str) -> str:
    return f"`{name}`: {_rule_text(worded, *rule)}"


def _identity(plan: Plan) -> list[dict[str, str]]:
    spec, loaded = plan.spec, plan.loaded
    upstream = [
        f"{name}.{table}" + (f" ({spec.upstream_label(name)})" if name in spec.upstream else "")
        for name, tables in by_benchmark(plan.reach(set(plan.tables)) | set(plan.lists)).items()
        for table in sorted(tables)
    ]
    facts = {
        "Version": f"{spec.benchmark}@{loaded.version}",
        "Status": "what-if" if loaded.settings else spec.status.replace("_", " "),
        "Corrects": spec.corrects
        and f"{spec.benchmark}@{spec.corrected_version}. It takes over that version's dates, "
        "and is not a change of method.",
        "Approved on": spec.approved_on,
        "First day observed": spec.observed_from,
        "First day in force": spec.effective_from,
        "Last day in force": spec.effective_to,
        "Source": spec.source and f"{spec.source}. Its clauses are cited in square brackets.",
        "Clause": spec.clause,
        "Calendar": spec.calendar,
        "Days covered": f"Each business day from the first to the last in {', '.join(spec.covers)}",
        "Other benchmarks read": ", ".join(upstream),
        "Logic hash": loaded.logic_hash,
        "Wording hash": loaded.wording_hash,
    }
    return [{"item": name, "detail": str(fact)} for name, fact in facts.items() if fact]


def _output(name: str, output: Output) -> str:
    unit = f", in {output.unit}" if output.unit else ""
    limit = output.max_move_bp and f"A day's move beyond `{output.max_move_bp}` bp is flagged."
    columns = f"Columns {listing(output.columns)}; its figure is `{output.value}`{unit}."
    return _entry(name, output, columns, limit or "")


def _limits(model: Parameter | InputColumn) -> str:
    words = {"min": "at least", "above": "above", "max": "at most"}
    limits = [
        f"{word} {written(limit)}"
        for key, word in words.items()
        if (limit := getattr(model, key, None)) is not None
    ]
    choices = ", ".join(written(choice) for choice in model.one_of)
    return ", ".join(filter(None, [choices, *limits]))


def _parameter(name: str, parameter: Parameter) -> dict[str, str]:
    return {
        "parameter": name,
        "value": written(parameter.value).removeprefix("[").removesuffix("]"),
        "meaning": parameter.says,
        "allowed": _limits(parameter),
        "clause": parameter.clause,
    }


def _list(name: str, fixed: FixedList) -> Section:
    if span := fixed.range:
        start, end, by = (written(n) for n in (span.start, span.to, span.by))
        return Section(name, _about(fixed, f"`{span.column}` from {start} to {end} by {by}."), 2)
    rows = [{column: written(cell) for column, cell in row.items()} for row in fixed.rows]
    return Section(name, [*_about(fixed), _table(rows)], 2)


def _input(name: str, table: InputTable) -> Section:
    rows = [
        {
            "column": column_name,
            "type": f"{column.type} ({column.unit})" if column.unit else column.type,
            "if absent": str(column.default or ("required" if column.needs_header else "optional"))
            + ("; a cell may be empty" if column.may_be_empty else "")
            + (f"; an empty cell is {column.if_empty}" if column.if_empty else ""),
            "allowed": _limits(column),
            "meaning": _rule_text(column),
        }
        for column_name, column in table.columns.items()
    ]
    facts = [
        "It may be absent." if table.optional else "",
        f"`{table.date_column}` gives each row's day." if table.date_column else "",
        f"Each row needs {listing(table.needs_one_of, 'or')}." if table.needs_one_of else "",
        f"No two rows share {listing(table.unique)}." if table.unique else "",
    ]
    checks = [
        _entry(title, check, f"{'Warn' if check.warn else 'Stop'} unless `{check.require}`.")
        for title, check in table.checks.items()
    ]
    blocks = [
        *_about(table, *facts),
        _table(rows),
        *([Bullets(checks, "Checks")] if checks else []),
    ]
    return Section(name, blocks, 2)


def _rule(name: str, rule: TableRule) -> Section:
    if rule.source:
        start = f"It starts from the rows of `{rule.source}`{dates_phrase(rule.dates)}."
    else:
        each = f" for each row of {listing(rule.for_each)}" if rule.for_each else ""
        start = f"It starts with one row{each}."
    period = "month" if rule.every == "month" else f"week, from {capitalised(rule.every or '')}"
    every = f"It is computed once a {period}." if rule.every else ""
    keys = f"A day's rows are told apart by {listing(rule.keys)}." if rule.keys else ""
    steps = [_steps(rule.steps)] if rule.steps else []
    return Section(name, [*_about(rule, start, every, keys), *steps], 2)


def _steps(steps: Mapping[str, Step]) -> Bullets:
    return Bullets([_entry(n, step, step.sentence()) for n, step in steps.items()], numbered=True)


def _waterfalls(spec: Spec) -> Iterator[Section]:
    """A section for each waterfall, starting with those of the published tables."""
    owners = spec.tables | spec.routines
    for owner in dict.fromkeys([*spec.outputs, *owners]):
        for step in owners[owner].steps.values():
            if isinstance(step, WaterfallStep):
                levels = [
                    _entry(name, level, f"Gives {level.sentence()}")
                    for name, level in step.levels.items()
                ]
                along = f"Neighbours are found along `{step.along}`." if step.along else ""
                blocks = [*_about(step, along), Bullets(levels, numbered=True)]
                yield Section(f"{step.waterfall} in {owner}", blocks, 2)


def _assumptions(model: BaseModel, address: Address = ()) -> Iterator[tuple[Address, str]]:
    if isinstance(model, Worded) and model.assumption:
        yield address, model.assumption
    for key, entries in model:
        for name, entry in entries.items() if isinstance(entries, dict) else []:
            if isinstance(entry, BaseModel):
                yield from _assumptions(entry, (*address, key, name))
