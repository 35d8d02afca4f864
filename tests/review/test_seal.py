import shutil

import pytest

import ratespec

V1, PART = "repo/v1.yaml", "parts/shared.yaml"


@pytest.fixture
def sealed(desk, cli):
    assert cli("seal").code == 0
    return desk


def lock(desk):
    return (desk.specs / "ratespec.lock").read_text()


def test_an_unsealed_version_passes_and_is_pointed_out(desk, cli):
    done = cli("validate", "repo")
    assert (done.code, done.out) == (0, "repo@v1: ok\n")
    assert "approved but not sealed" in done.err
    assert cli("validate", "repo", "--strict").code == 1

    cli("seal", "specs")
    done = cli("validate", "--strict")
    assert (done.code, done.err) == (0, "")


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        ((V1, "days > 0", "days > 1"), "its logic has been edited"),
        ((PART, "value: 5,", "value: 10,"), "its logic has been edited"),
        ((V1, "in_force", "draft"), "is now a draft"),
        ((V1, "status: in_force\n", ""), "is now a draft"),
        ((V1, "2025-01-01", "2025-02-03"), "moved from 2025-01-01 to 2025-02-03"),
    ],
)
def test_an_edit_in_place_fails_and_cannot_be_sealed_over(sealed, cli, edit, said):
    before = lock(sealed)
    sealed.edit(*edit)

    done = cli("validate", "repo@v1")
    assert done.code == 1
    assert said in done.out
    assert "ratespec new repo" in done.out
    assert [said in problem for problem in ratespec.validate("repo@v1")] == [True]
    assert "broken" in cli("history", "repo").out
    assert (cli("seal").code, lock(sealed)) == (1, before)


def test_wording_and_retirement_may_change(sealed, cli):
    sealed.edit(V1, "Small deals", "Odd lots")
    sealed.edit(V1, "status: in_force", "status: retired\neffective_to: 2025-12-31")
    assert cli("validate", "repo", "--strict").code == 0


def test_a_deleted_version_fails(sealed, cli):
    sealed.edit(V1, "version: v1", "version: v2", into="repo/v2.yaml")
    (sealed.specs / V1).unlink()
    done = cli("validate", "repo")
    assert (done.code, "repo/v1.yaml is gone" in done.out) == (1, True)
    assert "is gone" in ratespec.validate("repo")[0]


def test_a_deleted_benchmark_fails(sealed, cli):
    shutil.rmtree(sealed.specs / "margin")
    done = cli("validate")
    assert (done.code, "margin@v1 is sealed" in done.out) == (1, True)


@pytest.mark.parametrize("status", ["in_force", "draft"])
def test_a_shadowing_copy_is_held_to_the_shipped_seal(sealed, shipped, cli, status):
    shutil.copytree(sealed.specs, shipped, dirs_exist_ok=True)
    (sealed.specs / "ratespec.lock").unlink()
    sealed.edit(V1, "value: 1.5", "value: 2")
    sealed.edit(V1, "in_force", status)

    done = cli("validate", "repo")
    assert done.code == 1
    assert f"sealed in {shipped / 'ratespec.lock'}, but its logic" in done.out
    assert cli("seal").code == 1
    assert not (sealed.specs / "ratespec.lock").exists()


def test_a_loose_copy_must_call_itself_a_draft(sealed, cli):
    copy = sealed.edit(V1, "value: 1.5", "value: 2", into="copy.yaml")
    assert cli("validate", copy).code == 1
    sealed.edit("copy.yaml", "in_force", "draft")
    assert cli("validate", copy).code == 0


def test_seal_adds_only_what_is_missing(sealed, cli):
    before = lock(sealed)
    sealed.child("status: draft\n")
    assert "repo@v2: a draft, so not sealed" in cli("seal").out
    assert lock(sealed) == before

    sealed.child("status: approved\nparameters: {floor: 2}\n")
    assert "repo@v2: sealed" in cli("seal").out
    assert set(before.splitlines()) < set(lock(sealed).splitlines())

    sealed.child("status: in_force\neffective_from: 2025-06-02\nparameters: {floor: 2}\n")
    assert cli("validate", "repo@v2").code == 0
    assert cli("validate", "repo@v2", "--strict").code == 1
    assert cli("seal").code == 0
    assert "    effective_from: 2025-06-02\n" in lock(sealed)


def test_a_version_with_a_mistake_is_not_sealed(desk, cli):
    desk.edit(V1, "days > 0", "dayz > 0")
    assert cli("seal").code == 1
    assert not (desk.specs / "ratespec.lock").exists()


@pytest.mark.parametrize("text", ["", "<<<<<<< HEAD\n", "format: 1\nsealed: {repo@v1: {}}\n"])
def test_a_damaged_lock_fails(desk, cli, text):
    desk.write("ratespec.lock", text)
    done = cli("validate")
    assert (done.code, "ratespec.lock" in done.out) == (1, True)
    assert (cli("seal").code, lock(desk)) == (2, text)


def test_a_folder_without_versions_is_refused(desk, cli):
    assert cli("seal", "specs/repo").code == 2
    assert cli("seal", "nowhere").code == 2


def test_a_version_whose_examples_fail_is_not_sealed(desk, cli):
    example = """\
format: 1
examples:
  one_loan:
    inputs:
      loans: |
        date,days,amount,rate
        2025-03-11,7,10,6
    expect:
      rates: [{date: 2025-03-11, term: short, rate: %s}]
"""
    desk.write("repo/v1.examples.yaml", example % 7)
    done = cli("seal")
    assert (done.code, "fails the example 'one_loan'" in done.out) == (1, True)
    assert not (desk.specs / "ratespec.lock").exists()
    desk.write("repo/v1.examples.yaml", example % 6)
    assert cli("seal").code == 0


def test_a_release_that_changes_a_shipped_layout_gives_only_a_note(desk, shipped, cli):
    layout = "headers: [Struck, Level]\ntables: {loans: {columns: {date: Struck, rate: Level}}}\n"
    desk.write("layouts/broker.yaml", layout)
    assert cli("seal").code == 0
    shutil.copytree(desk.specs, shipped, dirs_exist_ok=True)
    shutil.rmtree(desk.specs)
    desk.specs.mkdir()
    (shipped / "layouts/broker.yaml").write_text(layout.replace("rate: Level", "rate: Bid"))
    done = cli("validate", "repo", "--strict")
    assert (done.code, "note: a shipped alias or layout" in done.err) == (0, True)
