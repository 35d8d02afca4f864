"""YAML as a tree of dicts, lists and `Text`, in which every scalar knows where it was written.

YAML's own guessing (`NO` as false, `17:00` as 1020, `1.10` as 1.1) is never used: each scalar
stays text until the model that expects it gives it a type.
"""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import yaml

from ratespec.errors import Location, Problem, RatespecError, SpecError
from ratespec.files import note_read, shown_path

MAX_FILE_BYTES = 1_000_000
MAX_DEPTH = 30
MAX_KEYS = 1000  # in one mapping
MAX_NODES = 100_000  # counted after aliases are expanded

_QUOTE_IT = (
    "Indent with spaces, not tabs, and put text that holds ': ' or ' #', or that starts with a "
    'symbol, in "double quotes".'
)
QUOTE_COMMAS = 'Inside { }, text that holds a comma needs "double quotes".'
# Words in the YAML parser's message, and the cause and remedy that they stand for.
_SLIPS = {
    "cannot start any token": ("a tab or a symbol stands where it cannot", _QUOTE_IT),
    "mapping values": (
        "a second ': ' follows the key",
        "Put text that holds ': ' in \"double quotes\", or check this line's indent.",
    ),
    "parsing a block": (
        "this does not line up with the keys above it",
        "Indent keys that belong together equally. Quotes must go around a whole value.",
    ),
    "parsing a flow": (
        "this bracket is never closed, or a comma is missing inside it",
        "Inside { } or [ ], text that holds a comma, ': ' or a bracket needs \"double quotes\".",
    ),
    "nesting depth": (f"it is nested over {MAX_DEPTH} deep", "Check the brackets."),
    "quoted scalar found unexpected": ("this quote is never closed", "Close it."),
}

Tree = dict[str, Any]
_UNSAVED: ContextVar[tuple[Path, str] | None] = ContextVar("unsaved", default=None)
_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_Dumper = getattr(yaml, "CDumper", yaml.Dumper)


class Text(str):
    """A YAML scalar. `quoted` marks one that its author wrote as text on purpose."""

    at: Location | None = None
    quoted: bool = False


def text(value: str, at: Location | None = None, *, quoted: bool = False) -> Text:
    """A scalar that was not read from YAML, with the place to show for it."""
    scalar = Text(value)
    scalar.at, scalar.quoted = at, quoted
    return scalar


def place_of(node: object) -> Location | None:
    """Where a scalar stands, or where a mapping or list begins."""
    if isinstance(node, dict | list):
        return place_of(next(iter(node), None))
    return node.at if isinstance(node, Text) else None


def key_of(mapping: Tree, name: object) -> str:
    """The key as it was written, with its place."""
    return next((key for key in mapping if key == name), str(name))


def locate(tree: object, path: Sequence[str | int], *, key: bool = False) -> Location | None:
    """The place of the deepest node along `path`. Parts that the tree lacks are passed over."""
    place = place_of(tree)
    for part in path:
        if isinstance(tree, dict) and part in tree:
            place, tree = place_of(key_of(tree, part)) or place, tree[part]
        elif isinstance(tree, list) and isinstance(part, int) and part < len(tree):
            tree = tree[part]
            place = place_of(tree) or place
    return (place_of(tree) or place) if isinstance(tree, Text) and not key else place


def read_tree(path: Path, problems: list[Problem] | None = None) -> Tree:
    """Read a YAML file. Repeated keys go to `problems` when it is given, and are raised if not."""
    return parse_tree(read_source(path), shown_path(path), problems)


@contextmanager
def unsaved(path: Path, source: str) -> Iterator[None]:
    """Within the block, read an editor's text in place of a file."""
    token = _UNSAVED.set((path.resolve(), source))
    try:
        yield
    finally:
        _UNSAVED.reset(token)


