"""Long work: done on one thread, with progress, and cancelled when the engine next reports."""

from __future__ import annotations

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")


class JobCancelledError(Exception):
    """Raised inside a job's work, to end it."""


@dataclass
class PanelJob:
    """One piece of work, as its page sees it."""

    progress: str = ""
    is_cancelled: bool = False


class Worker:
    """Runs jobs in turn, since a workspace reuses its tables for one call at a time.

    Attributes:
        fingerprint: Gives something that differs once a result may be out of date.
    """

    def __init__(self, fingerprint: Callable[[], object]) -> None:
        self.fingerprint = fingerprint
        self._thread = ThreadPoolExecutor(1, "ratespec-work")
        self._running = threading.local()
        self._is_stopped = False

    async def do(self, work: Callable[[], T], job: PanelJob | None = None) -> T:
        """Wait for some work. With no `job`, it cannot be cancelled."""

        def run() -> T:
            self._running.job = job
            self.report("", 0, 0)
            return work()

        return await asyncio.wrap_future(self._thread.submit(copy_context().run, run))

    def report(self, what: str, done: int, total: int) -> None:
        """The workspace's `progress`."""
        if job := getattr(self._running, "job", None):
            if job.is_cancelled or self._is_stopped:
                raise JobCancelledError
            job.progress = f"{what}: {done:,} of {total:,}" if total else ""

    def stop(self) -> None:
        self._is_stopped = True
        self._thread.shutdown(cancel_futures=True)
