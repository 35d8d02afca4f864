"""What surrounds every method of the API."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack
from contextvars import ContextVar, copy_context
from functools import wraps
from typing import ParamSpec, TypeVar

from ratespec.errors import InputError
from ratespec.files import noting_reads
from ratespec.tables.texts import TextScope

P = ParamSpec("P")
T = TypeVar("T")
Guard = Callable[[], AbstractContextManager[None]]

_GUARDS: ContextVar[tuple[Guard, ...]] = ContextVar("guards", default=())
_ENTERED: ContextVar[ExitStack] = ContextVar("entered_guards")


def command(method: Callable[P, T]) -> Callable[P, T]:
    """Run a method in a context of its own, which its result keeps and later works in.

    The context holds the texts of the result's tables, its scratch files, and the names of the
    files that were read.
    """

    @wraps(method)
    def in_own_context(*args: P.args, **kwargs: P.kwargs) -> T:
        def work() -> T:
            _GUARDS.set(())
            try:
                with TextScope().entered(), noting_reads(), ExitStack() as entered:
                    _ENTERED.set(entered)
                    return method(*args, **kwargs)
            except OSError as error:
                raise InputError(error.strerror or str(error), error.filename) from error

        return copy_context().run(work)

    return in_own_context


def guard_work(guard: Guard) -> None:
    """Enter `guard` for the rest of this command, and again for any later work on its result."""
    _ENTERED.get().enter_context(guard())
    _GUARDS.set((*_GUARDS.get(), guard))


def guarded(work: Callable[[], T]) -> T:
    """Do later work on a result, within its command's guards."""
    with ExitStack() as entered:
        for guard in _GUARDS.get():
            entered.enter_context(guard())
        return work()
