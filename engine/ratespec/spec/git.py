"""Reading a git repository. Nothing in it is ever written, nor its work tree touched."""

from __future__ import annotations

import datetime as dt
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from ratespec.errors import UsageError
from ratespec.files import lasting_folder
from ratespec.spec.git_links import files_behind
from ratespec.spec.resolve import SUFFIXES

_LINK = "120000"


class Blob(NamedTuple):
    id: str
    is_link: bool


Listing = dict[str, Blob]  # by path from the repository's root


@dataclass(frozen=True)
class Commit:
    id: str
    parents: tuple[str, ...]  # the nearest earlier commits that changed a YAML file
    author: str
    email: str
    authored: dt.datetime
    committed: dt.datetime
    subject: str


class Repository:
    def __init__(self, root: Path) -> None:
        self.root = root
        self._blobs: dict[str, bytes] = {}
        self._tracked: dict[Path, bool] = {}

    def commit_named(self, revision: str) -> str | None:
        asked = ("rev-parse", "--verify", "--quiet", "--end-of-options", f"{revision}^{{commit}}")
        return run_git(self.root, *asked).stdout.decode().strip() or None

    def tracks(self, path: Path) -> bool:
        """Whether a commit ever held a path. A package in an ignored environment was never held."""
        if path not in self._tracked:
            asked = ("rev-list", "-1", "--all", "--", f":(literal){path}")
            self._tracked[path] = path.is_relative_to(self.root) and bool(self._read(*asked))
        return self._tracked[path]

    def is_shallow(self) -> bool:
        return self._read("rev-parse", "--is-shallow-repository").strip() == b"true"

    def commits(self) -> list[Commit]:
        """The commits that changed a YAML file, on every merged branch, parents first."""
        written = self._read(
            "rev-list",
            "--parents",
            "--simplify-merges",
            "--date-order",
            "--reverse",
            "--encoding=UTF-8",
            "--format=%aN%x00%aE%x00%aI%x00%cI%x00%s",
            "HEAD",
            "--",
            *(f"*{suffix}" for suffix in SUFFIXES),
        )
        lines = written.decode(errors="replace").split("\n")
        commits = []
        for head, body in zip(lines[::2], lines[1::2], strict=False):
            _, name, *parents = head.split()
            author, email, *times, subject = body.split("\0", 4)
            authored, committed = map(dt.datetime.fromisoformat, times)
            commits.append(Commit(name, (*parents,), author, email, authored, committed, subject))
        return commits

    def listing(self, commit: str) -> Listing:
        """The YAML files of a commit. A link is replaced by the files that it leads to.

        Only a link that leads out of the repository stays a link.
        """
        held = {}
        for line in filter(None, self._read("ls-tree", "-r", "-z", commit).split(b"\0")):
            about, path = os.fsdecode(line).split("\t", 1)
            mode, kind, blob = about.split()
            if kind == "blob" and ".." not in PurePosixPath(path).parts:
                held[path] = Blob(blob, mode == _LINK)
        links = {path: blob.id for path, blob in held.items() if blob.is_link}
        self._fetch(set(links.values()) - set(self._blobs))
        targets = {path: os.fsdecode(self._blobs[blob]) for path, blob in links.items()}
        found = {path: blob for path, blob in held.items() if not blob.is_link}
        for link in links:
            found |= {name: held[path] for name, path in files_behind(link, targets, list(held))}
        return {name: b for name, b in found.items() if b.is_link or name.endswith(SUFFIXES)}

    def unpack(self, listing: Listing) -> Path:
        """A scratch folder with these files, which lasts as long as the command's result."""
        self._fetch({blob.id for blob in listing.values()} - set(self._blobs))
        folder = lasting_folder().resolve()
        for name in listing:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
        for name, (blob, is_link) in listing.items():
            if is_link:
                target = (self.root / name).parent / os.fsdecode(self._blobs[blob])
                _copy_yaml(target, folder / name)
            else:
                (folder / name).write_bytes(self._blobs[blob])
        return folder

    def _fetch(self, blobs: set[str]) -> None:
        asked = "".join(f"{blob}\n" for blob in blobs).encode()
        written, at = self._read("cat-file", "--batch", given=asked) if blobs else b"", 0
        while at < len(written):
            start = written.index(b"\n", at) + 1
            blob, *_, size = written[at:start].decode().split()
            if not size.isdigit():
                remedy = "Fetch the whole repository."
                raise UsageError(f"git does not have the file {blob}", str(self.root), remedy)
            self._blobs[blob], at = written[start : start + int(size)], start + int(size) + 1

    def _read(self, *arguments: str, given: bytes = b"") -> bytes:
        done = run_git(self.root, *arguments, given=given)
        if done.returncode:
            raise UsageError(f"git failed: {complaint(done)}", str(self.root))
        return done.stdout


def _copy_yaml(source: Path, copy: Path) -> None:
    """Copy a file, or a folder's YAML files, as they are today."""
    if source.is_file() and copy.name.endswith(SUFFIXES):
        copy.write_bytes(source.read_bytes())
    for folder, _, names in os.walk(source):
        for file in (Path(folder, name) for name in names if name.endswith(SUFFIXES)):
            (place := copy / file.relative_to(source)).parent.mkdir(parents=True, exist_ok=True)
            _copy_yaml(file, place)


def repository_of(path: Path) -> Repository | None:
    """The repository around a path, which need not exist any more."""
    folders = [folder for folder in (path.resolve(), *path.resolve().parents) if folder.is_dir()]
    if not any((folder / ".git").exists() for folder in folders):
        return None
    done = run_git(folders[0], "rev-parse", "--show-toplevel")
    if done.returncode:
        raise UsageError(f"git failed: {complaint(done)}", str(folders[0]))
    return Repository(Path(os.fsdecode(done.stdout).rstrip("\r\n")).resolve())


def run_git(
    folder: Path, *arguments: str, given: bytes = b""
) -> subprocess.CompletedProcess[bytes]:
    # A commit hook sets these, and they would turn every folder into the hook's repository.
    hooks = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE")
    environment = {name: value for name, value in os.environ.items() if name not in hooks}
    try:
        return subprocess.run(
            ["git", "-C", str(folder), *arguments],
            input=given,
            capture_output=True,
            env=environment,
            check=False,
        )
    except FileNotFoundError:
        raise UsageError("git is not installed", remedy="Install it to read revisions.") from None


def complaint(done: subprocess.CompletedProcess[bytes]) -> str:
    return " ".join(done.stderr.decode(errors="replace").split())
