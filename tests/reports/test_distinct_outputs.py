"""No output of a command takes the place of another."""

import sys

import pytest


@pytest.fixture
def run(cli, cases, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *more: cli("run", "tbcurve", "--data", cases / "weighted-average-rate", *more)


@pytest.mark.parametrize(
    ("out", "trail"),
    [
        ("x.csv", "x.csv"),
        ("x.csv", "real/../x.csv"),
        ("x.csv", "X.CSV"),
        ("real/x.csv", "link/x.csv"),
        ("real", "real/rates.csv"),
        ("x.csv/y.csv", "x.csv"),
    ],
)
def test_one_file_however_it_is_spelt(run, tmp_path, out, trail):
    (tmp_path / "real").mkdir()
    (tmp_path / "link").symlink_to(tmp_path / "real")
    outcome = run("--out", out, "--trail", trail)
    assert outcome.code == 2 and "would overwrite another output" in outcome.err
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["link", "real"]


def test_a_trail_may_lie_beside_the_rates(run, tmp_path):
    assert run("--out", "x.csv", "--trail", "y.csv").code == 0
    assert "6.5610" in (tmp_path / "x.csv").read_text()


def test_the_file_that_standard_output_goes_to(run, tmp_path, monkeypatch):
    with (tmp_path / "x.csv").open("w") as file, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", file)
        outcome = run("--format", "csv", "--trail", "x.csv")
    assert outcome.code == 2 and "standard output goes to it" in outcome.err
