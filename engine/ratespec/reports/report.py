"""All that a command has to say about its result, in each of the forms that a user can ask for."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ratespec.tables.table import Table

if TYPE_CHECKING:
    from ratespec.render.document import Document


@dataclass(frozen=True, kw_only=True)
class Report:
    """The forms that cost time are functions, and are made only when asked for."""

    name: str  # of its files in a folder
    title: str = ""  # of its page, where it has only text
    document: Callable[[], Document] | None = None  # if None, the text serves
    text: Callable[[], str] | None = None  # for a terminal; if None, the document serves
    record: Callable[[], dict[str, Any]] | None = None  # its JSON, if that is not its rows
    tables: Mapping[str, Table] = field(default_factory=dict)  # the main one first
    json_table: Table | None = None  # the main table with more columns, which only JSON has
    facts: Mapping[str, Any] = field(default_factory=dict)  # for `to_dict`, beside the rows
    summary: Sequence[str] = ()  # what was done, to go beside rows that are printed for a program
    ok: bool = True
    failure: str = ""  # why it is not ok, if the text does not say
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()
    what_if: Mapping[str, str] = field(default_factory=dict)


def text_of_lines(lines: Iterable[str]) -> str:
    return "".join(f"{line}\n" for line in lines)
