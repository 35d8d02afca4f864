"""Printing: a result on standard output; warnings, notes and progress on standard error."""

from __future__ import annotations

import sys
import textwrap
import time
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from ratespec.errors import printable

if TYPE_CHECKING:
    from ratespec.api import BaseResult, PublishResult, ReplayResult

CHECK_FAILED = 1
_QUIET_SECONDS = 1.5  # work that ends sooner shows no progress
_WIDTH = 100


class _ProgressLine:
    """One line that is rewritten in place. A log file gets none."""

    def __init__(self) -> None:
        self.restart()

    def restart(self) -> None:
        self._due, self._is_shown = time.monotonic() + _QUIET_SECONDS, False

    def __call__(self, work: str, done: int, total: int) -> None:
        if time.monotonic() >= self._due and sys.stderr.isatty():
            self._due, self._is_shown = time.monotonic() + 0.1, True
            self._rewrite(printable(f"{work}: {done:,} of {total:,}"))

    def clear(self) -> None:
        if self._is_shown:
            self._rewrite("")
            self.restart()

    def _rewrite(self, line: str) -> None:
        print(f"\r\033[K{line}", end="", file=sys.stderr, flush=True)


progress = _ProgressLine()


def show(text: str) -> None:
    progress.clear()
    sys.stdout.write(text)
    sys.stdout.flush()


def show_result(result: BaseResult, form: str) -> None:
    """Print a result. CSV and JSON are UTF-8 with plain line ends, whatever the console uses."""
    text = result.text(form)
    if form in ("csv", "json") and hasattr(sys.stdout, "buffer"):
        show("")
        sys.stdout.buffer.write(text.encode("utf-8", "replace"))
        sys.stdout.buffer.flush()
    else:
        show(text)


def say(text: str) -> None:
    progress.clear()
    print(printable(text), file=sys.stderr)


def tell(
    warnings: Iterable[str], notes: Iterable[str] = (), what_if: Mapping[str, str] = {}
) -> None:
    if what_if:
        say(f"what-if: {', '.join(f'{name}={value}' for name, value in what_if.items())}")
    for kind, messages in (("note", notes), ("warning", warnings)):
        for message in messages:
            say(f"{kind}: {message}")


def wrote(paths: Iterable[Path]) -> None:
    for path in paths:
        say(f"wrote {path}")


def print_or_write(result: BaseResult, form: str = "table", out: Path | None = None) -> None:
    """Finish a command that gives a document or a few lines."""
    if out:
        wrote(result.write(out))
    else:
        show_result(result, form)
    finish(result)


def print_and_write(result: BaseResult, form: str, out: Path | None) -> None:
    """Finish a command that gives rows."""
    wrote(result.write(out) if out else [])
    print_rows(result, form, out)
    finish(result)


def print_rows(result: BaseResult, form: str, out: Path | None) -> None:
    """CSV and JSON are always printed. A report that was written is summed up instead."""
    from ratespec.api import check_output

    if form != "table" or out is None:
        show_result(result, form)
    elif check_output(out):
        for line in printable(result.finding).splitlines():
            wrapped = textwrap.wrap(line, _WIDTH, break_long_words=False, break_on_hyphens=False)
            show("".join(f"{piece}\n" for piece in wrapped))


def print_ledger_result(result: PublishResult | ReplayResult, form: str) -> None:
    """Beside CSV or JSON, the words on what was done go to standard error."""
    tell(result.warnings, result.notes)
    if form == "table" or result.tables:
        show_result(result, form)
    for line in result.summary if form != "table" else ():
        say(line)
    exit_unless_ok(result)


def finish(result: BaseResult) -> None:
    tell(result.warnings, result.notes, result.what_if)
    exit_unless_ok(result)


def exit_unless_ok(result: BaseResult) -> None:
    if result.failure:
        say(f"failed: {result.failure}")
    if not result.ok:
        raise typer.Exit(CHECK_FAILED)
