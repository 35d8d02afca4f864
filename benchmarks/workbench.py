"""The wait in the workbench, from the last key to the draft's gaps on the page, in Chromium."""

import datetime as dt
import re
import sys
import time
from pathlib import Path
from statistics import median

from playwright.sync_api import expect
from timing import Ratio

from ratespec import Workspace
from ratespec.demo import write_market

sys.path.append(str(Path(__file__).parents[1] / "tools"))
from workbench_driver import LAPTOP, chromium, panel, serving

# A benchmark, a parameter that reaches every day, its values in turn, and the seconds allowed.
EDITS = (
    ("cdcurve", "min_amount_cr", (10, 25, 15, 50, 20), 1),
    ("gsec", "market_lot_cr", (10, 20, 30, 40, 50), 3),
)
_HAS_GAPS = "() => !!document.querySelector('.result:not(.old) .finding')"


def measure(folder: Path) -> list[Ratio]:
    from ratespec.web.edit_page import PAUSE_SECONDS

    ratios = []
    for benchmark, parameter, values, allowed in EDITS:
        data, ours = folder / benchmark, folder / f"{benchmark} drafts"
        write_market(data, start=dt.date(2024, 1, 1), days=250, seed=1, benchmarks=[benchmark])
        ours.mkdir()
        own = [v for v in Workspace().versions() if v.benchmark == benchmark and v.is_current]
        draft = Workspace(ours).new(own[0].label, name="trial").version
        with serving(folder, "--data", data, "--methodologies", ours) as server, chromium() as tabs:
            page = tabs.new_page(viewport=LAPTOP)
            page.goto(server.address(f"/edit?draft={draft}"))
            waits = [_waits(page, parameter, value) for value in values]
        gaps, whole = (median(times) - PAUSE_SECONDS for times in zip(*waits, strict=True))
        ours_text = f"{gaps:.1f} s to the gaps", f"{whole:.1f} s to the whole impact"
        work = f"An edit in the workbench, a year of {benchmark}"
        figure = f"{gaps / allowed:.1f} times {allowed} s"
        ratios.append(Ratio(work, *ours_text, figure, "about 1", gaps <= 1.2 * allowed))
    return ratios


def _waits(page, parameter: str, value: int) -> tuple[float, float]:
    panel(page, "Impact")
    panel(page, "Results of the examples")
    page.get_by_label(parameter, exact=True).fill(str(value))
    start = time.perf_counter()
    page.wait_for_selector("section[aria-label=Impact] .result.old", state="attached")
    page.wait_for_function(_HAS_GAPS)
    gaps = time.perf_counter() - start
    page.wait_for_selector("section[aria-label=Impact][data-state=current]")
    whole = time.perf_counter() - start
    expect(panel(page, "Impact")).to_contain_text(re.compile(f"to {value}.*values change"))
    return gaps, whole
