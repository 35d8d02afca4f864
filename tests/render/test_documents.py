import datetime as dt
import html
import math
import re
import zipfile
from dataclasses import replace

import pytest
from markdown_it import MarkdownIt

from ratespec.cli import console
from ratespec.render import workbook
from ratespec.render.charts import calendar_cells
from ratespec.render.document import (
    BarChart,
    Bullets,
    CalendarChart,
    ChangeItem,
    ChangeList,
    Document,
    Figure,
    GridBlock,
    HeatMap,
    KeyFigures,
    LineChart,
    Paragraph,
    Preformatted,
    Section,
    Series,
    TableBlock,
)
from ratespec.render.document_files import write_document
from ratespec.render.markdown import document_markdown
from ratespec.render.page import notebook_html, page_html
from ratespec.render.terminal import document_text
from ratespec.tables.table import table_from_columns
from ratespec.tables.types import DATE, NUMBER, TEXT
from viewers import seen, sheets

AWKWARD = [
    "=1+1",
    "<b>x</b>",
    "<r><t>a & b</t></r>",
    "\"quoted\" 'twice'",
    "https://example.invalid/a",
    "{=SUM(A1)}",
    "007",
    "$1 and $2 | *a*",
    "</svg><img src=x>",
    "भारत ₹",
]
DAY = dt.date(2024, 2, 5)


def of(*blocks):
    return Document("Title", sections=[Section("Section", blocks)])


def texts(names):
    return table_from_columns({"name": TEXT}, {"name": names})


def methods(rows):
    schema = {"date": DATE, "key": TEXT, "method": TEXT}
    days, keys, names = zip(*rows, strict=True)
    dates = [DAY + dt.timedelta(day) for day in days]
    return table_from_columns(schema, {"date": dates, "key": keys, "method": names})


def everything(text):
    """Every kind of block, with `text` wherever text can go."""
    blocks = [
        Paragraph(text),
        Bullets([text], text),
        Preformatted(text),
        KeyFigures([Figure(text, text, text)]),
        TableBlock(texts(AWKWARD), text, text),
        LineChart(text, [Series(text, AWKWARD[:2], [1, None])] * 2, text, text),
        BarChart(text, AWKWARD, {text: range(len(AWKWARD))}, text),
        CalendarChart(text, methods([(0, text, text)]), ["key"]),
        HeatMap(text, [text], [text], [[1]], text, marks={(0, 0): text}, unit=text),
        ChangeList([ChangeItem(text, text, text, text, text)]),
    ]
    sections = [Section(text, blocks)]
    return Document(text, text, text, sections, [], {text: text}, [text], [text], text)


def test_text_stays_text_in_a_workbook(tmp_path):
    write_document(tmp_path / "a.xlsx", everything("=1+1"))
    assert sheets(tmp_path / "a.xlsx")["=1+1"] == [["name"], *([text] for text in AWKWARD)]
    with zipfile.ZipFile(tmp_path / "a.xlsx") as book:
        written = b"".join(book.read(name) for name in book.namelist() if "sheets/" in name)
    assert not re.search(b"<f[ >]|hyperlink", written) and b'state="frozen"' in written


def test_text_stays_text_in_markdown():
    markdown = document_markdown(everything("<b>x</b> [a](b) *c*"))
    page = MarkdownIt().enable("table").render(markdown)
    assert not re.search("<(b|a|em|img)[ >]", page)
    assert [html.unescape(cell) for cell in re.findall("<td>(.*)</td>", page)][:10] == AWKWARD


def test_no_control_code_reaches_the_terminal(capsys):
    text = "a\x1b[2J\x07\x9b\r\u202eb"
    console.tell([text], [text], {text: text})
    shown = capsys.readouterr().err + document_text(everything(text))
    assert "warning: a [2J    b" in shown
    assert not set(shown) & set("\x1b\x07\x9b\r\u202e")


def test_rows_past_a_sheets_limit_go_on_to_another(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_ROWS", 2)
    block = TableBlock(texts(list("abcde")), name="a/very:long[name] that will never fit")
    write_document(tmp_path / "a.xlsx", of(block))
    *pieces, summary = sheets(tmp_path / "a.xlsx").values()
    assert [[row[0] for row in rows] for rows in pieces] == [
        ["name", "a", "b"],
        ["name", "c", "d"],
        ["name", "e"],
    ]
    assert summary[-1][0].count("continued on") == 2


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "a.xlsx").write_text("old")
    with pytest.raises(IndexError):
        write_document(tmp_path / "a.xlsx", of(GridBlock("Short", ["a"], ["b"], [])))
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a.xlsx", "old")]


