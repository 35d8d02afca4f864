"""`at_most_days` holds from one published day to the next, whatever the level is called."""

import datetime as dt

from ledger.desk import MON, write_deals

RELABELLED = """\
format: 1
benchmark: tbcurve
version: v2
extends: tbcurve@v1
status: in_force
effective_from: 2018-01-01
changes:
  - after: rates.fallback
    add:
      label: {derive: {method: "if(method = 'repeat', 'stale', method)"}}
"""
LAST = dt.date(2018, 6, 19)


def test_a_level_wears_out_across_published_days(do, tmp_path):
    folder = write_deals(tmp_path / "data", {MON: {"3M": 6.1}, LAST: {"3M": 6.2}})
    (spec := tmp_path / "v2.yaml").write_text(RELABELLED)
    days = ["--from", MON, "--to", LAST, "--accept", "unavailable,no-deals"]
    do("publish", spec, "--data", folder, *days)
    rows = do("show", "tbcurve", "--from", MON, "--to", LAST, "--format", "csv").rows()
    methods = [row["method"] for row in rows if row["tenor"] == "3M"]
    assert methods == ["traded", *["stale"] * 3, *["unavailable"] * 2, "traded"]
    assert "no difference" in do("replay").out
