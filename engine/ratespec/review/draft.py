"""The file that starts a benchmark's next version."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ratespec.errors import Argument, UsageError
from ratespec.files import write_text
from ratespec.shipped import SHIPPED
from ratespec.spec.canonical import logic_of
from ratespec.spec.change_words import written
from ratespec.spec.library import Library, is_path, is_plainly_one_of, own_folder
from ratespec.spec.load import LoadedSpec
from ratespec.spec.model import Spec
from ratespec.steps.keep import KeepStep
from ratespec.steps.waterfall import WaterfallStep
from ratespec.syntax.fields import Value, read_value

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,62}(?<!\.examples)(?<!\.lock)")
_SCHEMA = SHIPPED.parent / "schemas" / "spec.schema.json"
UNDESCRIBED = "A draft"  # what a new draft says until its owner describes it
_TEMPLATE = """\
# yaml-language-server: $schema={schema}
format: 1
benchmark: {benchmark}
version: {version}
{relation}: {parent}
status: draft  # then approved, in_force and retired
# approved_on: YYYY-MM-DD
{first_day}says: {says}  # say what changes, and why

# To change a value, remove the '# ' from its line and from 'parameters:', and edit it.
# parameters:
{parameters}
# To change a rule, add, replace, move or remove a step by its name. The names are listed by
# `ratespec doc {parent}`. These examples show the form.
# changes:
{changes}"""


def parent_of(reference: str, library: Library) -> LoadedSpec:
    """The version named, or else the latest that is neither a draft nor inferred."""
    if is_path(reference):
        remedy = (
            "Name it as BENCHMARK or BENCHMARK@VERSION, "
            f"and its folder with {Argument('methodologies')}."
        )
        raise UsageError("a new version extends a benchmark, not a file", reference, remedy)
    if "@" not in reference:
        versions = library.readable(reference)
        waiting = [v for v in versions if v.header.status == "approved" and not v.takes_effect]
        if waiting:
            return library.load(waiting[-1].path).checked()
    return library.load(reference).checked()


def reads_as_draft(text: str) -> bool:
    """Whether a text is plainly a draft's, even if it has mistakes."""
    return is_plainly_one_of(text, ["draft"])


def write_draft(
    parent: LoadedSpec,
    name: str | None,
    folder: Path,
    library: Library,
    *,
    correction: bool = False,
) -> Path:
    spec = parent.spec
    taken = [path.stem for path in library.version_files(spec.benchmark)]
    numbers = [int(found[1]) for version in taken if (found := re.match(r"v(\d+)", version))]
    if name is None and correction:  # names such as v1.1 are left to releases
        name = f"{spec.version}-corrected"
    name = f"v{max(numbers, default=len(taken)) + 1}" if name is None else name
    if not _NAME.fullmatch(name):
        remedy = "Use letters, digits, '.', '-' and '_', as in v2 or 2027-review."
        raise UsageError(f"'{name}' cannot name a version", Argument("name"), remedy)
    path = folder / spec.benchmark / f"{name}.yaml"
    if name in taken or path.exists():
        raise UsageError(
            f"{spec.benchmark}@{name} already exists", Argument("name"), "Choose another name."
        )
    text = _TEMPLATE.format(
        schema=_schema_for(folder),
        benchmark=spec.benchmark,
        version=yaml_value(name),
        relation="corrects" if correction else "extends",
        first_day="" if correction else "# effective_from: YYYY-MM-DD\n",
        parent=spec.label,
        says=UNDESCRIBED,
        parameters=_commented(_parameters(spec)),
        changes=_commented(_changes(spec)),
    )
    write_text(path, text)
    return path


def _schema_for(folder: Path) -> str:
    """Copy the schema to the user's folder, so that the draft's path to it holds anywhere."""
    if folder.resolve() == SHIPPED:
        return f"../../schemas/{_SCHEMA.name}"
    write_text(folder / _SCHEMA.name, _SCHEMA.read_text(encoding="utf-8"))
    return f"../{_SCHEMA.name}"


def _commented(lines: list[str]) -> str:
    return "".join(f"#   {line}\n" for line in lines)


def yaml_value(value: Value | list[Value]) -> str:
    """A value as YAML that reads back as the same kind of value."""
    if isinstance(value, list):
        return f"[{', '.join(map(yaml_value, value))}]"
    if isinstance(value, str):
        is_plain = re.fullmatch(r"[A-Za-z][\w+.-]*", value) and read_value(value) == value
        return value if is_plain else json.dumps(value, ensure_ascii=False)
    return written(value)


def _parameters(spec: Spec) -> list[str]:
    settings = {f"{name}: {yaml_value(p.value)}": p.says for name, p in spec.parameters.items()}
    width = min(max(map(len, settings), default=0), 36)
    return [
        f"{setting:<{width}}  # {' '.join(says.split())}" if says else setting
        for setting, says in settings.items()
    ]


def _changes(spec: Spec) -> list[str]:
    """Sample changes, made from the parent's own steps so that each works as it stands."""
    steps = {
        f"{table}.{name}": step
        for table, rule in spec.tables.items()
        for name, step in rule.steps.items()
    }
    lines = []
    if address := next((a for a, step in steps.items() if isinstance(step, KeepStep)), None):
        table, name = address.split(".")
        condition = yaml_value(logic_of(spec)["tables"][table]["steps"][name]["keep"])
        lines += [
            f"- replace: {address}",
            f"  with: {{keep: {condition}, says: The rule in plain words}}",
            f"- after: {address}",
            "  add:",
            f"    new_rule: {{keep: {condition}, says: A further condition}}",
        ]
    for address, step in reversed(steps.items()):
        if isinstance(step, WaterfallStep) and len(step.levels) > 1:
            *_, before, last = step.levels
            return [*lines, f"- move: {address}.{last}", f"  before: {address}.{before}"]
    return lines


@dataclass(frozen=True)
class NewDraft:
    """A draft that has just been written."""

    path: Path
    label: str
    parent: str
    is_correction: bool
    folders: Sequence[Path]  # those that a later command must be given to find it
    other_drafts: list[str]


def new_draft(
    reference: str, name: str | None, folders: Sequence[Path], *, correction: bool = False
) -> NewDraft:
    """Start a benchmark's next version, in the first of the user's folders."""
    folder = own_folder(folders)
    library = Library([folder, *folders[1:]] if folder.exists() else folders[1:])
    parent = parent_of(reference, library)
    path = write_draft(parent, name, folder, library, correction=correction)
    benchmark = parent.spec.benchmark
    needed = folders or ([] if folder.resolve() in Library().folders else [folder])
    others = [v.header for v in library.readable(benchmark) if v.header.version != path.stem]
    drafts = [other.label for other in others if other.status == "draft"]
    return NewDraft(path, f"{benchmark}@{path.stem}", parent.spec.label, correction, needed, drafts)
