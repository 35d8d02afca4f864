"""Slips in an owner's own versions are shown at the owner's line, and stop only what they must."""

from pathlib import Path

import pytest

from ratespec.plan.schedule import Planner
from ratespec.spec.library import Library
from ratespec.spec.load import load_text
from workshop import write

OURS = ("--methodologies", "methodologies")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(cli, cases):
    return lambda *arguments: cli("run", *arguments, "--data", cases / "version-switch")


def child(body, parent="tbcurve@v1", name="v9"):
    path = Path("methodologies", parent.partition("@")[0], f"{name}.yaml")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"format: 1\nversion: v9\nextends: {parent}\n{body}\n")


@pytest.mark.parametrize(
    "line", ["min_trades: five", "outlier_sd: 2,5", "close_time: 16.30", "outlier_sd: [2, 5]"]
)
def test_a_parameter_keeps_its_kind(cli, line):
    child(f"parameters:\n  {line}")
    done = cli("validate", "tbcurve@v9", *OURS)
    assert done.out.startswith("methodologies/tbcurve/v9.yaml:5: ")
    assert (done.code, done.out.splitlines()[-1]) == (1, "tbcurve@v9: 1 problem")
    assert "replace: parameters." in done.out


def test_a_kind_can_be_changed_on_purpose():
    child("changes:\n  - {replace: parameters.min_trades, with: {value: five}}")
    loaded = Library([Path("methodologies")]).load("tbcurve@v9")
    assert loaded.checked().spec.parameters["min_trades"].value == "five"


@pytest.mark.parametrize(
    ("setting", "said"),
    [
        ("weighting=war1", "is not one of WAR1"),
        ("eligible_issuers=banks", "Did you mean 'bank'?"),
        ("eligible_ratings=a1+", "Write A1+:"),
        ("eligible_ratings=CRISIL A1+", "Write A1+:"),
        ("eligible_ratings=top", "It is not a rating"),
    ],
)
def test_a_bad_setting_is_one_error_at_the_option(run, setting, said):
    done = run("cdcurve@v2", "--set", setting)
    assert done.err.startswith(f"error: --set {setting}: ")
    assert (done.code, done.err.count("error:"), said in done.err) == (2, 1, True)


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ("parameters:\n  eligible_ratings: [a1+]", "Write A1+:"),
        ("parameters:\n  eligible_ratings: [A1+ A1]", "with commas: A1+, A1."),
        ("changes:\n  - {after: deals.rating, add: {x: {keep: rating <> 'a2'}}}", "Write A2:"),
    ],
)
def test_a_rating_that_no_row_could_have(cli, body, said):
    child(body, "cdcurve@v2")
    done = cli("validate", "cdcurve@v9", *OURS)
    assert done.out.startswith("methodologies/cdcurve/v9.yaml:5: rating is never")
    assert (done.code, said in done.out) == (1, True)


def test_ratings_in_the_readers_spelling_pass(cli):
    child("parameters:\n  eligible_ratings: [A1+, A1, A1+(SO)]", "cdcurve@v2")
    assert cli("validate", "cdcurve@v9", *OURS).code == 0


def test_spellings_neither_stop_a_stored_spec_nor_reach_stored_types():
    child("parameters:\n  eligible_ratings: [a1+]", "cdcurve@v2")
    planner = Planner(Library([Path("methodologies")]))
    stored = load_text(planner.library.load("cdcurve@v9").to_yaml(), "stored")
    assert "rates" in planner.plan(stored).outputs
    plan = planner.plan(planner.library.load("corpmatrix@v1"))
    tables = [*plan.inputs.values(), *plan.tables.values(), *plan.outputs.values()]
    assert {column.spelling for table in tables for column in table.schema.values()} == {None}


SLIPS = ["parameters:\n\tmin_trades: 5", "parameters:\n  a: 5\n b: 2", "effective_from: 01/07/2018"]


@pytest.mark.parametrize("slip", SLIPS)
def test_a_broken_draft_fails_validation_and_stops_no_run(cli, run, slip):
    child(f"status: draft\n{slip}")
    done = cli("validate", "tbcurve@v9", *OURS)
    assert (done.code, "v9.yaml:" in done.out) == (1, True)
    assert cli("validate", "tbcurve", *OURS).out.startswith("tbcurve@fbil2026: ok\ntbcurve@v1: ok")
    assert run("cdcurve@v1", *OURS).out == run("cdcurve@v1").out != ""


@pytest.mark.parametrize(("slip", "name"), [*((slip, "v9") for slip in SLIPS), ("", "v9 - Copy")])
def test_a_file_that_might_be_in_force_stops_only_unpinned_runs(cli, run, slip, name):
    child(f"# status: draft\nstatus: approved\n{slip}", name=name)
    done = run("tbcurve", *OURS)
    assert (done.code, "might be the version of tbcurve in force" in done.err) == (2, True)
    assert run("tbcurve@v1", *OURS).code == 0
    assert cli("validate", "tbcurve", *OURS).code == 1


def test_a_draft_in_the_usual_folder_is_pointed_to(cli):
    assert cli("new", "tbcurve").code == 0
    assert "add --methodologies methodologies" in cli("validate", "tbcurve@v2").err
    assert "--methodologies" not in cli("validate", "tbcurve@v3").err
    child("", "repo@v1")
    assert "add --methodologies methodologies" in cli("validate", "repo").err


def test_an_owner_s_benchmark_hides_a_namesake_that_a_later_release_ships(cli, run):
    header = "benchmark: book\nstatus: in_force\neffective_from: 2018-01-01"
    write(
        Path("methodologies"),
        {"book/v1.yaml": f"format: 1\nversion: v1\nextends: tbcurve@v1\n{header}"},
    )
    assert cli("seal", "methodologies").code == 0
    assert cli("validate", "book", "--strict", *OURS).out == "book@v1: ok\n"
    ours, parent = (run(name, *OURS, "--format", "csv") for name in ("book", "tbcurve@v1"))
    assert (ours.code, ours.out) == (0, parent.out)
    assert "sealed" not in ours.err


def test_a_revision_of_such_a_shipped_benchmark_does_not_hide_it():
    child("", "book@v1")
    assert [path.stem for path in Library([Path("methodologies")]).files("book")] == ["v1", "v9"]


def test_a_calendar_may_end_in_yml():
    write(Path("ours"), {"calendars/mumbai.yml": "extends: mumbai\nholidays: [2018-07-03]"})
    added = set(Library([Path("ours")]).calendar("mumbai").holidays)
    assert list(map(str, added - set(Library().calendar("mumbai").holidays))) == ["2018-07-03"]


def test_a_version_that_ends_in_yml_can_be_extended(cli):
    child("")
    Path("methodologies/tbcurve/v9.yaml").rename("methodologies/tbcurve/v9.yml")
    assert cli("new", "tbcurve@v9", *OURS).code == 0
    assert cli("validate", "tbcurve@v10", *OURS).out == "tbcurve@v10: ok\n"
