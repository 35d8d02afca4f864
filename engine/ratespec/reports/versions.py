"""What `list`, `new`, `validate`, `test` and `seal` say about versions."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ratespec.errors import Problem
from ratespec.files import shell_path, shown_path
from ratespec.render.labels import settings_label
from ratespec.render.terminal import table_text
from ratespec.reports.report import Report, text_of_lines
from ratespec.review.examples import FoundExample, examples_path
from ratespec.spec.lock import LOCK_FILE
from ratespec.spec.model import Header
from ratespec.tables.table import table_from_rows
from ratespec.tables.types import DATE, TEXT
from ratespec.words import counted

if TYPE_CHECKING:  # these load the whole engine, which `list` has no need of
    from ratespec.review.approve import Approved
    from ratespec.review.draft import NewDraft
    from ratespec.review.run_example import Tested
    from ratespec.review.seal import Sealing
    from ratespec.review.validate import Validation

_LISTED = {"benchmark": TEXT, "version": TEXT, "status": TEXT, "effective_from": DATE, "says": TEXT}


def list_report(headers: Sequence[Header]) -> Report:
    rows = [
        {name: getattr(header, name) for name in _LISTED} | {"corrects": header.corrected_version}
        for header in headers
    ]
    table, shown = table_from_rows(_LISTED | {"corrects": TEXT}, rows), list(_LISTED)
    if any(header.corrects for header in headers):
        shown.insert(2, "corrects")
    return Report(
        name="versions",
        title="Benchmarks",
        text=lambda: table_text(table.select(shown)),
        tables={"versions": table},
    )


def new_report(draft: NewDraft) -> Report:
    old, new = draft.parent, draft.label
    verb = "corrects" if draft.is_correction else "extends"
    where = "".join(f" --methodologies {shell_path(folder)}" for folder in draft.folders)
    steps = (f"validate {new}", f"diff {old} {new}", f"compare {old} {new} --data DIR")
    lines = [f"wrote {draft.path}, a draft that {verb} {old}. Edit it, then:"]
    lines += [f"  ratespec {step}{where}" for step in steps]
    return Report(
        name="new",
        title=new,
        text=lambda: text_of_lines(lines),
        record=lambda: {"path": str(draft.path), "version": new, verb: old},
        notes=[f"{other} is a draft too" for other in draft.other_drafts],
    )


def validate_report(found: Validation, *, strict: bool) -> Report:
    """`strict` also fails an approved version that is not sealed, and an unsealed one's slips."""
    unsealed = list(dict.fromkeys(name for names in found.unsealed.values() for name in names))
    notes = list(dict.fromkeys(found.notes))
    if unsealed:
        note = f"approved but not sealed, so an edit would go unnoticed: {', '.join(unsealed)}."
        notes.insert(0, f"{note} Seal a folder with: ratespec seal DIR")
    problems, slips = list(map(str, found.all_problems)), list(map(str, found.all_slips))
    can_be_mended = any(found.slips[name] for name in found.slips.keys() - found.sealed)
    return Report(
        name="validate",
        title="Validation",
        text=lambda: text_of_lines(_validation_lines(found, strict)),
        record=lambda: {"versions": list(found.problems), "problems": problems, "slips": slips},
        ok=not problems and not (strict and (unsealed or can_be_mended)),
        notes=notes,
    )


def _validation_lines(found: Validation, strict: bool) -> Iterator[str]:
    told: set[Problem] = set()  # a mistake that several versions share is told once
    for name, problems in found.problems.items():
        yield from (f"{problem}\n" for problem in problems if problem not in told)
        told.update(problems)
        if problems:
            yield f"{name}: {counted(len(problems), 'problem')}"
            continue
        slips = found.slips[name]
        yield from (f"warning: {slip}\n" for slip in slips if slip not in told)
        told.update(slips)
        verdict = "not sealed" if strict and found.unsealed[name] else "ok"
        if not slips:
            yield f"{name}: {verdict}"
        elif strict and name not in found.sealed:
            yield f"{name}: {counted(len(slips), 'likely slip')}"
        else:
            yield f"{name}: {verdict}, with {counted(len(slips), 'warning')}"
    yield from (f"{problem}\n" for problem in found.folder_problems if problem not in told)


