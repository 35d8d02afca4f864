"""Adding seals. One that exists is never replaced."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from ratespec.errors import Problem
from ratespec.plan.validate import problems_with
from ratespec.report.files import write_text
from ratespec.spec.library import Library
from ratespec.spec.lock import LOCK_FILE, Seal, lost_versions, read_lock

_HEAD = """\
# Written by `ratespec seal`. `ratespec validate` fails when a version here has been edited.
# Keep this file under version control, and review any change to it as a change of methodology.
format: 1
sealed:
"""


@dataclass(frozen=True)
class Sealing:
    added: dict[str, Seal]
    kept: list[str]
    drafts: list[str]
    problems: list[Problem]  # with any, nothing was written


def seal_folder(folder: Path, library: Library) -> Sealing:
    """Seal the folder's versions that are not drafts, if all of them validate."""
    held, problems = read_lock(folder), lost_versions(library)
    added, drafts = {}, []
    for version in (v for name in library.benchmarks() for v in library.versions(name)):
        label = version.header.label
        if version.path.parents[1] != folder.resolve():
            continue
        if version.header.status == "draft" and label not in held:
            drafts.append(label)
        elif found := problems_with(version.path, library):
            problems += found
        else:
            logic_hash, start = library.load(version.path).logic_hash, version.header.effective_from
            # Having validated, it can differ from its seal only by a first day that was unknown.
            if (seal := Seal(logic_hash=logic_hash, effective_from=start)) != held.get(label):
                added[label] = seal
    if problems:
        return Sealing({}, list(held), drafts, list(dict.fromkeys(problems)))
    if added:
        entries = (_entry(label, seal) for label, seal in sorted((held | added).items()))
        write_text(folder / LOCK_FILE, _HEAD + "".join(entries), is_update=True)
    return Sealing(added, [label for label in held if label not in added], drafts, [])


def _entry(label: str, seal: Seal) -> str:
    start = f"    effective_from: {seal.effective_from}\n" if seal.effective_from else ""
    return f'  {label}:\n    logic_hash: "{seal.logic_hash}"\n{start}'
