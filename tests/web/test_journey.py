"""An owner's work in real Chromium, on synthetic data."""

import re
import subprocess

import pytest
from playwright.sync_api import expect

from ratespec import OutputError, Workspace
from viewers import sheets
from workbench_driver import choose, panel, press, serving

MARKUP = "<img src=x onerror=alert(1)>"
EXAMPLE = """format: 1
examples:
  four_deals_are_too_few:
    inputs:
      tbill_trades: |
        trade_date,maturity_date,amount_cr,trades,yield
        2026-04-06,2026-07-06,100,4,6.20
    expect:
      rates: |
        tenor,method
        3M,{}
"""


def write(page, file, text):
    page.locator(f"section[aria-label='{file}'] .cm-content").click()
    page.keyboard.press("Control+a")
    page.keyboard.insert_text(text)


def drop(page, name, content):
    file = {"name": name, "mimeType": "text/csv", "buffer": content}
    page.locator("input[type=file]").last.set_input_files(file)


def assert_fits_and_holds_no_markup(page):
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert page.locator("img").count() == 0


def test_from_a_value_to_a_sealed_version(page, market, tmp_path):
    ours = tmp_path / "ours"
    subprocess.run(["git", "init", "-q", ours], check=True)
    with serving(tmp_path, "--data", market, "--methodologies", ours) as server:
        page.goto(server.address())
        rows = Workspace().run("tbcurve", market, date="2018-05-15").table().rows()
        cells = panel(page, "Values").locator(".ag-cell[class*=level-]")
        expect(cells).to_have_text([re.compile(rf"^{row['rate']:.4f} \S$") for row in rows])
        assert "token" not in page.url
        traded = next(n for n, row in enumerate(rows) if row["method"] == "traded")
        cells.nth(traded).press("Enter")
        sheet = panel(page, "Explanation")
        expect(sheet).to_contain_text(
            f"The rate is {rows[traded]['rate']:.4f}, by the level traded"
        )
        expect(sheet.get_by_role("columnheader", name="amount_cr").first).to_be_attached()
        sheet.get_by_text("YAML, from line").first.click()
        expect(sheet.locator(".listing").first).to_contain_text("waterfall")
        page.keyboard.press("Escape")

        press(page, "Change a rule")
        page.get_by_label("What changes, and why").fill(MARKUP)
        press(page, "Start the draft")
        expect(panel(page, "Impact")).to_contain_text("No rule differs from tbcurve@v1")
        field, file = page.get_by_label("min_trades", exact=True), ours / "tbcurve" / "v2.yaml"
        field.fill("many")
        expect(panel(page, "Impact", "stale")).to_contain_text("Correct the mistake in min_trades")
        field.fill("4")
        expect(panel(page, "Impact")).to_contain_text("min_trades from 3 to 4")
        expect(page.locator(".cm-content").first).to_contain_text("min_trades: 4")
        text = file.read_text()
        write(page, "v2.yaml", text.replace("  min_trades: 4", "  min_trade: 5"))
        expect(page.locator(".underlined-error")).to_have_text("min_trade")
        expect(panel(page, "Impact", "stale")).to_contain_text("Out of date")
        write(page, "v2.yaml", text.replace("min_trades: 4", "min_trades: 5  # as agreed"))
        expect(field).to_have_value("5")
        impact = Workspace(ours).compare("tbcurve@v1", "tbcurve@v2", market)
        expect(panel(page, "Impact")).to_contain_text(f"{impact.changed} of 70 values change")
        expect(panel(page, "Impact")).to_contain_text("Downstream, cdcurve.rates changes")
        assert_fits_and_holds_no_markup(page)

        page.get_by_role("tab", name="Worked examples").click()
        write(page, "v2.examples.yaml", EXAMPLE.format("traded"))
        expect(page.get_by_text("four_deals_are_too_few: failed")).to_be_visible()
        press(page, "Review and approve")
        expect(panel(page, "Comparison")).to_contain_text(MARKUP)
        press(page, "Approve and seal")
        expect(page.get_by_role("alert").first).to_contain_text("needs a name")

        def approve():
            page.get_by_label("Approved by").fill("The committee")
            page.get_by_label("Approved on").fill("2018-05-07")
            page.get_by_label("In force from").fill("2018-05-10")
            press(page, "Approve and seal")

        approve()
        expect(page.get_by_role("alert").first).to_contain_text("fails its examples")
        page.get_by_role("link", name="Back to the draft").click()
        panel(page, "Impact")
        page.get_by_role("tab", name="Worked examples").click()
        write(page, "v2.examples.yaml", EXAMPLE.format("unavailable"))
        expect(page.get_by_text("four_deals_are_too_few: passed")).to_be_visible()
        press(page, "Review and approve")
        panel(page, "Comparison")
        for paper in ("changes.html", "methodology.html", "impact.xlsx"):
            with page.expect_download() as download:
                press(page, paper)
            download.value.save_as(tmp_path / paper)
        assert "min_trades" in (tmp_path / "changes.html").read_text()
        assert f"{impact.changed} of 70 values" in str(sheets(tmp_path / "impact.xlsx"))
        page.get_by_role("tab", name="Files").click()
        expect(panel(page, "Comparison")).to_contain_text("min_trades: 5  # as agreed")
        approve()
        expect(page.get_by_text("The last day of tbcurve@v1 is")).to_be_visible()
        assert "status: draft" in file.read_text()
        press(page, "Seal it")
        expect(page.get_by_text("Committed to git as")).to_be_visible()
        page.get_by_role("tab", name="History").click()
        expect(panel(page, "Comparison")).to_contain_text("Approve tbcurve@v2")
        assert_fits_and_holds_no_markup(page)

        page.goto(server.address("/edit?draft=tbcurve@v2"))
        expect(page.get_by_role("alert").first).to_contain_text("is sealed, and is never edited")
        sealed = file.read_text()
        file.write_text(sealed.replace("min_trades: 5 ", "min_trades: 6 "))
        page.goto(server.address("/review?new=tbcurve@v2"))
        expect(panel(page, "Comparison")).to_contain_text("seal")
        file.write_text(sealed)
    versions = [row["version"] for row in Workspace(ours).run("tbcurve", market).table().rows()]
    assert (versions[0], versions[-1]) == ("v1", "v2")


