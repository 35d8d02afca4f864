"""Changing one entry of a YAML text, and leaving its comments and layout as they are."""

from __future__ import annotations

import re
import textwrap

import yaml
from yaml import MappingNode, Node, ScalarNode, SequenceNode

from ratespec.syntax.tree import parse_tree

Entry = tuple[Node, Node]  # a key and its value


def set_key(text: str, key: str, value: str, *, after: str, note: str = "") -> str:
    """Set a top-level key. A new one goes below the key `after`. `note` is added as a comment."""
    text, root = _parsed(text)
    comment = f"  # {note}" if note else ""
    if entry := _entry(root, key):
        end = _line_end(text, _end(entry[1])) - 1
        return _replaced(text[:end] + comment + text[end:], entry[1], value)
    place = _line_end(text, _end((_entry(root, after) or root.value[-1])[1]))
    return f"{text[:place]}{key}: {value}{comment}\n{text[place:]}"


def set_entry(text: str, section: str, name: str, value: str) -> str:
    """Set `name: value` in a section, or just the `value` of an entry that is written out."""
    text, root = _parsed(text)
    held = _value(_value(root, section), name)
    if held is None:
        return _added(text, root, section, f"{name}: {value}")
    if isinstance(held, MappingNode) and _value(held, "value") is None:
        return _appended(text, held, f"value: {value}")
    return _replaced(text, _value(held, "value") or held, value)


def remove_entry(text: str, section: str, name: str) -> str:
    """Remove an entry that is only a value. One that says more is left."""
    text, root = _parsed(text)
    entry = _entry(_value(root, section), name)
    if entry is None or isinstance(entry[1], MappingNode):
        return text
    return _removed(text, root, section, *entry)


def set_replacement(text: str, address: str, value: str) -> str:
    """Give an address a value under `changes`."""
    text, root = _parsed(text)
    if held := _value(_replacement(root, address), "with"):
        return _replaced(text, held, value)
    return _added(text, root, "changes", f"- {{replace: {address}, with: {value}}}")


def remove_replacement(text: str, address: str) -> str:
    """Remove the change that gives an address a value."""
    text, root = _parsed(text)
    change = _replacement(root, address)
    return text if change is None else _removed(text, root, "changes", change, change)


def copy_entry(source: str, text: str, section: str, name: str) -> str | None:
    """Add another text's entry to this one. None if that text has no such entry."""
    source, root = _parsed(source)
    if (entry := _entry(_value(root, section), name)) is None:
        return None
    lines = source[_line_start(source, entry[0]) : _line_end(source, _end(entry[1]))]
    return _added(*_parsed(text), section, textwrap.dedent(lines).rstrip())


def _parsed(text: str) -> tuple[str, Node]:
    parse_tree(text, "the text")  # refuses what is not YAML, or is too large or deep
    text = text if text.endswith("\n") else f"{text}\n"
    root = yaml.compose(text, Loader=yaml.BaseLoader)
    assert root is not None  # `parse_tree` refuses an empty text
    return text, root


def _entry(mapping: Node | None, name: str) -> Entry | None:
    entries = mapping.value if isinstance(mapping, MappingNode) else []
    return next((entry for entry in entries if entry[0].value == name), None)


def _value(mapping: Node | None, name: str) -> Node | None:
    entry = _entry(mapping, name)
    return entry[1] if entry else None


def _replacement(root: Node, address: str) -> Node | None:
    changes = _value(root, "changes")
    for change in reversed(changes.value if isinstance(changes, SequenceNode) else []):
        if (replaced := _value(change, "replace")) and replaced.value == address:
            return change  # type: ignore[no-any-return]
    return None


def _is_block(node: Node) -> bool:
    return isinstance(node, MappingNode | SequenceNode) and not node.flow_style


def _end(node: Node) -> int:
    """Where a node's last character is. A block's own mark lies beyond any comments after it."""
    if not _is_block(node):
        return int(node.end_mark.index)
    return _end(node.value[-1][1] if isinstance(node, MappingNode) else node.value[-1])


def _line_start(text: str, node: Node) -> int:
    return text.rfind("\n", 0, node.start_mark.index) + 1


def _line_end(text: str, index: int) -> int:
    return text.index("\n", index - 1) + 1


def _replaced(text: str, node: Node, value: str) -> str:
    before, old = text[: node.start_mark.index], text[node.start_mark.index : _end(node)]
    if before.endswith(":") or (_is_block(node) and isinstance(node, SequenceNode)):
        value = f" {value}"  # a block list may stand level with its key
    return before + value + old[len(old.rstrip("\n")) :] + text[_end(node) :]


def _added(text: str, root: Node, section: str, lines: str) -> str:
    entry = _entry(root, section)
    if entry and not isinstance(entry[1], ScalarNode):
        return _appended(text, entry[1], lines)
    if not entry and (hint := re.search(f"^# {section}:\n", text, re.MULTILINE)):
        # A new draft lists samples under this comment, which then work once their '# ' is removed.
        filled = f"{section}:\n{textwrap.indent(lines, '  ')}\n"
        return text[: hint.start()] + filled + text[hint.end() :]
    place = _line_end(text, _end(entry[0] if entry else root))
    heading = "" if entry else f"\n{section}:\n"
    return f"{text[:place]}{heading}{textwrap.indent(lines, '  ')}\n{text[place:]}"


def _appended(text: str, node: Node, lines: str) -> str:
    if _is_block(node):
        place = _line_end(text, _end(node))
        first = text[_line_start(text, node) :]
        indent = " " * (len(first) - len(first.lstrip(" ")))
        return f"{text[:place]}{textwrap.indent(lines, indent)}\n{text[place:]}"
    item, place = lines.removeprefix("- "), _end(node) - 1
    if node.value:
        item = f", {item}"
        place = _end(node.value[-1][1] if isinstance(node, MappingNode) else node.value[-1])
    return text[:place] + item + text[place:]


def _removed(text: str, root: Node, section: str, first: Node, last: Node) -> str:
    """Remove an item's lines, and its section's heading with the last item. Comments stay."""
    heading = _entry(root, section)
    if heading is None or not _is_block(heading[1]):
        return text
    start, end = _line_start(text, first), _line_end(text, _end(last))
    if "#" in text[start : _end(last)]:
        return text
    comment = text[_end(last) : end].strip()
    text = text[:start] + (f"  {comment}\n" if comment else "") + text[end:]
    if len(heading[1].value) > 1:
        return text
    start, end = _line_start(text, heading[0]), _line_end(text, _end(heading[0]))
    comment = text[start:end].partition(":")[2].lstrip()
    if not comment and text.startswith("#   ", end):
        return f"{text[:start]}# {text[start:]}"
    before = text[: start - 1] if text[:start].endswith("\n\n") and not comment else text[:start]
    return before + comment + text[end:]
