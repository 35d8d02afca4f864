"""An editor for one YAML file, which underlines its mistakes and lists them below."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate
from pathlib import Path
from typing import Any

from nicegui import ui

from ratespec.errors import Location, Problem
from ratespec.web import widgets


class YamlEditor:
    def __init__(self, path: Path, text: str, on_change: Callable[[], object]) -> None:
        self._path = path
        with widgets.box("editor", "section") as self.element:
            self.element.props["aria-label"] = path.name
            self._editor = ui.codemirror(text, language="YAML", theme="githubLight", indent="  ")
            self._editor.on_value_change(on_change)
            self._listed = widgets.box("mistakes")

    @property
    def text(self) -> str:
        return self._editor.value or ""

    @text.setter
    def text(self, new: str) -> None:
        pairs = zip(self.text.split("\n"), new.split("\n"), strict=False)
        first = next((n for n, (old, line) in enumerate(pairs, 1) if old != line), None)
        self._editor.value = new
        if first:
            self._editor.reveal_line(first)

    def mark(self, problems: Sequence[Problem], slips: Sequence[Problem] = ()) -> None:
        """Show the mistakes and slips that were found in the present text."""
        found = [("error", problem) for problem in problems] + [("warning", s) for s in slips]
        marks = []
        with self._listed.clear():
            for kind, problem in found:
                if place := self._own_place(problem):
                    said = widgets.problem_text(problem, with_place=False)
                    marks += _underline(self.text, place, kind, said)
                    line = widgets.notice(kind, f"Line {place.line}: {said}")
                    line.on("click", partial(self._editor.reveal_line, place.line))
                else:
                    widgets.notice(kind, widgets.problem_text(problem))
            if not found:
                widgets.notice("good", "No mistakes")
        # Setting the property would send the text back too, over whatever has been typed since.
        self._editor.run_method("setDecorations", marks)

    def _own_place(self, problem: Problem) -> Location | None:
        place = problem.where
        if isinstance(place, Location) and place.line and Path(place.file).resolve() == self._path:
            return place
        return None


def _underline(text: str, place: Location, kind: str, said: str) -> list[dict[str, Any]]:
    lines = text.rstrip().split("\n")
    number = min(place.line, len(lines)) - 1
    line, offset = lines[number], [0, *accumulate(len(line) + 1 for line in lines)][number]
    start, end = place.column, min(place.column + place.width, len(line))
    if start >= end:
        start, end = 0, len(line)
    mark = {"kind": "mark", "from": offset + start, "to": offset + end}
    return [mark | {"class": f"underlined-{kind}", "attributes": {"title": said}}] if line else []
