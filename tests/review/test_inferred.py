"""An inferred version runs only by name, is called inferred, and can be adopted."""

from pathlib import Path

import pytest

from small_market import DAYS, write_small_market

INFERRED = "tbcurve@fbil2026"
CALLED = f"{INFERRED} is inferred from published values"
SEEN = "were seen to follow"


@pytest.fixture
def market(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("market").mkdir()
    return write_small_market(Path("market"))


def write_version(name, *lines):
    Path("ours/tbcurve").mkdir(parents=True, exist_ok=True)
    head = ["format: 1", f"version: {name}", "extends: tbcurve@v1", "status: inferred"]
    Path(f"ours/tbcurve/{name}.yaml").write_text("\n".join([*head, *lines, ""]))
    return "--methodologies", "ours"


def test_an_unpinned_run_names_the_version_last_seen_once_it_reaches_its_dates(cli, market):
    ours = write_version("v9", f"observed_from: {DAYS[2]}")
    run = ("run", "tbcurve", "--data", market, "--format", "csv", *ours)
    done = cli(*run)
    assert {row["version"] for row in done.rows()} == {"v1"}
    assert done.err.count(SEEN) == 1
    assert f"from {DAYS[2]} {SEEN} tbcurve@v9" in done.err
    assert "tbcurve@v9" not in cli(*run, "--to", DAYS[1]).err
    assert SEEN not in cli("run", "tbcurve@v1", "--data", market).err


def test_a_bare_name_never_means_an_inferred_version(cli, market):
    ours = write_version("v9")
    assert "extends tbcurve@v1." in cli("new", "tbcurve", *ours).out
    assert "Methodology of tbcurve@v1" in cli("doc", "tbcurve", *ours).out
    Path("ours/own").mkdir()
    Path("ours/own/v1.yaml").write_text(
        "format: 1\nbenchmark: own\nversion: v1\nextends: tbcurve@v1\nstatus: inferred\n"
    )
    assert "Name one: own@v1" in cli("doc", "own", *ours).err


def test_an_inferred_correction_takes_no_effect_and_dates_are_refused(cli, market):
    write_version("mend", "corrects: tbcurve@v1")
    ours = write_version("dated", f"effective_from: {DAYS[1]}")
    rows = cli("run", "tbcurve", "--data", market, "--format", "csv", *ours).rows()
    assert {row["version"] for row in rows} == {"v1"}
    assert "an inferred version is never in force" in cli("validate", "tbcurve@dated", *ours).out


def test_it_is_called_inferred_wherever_it_is_shown(cli, market):
    data = ("--data", market)
    assert CALLED in cli("run", INFERRED, *data, "--out", "page.html").err
    assert Path("page.html").read_text(encoding="utf-8").count(CALLED) == 2  # banner and note
    assert CALLED in cli("doc", INFERRED).out
    assert CALLED in cli("diff", "tbcurve@v1", INFERRED).out
    assert CALLED in cli("compare", "tbcurve@v1", INFERRED, *data).out
    cli("run", "tbcurve@v1", *data, "--out", "official.csv")
    for command in (
        ("reconcile", "--against", "official.csv"),
        ("sweep", "--vary", "min_trades=2,3"),
    ):
        cli(*command, INFERRED, *data, "--out", "page.html")
        assert Path("page.html").read_text(encoding="utf-8").count(CALLED) == 2
    explained = cli("explain", INFERRED, *data, "--date", DAYS[0], "--key", "4M")
    assert "inferred version fbil2026" in explained.out
    listed = [row for row in cli("list", "--format", "csv").rows() if row["benchmark"] == "tbcurve"]
    assert (listed[-1]["version"], listed[-1]["status"]) == ("fbil2026", "inferred")


def test_an_owner_adopts_it_and_only_then_publishes_it(cli, market):
    ours = ("--methodologies", "ours")
    day = ("--data", market, "--ledger", "rates.ledger", "--date", DAYS[0])
    day += ("--accept", "unavailable")
    refused = cli("publish", INFERRED, *day)
    assert refused.code != 0
    assert f"{INFERRED} is inferred. To adopt it" in refused.err

    assert cli("new", INFERRED, *ours).code == 0
    path = Path("ours/tbcurve/v2.yaml")
    approved = f"status: in_force\neffective_from: {DAYS[0]}"
    path.write_text(path.read_text("utf-8").replace("status: draft", approved), "utf-8")
    assert cli("validate", "tbcurve@v2", "--strict", *ours).code == 1
    assert cli("seal", "ours").code == 0
    assert cli("validate", "tbcurve@v2", "--strict", *ours).code == 0
    done = cli("publish", "tbcurve", *day, *ours, "--format", "csv")
    assert done.code == 0, done.err
    assert [row["version"] for row in done.rows()] == ["v2"] * 14
    assert "inferred" not in done.err


def test_a_sealed_inferred_version_cannot_be_edited(cli, market):
    ours = write_version("v9")
    assert cli("seal", "ours").code == 0
    write_version("v9", "parameters: {min_trades: 4}")
    assert "its logic has been edited" in cli("validate", "tbcurve@v9", *ours).out
