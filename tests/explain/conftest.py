import json

import pytest

# One day's 14D bucket: the papers' five deals, and three that the rules drop.
BILLS = """\
trade_date,settlement_date,maturity_date,amount_cr,yield,constituent,trade_time,desk
2017-09-18,2017-09-19,2017-09-21,10,6.6089,false,10:00,north
2017-09-18,2017-09-19,2017-09-21,10,6.6089,false,10:00,north
2017-09-18,2017-09-19,2017-09-25,50,6.6015,false,11:00,south
2017-09-18,2017-09-19,2017-09-27,70,6.5520,false,12:00,south
2017-09-18,2017-09-19,2017-10-04,5,6.4997,false,13:00,east
2017-09-18,2017-09-19,2017-09-22,4,6.7000,false,14:00,small desk
2017-09-18,2017-09-19,2017-09-25,25,6.8000,true,14:00,client desk
2017-09-18,2017-09-19,2017-09-25,25,6.9000,false,17:01,late desk
2017-09-18,2017-09-19,2017-12-18,2,6.1000,false,10:00,another tenor
"""


@pytest.fixture
def bills(tmp_path):
    (tmp_path / "tbill_trades.csv").write_text(BILLS)
    return tmp_path


class Explained(dict):
    def part(self, table):
        (part,) = (part for part in self["parts"] if part["table"] == table)
        return part

    def lines(self, table):
        return [line for entry in self.part(table)["entries"] for line in entry["workings"]]

    def levels(self, table, step):
        entry = next(e for e in self.part(table)["entries"] if e["step"] == step)
        return {level["name"]: level for level in entry["levels"]}

    def rows(self, table):
        """The table's last block of rows, each with its shared cells and its fate."""
        *_, found = (e["rows"] for e in self.part(table)["entries"] if e["rows"])
        fates = found["dropped"] or [None] * len(found["rows"])
        return [
            found["shared"] | dict(zip(found["columns"], row, strict=True)) | {"dropped": fate}
            for row, fate in zip(found["rows"], fates, strict=True)
        ]


@pytest.fixture
def explained(cli):
    def run(spec, date, key, *more):
        outcome = cli("explain", spec, "--date", date, "--key", key, "--format", "json", *more)
        assert outcome.code == 0, outcome.err
        return Explained(json.loads(outcome.out))

    return run


@pytest.fixture
def always_long(monkeypatch):
    """Every explanation counts as long, so that a quick one gets a summary."""
    monkeypatch.setattr("ratespec.reports.explain._LONG_LINES", 0)
    monkeypatch.setattr("ratespec.reports.explain._LONG_TABLES", 0)