@pytest.mark.parametrize("render", [document_text, document_markdown, page_html])
def test_rows_left_out_are_owned_up_to(render):
    block = TableBlock(texts([f"row{n}" for n in range(5)]), limit=2)
    grid = GridBlock("", ["day0", "day1"], ["x"], [[1.25], [-0.25]], limit=1)
    text = render(of(block, replace(block, start=3), grid))
    assert re.findall(r"(?:row|day)\d", text) == ["row0", "row1", "row3", "row4", "day1"]
    assert "The first 2 of 5 rows" in text and "Rows 4 to 5 of 5" in text
    assert "The last 1 of 2 rows" in text and "-0.3" in text


def test_a_calendar_joins_days_of_one_category():
    rows = [(0, "k", "a"), (1, "k", "a"), (4, "k", "b"), (5, "k", "a"), (5, "j", None)]
    cells = calendar_cells(CalendarChart("", methods(rows), ["key"]))
    assert cells.row_labels == ["j", "k"] and cells.counts == {"a": 3, "b": 1, "no value": 1}
    assert cells.boxes["a"].tolist() == [[0, 1.05, 2, 1.95], [3, 1.05, 4, 1.95]]


def test_a_calendar_of_many_keys_shows_shares():
    rows = [(0, f"k{n}", "a" if n < 10 else "b") for n in range(40)]
    cells = calendar_cells(CalendarChart("", methods(rows), ["key"]))
    assert cells.row_labels is None
    assert [boxes.tolist() for boxes in cells.boxes.values()] == [
        [[0, 0, 1, 25]],
        [[0, 25, 1, 100]],
    ]


def test_heat_maps_of_one_unit_share_a_scale():
    maps = [HeatMap("", ["r"], ["a", "b"], [row]) for row in ([1, 2], [2, math.nan])]
    one, two, same = re.findall(r"<td[^>]*background:(#\w+)", page_html(of(*maps)))
    assert one != two == same


def test_charts_of_nothing_say_so():
    page = page_html(
        of(
            LineChart("", [Series("a", [DAY], [None])], ""),
            BarChart("", [], {"a": []}, ""),
            CalendarChart("", texts([]), ["name"]),
        )
    )
    assert page.count("There are no values to draw.") == 3 and "<svg" not in page


def test_ten_years_of_many_keys_make_a_small_page_with_the_same_bytes_each_time():
    days = [DAY + dt.timedelta(day) for day in range(2500)]
    series = [Series(str(n), days, [n + d % 7 for d in range(2500)]) for n in range(120)]
    values = table_from_columns({"value": NUMBER}, {"value": range(100_000)})
    document = of(LineChart("", series, "Yield (%)"), TableBlock(values))
    page = page_html(document)
    assert "median of 120" in page and len(page) < 500_000
    assert page == page_html(document)


def test_text_stays_text_in_a_narrow_browser(tmp_path):
    write_document(tmp_path / "page.html", everything('"><b>x</b><img src=x>'))
    page = seen(tmp_path, 420)
    assert (page["strays"], page["overflow"], page["charts"]) == (0, 0, 3)
    assert page["cells"][:10] == AWKWARD and set(AWKWARD) <= set(page["labels"])


def test_notebook_fragments_share_no_id_and_their_charts_bring_no_styles():
    document = of(BarChart("Bars", ['a id="b'], {"c": [1]}, ""))
    first, second = notebook_html(document), notebook_html(document)
    ids = [set(re.findall(r'<[^>]* id="([^"]+)"', fragment)) for fragment in (first, second)]
    used = set(re.findall(r'(?:href="|url\()#([^")]+)', first))
    assert used and used <= ids[0] and not ids[0] & ids[1]
    assert first.count("<style") == 1 and 'a id="b<' in first


def test_a_notebook_fragments_styles_need_nothing_outside_it():
    (style,) = re.findall("<style>(.*)</style>", notebook_html(of()), re.S)
    assert style.strip().startswith(".ratespec {") and not re.search(":root|&amp;", style)
    assert re.search(r"\nmain \{[^}]*--navy:[^}]*font:", style)
