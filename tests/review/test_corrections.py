"""A version that `corrects` another."""

import json

import pytest

import ratespec

LOANS = "date,days,amount,rate\n2025-03-11,7,5,6.0\n2025-03-11,7,15,7.0\n2025-06-02,7,5,6.0\n"
RAISE_MINIMUM = "parameters: {min_amount: 10}\n"


def correct(desk, version, body=RAISE_MINIMUM, status="approved", name=None):
    name = name or f"{version}.1"
    head = f"format: 1\nversion: {name}\ncorrects: repo@{version}\nstatus: {status}\n"
    return desk.write(f"repo/{name}.yaml", head + body)


@pytest.fixture
def rate(desk, cli):
    """The short rate on a day, and what was said. v1 gives 6.75; without the small loan, 7."""
    (desk.root / "loans.csv").write_text(LOANS)
    assert cli("seal").code == 0

    def run(spec, day="2025-03-11"):
        done = cli("run", spec, "--input=loans=loans.csv", "--date", day, "--format=csv")
        assert done.code == 0, done.err
        return float(done.rows()[0]["rate"]), done.err

    return run


def test_it_takes_over_the_dates_in_an_unpinned_run(desk, cli, rate):
    assert rate("repo")[0] == 6.75
    correct(desk, "v1")
    assert rate("repo")[0] == 7
    assert cli("seal").code == 0
    assert cli("validate", "--strict").code == 0


def test_a_draft_correction_takes_over_nothing(desk, rate):
    correct(desk, "v1", status="draft")
    assert (rate("repo")[0], rate("repo@v1.1")[0]) == (6.75, 7)


def test_a_pinned_version_and_its_child_keep_their_rules_with_a_note(desk, rate):
    correct(desk, "v1")
    desk.child("status: draft\n")
    for spec in ("repo@v1", "repo@v2"):
        value, said = rate(spec)
        assert (value, "repo@v1.1" in said) == (6.75, True)


def test_the_upstream_of_a_pinned_version_takes_it_with_a_note(desk, rate):
    correct(desk, "v1")
    value, said = rate("margin@v1")
    assert (value, "repo@v1.1 is used upstream" in said) == (8, True)


def test_the_last_of_a_chain_is_used(desk, rate):
    correct(desk, "v1")
    correct(desk, "v1.1", "parameters: {min_amount: 20}\n", name="v1.2")
    assert rate("repo")[0] == 1.5


def test_one_patch_corrects_several_versions(desk, cli, rate):
    desk.child("status: in_force\neffective_from: 2025-06-02\nparameters: {floor: 2}\n")
    assert rate("repo", "2025-06-02")[0] == 6
    desk.write("patches/minimum.yaml", RAISE_MINIMUM)
    for version in ("v1", "v2"):
        correct(desk, version, "patches: patches/minimum.yaml\n")
    assert [rate("repo", day)[0] for day in ("2025-03-11", "2025-06-02")] == [7, 7]
    changes = json.loads(cli("diff", "repo@v1.1", "repo@v2.1", "--format=json").out)["changes"]
    rules = [c["path"] for c in changes if c["logic"] and c["path"] != "effective_from"]
    assert [path for path in rules if path != "status"] == ["parameters.floor"]


def test_it_is_shown_as_a_correction(desk, cli):
    correct(desk, "v1")
    for command in (["list"], ["history", "repo"]):
        rows = cli(*command, "--format=csv").rows()
        assert {row["version"]: row["corrects"] for row in rows}["v1.1"] == "v1"
    assert "Corrects" in cli("doc", "repo@v1.1").out
    assert "a correction, not a change of method" in cli("diff", "repo@v1", "repo@v1.1").out


def test_new_starts_a_correction(desk, cli):
    assert cli("new", "repo@v1", "--correction").code == 0
    assert "corrects: repo@v1" in (desk.specs / "repo/v1-corrected.yaml").read_text()
    assert ratespec.validate("repo@v1-corrected") == []


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ("effective_from: 2025-02-03\n", "takes over the dates"),
        ("patches: patches/none.yaml\n", "cannot find 'patches/none.yaml'"),
        ("patches: [patches/a.yaml, patches/a.yaml]\n", "applied twice"),
    ],
)
def test_a_mistake_in_a_correction_is_reported(desk, body, said):
    desk.write("patches/a.yaml", RAISE_MINIMUM)
    correct(desk, "v1", body)
    assert [said in problem for problem in ratespec.validate("repo@v1.1")] == [True]


def test_two_corrections_of_one_version_are_refused(desk, cli):
    correct(desk, "v1")
    correct(desk, "v1", name="v1.2")
    assert "both correct repo@v1" in cli("validate", "repo").out