def read_source(path: Path) -> str:
    """A YAML file's text, whether it was saved as UTF-8, UTF-16 or Windows-1252."""
    name = shown_path(path)
    note_read(path)
    if (edited := _UNSAVED.get()) and edited[0] == path.resolve():
        return edited[1]
    if path.is_dir():
        raise SpecError("is a folder, not a file", name, "Name one YAML file in it.")
    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise SpecError(f"cannot be read: {error.strerror}", name, "Check the path.") from None
    if len(content) > MAX_FILE_BYTES:
        raise SpecError(
            f"is larger than {MAX_FILE_BYTES:,} bytes", name, "Split it with 'include'."
        )
    return _decode(content)


def parse_tree(source: str, file: str, problems: list[Problem] | None = None) -> Tree:
    """Parse YAML text as `read_tree` does. `file` names it in messages."""
    tree, repeated_keys = _parse(source, file)
    if problems is not None:
        problems += repeated_keys
    elif repeated_keys:
        raise SpecError.of(repeated_keys)
    return {key: copy_tree(node) for key, node in tree.items()}  # the cache keeps the original


@lru_cache(maxsize=256)  # versions share their included files, and commits share most files
def _parse(source: str, file: str) -> tuple[Tree, list[Problem]]:
    builder = _Builder(source, file)
    try:
        tree = builder.document()
    except yaml.MarkedYAMLError as error:
        said = f"{error.context} {error.problem}"
        known = next((words for sign, words in _SLIPS.items() if sign in said), None)
        cause, remedy = known or (error.problem, _QUOTE_IT)
        # What is never closed is noticed far below, so show where it was opened.
        mark = error.context_mark if "never closed" in str(cause) else error.problem_mark
        place = builder.place(mark, mark)
        raise SpecError(f"this is not valid YAML: {cause}", place, remedy) from None
    except yaml.YAMLError:
        raise SpecError("holds characters that are not text", file, "Save it as UTF-8.") from None
    return tree, builder.problems


def dump_tree(tree: Tree) -> str:
    """YAML that `parse_tree` reads back as the same tree."""
    return str(yaml.serialize(_node(tree), Dumper=_Dumper, allow_unicode=True, width=10_000))


def copy_tree(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: copy_tree(value) for key, value in node.items()}
    return [copy_tree(item) for item in node] if isinstance(node, list) else node


