"""Remake docs/images/workbench.png: a draft beside its impact. Needs Chromium."""

import tempfile
from pathlib import Path

from workbench_driver import LAPTOP, choose, chromium, panel, press, serving

IMAGE = Path(__file__).resolve().parents[1] / "docs" / "images" / "workbench.png"

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, serving(folder) as server, chromium() as browser:
        page = browser.new_page(viewport=LAPTOP)
        page.goto(server.address("/edit"))
        choose(page, "Benchmark", "tbcurve")
        page.get_by_label("What changes, and why").fill("A traded rate needs five deals")
        press(page, "Start the draft")
        panel(page, "Impact")
        page.get_by_label("min_trades", exact=True).fill("5")
        page.get_by_text("min_trades from 3 to 5").wait_for()
        panel(page, "Impact")
        page.screenshot(path=IMAGE)
