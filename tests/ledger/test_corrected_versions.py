"""A ledger stays on its version until the operator names the correction."""

import pytest

from ledger.desk import FLAT, FRI, MON, THU, TUE, WED, write_deals
from workshop import write

SPEC = """
format: 1
benchmark: bills
version: v1
status: in_force
effective_from: 2018-01-01
calendar: mumbai
covers: tbill_trades
include: [inputs/tbill_trades.yaml]
parameters: {margin: 0}
tables:
  rates:
    from: tbill_trades
    keys: []
    steps:
      mean: {group: [], compute: {rate: "round(mean(yield) + margin, 2)"}}
outputs:
  rates: {columns: [rate], value: rate}
"""


@pytest.fixture
def own(tmp_path):
    return write(tmp_path / "own", {"bills/v1.yaml": SPEC})


@pytest.fixture
def given(own, tmp_path):
    data = write_deals(tmp_path / "data", dict.fromkeys((MON, TUE, WED, THU, FRI), FLAT))
    return ("--methodologies", own, "--data", data)


def add(own, version, origin, margin):
    """Every deal is at 6, so a day's rate shows its version's margin."""
    head = f"format: 1\nbenchmark: bills\nversion: {version}\nstatus: in_force\n{origin}\n"
    write(own, {f"bills/{version}.yaml": f"{head}parameters: {{margin: {margin}}}"})


def stored(do):
    return [(r["version"], r["rate"]) for r in do("show", "bills", "--format", "csv").rows()]


def test_a_correction_is_taken_once_it_is_named(do, own, given):
    do("publish", "bills", *given, "--date", MON)
    add(own, "v1.1", "corrects: v1", 0.1)
    outcome = do("publish", "bills", *given, "--date", TUE)
    assert f"published bills@v1 {TUE}" in outcome.out
    assert "note: the ledger stays on bills@v1" in outcome.err
    assert "name bills@v1.1 once" in outcome.err
    assert "warning" not in do("publish", "bills@v1.1", *given, "--date", WED).err
    assert "stays on" not in do("publish", "bills", *given, "--date", THU).err
    add(own, "v1.2", "corrects: v1.1", 0.2)
    assert "name bills@v1.2 once" in do("publish", "bills", *given, "--from", MON, "--to", FRI).err
    again = (*given, "--from", MON, "--to", FRI, "--reason", "Corrected")
    assert "no change" in do("restate", "bills", *again).out
    assert stored(do) == [("v1", "6.00")] * 2 + [("v1.1", "6.10")] * 3
    do("restate", "bills@v1.2", *again)
    assert stored(do) == [("v1.2", "6.20")] * 5
    do("replay")


def test_a_new_ledger_and_a_new_version_take_the_correction(do, own, given):
    add(own, "v1.1", "corrects: v1", 0.1)
    add(own, "v2", f"extends: bills@v1\neffective_from: {THU}", 0.5)
    add(own, "v2.1", "corrects: v2", 0.6)
    do("publish", "bills", *given, "--date", MON)
    said = do("publish", "bills@v1", *given, "--date", TUE).err
    assert "note: bills@v1.1 corrects bills@v1" in said and "warning" not in said
    do("publish", "bills", *given, "--from", WED, "--to", THU)
    assert stored(do) == [("v1.1", "6.10"), ("v1", "6.00"), ("v1", "6.00"), ("v2.1", "6.60")]


def test_the_seal_of_the_version_really_used_is_checked(cli, do, own, given, tmp_path):
    add(own, "v1.1", "corrects: v1", 0.1)
    do("publish", "bills", *given, "--date", MON)
    assert cli("seal", own).code == 0
    first = tmp_path / "first"  # its correction of v1 is now the scheduled one
    add(first, "v1.5", "corrects: v1", 0.5)
    add(own, "v1.1", "corrects: v1", 0.3)
    command = ("publish", "bills", "--methodologies", first, *given, "--date", TUE)
    assert "bills@v1.1 is sealed" in do(*command, "--accept", "edited-spec", code=2).err


def test_an_unsealed_correction_does_not_hide_an_edit_to_its_version(cli, do, own, given):
    assert cli("seal", own).code == 0
    add(own, "v1.1", "corrects: v1", 0.1)
    (own / "bills" / "v1.yaml").write_text(SPEC.replace("mean(yield)", "max(yield)"))
    assert "bills@v1 is sealed" in do("publish", "bills", *given, "--date", MON, code=2).err
