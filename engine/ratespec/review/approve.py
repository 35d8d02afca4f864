"""Approving a draft: its status and dates, its seal and its commit, all or none of them."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from ratespec.errors import Argument, SpecError, UsageError
from ratespec.files import replacing, shown_path, write_text
from ratespec.plan.schedule import Planner
from ratespec.review.draft import UNDESCRIBED
from ratespec.review.draft_file import WRITING, DraftFile
from ratespec.review.edit import set_key
from ratespec.review.examples import examples_path
from ratespec.review.run_example import run_examples
from ratespec.review.seal import Sealing, seal_folder
from ratespec.review.validate import problems_with
from ratespec.spec.git import complaint, repository_of, run_git
from ratespec.spec.library import Library
from ratespec.spec.load import LoadedSpec
from ratespec.spec.lock import LOCK_FILE
from ratespec.syntax.tree import locate, unsaved


@dataclass(frozen=True)
class Approval:
    """Who approved a version, and its dates. A correction has no days of its own."""

    approver: str
    approved_on: dt.date
    effective_from: dt.date | None = None
    effective_to: dt.date | None = None


@dataclass(frozen=True)
class Approved:
    """What an approval did."""

    sealing: Sealing
    commit: str | None  # None outside a git repository
    neighbours: list[str]  # sentences on the versions before and after it


def approve(
    rules: DraftFile, examples: DraftFile, approval: Approval, folders: Sequence[Path]
) -> Approved:
    """Approve a draft as it was last read or saved. If anything fails, no file is changed."""
    path, folder = rules.path, rules.path.parents[1]
    loaded, text = _checked(rules, approval, folders)
    with WRITING:
        rules.check_unchanged()
        examples.check_unchanged()
        with _undone_on_failure([path, folder / LOCK_FILE]):
            line_end = "\r\n" if b"\r\n" in path.read_bytes() else "\n"
            write_text(path, text.replace("\n", line_end), is_update=True)
            sealing = seal_folder(folder, folders)
            if sealing.problems:
                raise SpecError.of(sealing.problems)
            library = Library(folders)
            neighbours = _neighbours(library.load(path), library)
            read = [file for label in sealing.added for file in library.load(label).files]
            files = [*read, *map(examples_path, read), folder / LOCK_FILE]
            own = [file for file in files if file.is_relative_to(folder) and file.exists()]
            return Approved(sealing, _commit(own, loaded, approval), neighbours)


def consequences(rules: DraftFile, approval: Approval, folders: Sequence[Path]) -> list[str]:
    """Sentences on what approving a draft would do, for the approver to read first."""
    rules.check_unchanged()
    with unsaved(rules.path, _checked(rules, approval, folders)[1]):
        library = Library(folders)
        loaded = library.load(rules.path)
        spec, start = loaded.spec, approval.effective_from
        when = f"from {start}" if start else f"on the days of {spec.corrects}"
        said = [f'{spec.label} is described as "{spec.says}".', f"It will be in force {when}."]
        said += _neighbours(loaded, library)
        if start and start < approval.approved_on:
            said.append("It starts before its approval, so values of earlier days will change.")
        if missed := library.correction_not_taken(loaded):
            version, correction = (each.header.label for each in missed)
            said.append(f"It builds on {version} without the correction {correction}.")
    return said


def _checked(
    rules: DraftFile, approval: Approval, folders: Sequence[Path]
) -> tuple[LoadedSpec, str]:
    """The draft, and its text once approved. It raises if that may not be sealed."""
    with unsaved(rules.path, rules.text):
        library = Library(folders)
        loaded = library.load(rules.path).checked()
        _check_approval(approval, loaded, library)
    text = _approved_text(rules.text, approval)
    with unsaved(rules.path, text):
        _check_sound(rules.path, Planner(Library(folders)))
    return loaded, text


def _check_approval(approval: Approval, loaded: LoadedSpec, library: Library) -> None:
    name, spec = approval.approver, loaded.spec
    if not (name.isprintable() and any(map(str.isalpha, name))) or {"<", ">"} & set(name):
        remedy = "Give the name of the person or committee, on one line and without < or >."
        raise UsageError("an approval needs a name", Argument("approver"), remedy)
    if spec.corrects and (approval.effective_from or approval.effective_to):
        cause = f"a correction takes over the dates of {spec.corrects}"
        raise UsageError(cause, Argument("effective_from"), "Give only the day of approval.")
    if not spec.corrects and approval.effective_from is None:
        raise UsageError("an approval needs the first day in force", Argument("effective_from"))
    if spec.says == UNDESCRIBED:
        cause = f'{spec.label} is still described as "{UNDESCRIBED}"'
        raise SpecError(cause, locate(loaded.tree, ["says"]), "Say there what changes, and why.")
    if loaded.parent and (parent := library.load(loaded.parent).spec).status == "draft":
        cause = f"{spec.label} extends {parent.label}, which is a draft and can still change"
        raise SpecError(cause, remedy=f"Approve {parent.label} first, or extend another version.")


def _approved_text(text: str, approval: Approval) -> str:
    text = set_key(text, "status", "approved", after="version")
    note = f"approved by {approval.approver}"
    text = set_key(text, "approved_on", str(approval.approved_on), after="status", note=note)
    if approval.effective_from:
        text = set_key(text, "effective_from", str(approval.effective_from), after="approved_on")
    if approval.effective_to:
        text = set_key(text, "effective_to", str(approval.effective_to), after="effective_from")
    return text


def _check_sound(path: Path, planner: Planner) -> None:
    if problems := problems_with(path, planner):
        raise SpecError.of(problems)
    tested = run_examples(planner.library.load(path), planner)
    label, where = tested.loaded.spec.label, shown_path(examples_path(path))
    if failed := [found.name for found, problems in tested.examples if problems]:
        remedy = "Correct the rule, rewrite the example, or supersede it with a reason."
        raise SpecError(f"{label} fails its examples: {', '.join(failed)}", where, remedy)
    if not tested.passed:
        raise SpecError(f"{label} has no worked example that runs", where, "Write one.")


def _neighbours(loaded: LoadedSpec, library: Library) -> list[str]:
    """Sentences on when the version before it ends, and when the one after it takes over."""
    spec = loaded.spec
    if spec.corrects or not (start := spec.effective_from):
        return []
    firsts = {v.header.effective_from or start: v.header for v in library.timeline(spec.benchmark)}
    said = []
    if before := [header for first, header in firsts.items() if first < start]:
        last = before[-1].effective_to or start - dt.timedelta(1)
        said.append(f"The last day of {before[-1].label} is {last}.")
    if after := [header for first, header in firsts.items() if first > start]:
        said.append(f"{after[0].label} takes over from {spec.label} on {after[0].effective_from}.")
    return said


@contextmanager
def _undone_on_failure(paths: Sequence[Path]) -> Iterator[None]:
    before = {path: path.read_bytes() if path.exists() else None for path in paths}
    try:
        yield
    except BaseException:
        for path, content in before.items():
            if content is None:
                path.unlink(missing_ok=True)
            else:
                with replacing(path, is_update=True) as scratch:
                    scratch.write_bytes(content)
        raise


def _commit(files: Sequence[Path], loaded: LoadedSpec, approval: Approval) -> str | None:
    """Commit these files alone. Whatever else is staged stays staged."""
    repository = repository_of(files[0])
    if not repository or not run_git(repository.root, "check-ignore", str(files[0])).returncode:
        return None
    root, name = repository.root, approval.approver
    paths = {file: f":(literal){file}" for file in files}
    new = [path for path in paths.values() if not run_git(root, "ls-files", "--", path).stdout]
    is_known = not run_git(root, "var", "GIT_COMMITTER_IDENT").returncode
    identity = [] if is_known else ["-c", f"user.name={name}", "-c", "user.email="]
    spec = loaded.spec
    message = (
        f"Approve {spec.label}\n\n{spec.says}\n\nApproved by {name} on {approval.approved_on}."
    )
    commit = ["commit", "--only", f"--author={name} <>", "--message", message]
    for command in (["add", "--intent-to-add"], [*identity, *commit]):
        if (done := run_git(root, *command, "--", *paths.values())).returncode:
            if new:
                run_git(root, "rm", "--cached", "--force", "--ignore-unmatch", "--", *new)
            cause = f"git refused the commit: {complaint(done) or 'it gave no reason'}"
            raise UsageError(cause, str(root), "Nothing was approved. Put that right first.")
    return repository.commit_named("HEAD")
