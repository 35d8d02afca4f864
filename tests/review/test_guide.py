"""Follows docs/changing-a-rule.md: its commands are run and its files written, as they stand."""

import datetime as dt
import re
import shlex
from pathlib import Path

import pytest

from ratespec.demo import write_market

GUIDE = Path(__file__).parents[2] / "docs" / "changing-a-rule.md"
BLOCK = re.compile(r"(.*?)```(\w+)\n(.*?)```", re.DOTALL)


def edit(lead, text):
    """The words before a YAML block name its file, and the line that it replaces, if any."""
    path = Path(re.findall(r"`(\S+\.yaml)`", lead)[-1])
    if line := re.search(r"replace the line `(.+?)`", lead):
        assert f"{line[1]}\n" in path.read_text()
        text = path.read_text().replace(f"{line[1]}\n", text)
    path.write_text(text)


@pytest.fixture
def shipped():
    """The guide extends the real shipped specs."""


def test_the_guide_ends_with_a_sealed_version(desk, cli, monkeypatch):
    monkeypatch.delenv("RATESPEC_METHODOLOGIES")
    write_market(
        Path("market"), start=dt.date(2026, 5, 18), days=15, seed=1, benchmarks=["cdcurve"]
    )
    printed = {}
    for lead, language, text in BLOCK.findall(GUIDE.read_text(encoding="utf-8")):
        if language == "yaml":
            edit(lead, text)
            continue
        for line in text.splitlines():
            program, *arguments = shlex.split(line)
            if program == "export":
                monkeypatch.setenv(*arguments[0].split("="))
            elif program == "git":
                desk.git(*arguments)
            else:
                done = cli(*arguments)
                assert (program, done.code) == ("ratespec", 0), f"{line}\n{done.out}{done.err}"
                printed.setdefault(arguments[0], []).append(done.out)

    assert "What-if" in printed["compare"][0]
    assert "4 passed" in printed["test"][0]
    assert "3 changes to status or dates." in printed["diff"][1]
    assert "tbcurve@v2 was in force" in printed["history"][0]
    for page in ("changes.html", "impact.html"):
        assert all(word in Path(page).read_text() for word in ("min_trades", "cdcurve"))
    assert "A traded rate needs five deals" in Path("methodology.html").read_text()
    rows = cli("run", "tbcurve", "--data", "market", "--format", "csv").rows()
    assert {(row["date"] >= "2026-06-01", row["version"]) for row in rows} == {
        (False, "v1"),
        (True, "v2"),
    }

    draft = Path("ours/tbcurve/v2.yaml")
    draft.write_text(draft.read_text().replace("min_trades: 5", "min_trades: 4"))
    assert cli("validate", "tbcurve").code == 1