def examples_report(versions: Sequence[Tested]) -> Report:
    rows = [
        {
            "version": tested.loaded.spec.label,
            "example": found.name,
            "verdict": _verdict(found, problems),
            "problems": "\n".join(map(str, problems)) or None,
        }
        for tested in versions
        for found, problems in tested.examples
    ]
    columns = dict.fromkeys(("version", "example", "verdict", "problems"), TEXT)
    return Report(
        name="examples",
        title="Worked examples",
        text=lambda: text_of_lines(line for tested in versions for line in _example_lines(tested)),
        tables={"examples": table_from_rows(columns, rows)},
        ok=all(tested.passed for tested in versions),
    )


def _verdict(found: FoundExample, problems: Sequence[Problem]) -> str:
    if found.superseded:
        return "superseded"
    return "failed" if problems else "passed"


def _example_lines(tested: Tested) -> Iterator[str]:
    own = shown_path(examples_path(tested.loaded.files[0]))
    yield tested.loaded.spec.label
    for found, problems in tested.examples:
        settings = settings_label(found.example.settings)
        remarks = [found.origin and f"from {found.origin}", settings and f"what-if: {settings}"]
        about = "; ".join(filter(None, [*remarks, found.superseded]))
        yield f"  {_verdict(found, problems) + ':':<11} {found.name}{about and f' ({about})'}"
        yield from (textwrap.indent(str(problem), " " * 6) for problem in dict.fromkeys(problems))
    if tested.ran:
        counts = Counter(_verdict(*example) for example in tested.examples)
        yield f"  {', '.join(f'{count} {verdict}' for verdict, count in counts.items())}"
    else:
        yield f"  No example ran, so nothing is tested. Write one in {own}"
    if any(problems and found.origin for found, problems in tested.examples):
        yield (
            "  If an inherited example should no longer hold, write a new one of that name, or "
            f"give the reason under 'superseded', in {own}"
        )


def seal_report(done: Sealing, folder: Path) -> Report:
    return Report(
        name="seal",
        title="Seals",
        text=lambda: text_of_lines(_seal_lines(done, folder / LOCK_FILE)),
        record=lambda: {
            "sealed": list(done.added),
            "already_sealed": done.kept,
            "drafts": done.drafts,
            "problems": list(map(str, done.problems)),
        },
        ok=not done.problems,
        warnings=list(map(str, done.slips)),
    )


def approval_report(done: Approved) -> Report:
    added = done.sealing.added
    lines = [*_added_lines(done.sealing), *done.neighbours]
    if done.commit:
        lines.append(f"Committed to git as {done.commit[:12]}.")
    else:
        lines.append("Git does not keep this folder, so nothing was committed.")
    return Report(
        name="approval",
        title="Approval",
        text=lambda: text_of_lines(lines),
        record=lambda: {"sealed": list(added), "commit": done.commit},
        warnings=list(map(str, done.sealing.slips)),
    )


def _added_lines(done: Sealing) -> Iterator[str]:
    for label, seal in done.added.items():
        start = f", in force from {seal.effective_from}" if seal.effective_from else ""
        yield f"{label}: sealed with logic hash {seal.logic_hash[:12]}{start}"


def _seal_lines(done: Sealing, lock: Path) -> Iterator[str]:
    if done.problems:
        yield from (f"{problem}\n" for problem in done.problems)
        yield f"{lock}: nothing was sealed"
    yield from (f"{label}: already sealed" for label in done.kept)
    yield from (f"{label}: a draft, so not sealed" for label in done.drafts)
    yield from _added_lines(done)
    for label in (label for label in done.readings if label not in done.added):
        yield f"{label}: this folder's aliases and layouts are sealed"
    if done.added or done.readings:
        yield f"wrote {lock}; commit it with the specs"
