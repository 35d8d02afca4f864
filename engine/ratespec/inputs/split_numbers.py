"""Finds a number that an unquoted comma has split in two, as 1,250 becomes 1 and 250."""

from __future__ import annotations

import re
from statistics import mode

from ratespec.inputs.file_plan import FilePlan
from ratespec.parsing.cells import RawCell

_GROUPED = re.compile(
    r"(?:^|,)((?:[-+(₹ ]|rs\.?|inr){0,4}[1-9]\d{0,2}(?:,\d\d\d?){0,6},\d{3}(?:\.\d+)?)"
    r"[a-z )/-]{0,8}(?:,|$)",
    re.IGNORECASE,
)


class SplitNumbers:
    """Suspects the rows of one file that have more cells than its other rows.

    The header's width does not settle it: some files end each row with a comma, and some leave
    off the empty cells at a row's end.
    """

    def __init__(self, plan: FilePlan, last_used: int) -> None:
        self.is_possible = plan.sheet.separator == ","
        rows = [c for n, c in plan.sheet.head if n > plan.header_row and len(c) > last_used]
        # A publisher's program writes every row alike, so its rows are above suspicion.
        widths = [len(cells) for cells in rows if plan.feed or not _grouped_number(cells)]
        self.usual_width = len(plan.headers)
        if widths and self.is_possible:
            self.usual_width = max(mode(widths), min(max(widths), self.usual_width))

    def remedy(self, cells: list[RawCell]) -> str:
        """What to do about the row's split number; empty if it has none."""
        number = self.is_possible and len(cells) > self.usual_width and _grouped_number(cells)
        if not number:
            return ""
        return (
            f'If {number} is one number, put it in "quotes" or remove its commas. '
            "Otherwise give every row as many cells as the header."
        )


def _grouped_number(cells: list[RawCell]) -> str:
    found = _GROUPED.search(",".join(str(cell).replace(",", ";") for cell in cells))
    return found[1] if found else ""
