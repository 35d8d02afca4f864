"""The materiality limit."""

from __future__ import annotations

import math

import numpy as np

from ratespec.analysis.compare.gaps import Gaps
from ratespec.errors import mistake


def check_limit(limit_bp: float | None, gaps: Gaps) -> None:
    """Refuse a limit that could never be tested."""
    if limit_bp is None:
        return
    if not 0 <= limit_bp < math.inf:
        raise mistake("a limit is a number from 0 up", f"--limit-bp {limit_bp:g}", "Try 0.5.")
    if np.isnan(gaps.old).all() and np.isnan(gaps.new).all():
        raise mistake("there is no value to test", "--limit-bp", "Check the dates and the data.")
    if not gaps.unit:
        cause = f"{gaps.output.value} in '{gaps.output.name}' is not measured in basis points"
        raise mistake(cause, "--limit-bp", "Leave the limit out, or choose another --table.")
