"""Remake docs/images/impact-report.png: the top of the demo's impact report. Needs Chromium."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

IMAGE = Path(__file__).resolve().parents[1] / "docs" / "images" / "impact-report.png"
_OFFLINE = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--hide-scrollbars"),
)


def chromium(page: Path, *flags: str) -> str:
    """Open a local page in headless Chromium, and give what it prints."""
    program = shutil.which("chromium") or sys.exit("chromium is not on PATH")
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [program, *_OFFLINE, f"--user-data-dir={profile}", *flags, page.as_uri()]
        command += ["--no-sandbox"] if as_root else []
        return subprocess.run(
            command, capture_output=True, encoding="utf-8", check=True, timeout=120
        ).stdout


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-m", "ratespec", "demo", "--out", folder], check=True)
        report = Path(folder) / "gsec-v1-v2-impact.html"
        chromium(report, "--window-size=1000,1200", f"--screenshot={IMAGE}")
    print(f"wrote {IMAGE} ({IMAGE.stat().st_size // 1024} KB)")


if __name__ == "__main__":
    main()
