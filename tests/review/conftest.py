"""A small methodologies folder, so that these tests do not move with the shipped specs."""

import os
import subprocess
from pathlib import Path

import pytest

FILES = {
    "calendars/town.yaml": """\
first_year: 2025
last_year: 2025
weekend: [saturday, sunday]
holidays: [2025-03-14]
""",
    "parts/shared.yaml": """\
parameters:
  min_amount: {value: 5, min: 0, says: The smallest deal, clause: Rule 2}
lists:
  terms:
    rows:
      - {term: short, from: 1, to: 30}
      - {term: long, from: 31}
inputs:
  loans:
    date_column: date
    columns:
      date: {type: date}
      days: {type: integer}
      amount: {type: number}
      rate: {type: number}
""",
    "repo/v1.yaml": """\
format: 1
benchmark: repo
version: v1
status: in_force
approved_on: 2024-12-02
effective_from: 2025-01-01
title: Repo rate
calendar: town
covers: loans
include: [parts/shared.yaml]
parameters:
  floor: {value: 1.5, assumption: The source sets no floor.}
routines:
  placing:
    steps:
      term: {bucket: days, into: terms}
tables:
  deals:
    from: loans
    steps:
      size: {keep: amount >= min_amount, says: Small deals do not count, clause: Rule 2}
      dated: {keep: days > 0}
      place: {use: placing}
  rates:
    for_each: terms
    keys: term
    steps:
      traded: {join: deals, match: term, take: {average: "mean(rate, amount)"}}
      fallback:
        waterfall: rate
        round: 4
        clause: Rule 3
        levels:
          traded: {value: average}
          repeat: {value: previous(rate)}
          lowest: {value: floor}
  volumes:
    from: loans
    keys: []
    steps:
      total: {group: [], compute: {amount: sum(amount)}}
outputs:
  rates: {columns: [term, rate, method], value: rate, unit: percent}
  volumes: {columns: [amount], value: amount}
""",
    "margin/v1.yaml": """\
format: 1
benchmark: margin
version: v1
status: in_force
effective_from: 2025-01-01
calendar: town
covers: loans
include: [parts/shared.yaml]
tables:
  rates:
    from: repo.rates
    keys: term
    steps:
      add: {derive: {rate: rate + 1}}
outputs:
  rates: {columns: [term, rate], value: rate}
""",
}


class Desk:
    """The working folder. `specs/` is the user's methodologies folder."""

    def __init__(self, root):
        self.root, self.specs = root, root / "specs"

    def write(self, name, text):
        path = self.specs / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    def edit(self, name, old, new, *, into=None):
        text = (self.specs / name).read_text(encoding="utf-8")
        assert old in text
        return self.write(into or name, text.replace(old, new))

    def child(self, body="", version="v2", parent="v1"):
        head = f"format: 1\nversion: {version}\nextends: repo@{parent}\n"
        return self.write(f"repo/{version}.yaml", head + body)

    def git(self, *arguments, author="owner", day="2025-01-10"):
        who = {"NAME": author, "EMAIL": f"{author}@example.org", "DATE": f"{day}T10:00:00+05:30"}
        environment = {
            f"GIT_{role}_{key}": value
            for role in ("AUTHOR", "COMMITTER")
            for key, value in who.items()
        }
        done = subprocess.run(
            ["git", *arguments],
            cwd=self.root,
            env=os.environ | environment,
            check=True,
            capture_output=True,
            text=True,
        )
        return done.stdout.strip()

    def commit(self, subject, **who):
        if not (self.root / ".git").exists():
            self.git("init", "--initial-branch=main")
        self.git("add", "--all")
        self.git("commit", "--message", subject, **who)
        return self.git("rev-parse", "HEAD")


@pytest.fixture
def shipped(tmp_path, monkeypatch):
    """An empty folder in place of the shipped one."""
    folder = tmp_path / "shipped"
    folder.mkdir()
    monkeypatch.setattr("ratespec.spec.library.SHIPPED", folder)
    return folder


@pytest.fixture
def desk(tmp_path, monkeypatch, shipped):
    desk = Desk(Path(tmp_path / "desk"))
    for name, text in FILES.items():
        desk.write(name, text)
    monkeypatch.chdir(desk.root)
    monkeypatch.setenv("RATESPEC_METHODOLOGIES", "specs")
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    return desk
