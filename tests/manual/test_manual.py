"""Follows each page of the manual as a reader would, in a scratch folder of synthetic data.

What a fenced block means depends on its language, and on the paragraph before it:

- `sh`: each line is run. It must exit with 0, or with N if the paragraph says "exits with N:".
- `python`: it is run, and shares its names with the page's other blocks.
- `text`: the last `sh` or `python` block must have printed it. A line of `...` skips some output.
- `yaml`, `csv`: if the paragraph's last sentence names a file, the block is written there. A
  sentence that starts with "Add" appends it, and "replace the line `...`" replaces that line.

A ratespec command in running text is run too, after the page's blocks.
"""

import datetime as dt
import os
import re
import shlex
import shutil
import subprocess
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import pytest

import ratespec
from ratespec.demo import PERIODS, write_market

ROOT = Path(__file__).resolve().parents[2]
PAGES = [
    "README.md",
    "examples/README.md",
    *sorted(f"docs/{page.name}" for page in (ROOT / "docs").glob("*.md")),
]
# Written for developers, whose commands hold placeholders. Only its links are checked.
NOT_FOLLOWED = ["docs/architecture.md"]

# The commands that are not run, as patterns, each with its reason.
EXCUSED = {
    r"^(make|source|py|pip) |^\.venv\\Scripts\\(pip|activate)": "It installs or activates.",
    r"^\.venv\\Scripts\\ratespec demo$": "tests/demo runs it, and `desk` has its markets.",
    r"^ratespec serve ": "It runs until stopped. tests/web starts it.",
    r"=fbil\.xlsx ": "It needs FBIL's workbook. tests/methodologies/book runs it.",
    r"--scheduler ": "It needs a Dask cluster.",
    r"=real_sofr\.csv ": "It needs real rates. test_sofr_matches_every_published_digit runs it.",
}

FENCE = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"\bratespec +[a-z-]")
# Outside double quotes, cmd.exe or PowerShell would read one of these in its own way.
NOT_PORTABLE = re.compile(r"""['`$#%&|;,<>^(){}*]|\\$|(^| )@""")


class Block(NamedTuple):
    lead: str  # the last sentence before it
    language: str
    text: str


def read(page):
    return (ROOT / page).read_text(encoding="utf-8")


def squeezed(text):
    return " ".join(text.split())


def blocks_of(markdown):
    pieces = FENCE.split(markdown)
    for prose, language, text in zip(pieces[::3], pieces[1::3], pieces[2::3], strict=False):
        paragraph = squeezed(prose.strip().rpartition("\n\n")[2])
        yield Block(paragraph.rpartition(". ")[2], language, text)


def prose_of(markdown):
    return FENCE.sub("", markdown)


def commands_in_prose(markdown):
    spans = re.findall(r"`([^`]+)`", prose_of(markdown))
    return [squeezed(span) for span in spans if COMMAND.search(span)]


