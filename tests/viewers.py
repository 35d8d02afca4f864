"""Open a page in a browser, or a workbook in a reader that did not write it."""

import html
import json
import re
import runpy
import shutil
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

PROBE = """<meta charset="utf-8"><iframe src="page.html" width="%d" height="800" onload="
const page = this.contentDocument, all = (what) => [...page.querySelectorAll(what)];
const outside = (text) => {
  const own = text.getBoundingClientRect(), chart = text.closest('svg').getBoundingClientRect();
  return own.left < chart.left - 1 || own.right > chart.right + 1 || own.bottom > chart.bottom + 1;
};
document.querySelector('pre').textContent = JSON.stringify({
  requests: this.contentWindow.performance.getEntriesByType('resource').length,
  strays: all('script, img, iframe, [src], td b, h1 *, [href^=http]').length,
  overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
  charts: all('svg').filter((svg) => svg.getBoundingClientRect().height > 30).length,
  clipped: all('svg text').filter(outside).map((text) => text.textContent),
  labels: all('svg text').map((text) => text.textContent),
  cells: all('td').map((cell) => cell.textContent),
  code: all('.finding code').map((code) => code.textContent),
  order: all('.finding, figure, table').map((part) => part.tagName),
})"></iframe><pre></pre>"""


def chromium(*arguments):
    if not shutil.which("chromium"):
        pytest.skip("chromium is not on PATH")
    tool = runpy.run_path(Path(__file__).parents[1] / "tools" / "report_image.py")
    return tool["chromium"](*arguments)


def seen(folder, width):
    """What the browser makes of page.html. The page runs no script, so a frame around it does."""
    (folder / "probe.html").write_text(PROBE % width)
    dom = chromium(folder / "probe.html", "--allow-file-access-from-files", "--dump-dom")
    return json.loads(html.unescape(re.findall("<pre>(.*)</pre>", dom)[-1]))


def sheets(path):
    book = CalamineWorkbook.from_path(str(path))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
