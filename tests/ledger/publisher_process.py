"""The publish command in a process of its own, which can be made to meet with an accident."""

import io
import itertools
import os
import resource
import signal
import sqlite3
import sys
from contextlib import redirect_stderr, redirect_stdout

from ratespec.cli.main import main


def run(report, arguments, *, killed_at=None, size_limit=None, dies_at_limit=False, barrier=None):
    """Sends back the exit status and all that was printed, if it lives."""
    sys.dont_write_bytecode = True
    _watch_statements(killed_at, barrier)
    if size_limit is not None:
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_FSIZE, (size_limit, size_limit))
        # Left to itself the signal kills, and in the very middle of a write.
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL if dies_at_limit else signal.SIG_IGN)
    said = io.StringIO()
    try:
        with redirect_stdout(said), redirect_stderr(said):
            main(["publish", *map(str, arguments)])
    except SystemExit as ending:
        report.send((ending.code or 0, said.getvalue()))


def _watch_statements(killed_at, barrier):
    writes, begun, connect = itertools.count(1), itertools.count(), sqlite3.connect

    def watch(statement):
        if barrier and statement == "BEGIN IMMEDIATE" and next(begun) == 0:
            barrier.wait(60)
        if statement.startswith(("INSERT", "UPDATE", "COMMIT")) and next(writes) == killed_at:
            os.kill(os.getpid(), signal.SIGKILL)

    def watched(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.set_trace_callback(watch)
        return connection

    sqlite3.connect = watched
