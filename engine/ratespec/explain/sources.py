"""The lines of YAML behind each step of an explanation."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ratespec.explain.model import Explanation
from ratespec.spec.load import LoadedSpec
from ratespec.syntax.tree import Text, Tree, key_of, read_source


@dataclass(frozen=True)
class SourceLine:
    """A line of a spec's file. `line` counts from 1."""

    file: str
    line: int
    text: str


StepSources = dict[tuple[str, str, str], list[SourceLine]]  # by version, table and step


def step_sources(explanation: Explanation, versions: Sequence[LoadedSpec]) -> StepSources:
    """Each step's own lines, and then those of the parameters that it names."""
    trees, found = {loaded.version: loaded.tree for loaded in versions}, StepSources()
    files: dict[str, list[str]] = {}
    for part in explanation.tables:
        tree = trees.get(part.version, {})
        for entry in part.entries:
            scalars = list(_scalars(_step(tree, part.table, entry.step)))
            named = {word for scalar in scalars for word in re.findall(r"\w+", scalar)}
            for name, parameter in tree.get("parameters", {}).items():
                if name in named:
                    scalars += _scalars([name, parameter["value"]])
            if lines := [line for scalar in scalars for line in _lines(scalar, files)]:
                found[part.version, part.table, entry.step] = list(dict.fromkeys(lines))
    return found


def _step(tree: Tree, table: str, address: str) -> list[object]:
    """A step's name and its rule. `a.b` is the step `b` of the routine that `a` uses."""
    holder, found = tree.get("tables", {}).get(table, {}), []
    for name in address.split("."):
        if name not in (steps := holder.get("steps") or {}):
            break
        found = [key_of(steps, name), steps[name]]
        holder = tree.get("routines", {}).get(steps[name].get("use"), {})
    return found


def _scalars(node: object) -> Iterator[Text]:
    if isinstance(node, Text):
        yield node
    elif isinstance(node, dict | list | tuple):
        for item in node.items() if isinstance(node, dict) else node:
            yield from _scalars(item)


def _lines(scalar: Text, files: dict[str, list[str]]) -> Iterator[SourceLine]:
    """A scalar's line, and those that it runs on to."""
    if not (at := scalar.at) or not at.line:
        return
    yield SourceLine(at.file, at.line, at.text)
    if at.column + at.width < len(at.text) or at.text.endswith(scalar):
        return
    if at.file not in files:
        files[at.file] = read_source(Path(at.file)).splitlines()
    for number, text in enumerate(files[at.file][at.line :], at.line + 1):
        if _indent(text) <= _indent(at.text):
            return
        yield SourceLine(at.file, number, text)


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())
