import subprocess

import pytest

from ratespec.compare.comparison import compare
from ratespec.compare.scenario import open_scenarios

# A benchmark small enough to work by hand: the mean of the quotes of at least `min_size`.
V1 = """\
format: 1
benchmark: toy
version: v1
status: in_force
effective_from: 2026-01-01
calendar: mumbai
covers: quotes
parameters: {min_size: 1, markup: 0, spare: 0}
lists:
  names: {rows: [{name: short}, {name: long}]}
inputs:
  quotes:
    date_column: date
    columns: {date: {type: date}, name: {type: text}, size: {type: number}, quote: {type: number}}
tables:
  means:
    from: quotes
    steps:
      big: {keep: size >= min_size}
      average: {group: name, compute: {mean_quote: mean(quote)}}
  rates:
    for_each: names
    keys: name
    steps:
      quoted: {join: means, match: name, take: mean_quote}
      fallback:
        waterfall: rate
        round: 4
        levels:
          quoted: {value: mean_quote + markup}
outputs:
  rates: {columns: [name, rate, method], value: rate, unit: percent}
"""
QUOTES = """\
date,name,size,quote
2026-07-06,short,1,6.0
2026-07-06,short,5,6.2
2026-07-06,long,5,7.0
2026-07-07,short,5,6.3
2026-07-07,long,1,7.1
"""


class Toy:
    """v1 gives 6.1 and 7.0 on the 6th, and 6.3 and 7.1 on the 7th."""

    def __init__(self, folder):
        self.specs, self.data = folder / "specs", folder / "data"
        (self.specs / "toy").mkdir(parents=True)
        self.data.mkdir()
        (self.specs / "toy/v1.yaml").write_text(V1)
        (self.data / "quotes.csv").write_text(QUOTES)
        self.options = ["--data", self.data, "--methodologies", self.specs]

    def revise(self, *edits, version="v2", starts=None):
        text = V1.replace("v1", version)
        text = text.replace("2026-01-01", starts) if starts else text.replace("in_force", "draft")
        for old, new in edits:
            assert old in text
            text = text.replace(old, new)
        (self.specs / f"toy/{version}.yaml").write_text(text)

    def compare(self, old="toy@v1", new="toy@v2", **settings):
        return compare(*open_scenarios(old, new, self.data, None, [self.specs], None, settings))

    def commit(self):
        who = ["-c", "user.name=owner", "-c", "user.email=owner@example.org"]
        for arguments in (["init", "-q"], ["add", "."], [*who, "commit", "-qm", "First"]):
            subprocess.run(["git", "-C", self.specs, *arguments], check=True)


@pytest.fixture
def toy(tmp_path):
    return Toy(tmp_path)
