import datetime as dt
import shutil

import pytest

from ratespec.demo import write_market
from workbench_driver import LAPTOP, chromium


@pytest.fixture
def page():
    """A tab that fails its test on a script error, or on a request to anywhere else."""
    if not shutil.which("chromium"):
        pytest.skip("chromium is not on PATH")
    with chromium() as browser:
        page, faults = browser.new_context(viewport=LAPTOP).new_page(), []
        own = ("http://127.0.0.1:", "blob:http://127.0.0.1:", "data:")
        page.context.on("weberror", lambda error: faults.append(error.error))
        page.context.on("dialog", lambda dialog: faults.append(dialog.message))
        page.context.on("request", lambda r: r.url.startswith(own) or faults.append(r.url))
        yield page
        assert faults == []


@pytest.fixture
def market(tmp_path):
    """The first ten days of the demo's synthetic money market."""
    folder = tmp_path / "market"
    write_market(folder, start=dt.date(2018, 5, 2), days=10, seed=1, benchmarks=["cdcurve"])
    return folder
