"""Editing and approving a draft through the API, as the workbench does."""

import os
import subprocess

import pytest

from ratespec import OutputError, SpecError, UsageError, Workspace
from ratespec.api import MOST_UPLOAD_BYTES, store_upload, switch_left_out
from ratespec.errors import RatespecError

DATES = {"approved_on": "2018-05-25", "effective_from": "2018-06-01"}


@pytest.fixture
def ours(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    (tmp_path / "ours").mkdir()
    return tmp_path / "ours"


@pytest.fixture
def workspace(ours):
    return Workspace(ours)


@pytest.fixture
def draft(workspace):
    return described(workspace, "tbcurve")


def described(workspace, parent, **options):
    draft = workspace.draft(workspace.new(parent, **options).version)
    draft.save(draft.with_description("Fewer deals"))
    return draft


def git(folder, *arguments):
    return subprocess.check_output(["git", "-C", folder, *arguments], text=True)


def files(folder):
    found = (path for path in folder.rglob("*") if path.is_file() and ".git" not in path.parts)
    return {path: path.read_bytes() for path in found}


def values(draft, text):
    found = draft.check(text)
    assert found.problems == []
    return {value.name: value.value for value in found.values}


def test_every_value_can_be_set_and_put_back_with_the_comments_kept(draft):
    before, text = values(draft, draft.text), draft.text
    changes = {"min_trades": "5", "min_amount_cr": "7.5"}
    changes |= {"tenors.9M.to": "290", "tenors.12M.from": "291"}
    for name, value in changes.items():
        text = draft.with_value(name, value, text)
    assert values(draft, text) == before | changes
    comments = {line for line in draft.text.splitlines() if "#" in line}
    assert comments - set(text.splitlines()) == {"# parameters:", "# changes:"}
    for name in changes:
        text = draft.with_value(name, before[name], text)
    assert text == draft.text


def test_a_sample_line_still_works_after_the_form_has_set_a_value(draft):
    text = draft.with_value("min_trades", 5).replace("#   min_amount_cr: 5", "  min_amount_cr: 9")
    found = values(draft, text)
    assert (found["min_trades"], found["min_amount_cr"]) == ("5", "9")


def test_an_owners_own_layout_and_comments_are_kept(draft):
    head = draft.text.partition("\n\n")[0]
    text = f"{head}\nparameters: {{min_trades: 4}}  # ours\n"
    assert draft.with_value("min_trades", 6, text) == text.replace("4}", "6}")


@pytest.mark.parametrize("typed", ["", "many", "-1", "5\nstatus: approved"])
def test_a_bad_entry_is_refused(draft, typed):
    with pytest.raises(RatespecError, match="min_trades"):
        draft.with_value("min_trades", typed)


def test_a_description_stays_text(draft, workspace):
    said = 'Five: "deals" # <b>not</b> three'
    draft.save(draft.with_description(said))
    assert said in [row["says"] for row in workspace.list().table().rows()]


def test_a_mistake_has_its_place_and_is_saved_without_hiding_other_versions(draft, workspace):
    text = draft.with_value("min_trades", 5).replace("  min_trades: 5\n", "  min_trade: 5\n")
    (problem,) = draft.check(text).problems
    assert text.splitlines()[problem.where.line - 1] == "  min_trade: 5"
    draft.save(f"{text}oops: [")
    assert workspace.draft(draft.label).text == f"{text}oops: ["
    assert [v.label for v in workspace.versions() if v.is_editable] == ["tbcurve@v2"]


def test_a_file_changed_on_disk_is_left_and_the_text_is_kept_beside_it(draft, workspace):
    theirs, mine = draft.with_value("min_trades", 4), draft.with_value("min_trades", 5)
    workspace.draft(draft.label).save(theirs)
    with pytest.raises(OutputError, match="changed on disk"):
        draft.save(mine)
    assert draft.path.read_text() == theirs
    assert [path.read_text() for path in draft.kept_aside] == [mine]
    with pytest.raises(OutputError, match="changed on disk"):
        draft.approve(approver="Committee", **DATES)


def test_windows_line_ends_are_kept(draft, workspace):
    draft.path.write_bytes(draft.text.replace("\n", "\r\n").encode())
    draft = workspace.draft(draft.label)
    draft.save(draft.with_value("min_trades", 5))
    assert draft.path.read_bytes() == draft.text.replace("\n", "\r\n").encode()


def test_only_a_draft_in_your_folders_can_be_opened(draft, workspace, tmp_path):
    outside = tmp_path / "other" / "tbcurve" / "v9.yaml"
    outside.parent.mkdir(parents=True)
    outside.write_text(draft.text.replace("version: v2", "version: v9"))
    for spec, cause in (("tbcurve@v1", "is sealed"), (outside, "outside your folders")):
        with pytest.raises(UsageError, match=cause):
            workspace.draft(spec)
    with pytest.raises(OutputError, match="must say that it is a draft"):
        draft.save(draft.text.replace("status: draft", "status: approved"))


def test_approval_seals_and_commits_only_its_own_files(draft, workspace, ours):
    git(ours, "init", "-q")
    (ours / "notes.txt").write_text("private")
    git(ours, "add", "notes.txt")
    draft.save(text := draft.with_value("min_trades", 5))
    done = draft.approve(approver="The committee", **DATES)
    assert "The last day of tbcurve@v1 is 2018-05-31" in done.text()
    assert workspace.validate("tbcurve@v2").ok
    assert git(ours, "log", "--name-only", "--format=%an: %s").split("\n") == [
        *("The committee: Approve tbcurve@v2", "", "ratespec.lock", "tbcurve/v2.yaml", "")
    ]
    assert "A  notes.txt" in git(ours, "status", "--short")
    sealed = draft.path.read_bytes()
    with pytest.raises(OutputError):
        draft.save(text.replace("min_trades: 5", "min_trades: 6"))
    with pytest.raises(UsageError, match="is sealed"):
        workspace.draft("tbcurve@v2")
    assert draft.path.read_bytes() == sealed
    draft.path.write_text(f"{text}oops: [")  # it looks like a broken draft, but it was sealed
    with pytest.raises(SpecError, match="not valid YAML"):
        workspace.seal(ours)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"approver": " "}, "needs a name"),
        ({"effective_from": None}, "first day in force"),
        ({"approved_on": ""}, "approved_on"),
        ({"effective_from": "2017-08-23"}, "2017-08-23"),
    ],
)
def test_an_incomplete_approval_changes_nothing(draft, ours, change, cause):
    before = files(ours)
    with pytest.raises(RatespecError, match=cause):
        draft.approve(**{"approver": "Committee", **DATES, **change})
    assert files(ours) == before


