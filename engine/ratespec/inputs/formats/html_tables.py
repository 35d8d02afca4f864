"""Tables in a web page, which is what many sites send as an .xls file."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from ratespec.inputs.formats.sheet import MAX_COLUMNS, Sheet, file_error, limit_cells
from ratespec.inputs.formats.text import TextFile
from ratespec.parsing.cells import RawCell


@dataclass
class _Table:
    caption: str
    rows: list[list[RawCell]] = field(default_factory=list)
    cell: list[str] | None = None
    span: tuple[int, int] = (1, 1)
    # By column: the last row that a cell above spans, and the text that it repeats.
    from_above: dict[int, tuple[int, RawCell]] = field(default_factory=dict)

    def close_cell(self) -> int:
        """Place the open cell, and return how many cells that added."""
        if self.cell is None:
            return 0
        row, text, (across, down) = self.rows[-1], "".join(self.cell).strip(), self.span
        before, self.cell = len(row), None
        # A label that spans rows holds for each of them; a number must not be counted twice.
        repeated = "" if re.fullmatch(r"[\d,. ]+", text) else text
        for offset in range(across):
            self.from_above[len(row)] = (len(self.rows) + down - 1, "" if offset else repeated)
            row.append("" if offset else text)
        self.fill_from_above()
        return len(row) - before

    def fill_from_above(self) -> None:
        row = self.rows[-1]
        while (above := self.from_above.get(len(row))) and above[0] >= len(self.rows):
            row.append(above[1])

    def sheet(self, number: int, file: TextFile) -> Sheet:
        name = f"table {number}"
        return Sheet(
            "HTML", lambda: enumerate(self.rows, 1), name, self.caption, warnings=file.warnings
        )


class _Page(HTMLParser):
    def __init__(self, file: TextFile) -> None:
        super().__init__()
        self.file = file
        self.tables: list[_Table] = []
        self.open: list[_Table] = []
        self.outside = ""
        self.cells = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.open.append(_Table(self.outside))
            self.tables.append(self.open[-1])
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")
        elif tag in ("tr", "td", "th") and self.open:
            table = self.open[-1]
            self.cells += table.close_cell()
            if tag == "tr" or not table.rows:
                table.rows.append([])
                table.fill_from_above()
                self.cells += len(table.rows[-1])
            limit_cells(self.file.path, self.cells)
            if tag != "tr":
                given = dict(attrs)
                table.cell = []
                table.span = (_span(given.get("colspan")), _span(given.get("rowspan")))

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table") and self.open:
            self.cells += self.open[-1].close_cell()
            if tag == "table":
                self.open.pop()

    def handle_data(self, data: str) -> None:
        if self.cdata_elem in ("script", "style"):
            return
        if not self.open:
            self.outside = (self.outside + data)[-500:]
        elif (cell := self.open[-1].cell) is not None:
            cell.append(data)
        elif not self.open[-1].rows:
            self.open[-1].caption = (self.open[-1].caption + data)[-500:]


def html_sheets(file: TextFile) -> list[Sheet]:
    page = _Page(file)
    try:
        page.feed(file.whole())
        page.close()
    except (AssertionError, ValueError):  # a broken declaration, or a huge character number
        raise file_error(file.path, "is a damaged web page", "Download it again.") from None
    if page.open:
        raise file_error(file.path, "ends in the middle of a table", "Download it again.")
    tables = [table for table in page.tables if table.rows]
    if not tables:
        remedy = "A download may have failed. If it opens in Excel, save it as XLSX or CSV."
        raise file_error(file.path, "is a web page or XML with no HTML table in it", remedy)
    return [table.sheet(number, file) for number, table in enumerate(tables, 1)]


def _span(written: str | None) -> int:
    digits = re.match(r"\s*([0-9]{1,6})", written or "")
    return min(max(int(digits[1]), 1), MAX_COLUMNS) if digits else 1
