"""Runs the installed ratespec, through its command and its public names alone."""

import datetime
import gc
import io
import json
import os
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import ratespec
from ratespec.cli.main import main

CHECKOUT = Path(ratespec.__file__).resolve().parents[2]


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def run_command(arguments):
    return _captured(lambda: main(arguments))


def run_program(code):
    names = {"ratespec": ratespec, "json": json, "datetime": datetime, "Path": Path}
    return _captured(lambda: exec(code, names))


def _captured(action):
    out, err, status = io.StringIO(), io.StringIO(), 0
    thresholds = gc.get_threshold()
    gc.set_threshold(200_000)  # as the real command does; it saves much of a short run
    try:
        with redirect_stdout(out), redirect_stderr(err):
            action()
    except SystemExit as ending:
        status = ending.code or 0
    finally:
        gc.set_threshold(*thresholds)
    return Outcome(status, out.getvalue(), err.getvalue())


@contextmanager
def plain_environment():
    """No settings of the user's, one login name, and no sight of this project's git history."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith(("GIT_", "RATESPEC_"))}
    fixed = {
        "LOGNAME": "publisher",
        "GIT_CONFIG_GLOBAL": os.devnull,
        "GIT_CONFIG_NOSYSTEM": "1",
        "GIT_CEILING_DIRECTORIES": os.pathsep.join(map(str, (CHECKOUT, Path.cwd().parent))),
    }
    with mock.patch.dict(os.environ, kept | fixed, clear=True):
        yield
