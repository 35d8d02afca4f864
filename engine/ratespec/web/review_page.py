"""Review: two versions side by side, the history, the committee's papers, and approval."""

from __future__ import annotations

import asyncio
import datetime as dt
import difflib
import tempfile
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from nicegui import ui

from ratespec.api import BaseResult, Draft, VersionFile
from ratespec.errors import RatespecError
from ratespec.web import widgets
from ratespec.web.bench import Bench
from ratespec.web.panel import Panel, Stages

_TABS = ("Changes", "Impact", "Files", "Methodology", "History")
_PAPERS = {
    "changes.html": "Changes",
    "methodology.html": "Methodology",
    "impact.html": "Impact",
    "impact.xlsx": "Impact",
}


async def show(bench: Bench, query: Mapping[str, str]) -> None:
    _Review(bench, await asyncio.to_thread(bench.workspace.versions), query.get("new", ""))


class _Review:
    def __init__(self, bench: Bench, versions: Sequence[VersionFile], asked: str) -> None:
        self._bench, self._versions = bench, {version.label: version for version in versions}
        self._asked = asked or next((v.label for v in versions if v.is_editable), "")
        self._is_offering = False
        with widgets.box("toolbar"):
            widgets.text("Review", "h1")
            self._benchmark = widgets.usual_benchmark(versions, self._asked.partition("@")[0])
            self._old = widgets.select("Old version", [], None).classes("wide")
            self._new = widgets.select("New version", [], None).classes("wide")
            self._start, self._end = widgets.date_field("From"), widgets.date_field("To")
        with widgets.box("with-aside"):
            with widgets.box("card"):
                with ui.tabs().props("dense no-caps align=left") as self._tabs:
                    for name in _TABS:
                        ui.tab(name)
                self._tabs.value = _TABS[0]
                self._panel = Panel(bench.worker, "Comparison")
            with widgets.box("stack", "aside"):
                with widgets.box("card stack"):
                    widgets.text("Papers for the committee", "h2")
                    with widgets.box("papers"):
                        for name in _PAPERS:
                            widgets.button(name, partial(self._download, name), flat=True)
                    self._papers = Panel(bench.worker, "Papers")
                self._approval = widgets.box("card stack")
        self._benchmark.on_value_change(self._offer_versions)
        self._new.on_value_change(self._offer_approval)
        for choice in (self._old, self._new, self._start, self._end, self._tabs):
            choice.on_value_change(self._compare)
        self._offer_versions()

    def _offer_versions(self) -> None:
        own = [v for v in self._versions.values() if v.benchmark == self._benchmark.value]
        names = widgets.version_names(own)
        current = next((v for v in own if v.is_current), own[-1])
        new = self._asked if self._asked in names else current.label
        others = [v for v in own if v.label != new] or own
        usual = [v for v in others if v.status in ("retired", "in_force") or v.is_current]
        if not usual and not self._asked:  # a first version, and one that may follow it
            new, usual = others[-1].label, [current]
        usual = usual or others
        old = next((v for v in usual if v.is_current), usual[-1]).label
        self._is_offering = True
        self._old.set_options(names, value=old)
        self._new.set_options(names, value=new)
        self._is_offering = False
        self._compare()

    def _maker(self, tab: str) -> Callable[[], BaseResult]:
        """How to make a tab's result, for the versions and days that are chosen now."""
        bench, old, new = self._bench, self._old.value, self._new.value
        benchmark, start, end = self._benchmark.value, self._start.value, self._end.value

        def impact() -> BaseResult:
            data = bench.data(benchmark)
            found = bench.workspace.compare(old, new, data, start=start or None, end=end or None)
            return bench.labelled(found)

        makers: dict[str, Callable[[], BaseResult]] = {
            "Changes": partial(bench.workspace.diff, old, new),
            "Impact": impact,
            "Methodology": partial(bench.workspace.doc, new),
            "History": partial(bench.workspace.history, benchmark),
        }

        def make() -> BaseResult:
            result = makers[tab]()
            for problem in bench.workspace.validate(old, new).problems[:1]:  # such as a broken seal
                result.add_banner(problem)
            return result

        return make

    def _compare(self) -> None:
        if self._is_offering:
            return
        if self._tabs.value == "Files":
            sides = [self._versions[choice.value] for choice in (self._old, self._new)]
            self._panel.start(partial(_files, *sides))
        else:
            self._panel.start(partial(_report, self._maker(str(self._tabs.value))))

    def _download(self, name: str) -> None:
        make, stem = self._maker(_PAPERS[name]), self._new.value.replace("@", "-")

        def hand_over(content: bytes) -> None:
            ui.download.content(content, f"{stem}-{name}")
            ui.label(f"Downloaded {stem}-{name}").classes("soft")

        def work() -> Stages:
            with tempfile.TemporaryDirectory(dir=self._bench.scratch) as folder:
                content = make().write(Path(folder, name))[0].read_bytes()
            yield partial(hand_over, content)

        self._papers.start(work)

    def _offer_approval(self) -> None:
        with self._approval.clear():
            widgets.text("Approval", "h2")
            try:
                # It is read now, so that an edit made during the review cannot be approved unseen.
                draft = self._bench.workspace.draft(self._new.value)
            except RatespecError:
                said = "To approve a draft of yours, choose it as the new version."
                widgets.text(said, classes="soft")
            else:
                self._approval_form(draft)

    def _approval_form(self, draft: Draft) -> None:
        async def approve() -> None:
            button.disable()
            refusal.clear()
            given: dict[str, Any] = {
                "approver": approver.value or "",
                "approved_on": approved_on.value or "",
                "effective_from": first_day.value,
            }
            try:
                said = await self._bench.worker.do(partial(draft.before_approving, **given))
                if not await _confirmed(draft.label, said):
                    return
                result = await self._bench.worker.do(partial(draft.approve, **given))
            except RatespecError as error:
                with refusal:
                    widgets.problems(error.problems)
                return
            finally:
                button.enable()
            versions = await asyncio.to_thread(self._bench.workspace.versions)
            self._versions, self._asked = {v.label: v for v in versions}, draft.label
            self._offer_versions()
            with self._approval.clear():
                widgets.text("Approval", "h2")
                widgets.notice("good", f"{draft.label} is approved.\n{result.text().strip()}")
                widgets.remarks(result)

        said = f"Approving seals {draft.label} for good. Its worked examples must pass."
        widgets.text(said, classes="soft")
        approver = widgets.field("Approved by")
        approved_on = widgets.field("Approved on", str(dt.date.today())).props("type=date")
        first_day = widgets.field("In force from").props("type=date")
        button, refusal = widgets.button("Approve and seal", approve), widgets.box()
        ui.link("Back to the draft", widgets.address("/edit", draft=draft.label))


