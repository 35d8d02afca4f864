"""One broken file for each mistake, and beside it the words that `validate` must print."""

from pathlib import Path

import pytest

from workshop import write

HERE = Path(__file__).parent
CHILD = "format: 1\nversion: {0}\nextends: sound.yaml\nstatus: in_force\n{1}"


def test_the_spec_that_the_others_break_is_sound(cli):
    assert cli("validate", HERE / "sound.yaml").code == 0


@pytest.mark.parametrize("path", sorted(HERE.glob("mistakes/*.yaml")), ids=lambda path: path.stem)
def test_message(cli, path, monkeypatch):
    monkeypatch.chdir(HERE)
    found = cli("validate", path)
    assert found.code == 1
    assert found.out.replace("mistakes\\", "mistakes/") == path.with_suffix(".txt").read_text(
        "utf-8"
    )


def test_overlapping_effective_dates(cli, tmp_path):
    files = {
        "sound.yaml": (HERE / "sound.yaml").read_text(),
        "toy/v1.yaml": CHILD.format("v1", "effective_from: 2024-01-01\neffective_to: 2025-01-01"),
        "toy/v2.yaml": CHILD.format("v2", "effective_from: 2025-01-01"),
    }
    found = cli("validate", "toy", "--methodologies", write(tmp_path, files))
    assert found.code == 1
    assert "v2.yaml:5: effective dates overlap: v1 and v2 are both in force on 2025-01" in found.out


def test_benchmarks_that_need_each_other(cli, tmp_path):
    def reading(name, other):
        change = f"changes: [{{after: rates.traded, add: {{up: {{join: {other}.rates}}}}}}]"
        return CHILD.format("v1", f"benchmark: {name}\neffective_from: 2024-01-01\n{change}")

    files = {"a/v1.yaml": reading("a", "b"), "b/v1.yaml": reading("b", "a")}
    write(tmp_path, files | {"sound.yaml": (HERE / "sound.yaml").read_text()})
    assert "a needs b needs a" in cli("validate", "a", "--methodologies", tmp_path).out


@pytest.mark.parametrize("name", ["repeated_key", "change_aimed_at_no_step"])
def test_a_broken_spec_does_not_run_with_or_without_a_setting(cli, tmp_path, name):
    write(tmp_path, {"deals.csv": "date,days,amount,yield\n2025-03-03,5,10,6.5"})
    for setting in ([], ["--set", "min_amount=1"]):
        found = cli("run", HERE / "mistakes" / f"{name}.yaml", "--data", tmp_path, *setting)
        assert (found.code, found.out) == (2, "")
        assert f"{name}.yaml:" in found.err
