"""JSON Schemas for YAML files as they are written, before parents and included files join them."""

from __future__ import annotations

from typing import Any

from pydantic import BaseModel, ConfigDict, Field
from pydantic.json_schema import GenerateJsonSchema

from ratespec.review.examples import ExampleFile
from ratespec.spec.calendars import CalendarFile
from ratespec.spec.input_table import InputCheck, InputColumn, InputTable
from ratespec.spec.layouts import Layout
from ratespec.spec.model import BondConvention, Grid, IncludedFile, Output, Parameter, Range, Spec
from ratespec.spec.patch import PatchEdit

Schema = dict[str, Any]
# A child lays its keys over these, so it may leave out the ones that they need.
_OVERLAID = (Parameter, Range, BondConvention, InputTable, InputColumn, InputCheck, Output, Grid)


class PartFile(IncludedFile):
    """An included file: sections that a spec takes in with `include`."""

    model_config = ConfigDict(title="ratespec included file")
    include: str | list[str] = Field(
        [], description="Files to include, from beside this one or from a methodologies folder."
    )


class PatchFile(PartFile):
    """A patch: a revision with no header, which several versions apply with `patches`."""

    model_config = ConfigDict(title="ratespec patch")
    changes: list[PatchEdit] = Field([], description="Edits to the parent's steps, made in order.")


class SpecFile(Spec, PatchFile):
    """One version of a benchmark's methodology: `BENCHMARK/VERSION.yaml`."""

    model_config = ConfigDict(title="ratespec spec")
    extends: str = Field(
        "", description="The parent, as `benchmark@version` or a file. Only differences follow."
    )
    patches: str | list[str] = Field(
        [], description="Patch files to apply to the parent, in order, before this file's own keys."
    )


class _ForEditors(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def nullable_schema(self, schema: Any) -> Schema:
        """An optional key is left out, not left blank."""
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: Any) -> Schema:
        found = super().default_schema(schema)
        return {k: v for k, v in found.items() if k != "default" or v not in (None, "", [], {})}

    def sort(self, value: Schema, parent_key: str | None = None) -> Schema:
        return value


def schema_of(model: type[BaseModel]) -> Schema:
    schema = model.model_json_schema(schema_generator=_ForEditors)
    return {"$schema": "http://json-schema.org/draft-07/schema#", **_tightened(schema)}


def json_schemas() -> dict[str, Schema]:
    return {
        "spec": _or_a_parent(_allowing_children(schema_of(SpecFile))),
        "patch": _allowing_children(schema_of(PatchFile)),
        "part": schema_of(PartFile),
        "calendar": schema_of(CalendarFile),
        "layout": schema_of(Layout),
        "examples": schema_of(ExampleFile),
    }


def _tightened(node: Any) -> Any:
    """Refuse a name that misses its pattern; pydantic would let it by, with all under it."""
    if isinstance(node, list):
        return [_tightened(item) for item in node]
    if not isinstance(node, dict):
        return node
    closed = {"additionalProperties": False} if "patternProperties" in node else {}
    return {key: _tightened(value) for key, value in node.items()} | closed


def _allowing_children(schema: Schema) -> Schema:
    definitions = schema["$defs"]
    for model in _OVERLAID:
        del definitions[model.__name__]["required"]
    added = [*definitions["TableRule"]["properties"]["steps"]["patternProperties"].values()]
    added += [{"$ref": f"#/$defs/{name}"} for name in ("Level", "TableRule", "Routine")]
    definitions["PatchEdit"]["properties"]["add"]["additionalProperties"] = {"anyOf": added}
    return schema


def _or_a_parent(schema: Schema) -> Schema:
    choices = [{"required": keys} for keys in (["extends"], ["corrects"], schema["required"])]
    return schema | {"required": ["format", "version"], "anyOf": choices}
