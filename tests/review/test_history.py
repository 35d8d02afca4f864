import json
import shutil

import pytest

import ratespec

V1, PART = "repo/v1.yaml", "parts/shared.yaml"


def history(cli, *arguments):
    done = cli("history", "repo", *arguments, "--format", "json")
    assert done.code == 0, done.err
    return json.loads(done.out)


def told(cli):
    return [
        (entry["subject"], entry["version"], entry["kind"], [c["path"] for c in entry["changes"]])
        for entry in history(cli)["commits"]
    ]


def test_versions_are_listed_without_git(desk, cli):
    desk.child("status: approved\neffective_from: 2025-06-02\nparameters: {floor: 2}\n")
    done = cli("history", "repo", "--format", "csv")

    first, second = done.rows()
    assert list(first.values())[:6] == [
        *("v1", "in_force", "2024-12-02", "2025-01-01", "2025-06-01", "not sealed")
    ]
    assert len(first["logic_hash"]) == 64
    assert first["logic_hash"] != second["logic_hash"]
    assert "has no commits in git" in done.err


@pytest.mark.parametrize(
    ("day", "version"),
    [
        ("2024-12-31", None),
        ("2025-01-01", "v1"),
        ("2025-06-01", "v1"),
        ("2025-06-02", "v2"),
        ("2025-09-30", "v2"),
        ("2025-10-01", None),
    ],
)
def test_on_says_what_was_in_force(desk, cli, day, version):
    desk.child("status: retired\neffective_from: 2025-06-02\neffective_to: 2025-09-30\n")
    desk.child("effective_from: 2025-10-01\n", "v3")  # a draft
    assert history(cli, "--on", day)["in_force"] == version
    name = f"repo@{version}" if version else "no version"
    assert f"On {day}, {name} was in force." in cli("history", "repo", "--on", day).out


def test_a_version_that_has_ended_is_not_current(desk):
    assert [v.label for v in ratespec.Workspace().versions() if v.is_current][-1] == "repo@v1"
    desk.child("status: retired\neffective_from: 2025-06-02\neffective_to: 2025-09-30\n")
    assert [v.label for v in ratespec.Workspace().versions() if v.is_current] == ["margin@v1"]


def test_only_commits_that_changed_the_resolved_spec_are_listed(desk, cli):
    desk.commit("Start")
    desk.edit(V1, "tables:", "# A comment\ntables:")
    desk.commit("Comment")
    desk.edit("margin/v1.yaml", "rate + 1", "rate + 2")
    desk.commit("Another benchmark")
    desk.child()
    desk.commit("Draft")
    desk.edit(PART, "value: 5,", "value: 10,")
    commit = desk.commit("Raise", author="reviewer", day="2025-02-03")
    desk.edit("calendars/town.yaml", "2025-03-14", "2025-03-14, 2025-03-31")
    (desk.specs / "repo/v2.yaml").unlink()
    desk.commit("Close a day")
    desk.edit(V1, "2025-01-01", "2025-01-02")

    assert told(cli) == [
        (None, "v1", "changed", ["effective_from"]),
        ("Close a day", "v1", "changed", ["calendars.town.holidays"]),
        ("Close a day", "v2", "removed", []),
        ("Raise", "v1", "changed", ["parameters.min_amount"]),
        ("Raise", "v2", "changed", ["parameters.min_amount"]),
        ("Draft", "v2", "added", ["version"]),
        ("Start", "v1", "added", ["version"]),
    ]
    entry = history(cli)["commits"][3]
    assert (entry["commit"], entry["author"]) == (commit, "reviewer")
    assert entry["date"] == "2025-02-03T10:00:00+05:30"
    shown = cli("history", "repo").out
    assert f"2025-02-03  {commit[:12]}  reviewer" in shown
    assert shown.count("changes from `5` to `10`") == 1
    assert "edited 2 times after 2025-01-20" in cli("history", "repo", "--on", "2025-01-20").err


def test_an_edit_made_while_a_file_was_unreadable_is_not_lost(desk, cli):
    desk.commit("Start")
    desk.edit(PART, "value: 5, min", "value: 10, mim")
    desk.commit("Slip")
    desk.edit(PART, "mim", "min")
    desk.commit("Repair")

    assert told(cli)[:2] == [
        ("Repair", "v1", "changed", ["parameters.min_amount"]),
        ("Slip", "v1", "unreadable", []),
    ]


def test_a_branchs_change_is_its_authors_and_a_merge_has_only_its_own(desk, cli):
    desk.commit("Start")
    desk.git("switch", "--create", "proposal")
    desk.edit(PART, "value: 5,", "value: 10,")
    desk.commit("Raise", author="analyst", day="2025-01-11")
    desk.git("switch", "main")
    desk.edit(V1, "Repo rate", "Repo rates")
    desk.commit("Retitle", day="2025-01-12")
    desk.git("merge", "--no-commit", "proposal")
    desk.edit(V1, "value: 1.5", "value: 2")
    desk.commit("Merge", day="2025-01-13")

    assert told(cli)[:3] == [
        ("Merge", "v1", "changed", ["parameters.floor"]),
        ("Retitle", "v1", "changed", ["title"]),
        ("Raise", "v1", "changed", ["parameters.min_amount"]),
    ]


def test_a_copy_that_shadows_a_shipped_version_shows_how_it_differs(desk, shipped, cli):
    shutil.copytree(desk.specs, shipped, dirs_exist_ok=True)
    desk.edit(V1, "value: 1.5", "value: 2")
    desk.commit("Copy")
    assert told(cli) == [("Copy", "v1", "changed", ["parameters.floor"])]


def test_a_shallow_clone_says_so(desk, cli):
    desk.commit("Start")
    desk.edit(V1, "value: 1.5", "value: 2")
    desk.commit("Raise")
    desk.git("clone", "--depth=1", desk.root.as_uri(), "../clone")
    assert "shallow clone" in cli("history", "../clone/specs/repo/v1.yaml").err


def test_out_writes_a_page(desk, cli):
    desk.commit("Start <b>")
    assert cli("history", "repo", "--out", "h.html").code == 0
    assert "Start &lt;b&gt;" in (desk.root / "h.html").read_text()
