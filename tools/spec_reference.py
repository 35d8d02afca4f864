"""docs/spec-reference.md: every key, step and function."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from json_schemas import Schema, SpecFile, schema_of
from pages import code, page, table
from ratespec.expr.catalogue import SECTIONS
from ratespec.spec.calendars import CalendarFile
from ratespec.steps.kinds import KINDS
from ratespec.syntax.fields import Worded

_INTRODUCTION = """\
# Spec reference

Every key, step and function. [The spec language](spec-language.md) explains how they fit together.
Keys in **bold** are needed, unless a parent gives them."""
_VERBS = {kind.__name__: verb for verb, kind in KINDS.items()}


def spec_reference_page() -> str:
    spec = schema_of(SpecFile)
    models = spec["$defs"]
    steps = _reached([{"$ref": name} for name in _VERBS], models)
    others = [name for name in _reached(spec["properties"], models) if name not in steps]
    return page(
        [
            _INTRODUCTION,
            "## Wording",
            "These keys never change a number. Whatever is marked *takes wording* accepts them.",
            _keys(schema_of(Worded), wording=True),
            *_section("## A spec file", spec),
            *(block for name in others for block in _section(f"### {_title(name)}", models[name])),
            "## Steps",
            "A step is known by its first key here. Every step takes wording.",
            *(block for name in steps for block in _section(f"### {_title(name)}", models[name])),
            "## Functions",
            "Arguments in [brackets] may be left out. `same` is any kind, the same for all so "
            "marked, and `!` marks a value or parameter that is the same for all rows.",
            *_functions(),
            *_section("## A calendar file", schema_of(CalendarFile)),
        ]
    )


def _named(node: Any) -> Iterator[str]:
    """The models that a piece of schema refers to itself."""
    if isinstance(node, dict) and "$ref" in node:
        yield node["$ref"].rsplit("/", 1)[-1]
    elif isinstance(node, dict | list):
        for item in node.values() if isinstance(node, dict) else node:
            yield from _named(item)


def _reached(node: Any, models: Schema) -> list[str]:
    """Each model, followed by those inside it."""
    names = (found for name in _named(node) for found in (name, *_reached(models[name], models)))
    return list(dict.fromkeys(names))


def _title(model: str) -> str:
    return _VERBS.get(model) or re.sub(r"(?<=.)([A-Z])", r" \1", model).capitalize()


def _section(heading: str, model: Schema) -> list[str]:
    is_step = model["title"] in _VERBS
    worded = " *Takes wording.*" if "says" in model["properties"] and not is_step else ""
    return [heading, model["description"] + worded, _keys(model)]


def _keys(model: Schema, *, wording: bool = False) -> str:
    rows = [
        [f"**`{key}`**" if key in model.get("required", []) else f"`{key}`", _meaning(field)]
        for key, field in model["properties"].items()
        if wording or key not in Worded.model_fields
    ]
    return table(["Key", "Meaning"], rows)


def _meaning(field: Schema) -> str:
    parts = [field["description"]]
    if choices := field.get("enum") or field.get("items", {}).get("enum"):
        parts.append(f"Choose from {code(choices)}.")
    if "default" in field:
        parts.append(f"Default `{str(field['default']).lower()}`.")
    for name in dict.fromkeys("Steps" if name in _VERBS else name for name in _named(field)):
        parts.append(f"See [{_title(name)}](#{_title(name).lower().replace(' ', '-')}).")
    return " ".join(parts)


def _functions() -> Iterator[str]:
    for heading, functions in SECTIONS.items():
        yield f"### Functions: {heading.lower()}"
        rows = ([f"`{f.name}({f.signature})`", f.says] for f in functions if f.says)
        yield table(["Function", "Gives"], rows)
