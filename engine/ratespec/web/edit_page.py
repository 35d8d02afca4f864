"""Edit: a draft's form and YAML, kept in step, beside its impact."""

from __future__ import annotations

import asyncio
import difflib
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from nicegui import background_tasks, ui

from ratespec.api import Draft, VersionFile
from ratespec.errors import Problem, RatespecError
from ratespec.web import widgets
from ratespec.web.bench import Bench
from ratespec.web.impact_view import impact
from ratespec.web.panel import Panel, Stages
from ratespec.web.value_form import ValueForm
from ratespec.web.yaml_editor import YamlEditor

PAUSE_SECONDS = 0.3  # in typing, after which the text is saved and checked
_WATCH_SECONDS = 1
_VERDICTS = {"passed": "good", "failed": "error", "superseded": "note"}


async def show(bench: Bench, query: Mapping[str, str]) -> None:
    versions = await asyncio.to_thread(bench.workspace.versions)
    if label := query.get("draft"):
        try:
            draft = await asyncio.to_thread(bench.workspace.draft, label)
        except RatespecError as error:
            widgets.problems(error.problems)
        else:
            _Editing(bench, draft, versions)
            return
    _choose_draft(bench, versions, query.get("benchmark"))


def _choose_draft(bench: Bench, versions: Sequence[VersionFile], asked: str | None) -> None:
    def start() -> None:
        try:
            made = bench.workspace.new(parent.value, name=name.value or None, correction=fix.value)
            if reason := (says.value or "").strip():
                draft = bench.workspace.draft(made.version)
                draft.save(draft.with_description(reason))
        except RatespecError as error:
            with refusal.clear():
                widgets.problems(error.problems)
        else:
            ui.navigate.to(widgets.address("/edit", draft=made.version))

    def offer_parents() -> None:
        own = [v for v in versions if v.benchmark == benchmark.value]
        first = next((v for v in own if v.is_current), own[-1])
        parent.set_options(widgets.version_names(own), value=first.label)

    with widgets.box("toolbar"):
        widgets.text("Change a rule", "h1")
    with widgets.box("halves"):
        with widgets.box("card stack"):
            widgets.text("Start a draft", "h2")
            widgets.text("An approved version is never edited, so a change is a new version.")
            benchmark = widgets.usual_benchmark(versions, asked).on_value_change(offer_parents)
            parent = widgets.select("Start from", [], None)
            name = widgets.field("Name").props('placeholder="The next of v1, v2 and so on"')
            says = widgets.field("What changes, and why")
            fix = ui.checkbox("It corrects that version, and takes over its dates").props("dense")
            widgets.button("Start the draft", start)
            refusal = widgets.box()
            offer_parents()
        with widgets.box("card stack"):
            widgets.text("Your drafts", "h2")
            drafts = [version.label for version in versions if version.is_editable]
            for label in drafts:
                ui.link(label, widgets.address("/edit", draft=label))
            if not drafts:
                widgets.text("You have none yet.")
            widgets.text(f"They are kept in {bench.folders[0].resolve()}.", classes="soft")


