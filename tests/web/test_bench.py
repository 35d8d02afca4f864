"""The server's files: which it watches, and which it leaves behind."""

import signal
import sys

import pytest

from ratespec.web.bench import open_bench
from workbench_driver import serving

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it needs links and Unix signals")


def test_a_file_in_a_linked_folder_puts_results_out_of_date(tmp_path):
    data, daily = tmp_path / "data", tmp_path / "daily"
    for folder in (data, daily):
        folder.mkdir()
    (data / "tbill_trades").symlink_to(daily)
    for name in ("back", "back_again"):
        (daily / name).symlink_to(data)
    with open_bench(data, [tmp_path / "ours"], None) as bench:
        before = bench.worker.fingerprint()
        (daily / "monday.csv").touch()
        assert bench.worker.fingerprint() != before


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_stopping_it_or_closing_its_terminal_leaves_no_uploads(tmp_path, name):
    if signal.getsignal(signal.Signals[name]) is signal.SIG_IGN:
        pytest.skip(f"{name} is ignored here, as under nohup")
    with serving(tmp_path) as server:
        (uploads,) = server.temporary.glob("ratespec-*/*")
        (uploads / "deals.csv").touch()
        server.process.send_signal(signal.Signals[name])
        assert server.process.wait(60) == 0
        assert list(server.temporary.iterdir()) == []
