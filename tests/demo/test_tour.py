import shlex
from dataclasses import replace
from pathlib import Path

import pytest

from ratespec.demo import tour as demo
from ratespec.demo.own_folder import OwnFolder
from ratespec.errors import RatespecError

REPORTS = ["tbcurve", "cdcurve", "gsec", "book", "corpmatrix", "gsec-v1-v2-impact"]


@pytest.fixture
def short(monkeypatch, tmp_path):
    """The demo's own markets, cut to a few days each."""
    monkeypatch.chdir(tmp_path)
    for name, period in demo.PERIODS.items():
        monkeypatch.setitem(demo.PERIODS, name, replace(period, days=3))


def test_the_demo_writes_every_report_and_its_next_commands_work(cli, short):
    outcome = cli("demo", "--out", "my demo")
    assert outcome.code == 0 and outcome.out.startswith("Synthetic data")
    written = [line for line in outcome.out.splitlines() if line.startswith("Report: ")]
    assert written == [f"Report: {Path('my demo', name)}.html" for name in REPORTS]
    for name in REPORTS:
        page = Path("my demo", f"{name}.html").read_text()
        assert demo.SYNTHETIC in page and "<svg" in page
    assert "Impact of gsec@v2 against gsec@v1" in page
    assert "What it does to <code>book</code>, in rupees" in page
    assert all(heading in outcome.out for heading in ("14D", "par_yield", "BBB-"))
    commands = outcome.out.partition("Then try:\n")[2].splitlines()
    assert [cli(*shlex.split(line)[1:]).code for line in commands] == [0] * 5


def test_the_demo_writes_nothing_where_a_file_is_in_its_way(cli, short):
    Path("demo-output").mkdir()
    Path("demo-output/gsec.html").write_text("mine")
    outcome = cli("demo")
    assert outcome.code == 2 and "gsec.html: would be overwritten" in outcome.err
    assert [path.read_text() for path in Path("demo-output").iterdir()] == ["mine"]


def test_a_folder_is_filled_again_until_a_file_in_it_is_edited(tmp_path):
    source, name = tmp_path / "source", Path("data/a.csv")
    for text in ("first", "second"):
        source.write_text(text)
        written = OwnFolder(tmp_path / "out", ".record").put(source, name)
        assert written.read_text() == text
    written.write_text("edited")
    with pytest.raises(RatespecError, match="would be overwritten"):
        OwnFolder(tmp_path / "out", ".record").put(source, name)
    assert written.read_text() == "edited"