def _decode(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")  # Notepad's "ANSI"


def _node(value: object) -> yaml.Node:
    if isinstance(value, dict):
        pairs = [(_node(key), _node(item)) for key, item in value.items()]
        return yaml.MappingNode("tag:yaml.org,2002:map", pairs)
    if isinstance(value, list):
        return yaml.SequenceNode("tag:yaml.org,2002:seq", [_node(item) for item in value])
    written = "" if value is None else str(value)
    if isinstance(value, Text) and value.quoted:
        return yaml.ScalarNode("tag:yaml.org,2002:str", written, style='"')
    # Giving the tag that YAML would guess keeps a plain scalar plain.
    resolver: Any = yaml.resolver.Resolver()
    return yaml.ScalarNode(resolver.resolve(yaml.ScalarNode, written, (True, False)), written)


def _height(node: object) -> int:
    inner = node.values() if isinstance(node, dict) else node if isinstance(node, list) else ()
    return max((1 + _height(item) for item in inner), default=0)


class _Builder:
    """Builds the tree from parser events, so limits hold before anything large is made."""

    def __init__(self, source: str, file: str) -> None:
        self.file = file
        self.lines = source.splitlines()
        self.events: Iterator[Any] = yaml.parse(source, Loader=_Loader)
        self.anchors: dict[str, tuple[object, int, int]] = {}
        self.problems: list[Problem] = []
        self.nodes = 0

    def document(self) -> Tree:
        tree: object = None
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                if tree is not None:
                    raise self.refusal(event, "a second document starts here", "Remove the '---'.")
                tree = self.node(next(self.events), 0)
        if not isinstance(tree, dict):
            raise SpecError("holds no 'key: value' lines", self.file, "Is this the right file?")
        return tree

    def place(self, start: Any, end: Any) -> Location:
        if start is None:
            return Location(self.file)
        line = self.lines[start.line] if start.line < len(self.lines) else ""
        width = (end.column if end.line == start.line else len(line)) - start.column
        return Location(self.file, start.line + 1, start.column, width, line)

    def refusal(self, event: Any, cause: str, remedy: str) -> RatespecError:
        return SpecError(cause, self.place(event.start_mark, event.end_mark), remedy)

    def count(self, event: Any, nodes: int, depth: int) -> None:
        self.nodes += nodes
        if depth > MAX_DEPTH:
            raise self.refusal(event, f"is nested over {MAX_DEPTH} deep", "Check the brackets.")
        if self.nodes > MAX_NODES:
            cause = f"holds over {MAX_NODES:,} values once its aliases are expanded"
            raise self.refusal(event, cause, "Use fewer aliases, or split the file.")

    def node(self, event: Any, depth: int) -> object:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                cause = f"the alias *{event.anchor} names no earlier anchor"
                raise self.refusal(event, cause, 'Put text that starts with * in "quotes".')
            value, size, height = self.anchors[event.anchor]
            self.count(event, size, depth + height)
            return copy_tree(value)
        before = self.nodes
        self.count(event, 1, depth)
        if event.tag:
            cause = f"YAML tags such as {event.tag} are not allowed"
            raise self.refusal(event, cause, 'Put text that starts with ! in "quotes".')
        value = self.content(event, depth)
        if event.anchor:
            self.anchors[event.anchor] = (value, self.nodes - before, _height(value))
        return value

    def content(self, event: Any, depth: int) -> object:
        if isinstance(event, yaml.ScalarEvent):
            if not event.value and not event.style:
                return None
            place = self.place(event.start_mark, event.end_mark)
            return text(event.value, place, quoted=bool(event.style))
        if isinstance(event, yaml.SequenceStartEvent):
            items: list[object] = []
            for item in self.until(yaml.SequenceEndEvent):
                node, last = self.node(item, depth + 1), items[-1] if items else None
                if not (event.flow_style and isinstance(last, dict) and self.rejoin(last, node)):
                    items.append(node)
            return items
        mapping: Tree = {}
        for item in self.until(yaml.MappingEndEvent):
            key, value = self.node(item, depth + 1), self.node(next(self.events), depth + 1)
            if not isinstance(key, Text):
                raise self.refusal(item, "a key must be a plain name", "Write 'name: value'.")
            if event.flow_style and value is None and self.rejoin(mapping, key):
                continue
            if len(mapping) >= MAX_KEYS:
                raise self.refusal(item, f"over {MAX_KEYS:,} keys stand together", "Use a list.")
            if key in mapping:
                first = place_of(key_of(mapping, key))
                cause = f"'{key}' is given twice; it is also on line {first.line if first else '?'}"
                self.problems.append(Problem(cause, key.at, "Remove or rename one of them."))
            else:
                mapping[key] = value
        return mapping

    def rejoin(self, mapping: Tree, piece: object) -> bool:
        """If a comma has cut this piece off the mapping's last value, note that and mend it."""
        key = next(reversed(mapping), "")
        start = mapping.get(key)
        if not (isinstance(start, Text) and isinstance(piece, Text) and start.at and piece.at):
            return False
        is_open = start.count("(") > start.count(")")
        if start.quoted or not (is_open or not piece.isidentifier()):
            return False
        is_number = bool(not is_open and re.search(r"\d,\d\d", f"{start[-1:]},{piece[:2]}"))
        is_number &= piece.at.column == start.at.column + start.at.width + 1
        end = piece.at.column + piece.at.width if piece.at.line == start.at.line else 0
        place = replace(start.at, width=max(end - start.at.column, start.at.width))
        mapping[key] = text(start + piece if is_number else f"{start}, {piece}", place)
        cause = f"a comma cuts the value of '{key}' short"
        remedy = "Write the number without commas." if is_number else QUOTE_COMMAS
        self.problems = [problem for problem in self.problems if problem.where != start.at]
        self.problems.append(Problem(cause, place, remedy))
        return True

    def until(self, end: type) -> Iterator[Any]:
        while not isinstance(event := next(self.events), end):
            yield event
