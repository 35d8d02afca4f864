"""The numbers that stand for texts in a table's cells, and how long each is kept.

A text keeps its number while any `TextScope` that has met it is alive, and is then forgotten.
Numbers are never used twice, so a stale one fails and cannot be read as another text.
"""

from __future__ import annotations

import itertools
import math
import threading
import weakref
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from ratespec.tables.types import Array

_LOCK = threading.Lock()
_NEXT_CODE = itertools.count()
_CODES: dict[str, float] = {}
_TEXTS: dict[float, str] = {}
_HOLDERS: Counter[str] = Counter()
# The texts of scopes that have died. A finaliser may run while the lock is held, so it only queues.
_RELEASED: deque[list[str]] = deque()


class TextScope(dict[str | None, float]):
    """The texts that one piece of work has met, with their numbers."""

    def __init__(self) -> None:
        super().__init__({None: math.nan})
        self._held: list[str] = []
        weakref.finalize(self, _RELEASED.append, self._held)
        _forget_released()

    def __missing__(self, given: str) -> float:
        text = str(given)
        with _LOCK:
            if text not in _CODES:
                code = _CODES[text] = float(next(_NEXT_CODE))
                _TEXTS[code] = text
            _HOLDERS[text] += 1
            self._held.append(text)
            self[text] = _CODES[text]
            return self[text]

    @contextmanager
    def entered(self) -> Iterator[None]:
        """Hold every text that is met within the block."""
        token = _CURRENT.set(self)
        try:
            yield
        finally:
            _CURRENT.reset(token)


def _forget_released() -> None:
    with _LOCK:
        while _RELEASED:
            for text in _RELEASED.popleft():
                _HOLDERS[text] -= 1
                if not _HOLDERS[text]:
                    del _HOLDERS[text], _TEXTS[_CODES.pop(text)]


_CURRENT: ContextVar[TextScope] = ContextVar("text_scope")
_OUTSIDE_ANY = TextScope()


def current_scope() -> TextScope:
    """The scope that was entered last. Outside any, texts are kept for good."""
    return _CURRENT.get(_OUTSIDE_ANY)


def encode_texts(texts: Iterable[str | None]) -> Array:
    return np.fromiter(map(current_scope().__getitem__, texts), np.float64)


def text_of(code: float) -> str:
    """The text that a number stands for. It raises `KeyError` if the text has been forgotten."""
    return _TEXTS[code]
