"""Each day's curve inputs as the engine chose them, for programs that fit them again."""

from itertools import groupby
from pathlib import Path

import ratespec


def inputs_by_day(folder: Path, **parameters: float) -> list[list[dict]]:
    rows = ratespec.run("gsec@v2", folder, tables=["fitted"], parameters=parameters).table().rows()
    days = groupby((row for row in rows if row["curve"]), lambda row: row["date"])
    return [sorted(day, key=lambda row: row["matures"]) for _, day in days]
