import json
import shutil

import pytest

from ratespec.spec.library import Library
from ratespec.spec.revisions import open_spec

PART = "parts/shared.yaml"


@pytest.fixture
def raised(desk):
    """A repository whose last commit raised a threshold in a shared part."""
    desk.child()
    desk.commit("Start")
    desk.edit(PART, "value: 5,", "value: 10,")
    desk.commit("Raise the threshold")
    return desk


@pytest.mark.parametrize(
    "reference",
    [
        "HEAD~1:repo@v2",
        "HEAD~1:repo",
        "main^:specs/repo/v2.yaml",
        "HEAD~1:./specs/repo/v2.yaml",
        "repo@v2@HEAD~1",
        "specs/repo/v2.yaml@HEAD~1",
    ],
)
def test_a_revision_has_its_own_parents_and_parts(raised, reference):
    assert open_spec(reference, Library()).loaded.spec.parameters["min_amount"].value == 5
    assert open_spec("repo@v2", Library()).loaded.spec.parameters["min_amount"].value == 10


def test_a_path_needs_no_methodologies_option_and_works_from_a_subfolder(raised, monkeypatch):
    monkeypatch.delenv("RATESPEC_METHODOLOGIES")
    monkeypatch.chdir(raised.specs / "repo")
    for reference in ("HEAD~1:v2.yaml", "HEAD~1:specs/repo/v2.yaml"):
        assert open_spec(reference, Library()).loaded.spec.parameters["min_amount"].value == 5


def test_a_version_deleted_since_can_be_read(raised):
    shutil.rmtree(raised.specs / "repo")
    raised.commit("Delete")
    for reference in ("HEAD~1:repo@v2", "HEAD~1:specs/repo/v2.yaml"):
        assert open_spec(reference, Library()).loaded.spec.label == "repo@v2"


def test_todays_files_never_stand_in_for_a_revisions(raised, cli):
    raised.child(version="v3")
    raised.commit("Add v3")
    done = cli("diff", "HEAD~1:repo@v3", "repo@v3")
    assert (done.code, "has no version 'v3'" in done.err) == (2, True)


def test_calendar_edits_show_across_revisions(raised, cli):
    raised.edit("calendars/town.yaml", "2025-03-14", "2025-03-31")
    done = cli("diff", "HEAD:repo@v1", "repo@v1", "--format", "json")
    assert [
        (c["path"], c["old"], c["new"], c["logic"]) for c in json.loads(done.out)["changes"]
    ] == [
        ("calendars.town.holidays", None, ["2025-03-31"], True),
        ("calendars.town.holidays", ["2025-03-14"], None, True),
    ]


def test_files_outside_the_repository_are_named(desk, shipped, cli):
    shutil.move(desk.specs / "parts", shipped)
    desk.commit("Start")
    assert "as they are today" in cli("diff", "HEAD:repo@v1", "repo@v1").err


@pytest.mark.parametrize(
    ("reference", "said"),
    [
        ("nowhere:repo@v1", "has no revision 'nowhere'"),
        ("HEAD~9:repo@v1", "has no revision 'HEAD~9'"),
        ("HEAD:specs/repo/v9.yaml", "there is no file 'specs/repo/v9.yaml'"),
        ("HEAD:rep", "Did you mean 'repo'?"),
    ],
)
def test_bad_references_are_explained(raised, cli, reference, said):
    done = cli("diff", reference, "repo@v1")
    assert (done.code, said in done.err) == (2, True), done.err


def test_a_mistake_at_a_revision_names_the_revision(raised, cli):
    raised.edit(PART, "min: 0", "mim: 0")
    raised.commit("Slip")
    assert "HEAD:specs/parts/shared.yaml:2: unknown key" in cli("doc", "HEAD:repo@v1").err


def test_a_bare_benchmark_is_the_shipped_version_while_ours_was_a_draft(desk, shipped, cli):
    shutil.copytree(desk.specs, shipped, dirs_exist_ok=True)
    shutil.rmtree(desk.specs)
    desk.child("parameters: {min_amount: 10}\n")
    desk.commit("Draft")
    desk.child("status: approved\neffective_from: 2025-06-02\nparameters: {min_amount: 10}\n")
    done = cli("diff", "HEAD:repo", "repo", "--format", "json")
    changes = {c["path"]: (c["old"], c["new"]) for c in json.loads(done.out)["changes"]}
    assert changes["parameters.min_amount"] == (5, 10)
    assert "as they are today" in done.err


def test_without_a_repository(desk, cli):
    done = cli("diff", "HEAD:repo@v1", "repo@v1")
    assert (done.code, "in no git repository" in done.err) == (2, True)
