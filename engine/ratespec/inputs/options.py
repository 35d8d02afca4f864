"""The options for reading files whose content is ambiguous."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from ratespec.parsing.dates import DateOrder
from ratespec.shipped import SHIPPED


@dataclass(frozen=True)
class ReadOptions:
    """Each option settles one ambiguity; left as None, the file decides or is refused."""

    date_order: DateOrder | None = None
    decimal: str | None = None
    encoding: str | None = None
    excel_dates: Literal["swapped", "right"] | None = None
    skip_bad_rows: bool = False  # in the user's own files; a publisher's are always set aside
    merge_overlaps: bool = True  # False reads a stored table that was published unmerged
    strict_cells: bool = True  # False reads a stored table whose cells were read leniently
    layout_folders: tuple[Path, ...] = ()
    shipped_layouts: Path | None = SHIPPED / "layouts"
