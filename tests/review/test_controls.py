"""Edits outside a version's own logic that move its values: every control must object."""

import json
import re
import shutil
from pathlib import Path

import pytest

from ratespec.shipped import SHIPPED

RELEASED_INPUTS = Path(__file__).parents[1] / "released/inputs"
DEALS = """\
trade_date,maturity_date,amount_cr,yield,client
2026-07-06,2026-10-05,10,5.0,false
2026-07-06,2026-10-05,10,5.0,false
2026-07-06,2026-10-05,10,5.0,false
2026-07-06,2026-10-05,10,5.4,true
"""


@pytest.fixture
def shipped(tmp_path, monkeypatch):
    """The shipped curves without the bond benchmarks, which are slow to validate."""
    folder, bonds = tmp_path / "shipped", ("gsec", "corpmatrix", "book")
    shutil.copytree(SHIPPED, folder, ignore=shutil.ignore_patterns(*bonds))
    lock = folder / "ratespec.lock"
    entries = rf"^  ({'|'.join(bonds)})@.*\n(    .*\n)*"
    lock.write_text(re.sub(entries, "", lock.read_text(), flags=re.MULTILINE))
    monkeypatch.setattr("ratespec.spec.library.SHIPPED", folder)
    return folder


@pytest.fixture
def copy(desk, shipped):
    """The shipped methodologies, copied into the user's git repository."""
    shutil.rmtree(desk.specs)
    shutil.copytree(shipped, desk.specs)
    desk.commit("Copy the methodologies")
    return desk


def logic_changes(cli, old, new):
    changes = json.loads(cli("diff", old, new, "--format=json").out)["changes"]
    return [change["path"] for change in changes if change["logic"]]


def add_alias(desk):
    text = (desk.specs / "inputs/tbill_trades.yaml").read_text()
    line = next(line for line in text.splitlines() if line.lstrip().startswith("constituent:"))
    desk.edit("inputs/tbill_trades.yaml", line, line.replace("{", "{aliases: [client], ", 1))


def test_an_untouched_copy_is_sound(copy, cli):
    assert (cli("validate", "--strict").code, cli("validate").err) == (0, "")


def test_a_new_alias(copy, cli):
    (copy.root / "deals.csv").write_text(DEALS)
    add_alias(copy)
    copy.commit("Add an alias")
    assert logic_changes(cli, "HEAD~1:tbcurve", "tbcurve") == [
        "inputs.tbill_trades.columns.constituent.aliases"
    ]
    compare = "compare HEAD~1:tbcurve tbcurve --input tbill_trades=deals.csv --limit-bp 0.01"
    done = cli(*compare.split(), "--format=csv")
    assert (done.code, max(abs(float(row["diff_bp"] or 0)) for row in done.rows())) == (1, 10)
    assert "a header alias or a layout" in cli("validate", "tbcurve").out
    assert "Add an alias" in cli("history", "tbcurve").out
    publish = "publish tbcurve --input tbill_trades=deals.csv --date 2026-07-06 --ledger a.ledger"
    done = cli(*publish.split(), "--accept=unavailable")
    assert (done.code, "a header alias or a layout" in done.err) == (2, True)


def test_an_edited_alias_is_sealed_only_when_that_is_asked_for(copy, cli):
    add_alias(copy)
    assert cli("seal").code == 1
    assert cli("seal", "--renew-reading").code == 0
    assert cli("validate", "--strict").code == 0


def test_a_copy_with_the_first_releases_lock_file_is_held_to_the_shipped_aliases(copy, cli):
    lock = copy.specs / "ratespec.lock"
    lock.write_text(lock.read_text().partition("# The header aliases")[0])
    assert cli("validate", "--strict").code == 0
    add_alias(copy)
    assert "the aliases of tbill_trades.constituent" in cli("validate", "tbcurve").out


def test_an_edited_layout(copy, cli):
    layout = copy.specs / "layouts/ccil_nds_om_deals.yaml"
    layout.write_text(layout.read_text().replace("DTB|T-?BILL", "DTB"))
    copy.commit("Shorten a pattern")
    assert logic_changes(cli, "HEAD~1:tbcurve", "tbcurve") == ["layouts.ccil_nds_om_deals"]
    assert "layout `ccil_nds_om_deals`" in cli("history", "tbcurve", "--format=json").out
    assert cli("validate", "tbcurve").code == 1


def test_an_edit_upstream(copy, cli):
    copy.edit("tbcurve/v1.yaml", "The widest bid", "The broadest bid")
    assert logic_changes(cli, "HEAD:cdcurve", "cdcurve") == []
    copy.edit(
        "tbcurve/v1.yaml", "max_order_spread_bp: {value: 10", "max_order_spread_bp: {value: 20"
    )
    copy.commit("Widen the spread")
    (path,) = logic_changes(cli, "HEAD~1:cdcurve", "cdcurve")
    assert path.startswith("upstream.tbcurve.")
    assert "Widen the spread" in cli("history", "cdcurve").out
    done = cli("validate", "cdcurve", "--strict")
    assert (done.code, "cdcurve depends on tbcurve" in done.out) == (1, True)


def test_a_repository_that_holds_only_a_calendar(desk, cli):
    shutil.rmtree(desk.specs)
    text = (SHIPPED / "calendars/mumbai.yaml").read_text()
    desk.write("calendars/mumbai.yaml", text)
    desk.commit("Copy the calendar")
    line = next(line for line in text.splitlines(keepends=True) if "2026-01-26" in line)
    desk.edit("calendars/mumbai.yaml", line, line.replace("2026-01-26", "2026-01-25"))
    desk.commit("Drop a holiday")
    assert "2026-01-26" in cli("diff", "HEAD~1:tbcurve@v1", "tbcurve@v1").out
    assert logic_changes(cli, "HEAD~1:tbcurve@v1", "tbcurve@v1")
    assert "Drop a holiday" in cli("history", "tbcurve").out


def test_a_copy_compared_with_itself_says_so(copy, cli):
    (copy.root / "deals.csv").write_text(DEALS)
    for command in ("diff", "compare --input tbill_trades=deals.csv"):
        done = cli(*command.split(), "tbcurve@v1", "specs/tbcurve/v1.yaml")
        assert "are the same file" in done.out + done.err


def test_history_says_when_the_commits_are_not_the_copys(copy, cli):
    add_alias(copy)
    copy.commit("Add an alias")
    shutil.copytree(copy.specs / "tbcurve", copy.root / "loose/tbcurve")
    done = cli("history", "tbcurve", "--methodologies=loose", "--methodologies=specs")
    assert "the commits that are listed are of specs" in done.out + done.err


def test_a_folder_given_as_a_spec(copy, cli):
    assert "--methodologies specs" in cli("validate", "specs").err
    assert "is a folder" in cli("diff", "./specs", "tbcurve").err
