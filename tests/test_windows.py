"""What Windows needs, simulated on any system."""

import io
import shlex
import sqlite3
import subprocess
import sys
import tempfile
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace

import pytest

from ratespec.cli.console import show_result
from ratespec.files import shell_path
from ratespec.ledger.store import sqlite_address
from ratespec.render import table_files
from ratespec.spec.git import Repository
from ratespec.tables.database import Database


@pytest.mark.parametrize("form", ["csv", "json"])
def test_machine_formats_ignore_the_code_page_and_line_ends(monkeypatch, form):
    stream = io.TextIOWrapper(io.BytesIO(), "cp1252", "replace", newline="\r\n")
    monkeypatch.setattr(sys, "stdout", stream)
    show_result(SimpleNamespace(text=lambda _: "₹ – दर\n"), form)
    assert stream.buffer.getvalue() == "₹ – दर\n".encode()


@pytest.mark.parametrize(("text", "start"), [("₹\n", b"\xef\xbb\xbf"), ("Rs\n", b"")])
def test_only_a_csv_file_beyond_ascii_has_a_byte_order_mark(monkeypatch, tmp_path, text, start):
    monkeypatch.setattr(table_files, "csv_text", lambda _: text)
    table_files.write_table(tmp_path / "a.csv", None)
    assert (tmp_path / "a.csv").read_bytes() == start + text.encode()


def test_a_network_path_is_not_a_host_to_sqlite(tmp_path):
    assert sqlite_address(PureWindowsPath(r"\\desk\rates\a b.db")) == "file:////desk/rates/a%20b.db"
    assert sqlite_address(PureWindowsPath(r"C:\a.db")) == "file:///C:/a.db"
    as_network_path = PureWindowsPath(f"/{tmp_path}/a.db")
    sqlite3.connect(sqlite_address(as_network_path), uri=True).close()
    assert (tmp_path / "a.db").exists()


def test_paths_in_printed_commands():
    assert shell_path(PureWindowsPath(r"C:\rates\data")) == "C:/rates/data"
    assert shell_path(PureWindowsPath(r"\\desk\a\My Rates")) == '"//desk/a/My Rates"'
    assert shell_path("R&D's") == '"R&D\'s"'
    assert shlex.split(shell_path('a "$b')) == ['a "$b']


def test_duckdb_spills_outside_the_working_folder():
    setting = Database().connection.execute("SELECT current_setting('temp_directory')")
    assert Path(setting.fetchall()[0][0]).parent == Path(tempfile.gettempdir())


def test_a_revision_has_copies_in_place_of_links(tmp_path):
    root = tmp_path / "repository"
    (root / "real").mkdir(parents=True)
    (root / "real/a.yaml").write_text("then")
    (tmp_path / "outside.yaml").write_text("outside")
    links = {"folder": "real", "b.yaml": "folder/a.yaml", "loop": "loop", "real/up": ".."}
    for name, target in (links | {"c.yaml": tmp_path / "outside.yaml"}).items():
        (root / name).symlink_to(target)
    for command in ("init -q", "add .", "-c user.name=A -c user.email=a@b.c commit -qm first"):
        subprocess.run(["git", *command.split()], cwd=root, check=True)
    (root / "real/a.yaml").write_text("now")
    repository = Repository(root)
    copy = repository.unpack(repository.listing("HEAD"))
    assert not any(path.is_symlink() for path in copy.rglob("*"))
    assert {p.relative_to(copy).as_posix(): p.read_text() for p in copy.rglob("*.yaml")} == {
        "real/a.yaml": "then",
        "folder/a.yaml": "then",
        "b.yaml": "then",
        "c.yaml": "outside",
    }
