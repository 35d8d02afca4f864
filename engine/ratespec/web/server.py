"""Starting the workbench: its socket, its pages and its address."""

from __future__ import annotations

import os
import secrets
import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import Awaitable, Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import uvicorn
from fastapi import FastAPI, Request
from nicegui import app, ui

from ratespec.api import MOST_UPLOAD_BYTES
from ratespec.errors import Argument, RatespecError, UsageError
from ratespec.web import benchmarks_page, data_page, edit_page, ledger_page, review_page, widgets
from ratespec.web.bench import SYNTHETIC, Bench, open_bench
from ratespec.web.guard import LOOPBACK, Guard

Page = Callable[[Bench, Mapping[str, str]], Awaitable[None]]

_PAGES: dict[str, tuple[str, Page]] = {
    "/": ("Benchmarks", benchmarks_page.show),
    "/edit": ("Edit", edit_page.show),
    "/review": ("Review", review_page.show),
    "/data": ("Data", data_page.show),
    "/ledger": ("Ledger", ledger_page.show),
}
_HERE = Path(__file__).parent
_ENVELOPE_BYTES = 2**16  # around an uploaded file
_ICON = """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16">
<rect width="16" height="16" rx="3" fill="#123a5e"/>
<path d="M3 12Q5 5 13 4" fill="none" stroke="#fff" stroke-width="2"/></svg>"""


def run_server(
    data: Path | None,
    methodologies: Sequence[Path],
    ledger: Path | None,
    port: int,
    show: Callable[[str], None],
    *,
    open_browser: bool,
) -> None:
    """Serve until interrupted. `show` is given the address once it answers."""
    _stop_cleanly_on_signals()
    with (
        suppress(KeyboardInterrupt),
        _listening(port) as listener,
        open_bench(data, methodologies, ledger) as bench,
    ):
        token, port = secrets.token_urlsafe(32), listener.getsockname()[1]
        address = f"http://{LOOPBACK}:{port}/?token={token}"

        def announce() -> None:
            show(f"The workbench is at {address}\nKeep this window open. Ctrl+C stops it.\n")
            if open_browser:
                threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

        app.on_startup(announce)
        guarded = Guard(_site(bench), token, port, MOST_UPLOAD_BYTES + _ENVELOPE_BYTES)
        config = uvicorn.Config(
            guarded, log_level="warning", proxy_headers=False, timeout_graceful_shutdown=2
        )
        uvicorn.Server(config).run([listener])


def _stop_cleanly_on_signals() -> None:
    """End on these as on Ctrl+C, so that drafts are saved and temporary uploads are removed."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if sys.platform == "win32":
        signal.signal(signal.SIGBREAK, signal.default_int_handler)
    elif signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:  # as it is under nohup
        # The terminal has closed. uvicorn shuts down on SIGTERM, but does not know SIGHUP.
        signal.signal(signal.SIGHUP, lambda *_: signal.raise_signal(signal.SIGTERM))


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        cause = f"cannot be listened on: {os.strerror(error.errno or 0)}"
        remedy = "Choose another port, or leave it out to take a free one."
        raise UsageError(cause, Argument("port", port), remedy) from None


def _site(bench: Bench) -> FastAPI:
    ui.add_css((_HERE / "workbench.css").read_text(encoding="utf-8"), shared=True)
    script = (_HERE / "workbench.js").read_text(encoding="utf-8")
    ui.add_head_html(f"<script>{script}</script>", shared=True)
    pages = {path: page for path, page in _PAGES.items() if bench.ledger or path != "/ledger"}
    for path, (_, page) in pages.items():
        _add_page(bench, path, page, {path: title for path, (title, _) in pages.items()})
    site = FastAPI(openapi_url=None)
    ui.run_with(
        site,
        favicon=_ICON,
        language="en-US",
        tailwind=False,
        binding_refresh_interval=None,
        gzip_middleware_factory=None,
        reconnect_timeout=30,
        show_welcome_message=False,
    )
    return site


def _add_page(bench: Bench, path: str, page: Page, titles: Mapping[str, str]) -> None:
    @ui.page(path, title=f"{titles[path]} · ratespec", response_timeout=60)
    async def build(request: Request) -> None:
        ui.colors(primary="#123a5e", negative="#b3261e")
        with ui.element("header").classes("top"):
            ui.label("ratespec").classes("brand")
            with ui.element("nav"):
                for target, title in titles.items():
                    link = ui.link(title, target)
                    if target == path:
                        link.props("aria-current=page")
            if page is ledger_page.show:  # its values are the ledger's, whatever the data
                ui.label("Published values").classes("folder")
            elif bench.is_synthetic:
                ui.label(SYNTHETIC).classes("synthetic")
            else:
                ui.label(f"Data: {bench.uploads}").classes("folder")
        with widgets.box("page"):
            try:
                await page(bench, request.query_params)
            except RatespecError as error:
                widgets.problems(error.problems)
