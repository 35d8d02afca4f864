"""Start the workbench as a user does, and drive it in Chromium: for tests and benchmarks."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

LAPTOP = {"width": 1366, "height": 768}
expect.set_options(timeout=60_000)


class Server(NamedTuple):
    process: subprocess.Popen[str]
    origin: str
    token: str
    temporary: Path  # its own temporary directory, so that killing it leaves nothing behind

    def address(self, path: str = "/") -> str:
        return f"{self.origin}{path}{'&' if '?' in path else '?'}token={self.token}"


@contextmanager
def serving(folder: Path | str, *options: object) -> Iterator[Server]:
    """`ratespec serve` in a folder. It fails if the server writes anything to standard error."""
    # NiceGUI changes its behaviour when it sees pytest's variable.
    variables = {k: v for k, v in os.environ.items() if not k.startswith(("PYTEST", "RATESPEC"))}
    variables |= {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}
    command = [sys.executable, "-m", "ratespec", "serve", "--no-browser", *map(str, options)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with (
        tempfile.TemporaryDirectory() as temporary,
        subprocess.Popen(
            command, cwd=folder, env=variables | {"TMPDIR": temporary}, **pipes
        ) as process,
    ):
        try:
            printed = re.search(r"(http://\S+)/\?token=(\S+)", process.stdout.readline())
            assert printed, process.stderr.read()
            yield Server(process, *printed.groups(), Path(temporary))
        finally:
            process.terminate()
            complaints = process.communicate(timeout=60)[1]
    assert process.returncode == -9 or not complaints, complaints  # a test may kill it


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


def panel(page: Page, name: str, state: str = "current") -> Locator:
    """A result's place on the page, once it is in this state."""
    found = page.locator(f"section[aria-label='{name}']")
    expect(found).to_have_attribute("data-state", state)
    return found


def press(page: Page, name: str) -> None:
    page.get_by_role("button", name=name, exact=True).first.click()


def choose(page: Page, label: str, option: str) -> None:
    page.get_by_role("combobox", name=label).click(force=True)
    page.get_by_role("option", name=option).first.click()