async def _confirmed(label: str, consequences: Sequence[str]) -> bool:
    with ui.dialog().props("transition-duration=0") as dialog, widgets.box("card stack confirm"):
        widgets.text(f"Seal {label} for good?", "h2")
        for said in consequences:
            widgets.sentence(said)
        with widgets.box("toolbar"):
            widgets.button("Not yet", dialog.close, flat=True).props("autofocus")
            widgets.button("Seal it", lambda: dialog.submit(True))
    return bool(await dialog)


def _report(make: Callable[[], BaseResult]) -> Stages:
    yield partial(widgets.report, make()._repr_html_())


def _files(old: VersionFile, new: VersionFile) -> Stages:
    def draw(texts: list[list[str]]) -> None:
        shared = difflib.SequenceMatcher(None, texts[0], texts[1]).get_matching_blocks()
        ui.label("A version that extends another holds only what differs.").classes("soft")
        with widgets.box("halves"):
            for side, (version, sign) in enumerate([(old, "−"), (new, "+")]):
                same = {n for block in shared for n in range(block[side], block[side] + block.size)}
                lines = (
                    f"{n + 1:>3} {' ' if n in same else sign} {line}"
                    for n, line in enumerate(texts[side])
                )
                with widgets.box():
                    widgets.text(version.label, "h3")
                    ui.label("\n".join(lines)).classes("listing")

    yield partial(draw, [old.text.splitlines(), new.text.splitlines()])
