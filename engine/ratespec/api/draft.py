"""A draft that is open for editing."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path

from ratespec.api import arguments, results
from ratespec.api.arguments import Day
from ratespec.api.command import command
from ratespec.errors import OutputError, Problem, RatespecError, UsageError
from ratespec.files import shown_path
from ratespec.plan.schedule import Planner
from ratespec.plan.slips import own_slips
from ratespec.reports.versions import approval_report
from ratespec.review import edit
from ratespec.review.approve import Approval, approve, consequences
from ratespec.review.draft import reads_as_draft, yaml_value
from ratespec.review.draft_file import WRITING, DraftFile
from ratespec.review.editable import check_editable, check_inside
from ratespec.review.examples import ExampleFile, examples_path
from ratespec.review.form import FormValue, form_values, with_value
from ratespec.review.validate import problems_with
from ratespec.spec.diff import diff_specs
from ratespec.spec.library import Library
from ratespec.syntax.fields import validated
from ratespec.syntax.tree import parse_tree, read_source, unsaved

_NO_EXAMPLES = """\
format: 1

# A worked example gives a few rows, and the values that you expect from them.
# examples:
#   NAME:
#     inputs:
#       INPUT_TABLE: |
#         column,column
#         value,value
#     expect:
#       OUTPUT_TABLE: |
#         column,column
#         value,value
"""


@dataclass(frozen=True)
class DraftCheck:
    """The verdict on a draft's text. A problem's `where` has its file, line, column and width.

    Attributes:
        problems: Every mistake.
        slips: What runs but can hardly be meant.
        values: Its parameters and list cells; none if the text cannot be read.
    """

    problems: list[Problem]
    slips: list[Problem]
    values: list[FormValue]


class Draft:
    """A draft and its worked examples, from `Workspace.draft`. A `text` left out is the saved one.

    Attributes:
        label: Its name, as `benchmark@version`.
        path: Its file.
        examples_path: The file of its own examples, which need not exist yet.
    """

    def __init__(self, spec: str, folders: Sequence[Path]) -> None:
        self._folders = list(folders)
        library = Library(folders)
        found = library.pinned_file(spec) if "@" in spec else Path(spec)
        self.path = found.parent.resolve() / found.name
        self.examples_path = examples_path(self.path)
        self.label = f"{self.path.parent.name}@{self.path.stem}"
        check_editable(self.path, library, folders)
        self._rules = DraftFile(self.path)
        self._examples = DraftFile(self.examples_path, _NO_EXAMPLES)

    def __repr__(self) -> str:
        return f"<Draft: {self.label}>"

    @property
    def text(self) -> str:
        """Its YAML, as last read or saved."""
        return self._rules.text

    @property
    def examples_text(self) -> str:
        """The YAML of its own examples, as last read or saved."""
        return self._examples.text

    @property
    def kept_aside(self) -> list[Path]:
        """The files beside it that hold text which could not be saved."""
        return [*self._rules.kept_aside(), *self._examples.kept_aside()]

    @property
    def has_changed_on_disk(self) -> bool:
        """Whether something else has written its files. If so, open the draft again."""
        return self._rules.has_changed or self._examples.has_changed

    @command
    def swap_with(self, kept: Path) -> None:
        """Save the text of a file in `kept_aside`, and keep aside the text that it replaces."""
        file = self._rules if kept in self._rules.kept_aside() else self._examples
        if kept not in file.kept_aside():
            raise UsageError("is not kept aside for this draft", shown_path(kept))
        with WRITING:
            text = read_source(kept)
            self._check_can_save(file, text)
            DraftFile(file.path).keep_aside(file.text)
            file.save(text)
            kept.unlink(missing_ok=True)

    def unsaved(self, text: str) -> AbstractContextManager[None]:
        """Within this block, the workspace's methods read this text in place of the file."""
        return unsaved(self.path, text)

    @command
    def check(self, text: str | None = None) -> DraftCheck:
        """Find every mistake and slip in a text, and its form values, without saving it."""
        text = self.text if text is None else text
        with self.unsaved(text):
            planner = Planner(library := Library(self._folders))
            problems = problems_with(self.path, planner)
            if not problems and not reads_as_draft(text):
                problems = list(self._not_a_draft().problems)
            slips = [] if problems else own_slips(library.load(self.path), planner)
            try:
                values = form_values(library.load(self.path).checked(), library)
            except RatespecError:
                values = []
        return DraftCheck(problems, slips, values)

    @command
    def changes(self, against: str, text: str | None = None) -> list[str]:
        """A sentence for each rule that differs from a version's. `Workspace.diff` says more."""
        with self.unsaved(self.text if text is None else text):
            library = Library(self._folders)
            found = diff_specs(library.load(against).checked(), library.load(self.path).checked())
        return [change.sentence for change in found if change.logic]

    def check_examples(self, text: str) -> list[Problem]:
        """Find the mistakes in how examples are written. `Workspace.test` runs the saved ones."""
        try:
            validated(ExampleFile, parse_tree(text, shown_path(self.examples_path)))
        except RatespecError as error:
            return list(error.problems)
        return []

    @command
    def with_value(self, name: str, value: object, text: str | None = None) -> str:
        """The text with a parameter or a `LIST.ROW.COLUMN` set, and its comments kept.

        Setting the parent's value removes the line.
        """
        text, typed = self.text if text is None else text, arguments.written(value)
        return with_value(text, self.path, Library(self._folders), name, typed)

    def with_description(self, says: str, text: str | None = None) -> str:
        """The text with its `says`, which tells a reader what changes and why."""
        text = self.text if text is None else text
        return edit.set_key(text, "says", yaml_value(" ".join(says.split())), after="status")

    def with_superseded(self, example: str, reason: str, text: str | None = None) -> str:
        """The examples' text, with an inherited example marked as no longer holding."""
        if not reason.strip():
            raise UsageError("an example is superseded only with a reason", remedy="Give one.")
        text = self.examples_text if text is None else text
        return edit.set_entry(text, "superseded", example, yaml_value(reason.strip()))

    def with_example(self, example: str, text: str | None = None) -> str:
        """The examples' text, with a copy of an inherited example, to be rewritten."""
        text = self.examples_text if text is None else text
        if example in (parse_tree(text, shown_path(self.examples_path)).get("examples") or {}):
            return text
        for file in map(examples_path, Library(self._folders).load(self.path).files[1:]):
            if file.exists() and (
                copied := edit.copy_entry(DraftFile(file).text, text, "examples", example)
            ):
                return copied
        raise UsageError(f"no example '{example}' is inherited")

    @command
    def save(self, text: str) -> None:
        """Save the YAML, even with mistakes.

        It is refused if the file has changed on disk or been sealed, or if the text is not a
        draft's. The text is then kept in a file beside it, which the error names.
        """
        self._save(self._rules, text)

    @command
    def save_examples(self, text: str) -> None:
        """Save the examples' YAML, as `save` does."""
        self._save(self._examples, text)

    @command
    def approve(
        self,
        *,
        approver: str,
        approved_on: Day,
        effective_from: Day | None = None,
        effective_to: Day | None = None,
    ) -> results.SealResult:
        """Approve and seal the saved draft, and commit it if its folder is in a git repository.

        Its examples must pass. If anything fails, nothing is changed.
        """
        approval = self._approval(approver, approved_on, effective_from, effective_to)
        done = approve(self._rules, self._examples, approval, self._folders)
        return results.SealResult(approval_report(done), [*done.sealing.added], [])

    @command
    def before_approving(
        self,
        *,
        approver: str,
        approved_on: Day,
        effective_from: Day | None = None,
        effective_to: Day | None = None,
    ) -> list[str]:
        """Say what `approve` would do, and change nothing. It refuses what `approve` would."""
        approval = self._approval(approver, approved_on, effective_from, effective_to)
        return consequences(self._rules, approval, self._folders)

    def _approval(
        self, approver: str, approved_on: Day, effective_from: Day | None, effective_to: Day | None
    ) -> Approval:
        check_editable(self.path, Library(self._folders), self._folders)
        return Approval(
            approver.strip(),
            arguments.day(approved_on, "approved_on"),
            arguments.day(effective_from, "effective_from") if effective_from else None,
            arguments.day(effective_to, "effective_to") if effective_to else None,
        )

    def _save(self, file: DraftFile, text: str) -> None:
        with WRITING:
            try:
                self._check_can_save(file, text)
                file.save(text)
            except RatespecError as error:
                check_inside(self.path, self._folders)
                remedy = f"Your text is kept in {shown_path(file.keep_aside(text))}."
                raise OutputError(error.cause, error.where, f"{remedy} {error.remedy}") from None

    def _check_can_save(self, file: DraftFile, text: str) -> None:
        file.check_unchanged()
        check_editable(self.path, Library(self._folders), self._folders)
        if file is self._rules and not reads_as_draft(text):
            raise self._not_a_draft()

    def _not_a_draft(self) -> RatespecError:
        remedy = "Keep the line 'status: draft'. Approving the draft changes it."
        return UsageError("the text must say that it is a draft", shown_path(self.path), remedy)
