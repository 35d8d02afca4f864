"""Edit any line of a methodologies folder: if an output moves, `diff` and `compare` must say so."""

import json
import os
import random
import re

import pytest

import ratespec

# Each file is edited until this many edits have moved a value. RATESPEC_MUTATIONS=1000 tries all.
ENOUGH = int(os.environ.get("RATESPEC_MUTATIONS", "1"))

MORE = {
    "layouts/broker.yaml": """\
says: A broker's sheet
headers: [Struck, Paper, Size]
date_order: dmy
tables:
  loans:
    leave_out:
      not repos: {from: Paper, unless: ^REPO}
    columns:
      date: Struck
      days: {from: Paper, pattern: 'REPO (\\d{1,3})'}
      amount: Size
      rate: Level
""",
    "patches/dearer.yaml": """\
parameters:
  floor: 2.5
changes:
  - {replace: deals.dated, with: {keep: days > 1}}
  - {replace: rates.fallback.traded, with: {value: average + 1}}
""",
    "repo/v2.yaml": """\
format: 1
version: v2
extends: repo@v1
status: in_force
effective_from: 2025-03-13
parameters:
  min_amount: 8
inputs:
  loans:
    columns:
      rebate: {type: number, optional: true, if_empty: 0, aliases: [refund]}
changes:
  - after: deals.size
    add: {net: {derive: {rate: rate - rebate}}}
""",
    "repo/v2.1.yaml": """\
format: 1
version: v2.1
corrects: repo@v2
status: approved
patches: patches/dearer.yaml
""",
}
DATA = {
    "loans.csv": """\
date,days,amount,rate,refund,client
2025-03-11,1,5,6.0,0.0,1
2025-03-11,30,9,6.1,0.1,2
2025-03-12,31,6,6.2,0.2,3
2025-03-13,1,9,6.3,0.3,4
2025-03-13,2,8,6.4,0.4,5
2025-03-13,29,7,6.5,0.5,6
2025-03-17,45,9,6.6,0.6,7
""",
    "broker.csv": """\
Struck,Paper,Size,Level,Bid
11/03/2025,REPO 7,10,5.0,4.0
12/03/2025,REPO 120,20,5.1,4.1
12/03/2025,LOAN 7,20,5.2,4.2
17/03/2025,REPO 14,30,5.3,4.3
""",
}
SWAPS = [
    ("Level", "Bid"),
    ("refund", "client"),
    ("mean(", "max("),
    (">=", ">"),
    ("in_force", "draft"),
    ("approved", "draft"),
    ("saturday", "wednesday"),
    ("dmy", "mdy"),
    ("^REPO", "^"),
    ("previous(rate)", "floor"),
    ("{type: number}", "{type: number, aliases: [client], optional: true}"),
]


def edits_of(line):
    """Lines to put in its place: none, or one with another number or word."""
    yield ""
    for number in re.finditer(r"\d+", line):
        for step in (-1, 1):
            changed = str(abs(int(number[0]) + step)).zfill(len(number[0]))
            yield line[: number.start()] + changed + line[number.end() :]
    yield from (line.replace(old, new, 1) for old, new in SWAPS if old in line)


@pytest.fixture
def folder(desk):
    for name, text in MORE.items():
        desk.write(name, text)
    (desk.root / "data").mkdir()
    for name, text in DATA.items():
        (desk.root / "data" / name).write_text(text)
    desk.commit("Start")
    return desk


OUTPUTS = {"repo": {"rates": "rate", "volumes": "amount"}, "margin": {"rates": "rate"}}


def values(benchmark):
    """Each output's values by key. A run that fails has none."""
    try:
        result = ratespec.run(benchmark, "data", tables=list(OUTPUTS[benchmark]))
    except ratespec.RatespecError:
        return {}
    return {
        table: {(r["date"], r.get("term")): r.get(column) for r in result.table(table).rows()}
        for table, column in OUTPUTS[benchmark].items()
    }


def blind_commands(cli, benchmark, was, now):
    """Which of `diff` and `compare` take a changed benchmark for unchanged."""
    sides = f"HEAD:{benchmark}", benchmark
    diff = cli("diff", *sides, "--format", "json")
    if diff.code == 0 and not any(change["logic"] for change in json.loads(diff.out)["changes"]):
        yield "diff"
    for table in (table for table in now if now[table] != was[table]):
        if cli("compare", *sides, "--data", "data", "--table", table, "--limit-bp", "0").code == 0:
            yield "compare"


@pytest.mark.parametrize(
    "name", ["calendars/town.yaml", "parts/shared.yaml", "repo/v1.yaml", "margin/v1.yaml", *MORE]
)
def test_no_mutation_moves_a_value_unseen(folder, cli, name):
    before = {benchmark: values(benchmark) for benchmark in OUTPUTS}
    assert all(before.values())
    lines = (folder.specs / name).read_text().splitlines(keepends=True)
    edits = [(place, edit) for place, line in enumerate(lines) for edit in edits_of(line)]
    random.Random(name).shuffle(edits)
    moved, missed = 0, []
    for place, edit in edits:
        folder.write(name, "".join([*lines[:place], edit, *lines[place + 1 :]]))
        changed = {b: now for b in OUTPUTS if (now := values(b)) != before[b]}
        for benchmark, now in changed.items():
            blind = blind_commands(cli, benchmark, before[benchmark], now)
            missed += [(command, benchmark, lines[place], edit) for command in blind]
        moved += any(changed.values())
        if moved == ENOUGH:
            break
    assert missed == []
    assert moved, "no edit of this file moved a value, so nothing was tested"