class Reader:
    """Does what a page says, in the working folder."""

    def __init__(self, cli, capsys):
        self.cli, self.capsys = cli, capsys
        self.names, self.printed = {}, ""

    def follow(self, markdown):
        for block in blocks_of(markdown):
            if block.language == "sh":
                status = re.search(r"exits with (\d):$", block.lead)
                lines = block.text.splitlines()
                self.printed = "".join(self.run(x, int(status[1]) if status else 0) for x in lines)
            elif block.language == "python":
                self.capsys.readouterr()
                exec(block.text, self.names)
                self.printed = self.capsys.readouterr().out
            elif block.language == "text":
                self.check_quoted(block.text)
            else:
                assert not COMMAND.search(block.text), f"not in an sh block:\n{block.text}"
                self.write(block)
        for line in commands_in_prose(markdown):
            self.run(line, 0)

    def run(self, line, status):
        assert not NOT_PORTABLE.search(re.sub(r'"[^"$%`]*"', "", line)), f"not for Windows: {line}"
        if any(re.search(pattern, line) for pattern in EXCUSED):
            return ""
        program, *arguments = shlex.split(line)
        if program == "git":
            subprocess.run([program, *arguments], check=True, capture_output=True)
            return ""
        assert program == "ratespec", f"neither run nor excused: {line}"
        done = self.cli(*arguments)
        assert done.code == status, f"exited with {done.code}: {line}\n{done.out}{done.err}"
        for flag, path in pairwise(arguments):
            assert flag not in ("--out", "--trail") or Path(path).exists(), f"no {path}: {line}"
        return done.out + done.err

    def check_quoted(self, quoted):
        rest = f" {squeezed(self.printed)} "
        for piece in map(squeezed, re.split(r"^\.\.\.$", quoted, flags=re.MULTILINE)):
            found = re.search(rf"(?<= ){re.escape(piece)}(?![\w.])", rest)
            assert found, f"not printed: {piece}\n\n{self.printed}"
            rest = rest[found.end() :]

    def write(self, block):
        named = re.search(r"`(\S+\.(?:yaml|csv))`", block.lead)
        if not named:
            return
        path, text = Path(named[1]), block.text
        if old := re.search(r"replace the line `(.+?)`", block.lead):
            line = re.compile(rf"^ *{re.escape(old[1])}\n", re.MULTILINE)
            text, count = line.subn(lambda _: block.text, path.read_text(encoding="utf-8"))
            assert count == 1, block.lead
        elif block.lead.startswith("Add "):
            text = path.read_text(encoding="utf-8") + text
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    """The files that the manual takes a reader to have."""
    folder = tmp_path_factory.mktemp("desk")
    for market in ("money-market", "government-bonds"):
        demo, data = PERIODS[market], folder / "demo-output/data" / market
        write_market(data, start=demo.start, days=demo.days, seed=1, benchmarks=demo.benchmarks)
    june = dt.date(2018, 6, 27)  # the fourth day is under the CD curve's second version
    write_market(folder / "market", start=june, days=4, seed=1, benchmarks=["cdcurve"])
    ratespec.run("cdcurve", folder / "market").write(folder / "official.csv")
    shutil.copytree(ROOT / "examples", folder / "examples")
    return folder


@pytest.fixture
def reader(desk, tmp_path, monkeypatch, cli, capsys):
    monkeypatch.chdir(shutil.copytree(desk, tmp_path / "desk"))
    monkeypatch.delenv("RATESPEC_METHODOLOGIES", raising=False)
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    for role in ("AUTHOR", "COMMITTER"):
        monkeypatch.setenv(f"GIT_{role}_NAME", "owner")
        monkeypatch.setenv(f"GIT_{role}_EMAIL", "owner@example.org")
    return Reader(cli, capsys)


@pytest.mark.parametrize("page", [page for page in PAGES if page not in NOT_FOLLOWED])
def test_a_page_works_as_written(reader, page):
    reader.follow(read(page))


@pytest.mark.parametrize(
    ("markdown", "complaint"),
    [
        ("```sh\nratespec validate nothing\n```", "exited with"),
        ("This exits with 1:\n```sh\nratespec --version\n```", "exited with 0"),
        ("Then try `ratespec run --no-such-flag`.", "exited with 2"),
        ("```python\nprint(6.51)\n```\n```text\n6.5\n```", "not printed"),
        ("```python\nprint(1, 2)\n```\n```text\n2\n...\n1\n```", "not printed"),
        ("```\nratespec list\n```", "not in an sh block"),
        ("```sh\n.venv/bin/ratespec list\n```", "neither run nor excused"),
        ("```sh\nratespec doc 'tbcurve'\n```", "not for Windows"),
        ("```sh\nratespec doc \\\n  tbcurve\n```", "not for Windows"),
    ],
)
def test_a_wrong_page_fails(cli, capsys, markdown, complaint):
    with pytest.raises(AssertionError, match=complaint):
        Reader(cli, capsys).follow(markdown)


def test_every_excuse_is_used():
    blocks = [block for page in PAGES for block in blocks_of(read(page)) if block.language == "sh"]
    lines = [line for block in blocks for line in block.text.splitlines()]
    assert [rule for rule in EXCUSED if not any(re.search(rule, line) for line in lines)] == []


def links_of(page):
    """Each link within the repository, as a path and an anchor."""
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose_of(read(page))):
        name, _, anchor = link.partition("#")
        yield ((ROOT / page).parent / name).resolve() if name else ROOT / page, anchor


def anchors_of(path):
    headings = re.findall(r"^#+ (.+)", prose_of(read(path)), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES)
def test_links_resolve(page):
    broken = [
        f"{path}#{anchor}"
        for path, anchor in links_of(page)
        if not path.exists() or (anchor and anchor not in anchors_of(path))
    ]
    assert broken == []


def test_the_readme_leads_to_every_page():
    linked = {path for path, _ in links_of("README.md")}
    assert [page for page in PAGES[1:] if ROOT / page not in linked] == []
