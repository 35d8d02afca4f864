"""Reads a file that a command wrote, as parts of a transcript."""

import csv
import hashlib
import io
from html.parser import HTMLParser

import pyarrow.parquet
from python_calamine import CalamineWorkbook

_FORMS = {".csv": "csv", ".json": "json", ".yaml": "yaml", ".lock": "yaml"}


def file_parts(path):
    """Each part as (the end of its name, form, text)."""
    if path.suffix == ".xlsx":
        return _sheets(path)
    if path.suffix == ".parquet":
        return _parquet(path)
    if path.suffix == ".ledger":  # its content is for `show`, `verify` and `replay` to tell
        return name_only(path)
    text = path.read_bytes().decode()
    if path.suffix == ".html":
        return [("", "text", visible_text(text))]
    return [("", _FORMS.get(path.suffix, "text"), text)]


def name_only(path):
    return [("", "exact", "")]


def digest(path):
    content = path.read_bytes()
    header, *rows = content.decode().splitlines()
    return [("", "exact", f"{header}\n{len(rows)} rows, {hashlib.sha256(content).hexdigest()}\n")]


def _csv(rows):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _parquet(path):
    table = pyarrow.parquet.read_table(path)
    rows = [row.values() for row in table.to_pylist()]
    return [
        (" types", "csv", _csv([table.column_names, table.schema.types])),
        ("", "csv", _csv([table.column_names, *rows])),
    ]


def _sheets(path):
    book = CalamineWorkbook.from_path(str(path))
    parts = [(" first sheet", "exact", f"{book.sheet_names[0]}\n")]
    for name in book.sheet_names:
        rows = [list(map(_cell, row)) for row in book.get_sheet_by_name(name).to_python()]
        # A table has a header across its first row; grids and the summary start with a title.
        if len(rows[0]) > 1 and all(rows[0]):
            parts.append((f" sheet {name}", "csv", _csv(rows)))
        else:
            lines = (" | ".join(row).rstrip(" |") for row in rows)
            parts.append((f" sheet {name}", "text", "".join(f"{line}\n" for line in lines)))
    return parts


def _cell(value):
    if isinstance(value, str):  # so that a number or a date turned into text shows
        return f"'{value}" if value.lstrip("-")[:1].isdigit() else value
    return str(float(value) if type(value) is int else value)


class _Page(HTMLParser):
    # A chart's ticks are chosen by the plotting library.
    _UNSEEN = ("style", "script", "svg")
    _INLINE = ("a", "b", "code", "em", "i", "span", "strong", "sup", "td", "th")

    def __init__(self):
        super().__init__()
        self.lines, self._unseen = [""], 0

    def handle_starttag(self, tag, attrs):
        self._unseen += tag in self._UNSEEN
        if tag not in self._INLINE:
            self.lines.append("")
        elif tag in ("td", "th") and self.lines[-1].strip():
            self.lines[-1] += " | "

    def handle_endtag(self, tag):
        self._unseen -= tag in self._UNSEEN

    def handle_data(self, data):
        if not self._unseen:
            self.lines[-1] += data


def visible_text(html):
    page = _Page()
    page.feed(html)
    return "".join(f"{' '.join(line.split())}\n" for line in page.lines if line.strip())
