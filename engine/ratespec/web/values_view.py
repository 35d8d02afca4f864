"""A published table on one day and over time, with each value marked by its level."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from nicegui import ui

from ratespec.api import CRORE
from ratespec.web import widgets
from ratespec.web.charts import Levels, Point, level_chart

Row = dict[str, str]
_UNITS = {"percent": " (%)", "bp": " (bp)", "rupees": " (₹ crore)"}


class ValuesView:
    """`explain` is given a chosen value's date and keys. `chosen` keeps the day and the row."""

    def __init__(
        self,
        rows: list[Row],
        layout: dict[str, Any],
        explain: Callable[[str, Row], object],
        chosen: dict[str, str],
    ) -> None:
        self._rows, self._layout, self._on_explain, self._chosen = rows, layout, explain, chosen
        self._clock, self._keys, self._value = layout["clock"], layout["keys"], layout["value"]
        self._axis = self._value + _UNITS.get(layout["unit"], "")
        self._levels = Levels(map(self._level, rows))
        days = sorted({row[self._clock] for row in rows}, reverse=True)
        names = list(dict.fromkeys(map(self._name, rows)))
        self._levels.legend()
        has_figures = any(_number(row[self._value], 1) is not None for row in rows)
        latest = next(self._name(row) for row in rows if row[self._clock] == days[0])
        with widgets.box("halves" if has_figures else "halves no-charts"):
            with widgets.box("card"):
                with widgets.box("heading"):
                    widgets.text("On one day", "h2")
                    self._day = widgets.select("Day", days, chosen.get("day"))
                self._curve = widgets.box()
            with widgets.box("card"):
                with widgets.box("heading"):
                    widgets.text("Over time", "h2")
                    label = ", ".join(self._keys).capitalize()
                    self._key = widgets.select(
                        label, names, chosen["key"] if chosen.get("key") in names else latest
                    )
                    self._key.visible = bool(self._keys)
                self._history = widgets.box()
        with widgets.box("card"):
            ui.label("Click a value, or press Enter on it, to see how it came about.").classes(
                "soft"
            )
            self._table = widgets.box()
        self._day.on_value_change(self._draw_day)
        self._key.on_value_change(self._draw_history)
        self._draw_day()
        self._draw_history()

    def _level(self, row: Row) -> str:
        return row.get(self._layout["method"]) or "computed"

    def _name(self, row: Row) -> str:
        return " ".join(row[key] for key in self._keys)

    def _explain(self, row: Row) -> None:
        self._key.value = self._name(row)
        day = row[self._clock]
        self._on_explain(day, {key: row[key] for key in self._keys})

    def _chart(self, holder: ui.element, rows: list[Row], label: Callable[[Row], str]) -> None:
        is_money = self._layout["unit"] == "rupees"
        scale = CRORE if is_money else 1
        points = [Point(label(r), _number(r[self._value], scale), self._level(r)) for r in rows]
        with holder.clear():
            level_chart(
                points,
                self._levels,
                self._axis,
                lambda n: self._explain(rows[n]),
                as_bars=is_money and holder is self._curve,
            )

    def _on_day(self) -> list[Row]:
        return [row for row in self._rows if row[self._clock] == self._day.value]

    def _draw_day(self) -> None:
        self._chosen["day"] = self._day.value
        with self._table.clear():
            if self._layout["across"] and len(self._keys) > 1:
                self._matrix(self._on_day(), self._layout["across"])
            else:
                self._listing(self._on_day())
        self._draw_curve()

    def _draw_curve(self) -> None:
        """Of a matrix, the curve is the line that holds the chosen cell."""
        rows, across = self._on_day(), self._layout["across"]
        if across and len(self._keys) > 1:
            cell = next(row for row in self._rows if self._name(row) == self._key.value)
            down = [key for key in self._keys if key != across]
            rows = [row for row in rows if all(row[key] == cell[key] for key in down)]
            self._chart(self._curve, rows, lambda row: row[across])
            with self._curve:
                ui.label(f"{' '.join(cell[key] for key in down)}, by {across}").classes("caption")
        else:
            self._chart(self._curve, rows, self._name)

    def _draw_history(self) -> None:
        self._chosen["key"] = self._key.value
        rows = [row for row in self._rows if self._name(row) == self._key.value]
        self._chart(self._history, rows, lambda row: row[self._clock])
        if len(self._keys) > 1:
            self._draw_curve()

    def _marked(self, row: Row | None) -> tuple[str, str]:
        if row is None:
            return "", ""
        level = self._level(row)
        shown = f"{row[self._value] or 'none'} {self._levels.mark(level)[2]}"
        return shown, self._levels.css_class(level)

    def _listing(self, rows: list[Row]) -> None:
        names = [name for name in rows[0] if name != self._clock]
        cells = [
            [self._marked(row) if name == self._value else (row[name], "") for name in names]
            for row in rows
        ]
        _grid(names, cells, lambda row, _: self._explain(rows[row]))

    def _matrix(self, rows: list[Row], across: str) -> None:
        down = [key for key in self._keys if key != across]
        columns = list(dict.fromkeys(row[across] for row in rows))
        lines: dict[tuple[str, ...], dict[str, Row]] = {}
        for row in rows:
            lines.setdefault(tuple(row[key] for key in down), {})[row[across]] = row

        def choose(line: int, column: int) -> None:
            held = list(lines.values())[line]
            if column >= len(down) and (row := held.get(columns[column - len(down)])):
                self._explain(row)

        cells = [
            [*((key, "") for key in keys), *(self._marked(held.get(c)) for c in columns)]
            for keys, held in lines.items()
        ]
        _grid([*down, *columns], cells, choose, len(down))


def _grid(
    headings: list[str],
    cells: list[list[tuple[str, str]]],
    choose: Callable[[int, int], object],
    pinned: int = 0,
) -> None:
    texts, classes = ([[cell[n] for cell in row] for row in cells] for n in (0, 1))
    widgets.grid(headings, texts, choose, classes=classes, pinned=pinned)


def _number(written: str, scale: float) -> float | None:
    try:
        return float(written.replace(",", "")) / scale
    except ValueError:
        return None