def test_a_draft_outlives_its_page_its_server_and_another_editor(page, tmp_path):
    ours = tmp_path / "methodologies"
    ours.mkdir()
    Workspace(ours).new("tbcurve")
    file = ours / "tbcurve" / "v2.yaml"
    with serving(tmp_path) as server:
        first = page.context.new_page()
        first.goto(server.address("/edit?draft=tbcurve@v2"))
        expect(first.get_by_text("Synthetic data")).to_be_visible()
        first.get_by_label("min_trades", exact=True).fill("4")
        expect(first.locator(".cm-content").first).to_contain_text("min_trades: 4")
        first.close()

        page.goto(server.address("/edit?draft=tbcurve@v2"))
        field = page.get_by_label("min_trades", exact=True)
        expect(field).to_have_value("4")
        panel(page, "Impact")
        other = Workspace(ours).draft("tbcurve@v2")
        mine = other.with_value("min_trades", 7)
        with pytest.raises(OutputError):  # it is kept aside, as when two people type at once
            file.write_text(other.with_value("min_trades", 6))
            other.save(mine)
        expect(field).to_have_value("6")
        expect(panel(page, "Impact")).to_contain_text("min_trades from 3 to 6")
        server.process.kill()
    with serving(tmp_path) as server:
        page.goto(server.address("/edit?draft=tbcurve@v2"))
        expect(page.get_by_text("Other text is kept")).to_contain_text("+   min_trades: 7")
        press(page, "Swap it with this")
        expect(field).to_have_value("7")
        expect(page.get_by_text("Other text is kept")).to_contain_text("+   min_trades: 6")
        assert file.read_text() == mine


