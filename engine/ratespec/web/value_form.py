"""A draft's parameters and list cells, as fields."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby

from nicegui import ui

from ratespec.api import FormValue
from ratespec.errors import RatespecError
from ratespec.web import widgets


class ValueForm:
    """`on_set` is given a name and what was typed. What it raises is shown at the field."""

    def __init__(self, on_set: Callable[[str, str], object]) -> None:
        self._on_set = on_set
        self._shape: list[FormValue] = []
        self._fields: dict[str, tuple[ui.input | ui.select, ui.label]] = {}
        self._is_filling = False
        self.refused: set[str] = set()  # the fields whose text is not in the draft
        self._paused = widgets.notice("note", "The form waits until the YAML can be read.")
        self._paused.visible = False
        self._holder = widgets.box("form", "fieldset")

    def fill(self, values: Sequence[FormValue], typing_in: str | None = None) -> None:
        """Show these values. The field that is being typed in keeps its text."""
        self._paused.visible = not values and bool(self._shape)
        self._holder.props.set_bool("disabled", not values)
        self._holder.update()
        if not values:
            return
        self._is_filling = True
        if (shape := [replace(value, value="") for value in values]) != self._shape:
            self._shape, typing_in = shape, None
            self._build(values)
        for value in values:
            field, was = self._fields[value.name]
            if value.name != typing_in and not (typing_in and value.name in self.refused):
                field.value, field.error = value.value, None
                self.refused.discard(value.name)
            before = "new" if value.parent_value is None else f"was {value.parent_value}"
            was.text = "" if value.value == value.parent_value else f"✎ {before}"
        self._is_filling = False

    def _build(self, values: Sequence[FormValue]) -> None:
        self._fields, self.refused = {}, set()
        with self._holder.clear():
            for name, group in groupby(values, lambda value: value.cell and value.cell[0]):
                if name:
                    self._list(name, list(group))
                else:
                    for value in group:
                        self._parameter(value)

    def _parameter(self, value: FormValue) -> None:
        limits = [(value.unit, "in {}"), (value.min, "at least {:g}"), (value.max, "at most {:g}")]
        terms = ", ".join(form.format(limit) for limit, form in limits if limit is not None)
        with widgets.box("parameter long" if len(value.value) > 10 else "parameter"):
            with widgets.box():
                ui.label(value.name).classes("name")
                ui.label(f"{value.says} ({terms})" if terms else value.says).classes("soft")
            self._field(value)

    def _list(self, name: str, values: list[FormValue]) -> None:
        cells = {value.cell[1:]: value for value in values if value.cell}
        rows, columns = (list(dict.fromkeys(place[n] for place in cells)) for n in (0, 1))
        with widgets.folded(f"List: {name}"):
            ui.label(values[0].says).classes("soft")
            with widgets.box("cells").style(f"--columns: {len(columns)}"):
                for heading in ("", *columns):
                    ui.label(heading.replace("_", " ")).classes("soft")
                for row in rows:
                    ui.label(row).classes("name")
                    for column in columns:
                        self._field(cells[row, column]) if (row, column) in cells else ui.label()

    def _field(self, value: FormValue) -> None:
        with widgets.box():
            is_choice = value.value in value.choices
            field = ui.select(list(value.choices), value=value.value) if is_choice else ui.input()
            field.props("dense outlined hide-bottom-space no-error-icon")
            field.props["aria-label"] = value.name
            field.validation = lambda _: None  # without one, it shows no error
            field.without_auto_validation()
            field.on_value_change(lambda: self._changed(value.name))
            self._fields[value.name] = field, ui.label().classes("was")

    def _changed(self, name: str) -> None:
        if self._is_filling:
            return
        field = self._fields[name][0]
        self.refused.discard(name)
        field.error = None
        try:
            self._on_set(name, field.value or "")
        except RatespecError as error:
            self.refused.add(name)
            field.error = widgets.problem_text(error.problems[0], with_place=False)
