"""What `diff` and `doc` say of a version's standing."""

from pathlib import Path

import pytest

OURS = ("--methodologies", "ours")
FILE = Path("ours/tbcurve/v2.yaml")
BROKEN = "tbcurve@v2 is sealed in"
COMMANDS = [
    ("doc", "tbcurve@v2"),
    ("diff", "tbcurve@v1", "tbcurve@v2"),
    ("diff", "tbcurve@v2", "tbcurve@v1"),
    ("diff", "tbcurve@v2", "tbcurve@v2"),
]


@pytest.fixture
def sealed(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    FILE.parent.mkdir(parents=True)
    FILE.write_text(
        "format: 1\nversion: v2\nextends: tbcurve@v1\nstatus: in_force\n"
        "effective_from: 2026-01-01\nparameters: {min_trades: 4}\n"
    )
    assert cli("seal", "ours").code == 0


@pytest.mark.parametrize("command", COMMANDS)
def test_a_broken_seal_is_warned_of_once_and_a_what_if_is_not_one(cli, sealed, command):
    what_if = (*command, *OURS, "--set", "min_trades=9")
    assert "warning" not in cli(*what_if).err
    FILE.write_text(FILE.read_text().replace("min_trades: 4", "min_trades: 5"))
    for done in (cli(*command, *OURS, "--out", "paper.html"), cli(*what_if)):
        assert (done.code, done.err.count(f"warning: {BROKEN}")) == (0, 1)
    assert BROKEN in Path("paper.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("command", COMMANDS[:2])
def test_a_lock_file_that_cannot_be_read_is_only_warned_of(cli, sealed, command):
    Path("ours/ratespec.lock").write_text("format: 1\nsealed: 5\n")
    done = cli(*command, *OURS)
    assert (done.code, "the seal of tbcurve@v2 cannot be checked" in done.err) == (0, True)


def test_only_the_correction_itself_is_said_to_be_no_change_of_method(cli):
    claim = "is a correction, not a change of method"
    assert claim in cli("diff", "gsec@v1", "gsec@v1.1").out
    assert claim not in cli("diff", "tbcurve@v1", "gsec@v1.1").out
    assert claim not in cli("diff", "gsec@v1", "gsec@v1.1", "--set", "min_inputs=5").out