class _Editing:
    """One draft, open in one browser tab."""

    def __init__(self, bench: Bench, draft: Draft, versions: Sequence[VersionFile]) -> None:
        self._bench, self._draft = bench, draft
        self._edits = 0  # a check or a result counts only if no edit has come since it began
        self._typing_in: str | None = None
        self._reasons: dict[str, str] = {}  # as typed, by failing example
        benchmark = draft.label.partition("@")[0]
        others = [v for v in versions if v.benchmark == benchmark and v.label != draft.label]
        with widgets.box("toolbar"):
            widgets.text(f"Draft {draft.label}", "h1")
            self._saved = ui.label("✓ Saved").props("role=status").classes("saved")
            ui.space()
            current = next((v.label for v in others if v.is_current), None)
            self._against = widgets.select("Against", widgets.version_names(others), current)
            self._start, self._end = widgets.date_field("From"), widgets.date_field("To")
            widgets.button("Review and approve", self._review)
        self._unsaved = widgets.box()
        self._kept = widgets.box()
        self._offer_kept_texts()
        with widgets.box("thirds"):
            with widgets.box("card"):
                widgets.text("Values", "h2")
                self._form = ValueForm(self._set_value)
            with widgets.box("card files"):
                with ui.tabs().props("dense no-caps align=left") as self._tabs:
                    ui.tab("rules", "Rules")
                    ui.tab("examples", "Worked examples")
                self._rules = YamlEditor(draft.path, draft.text, self._edited)
                self._examples = YamlEditor(draft.examples_path, draft.examples_text, self._edited)
                ui.label("To leave the editor by keyboard, press Esc and then Tab.").classes("soft")
            with widgets.box("card"):
                self._title = ui.label().props("role=heading aria-level=2").classes("h2")
                self._impact = Panel(bench.worker, "Impact")
                self._tests = Panel(bench.worker, "Results of the examples")
        for choice in (self._against, self._start, self._end):
            choice.on_value_change(self._edited)
        self._tabs.on_value_change(self._show_tab).set_value("rules")
        ui.context.client.on_connect(self._edited)
        ui.timer(_WATCH_SECONDS, self._follow_the_files)

    def _is_saved(self) -> bool:
        draft = self._draft
        return self._rules.text == draft.text and self._examples.text == draft.examples_text

    def _follow_the_files(self) -> None:
        """Show what another tab or editor has saved, unless text typed here would be lost."""
        if not (self._draft.has_changed_on_disk and self._is_saved()):
            return
        try:
            self._show(self._bench.workspace.draft(self._draft.label))
        except RatespecError:  # it has been approved or removed, which a new page will say
            ui.navigate.reload()

    def _show(self, draft: Draft) -> None:
        self._draft = draft
        self._rules.text, self._examples.text = draft.text, draft.examples_text
        self._edited()

    def _show_tab(self) -> None:
        is_rules = self._tabs.value == "rules"
        self._title.text = "Impact" if is_rules else "Results of the examples"
        pairs = (self._rules, self._impact), (self._examples, self._tests)
        for parts, is_shown in zip(pairs, (is_rules, not is_rules), strict=True):
            for part in parts:
                part.element.classes(**{"remove" if is_shown else "add": "away"})

    def _set_value(self, name: str, typed: str) -> None:
        try:
            self._rules.text = self._draft.with_value(name, typed, self._rules.text)
        finally:
            self._edited()
            self._typing_in = name

    def _edited(self) -> None:
        self._edits, self._typing_in = self._edits + 1, None
        for panel in (self._impact, self._tests):
            panel.stop("Waiting for a pause in typing.", can_restart=False)
        if not self._is_saved():
            self._saved.text = "… Saving"
        # The task is not the page's, so the text is saved even if the page closes first.
        background_tasks.create(self._after_pause(self._edits))

    async def _after_pause(self, edits: int) -> None:
        try:
            await asyncio.sleep(PAUSE_SECONDS)
        finally:  # a server that is stopping saves too
            if edits == self._edits:
                self._save()
        if edits != self._edits or self._saved.is_deleted:
            return
        draft, text, examples = self._draft, self._rules.text, self._examples.text
        found = await asyncio.to_thread(draft.check, text)
        if edits != self._edits or self._saved.is_deleted:
            return
        self._rules.mark(found.problems, found.slips)
        self._examples.mark(draft.check_examples(examples))
        self._form.fill(found.values, self._typing_in)
        if found.problems or self._form.refused:
            where = "the rules" if found.problems else ", ".join(sorted(self._form.refused))
            for panel in (self._impact, self._tests):
                panel.stop(f"Correct the mistake in {where} first.", can_restart=False)
            return
        if self._against.value:
            days = self._start.value or None, self._end.value or None
            self._impact.start(
                partial(impact, self._bench, draft, text, self._against.value, *days)
            )
        else:
            self._impact.stop("There is no other version to compare it with.", can_restart=False)
        if examples == draft.examples_text:
            self._tests.start(partial(self._test, text), after=self._impact)
        else:
            self._tests.stop("The examples could not be saved.", can_restart=False)

    def _save(self) -> bool:
        draft, refusals = self._draft, list[Problem]()
        for save, text, saved in (
            (draft.save, self._rules.text, draft.text),
            (draft.save_examples, self._examples.text, draft.examples_text),
        ):
            try:
                if text != saved:
                    save(text)
            except RatespecError as error:
                refusals += error.problems
        if not self._saved.is_deleted:
            self._saved.text = "✕ Not saved" if refusals else "✓ Saved"
            with self._unsaved.clear():
                widgets.problems(refusals)
        return not refusals

    def _review(self) -> None:
        if self._save():
            ui.navigate.to(widgets.address("/review", new=self._draft.label))

    def _offer_kept_texts(self) -> None:
        def swap(path: Path) -> None:
            try:
                if self._save():
                    self._draft.swap_with(path)
                    self._show(self._draft)
            except RatespecError as error:
                with self._unsaved:
                    widgets.problems(error.problems)
            self._offer_kept_texts()

        def delete(path: Path) -> None:
            path.unlink(missing_ok=True)
            self._offer_kept_texts()

        with self._kept.clear():
            for path in self._draft.kept_aside:
                is_rules = path.name.startswith(self._draft.path.name)
                saved = self._draft.text if is_rules else self._draft.examples_text
                kept = path.read_text(encoding="utf-8", errors="replace")
                lines = difflib.ndiff(saved.splitlines(), kept.splitlines())
                differing = "\n".join(line for line in lines if line.startswith(("+", "-")))
                said = f"Other text is kept in {path.name}. It adds (+) and lacks (-) these lines:"
                with widgets.notice("warning", f"{said}\n{differing}").classes("warnings"):
                    widgets.button("Swap it with this", partial(swap, path), flat=True)
                    widgets.button("Delete it", partial(delete, path), flat=True)

    def _test(self, text: str) -> Stages:
        with self._draft.unsaved(text):
            result = self._bench.workspace.test(self._draft.label)
        yield partial(self._draw_tests, result.table().rows(), result.ok)

    def _draw_tests(self, rows: list[dict[str, Any]], is_ok: bool) -> None:
        said = "The examples pass." if is_ok else "The draft needs passing examples to be approved."
        widgets.text(said, classes="finding")
        for row in rows:
            widgets.notice(_VERDICTS[row["verdict"]], f"{row['example']}: {row['verdict']}")
            if row["problems"]:
                self._offer_remedies(row["example"])
                ui.label(row["problems"]).classes("listing warnings")

    def _offer_remedies(self, example: str) -> None:
        def change(edited: Callable[[], str]) -> None:
            try:
                self._examples.text = edited()
            except RatespecError as error:
                with refusal.clear():
                    widgets.problems(error.problems)

        def supersede() -> str:
            return self._draft.with_superseded(example, reason.value or "", self._examples.text)

        def rewrite() -> str:
            return self._draft.with_example(example, self._examples.text)

        with widgets.box("toolbar"):
            reason = widgets.field("Why it no longer holds", self._reasons.get(example, ""))
            reason.on_value_change(lambda: self._reasons.update({example: reason.value or ""}))
            widgets.button("Supersede", lambda: change(supersede), flat=True)
            widgets.button("Copy to rewrite", lambda: change(rewrite), flat=True)
        refusal = widgets.box()