def test_long_work_shows_progress_and_can_be_cancelled(page, tmp_path):
    with serving(tmp_path) as server:
        page.goto(server.address("/review?new=gsec@v1"))
        panel(page, "Comparison")
        page.get_by_role("tab", name="Impact").click()
        expect(panel(page, "Comparison", "working")).to_contain_text(re.compile(r": \d+ of \d+"))
        press(page, "Cancel")
        stopped = panel(page, "Comparison", "stale")
        expect(stopped).to_contain_text("Out of date. Cancelled.")
        expect(stopped.locator(".result")).to_have_css("opacity", "0.3")
    assert list(tmp_path.iterdir()) == []


def test_files_are_dropped_in_checked_and_reconciled(page, market, tmp_path):
    (data := tmp_path / "data").mkdir()
    deals = (market / "tbill_trades.csv").read_bytes()
    with serving(tmp_path, "--data", data) as server:
        page.goto(server.address())
        expect(panel(page, "Values", "failed")).to_contain_text("tbill_trades")
        page.get_by_role("link", name="Add or check your files").click()
        expect(panel(page, "Check")).to_contain_text("There are no files yet")
        drop(page, "tbill_trades.csv", deals)
        count = len(deals.splitlines()) - 1
        expect(page.get_by_text(f"Rows: {count:,}, from 2018-05-02")).to_be_visible()
        drop(page, "tbill_trades.csv", b"something else")
        expect(page.get_by_text("is already in the folder")).to_be_visible()
        assert (data / "tbill_trades.csv").read_bytes() == deals
        drop(page, "mibor.csv", f"date,rate\n2018-05-02,{MARKUP}\n".encode())
        expect(panel(page, "Check").get_by_role("alert")).to_contain_text(MARKUP)
        assert_fits_and_holds_no_markup(page)
        choose(page, "File or folder", "mibor.csv")
        press(page, "Leave out, or put back")
        expect(panel(page, "Check")).not_to_contain_text(MARKUP)
        choose(page, "Read the next files as", "mibor")
        drop(page, "ours.csv", (market / "mibor.csv").read_bytes())
        expect(panel(page, "Check")).to_contain_text("ours.csv. Rows:")

        page.get_by_role("tab", name="Reconcile").click()
        expect(page.get_by_text("Drop the official file here")).to_be_visible()
        row = Workspace().run("tbcurve", data).table().rows()[0]
        official = f"date,tenor,rate\n{row['date']},{row['tenor']},{row['rate'] - 0.03:.4f}\n"
        drop(page, "official.csv", official.encode())
        expect(panel(page, "Reconciliation")).to_contain_text("+3.00 bp")
    assert sorted(path.name for path in data.iterdir()) == [
        "_mibor.csv",
        "mibor",
        "tbill_trades.csv",
    ]


def test_a_ledger_is_shown_and_not_written(page, market, tmp_path):
    ledger = Workspace().ledger(tmp_path / "rates.ledger")
    ledger.publish("tbcurve", market, start="2018-05-02", end="2018-05-03", by="desk")
    rate = ledger.show("tbcurve", date="2018-05-03").table().rows()[0]["rate"] + 0.01
    change = {"key": "14D", "value": rate + 1e-15, "reason": MARKUP, "approver": "head of desk"}
    head = ledger.override("tbcurve", date="2018-05-03", by="desk", **change).head
    stored = ledger.path.read_bytes()
    with serving(tmp_path, "--data", market, "--ledger", ledger.path) as server:
        page.goto(server.address("/ledger"))
        shown = panel(page, "Published values")
        expect(shown).to_contain_text(re.compile(f"Verified.*{head}"))
        expect(shown).to_contain_text(MARKUP)
        expect(page.locator("header.top")).to_contain_text("Published values")
        shown.get_by_text(f"{rate:.4f}").first.click()
        expect(panel(page, "Explanation")).to_contain_text("head of desk")
        assert_fits_and_holds_no_markup(page)
        page.keyboard.press("Escape")
        page.get_by_role("link", name="Benchmarks").click()
        panel(page, "Values")
        choose(page, "Benchmark", "cdcurve")
        rate = Workspace().run("cdcurve", market).table().rows()[-1]["rate"]
        expect(panel(page, "Values")).to_contain_text(f"{rate:.4f}")
    assert ledger.path.read_bytes() == stored
