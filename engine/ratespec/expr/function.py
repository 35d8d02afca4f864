"""What an operator or function is: its signature, its numpy form and its SQL form."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal, Protocol

import numpy as np

from ratespec.tables.types import Array, Mask, Type

SAME = "same"  # in a signature: any kind, as long as all arguments so marked agree
FAILED = "ratespec: a rule failed"  # raised in SQL; numpy then finds the row and the cause
FAIL_SQL = f"error('{FAILED}')"


class Operand(Protocol):
    """What a function may know of an argument before any row is computed."""

    type: Type
    value: Any  # of a constant

    @property
    def is_constant(self) -> bool: ...


@dataclass(frozen=True)
class Function:
    """An operator, or a function that a spec can call.

    `signature` reads like "x: number, [weight: number]" or "value: same, ...".

    A kind that ends in ! must be a constant, and reaches `numpy` as a Python value. With
    `in_context`, or any reach but "row", `numpy` takes the context first.
    """

    name: str
    signature: str
    returns: Type | Callable[[Sequence[Operand]], Type] | None  # None: the type of `same`
    says: str = ""
    numpy: Callable[..., Any] | None = None
    sql: str | Callable[[Sequence[Operand], Sequence[str]], str] | None = None
    means: str | None = None  # an expression over the arguments, in place of numpy and SQL forms
    reach: Literal["row", "group", "neighbours", "history"] = "row"
    in_context: bool = False
    differs_by_row: bool = False  # a function of a group that gives each row its own result
    can_fail: bool = False
    choices: tuple[object, ...] = ()  # the values allowed for its constant argument

    def parameters(self, count: int) -> list[tuple[str, str]] | None:
        """The name and kind of each of `count` arguments, or None if it takes another number."""
        return _parameters(self.signature, count)

    @property
    def usage(self) -> str:
        parts = [part.split(":")[0] for part in self.signature.split(", ")]
        return f"{self.name}({', '.join(p + ']' if p.startswith('[') else p for p in parts)})"


@lru_cache(maxsize=1024)
def _parameters(signature: str, count: int) -> list[tuple[str, str]] | None:
    parts = [part for part in signature.split(", ") if part]
    if parts and parts[-1] == "...":
        parts.pop()
        parts += [parts[-1] for _ in range(count - len(parts))]
    if not sum(not part.startswith("[") for part in parts) <= count <= len(parts):
        return None
    pairs = (part.strip("[]").split(": ") for part in parts[:count])
    return [(name, kind) for name, kind in pairs]


class RowError(Exception):
    """A computation that has no answer for one row."""

    def __init__(self, cause: str, row: int) -> None:
        super().__init__(cause)
        self.cause, self.row = cause, row


def refuse(bad: Mask, cause: str) -> None:
    """Raise `RowError` for the first bad row, if there is one."""
    if bad.any():
        raise RowError(cause, int(np.argmax(bad)))


def truth(holds: Mask, empty_like: Array) -> Array:
    """True or false as cells, and empty wherever `empty_like` is."""
    return holds + np.sign(empty_like) * 0.0
