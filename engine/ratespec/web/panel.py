"""The place on a page where a result shows. It says whether that result is current."""

from __future__ import annotations

import asyncio
import logging
from collections.abc import Callable, Iterator

from nicegui import background_tasks, ui

from ratespec.errors import Problem, RatespecError
from ratespec.web import widgets
from ratespec.web.jobs import JobCancelledError, PanelJob, Worker

# Work runs off the event loop. After each stage it yields a function that draws what it found.
Stages = Iterator[Callable[[], object]]
Work = Callable[[], Stages]

_PROGRESS_SECONDS, _WATCH_SECONDS = 0.25, 2
_SIGNS = {"current": "✓", "working": "…", "stale": "⚠", "failed": "✕"}


class Panel:
    """Runs one job at a time, and greys out its result as soon as that may be old."""

    def __init__(self, worker: Worker, name: str) -> None:
        self._worker = worker
        self._job: PanelJob | None = None
        self._work: Work | None = None
        self._task: asyncio.Task[None] | None = None
        self._made_from: object = None
        with widgets.box("panel", "section") as self.element:
            self.element.props["aria-label"] = name
            with widgets.box("status"):
                self._status = ui.label().props("role=status")
                self._progress = ui.label().classes("soft")
                self._cancel = widgets.button("Cancel", lambda: self.stop("Cancelled."), flat=True)
                self._again = widgets.button("Update", self._restart, flat=True)
            self._content = widgets.box("result")
            self._ticker = ui.timer(_PROGRESS_SECONDS, self._show_progress, active=False)
            ui.timer(_WATCH_SECONDS, self._watch, immediate=False)
        self.element.client.on_delete(self._cancel_job)
        self._set("idle", "")

    def start(self, work: Work, *, after: Panel | None = None) -> None:
        """Do this work in place of any that is running, once the work of `after` has ended."""
        self._cancel_job()
        self._job, self._work = PanelJob(), work
        self._content.classes("old")
        self._set("working", "Working")
        first = after._task if after else None
        self._task = background_tasks.create(self._run(work, self._job, first))

    def stop(self, why: str, *, can_restart: bool = True) -> None:
        """End any work, and mark what is shown as out of date."""
        self._cancel_job()
        self._work = self._work if can_restart else None
        self._content.classes("old")
        has_result = bool(self._content.default_slot.children)
        self._set("stale", f"Out of date. {why}" if has_result else why)

    async def _run(self, work: Work, job: PanelJob, first: asyncio.Task[None] | None) -> None:
        if first:
            await asyncio.wait([first])
        stages, is_first = work(), True
        try:
            made_from = await asyncio.to_thread(self._worker.fingerprint)
            while draw := await self._worker.do(lambda: next(stages, None), job):
                if job.is_cancelled:
                    return
                self._draw(draw, is_first)
                is_first = False
        except JobCancelledError:
            return
        except Exception as error:
            if not job.is_cancelled:
                found = _problems_of(error)
                self._draw(lambda: widgets.problems(found), is_first)
                self._job = None
                self._set("failed", "This could not be computed.")
            return
        if not job.is_cancelled:
            self._job, self._made_from = None, made_from
            self._set("current", "Up to date")

    def _draw(self, draw: Callable[[], object], is_first: bool) -> None:
        if is_first:
            self._content.clear()
            self._content.classes(remove="old")
        with self._content:
            draw()

    def _restart(self) -> None:
        if self._work:
            self.start(self._work)

    def _cancel_job(self) -> None:
        if self._job:
            self._job.is_cancelled = True
        self._job = self._made_from = None

    def _set(self, state: str, words: str) -> None:
        self.element.props["data-state"] = state
        self.element.update()
        self._status.text = f"{_SIGNS.get(state, '')} {words}"
        self._progress.text = ""
        self._ticker.active = self._cancel.visible = state == "working"
        self._again.visible = state in ("stale", "failed") and self._work is not None

    def _show_progress(self) -> None:
        self._progress.text = self._job.progress if self._job else ""

    async def _watch(self) -> None:
        if (made_from := self._made_from) is not None:
            now = await asyncio.to_thread(self._worker.fingerprint)
            if made_from is self._made_from and now != made_from:
                self.stop("The data or a version has changed since.")


def _problems_of(error: Exception) -> tuple[Problem, ...]:
    if isinstance(error, RatespecError):
        return error.problems
    logging.getLogger(__name__).error("a fault in ratespec", exc_info=error)
    remedy = "Please report it, with what the server's window shows."
    return (Problem(f"a fault in ratespec: {error!r}", remedy=remedy),)
