"""Plays a case's steps in a new folder, and gives the transcript."""

import os
import re
import shlex
import shutil
import subprocess
import tempfile
from contextlib import chdir, contextmanager
from fnmatch import fnmatch
from pathlib import Path
from unittest import mock

from released import written
from released.catalogue import FOLDERS, HERE
from released.masks import masked, steady_errors
from released.product import CHECKOUT, plain_environment, run_command, run_program
from released.transcript import part

_WRITE_TO_LEDGER = ("publish", "override", "restate")


@contextmanager
def case_folder(steps=(), stored=None):
    """Work in a new folder that holds whichever inputs the steps name."""
    sources = {path.name: path for path in (HERE / "inputs").iterdir()} | FOLDERS
    sources |= {"stored": stored} if stored else {}
    named = set(re.findall(r"[\w-]+", str(steps)))
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary).resolve() / "case"
        folder.mkdir()
        for name in named.intersection(sources):
            shutil.copytree(sources[name], folder / name, ignore=shutil.ignore_patterns("expected"))
        with chdir(folder), plain_environment():
            yield folder


def play(steps, stored):
    with case_folder(steps, stored):
        return play_here(steps)


def play_here(steps):
    parts, printed, clock = {}, "", False
    places = {Path.cwd(): "<case>", CHECKOUT / "methodologies": "<shipped>"}
    for number, step in enumerate(steps, 1):
        if "run" not in step and "python" not in step:
            _set_up(step, printed)
            continue
        before = _files()
        outcome = _perform(step)
        printed = outcome.out
        clock = clock or step.get("run", "").startswith(_WRITE_TO_LEDGER)
        found = [
            ("command", "exact", f"ratespec {step['run']}\n" if "run" in step else step["python"]),
            ("status", "exact", f"{outcome.status}\n"),
        ]
        streams = [
            ("stdout", _printed_form(step), outcome.out),
            ("stderr", "text", steady_errors(masked(outcome.err, places))),
        ]
        found += [stream for stream in streams if stream[2]]
        for name, form, text in found + _files_written(before, step):
            parts[f"{number} {name}"] = part(form, masked(text, places, clock))
    return parts


def _perform(step):
    if "python" in step:
        return run_program(step["python"])
    words = shlex.split(step["run"])
    arguments = [Path(word[1:]).read_text().strip() if word[0] == "<" else word for word in words]
    with mock.patch.dict(os.environ, step.get("env", {})):
        return run_command(arguments)


def _printed_form(step):
    if "python" in step:
        return step.get("prints", "json")
    asked = re.search(r"--format (csv|json)", step["run"])
    return asked[1] if asked else "text"


def _files():
    found = {}
    for folder, inner, names in os.walk("."):
        inner[:] = set(inner) - {".git"}
        paths = (Path(folder, name) for name in names)
        found |= {path.as_posix(): path.read_bytes() for path in paths}
    return found


def _files_written(before, step):
    after = _files()
    found = [(f"deleted {name}", "exact", "") for name in sorted(before.keys() - after.keys())]
    for name in sorted(name for name in after if after[name] != before.get(name)):
        read = written.file_parts
        for key, reader in (("digest", written.digest), ("unread", written.name_only)):
            if any(fnmatch(name, pattern) for pattern in step.get(key, ())):
                read = reader
        found += [(f"file {name}{end}", form, text) for end, form, text in read(Path(name))]
    return found


def _set_up(step, printed):
    if "copy" in step:
        shutil.copytree(step["copy"], step["to"])
    elif "edit" in step:
        path = Path(step["edit"])
        text = path.read_text(encoding="utf-8")
        assert step["old"] in text, f"{path} does not hold {step['old']}"
        path.write_text(text.replace(step["old"], step["new"]), encoding="utf-8")
    elif "keep" in step:
        Path(step["in"]).write_text(re.search(step["keep"], printed)[1] + "\n")
    else:
        _commit(step)


def _commit(step):
    who = {"NAME": step["by"], "EMAIL": f"{step['by']}@example.org", "DATE": step["at"]}
    fixed = {f"GIT_{role}_{key}": who[key] for role in ("AUTHOR", "COMMITTER") for key in who}
    for command in (["init", "-b", "main"], ["add", "."], ["commit", "-m", step["message"]]):
        subprocess.run(
            ["git", "-C", step["commit"], *command],
            env=os.environ | fixed,
            check=True,
            capture_output=True,
        )
