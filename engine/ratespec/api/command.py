"""What surrounds every method of the API."""

from __future__ import annotations

from collections.abc import Callable
from contextvars import copy_context
from functools import wraps
from typing import ParamSpec, TypeVar

from ratespec.errors import InputError
from ratespec.files import noting_reads
from ratespec.tables.texts import TextScope

P = ParamSpec("P")
T = TypeVar("T")


def command(method: Callable[P, T]) -> Callable[P, T]:
    """Run a method in a context of its own, which its result keeps and later works in.

    The context holds the texts of the result's tables, its scratch files, and the names of the
    files that were read.
    """

    @wraps(method)
    def in_own_context(*args: P.args, **kwargs: P.kwargs) -> T:
        def work() -> T:
            try:
                with TextScope().entered(), noting_reads():
                    return method(*args, **kwargs)
            except OSError as error:
                raise InputError(error.strerror or str(error), error.filename) from error

        return copy_context().run(work)

    return in_own_context
