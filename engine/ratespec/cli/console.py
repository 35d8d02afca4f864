"""Standard error: warnings, notes and progress."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager

from ratespec.report.controls import printable

CHECK_FAILED = 1
_QUIET_SECONDS = 1.5  # a run that ends sooner shows no progress


def say(text: str) -> None:
    print(printable(text), file=sys.stderr)


def tell(
    warnings: Iterable[str], notes: Iterable[str] = (), what_if: Mapping[str, str] = {}
) -> None:
    if what_if:
        say(f"what-if: {', '.join(f'{name}={value}' for name, value in what_if.items())}")
    for kind, messages in (("note", notes), ("warning", warnings)):
        for message in messages:
            say(f"{kind}: {message}")


@contextmanager
def progress() -> Iterator[Callable[[str, int, int], None]]:
    """One line that is rewritten in a terminal; a line now and then in a log."""
    live = sys.stderr.isatty()
    due = time.monotonic() + (_QUIET_SECONDS if live else 2 * _QUIET_SECONDS)
    shown = False

    def update(work: str, done: int, total: int) -> None:
        nonlocal due, shown
        if time.monotonic() >= due:
            due, shown = time.monotonic() + (0.1 if live else 5), True
            line = printable(f"{work}: {done:,} of {total:,}")
            print(
                f"\r\033[K{line}" if live else line,
                end="" if live else "\n",
                file=sys.stderr,
                flush=True,
            )

    try:
        yield update
    finally:
        if live and shown:
            print("\r\033[K", end="", file=sys.stderr, flush=True)
