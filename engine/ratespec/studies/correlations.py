"""The correlation of each series of rates with each other one."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ratespec.render.document import HeatMap
from ratespec.studies.statistics import correlation
from ratespec.tables.frame import gather
from ratespec.tables.grouping import match_rows
from ratespec.tables.types import Array

MOST_SERIES = 16


def correlation_map(series: Mapping[str, tuple[Array, Array]], across: list[str]) -> list[HeatMap]:
    """Each series is its dates and its values. With too many to read there is no map."""
    if len(series) > MOST_SERIES:
        return []
    days = np.unique(np.concatenate([dates for dates, _ in series.values()]))
    daily = {
        name: gather(values, match_rows([days], [dates], len(days), len(dates)).first())
        for name, (dates, values) in series.items()
    }
    found = [[correlation(daily[name], y) for name in across] for y in daily.values()]
    cells = [[None if np.isnan(cell) else cell for cell in row] for row in found]
    note = "Each pair is taken over the days that both have, if there are three or more."
    return [HeatMap("", [*series], across, cells, "", 4, note, name="Correlations", diverging=True)]
