"""The names of a list's rows, by which `diff` and `changes` address them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress

from ratespec.errors import SpecError, suggest
from ratespec.syntax.fields import read_value
from ratespec.syntax.tree import Tree, place_of


def row_name(cells: Iterable[object]) -> str:
    """The name of a list's row, made from its leading cells."""
    return ".".join(
        str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell) for cell in cells
    )


def names_of(row: Tree) -> list[str]:
    """A written row's names: its first cell, its first two, and so on."""
    cells = list(row.values())
    with suppress(ValueError, TypeError):  # the model reports a cell that is no value
        cells = [read_value(cell) for cell in cells]
    return [row_name(cells[:count]) for count in range(1, len(cells) + 1)]


def find_row(rows: Sequence[Tree], name: str, address: str) -> tuple[int, str]:
    """The place of the row that `ROW` or `ROW.COLUMN` names, and that column or else ""."""
    start, _, column = name.rpartition(".")
    about = f"the list '{address.split('.')[1]}'"
    for wanted, cell in ((name, ""), (start, column)):
        found = [place for place, row in enumerate(rows) if wanted in names_of(row)]
        if len(found) == 1 and not cell[:1].isdigit():
            return found[0], cell
        if len(found) > 1 and (not cell or any(cell in row for row in rows)):
            longer = next((n for n in names_of(rows[found[0]]) if len(n) > len(wanted)), wanted)
            cause = f"{len(found)} rows of {about} start with {wanted}"
            raise SpecError(cause, place_of(address), f"Add its next cell, as in {longer}.")
    wanted = start if any(column in row for row in rows) else name
    depth = wanted.count(".")
    known = [next((n for n in names_of(row) if n.count(".") >= depth), "") for row in rows]
    remedy = suggest(wanted, dict.fromkeys(known))
    raise SpecError(f"{about} has no row '{wanted}'", place_of(address), remedy)