def test_an_approval_needs_a_description(workspace):
    draft = workspace.draft(workspace.new("tbcurve").version)
    with pytest.raises(SpecError, match='still described as "A draft"'):
        draft.approve(approver="Committee", **DATES)


def test_an_approval_needs_examples_that_pass(draft, workspace):
    draft.save(draft.with_value("min_trades", 12))
    with pytest.raises(SpecError, match="fails its examples"):
        draft.approve(approver="Committee", **DATES)
    verdicts = {r["example"]: r["verdict"] for r in workspace.test(draft.label).table().rows()}
    failed = [name for name, verdict in verdicts.items() if verdict == "failed"]
    assert f"  {failed[0]}:\n" in draft.with_example(failed[0])
    for name in failed:
        draft.save_examples(draft.with_superseded(name, "It has too few deals now"))
    with pytest.raises(SpecError, match="no worked example that runs"):
        draft.approve(approver="Committee", **DATES)
    draft.save(draft.with_value("min_trades", 5))
    draft.save_examples(draft.with_superseded(failed[0], "It is out of date", "format: 1\n"))
    assert draft.approve(approver="Committee", **DATES).ok


def test_what_an_approval_would_do_is_said_first(workspace, ours):
    fix = described(workspace, "cdcurve@v2", correction=True)
    fix.approve(approver="Committee", approved_on="2018-07-10")
    draft, before = described(workspace, "cdcurve@v2"), files(ours)
    dates = {"approved_on": "2018-07-20", "effective_from": "2018-06-01"}
    assert draft.before_approving(approver="Committee", **dates) == [
        'cdcurve@v3 is described as "Fewer deals".',
        "It will be in force from 2018-06-01.",
        "The last day of cdcurve@v1 is 2018-05-31.",
        "cdcurve@v2-corrected takes over from cdcurve@v3 on 2018-07-02.",
        "It starts before its approval, so values of earlier days will change.",
        "It builds on cdcurve@v2 without the correction cdcurve@v2-corrected.",
    ]
    assert files(ours) == before
    assert {v.label: v.status for v in workspace.versions()}["cdcurve@v2"] == "corrected"


@pytest.mark.parametrize("mistake", ["parameters: {min_trade: 5}", "oops: ["])
def test_a_broken_draft_stops_no_other_work(draft, workspace, cases, mistake):
    draft.save(f"{draft.text}{mistake}\n")
    assert workspace.check(cases / "weighted-average-rate").errors == []
    other = described(workspace, "tbcurve@v1", name="other")
    assert other.approve(approver="Committee", **DATES).ok


def test_a_refused_commit_undoes_the_approval(draft, ours):
    git(ours, "init", "-q")
    hook = ours / ".git" / "hooks" / "pre-commit"
    hook.write_text("#!/bin/sh\necho not today >&2\nexit 1\n")
    hook.chmod(0o755)
    before = files(ours), git(ours, "status", "--short")
    with pytest.raises(UsageError, match="not today"):
        draft.approve(approver="Committee", **DATES)
    assert (files(ours), git(ours, "status", "--short")) == before


def test_an_upload_never_replaces_a_file_or_leaves_its_folder(ours):
    assert store_upload(ours, "Deals.csv", b"first").read_bytes() == b"first"
    for name in ("Deals.csv", "deals.CSV", "../x.csv", "..\\x.csv", "C:x", "NUL.csv", ".git", ""):
        with pytest.raises(RatespecError):
            store_upload(ours, name, b"second")
    with pytest.raises(RatespecError, match="larger than 100 MB"):
        store_upload(ours, "large.csv", bytes(MOST_UPLOAD_BYTES + 1))
    with pytest.raises(RatespecError):
        store_upload(ours, "x.csv", b"second", table="..")
    assert files(ours.parent) == {ours / "Deals.csv": b"first"}


def test_leaving_a_file_out_replaces_no_other(ours):
    store_upload(ours, "deals.csv", b"first")
    switch_left_out(ours, "deals.csv")
    store_upload(ours, "deals.csv", b"second")
    for name in ("deals.csv", "_deals.csv", "../ours"):
        with pytest.raises(RatespecError):
            switch_left_out(ours, name)
    assert files(ours) == {ours / "_deals.csv": b"first", ours / "deals.csv": b"second"}
