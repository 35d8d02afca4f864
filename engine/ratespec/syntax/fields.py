"""The kinds of value that spec models are made of, and validation with places."""

from __future__ import annotations

import datetime as dt
import math
import re
from typing import Annotated, Any, Literal, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    ValidationError,
    WithJsonSchema,
    field_validator,
    model_validator,
)
from pydantic_core import ErrorDetails, PydanticCustomError

from ratespec.errors import Location, Problem, SpecError, nearest, suggest
from ratespec.syntax.tree import QUOTE_COMMAS, Text, locate, place_of, text

Value = bool | float | str | dt.date | dt.time
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_DATE = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
_TIME = re.compile(r"(\d\d?):(\d\d)(?::(\d\d))?", re.ASCII)
_NAME = re.compile(r"[a-z][a-z0-9_]{0,62}")
_ANY_SCALAR = WithJsonSchema({"type": ["string", "number", "boolean"]})


class Formula(Text):
    """An expression as it was written."""


def read_value(written: str) -> Value:
    """A scalar's own type: a number, a date, a time, true or false, or else text."""
    if isinstance(written, Text) and written.quoted:
        return str(written)
    if _NUMBER.fullmatch(written):
        if not math.isfinite(number := float(written)):
            raise ValueError(f"{written} is too large")
        return number
    if _DATE.fullmatch(written):
        return _date(written)
    if clock := _TIME.fullmatch(written):
        return dt.time(int(clock[1]), int(clock[2]), int(clock[3] or 0))
    return {"true": True, "false": False}.get(written.lower(), str(written))


def _single(value: object) -> str:
    if value is None:
        raise ValueError("a value is missing here")
    if not isinstance(value, str):
        raise ValueError("a single value is expected here, not a list or a mapping")
    return value


def _formula(value: object) -> Formula:
    formula = Formula(_single(value))
    if not formula.strip():
        raise ValueError("a value is missing here")
    formula.at = place_of(value)
    return formula


def _reference(value: object) -> str:
    return text(_single(value), place_of(value))


def _name(value: object) -> str:
    if not _NAME.fullmatch(_single(value)):
        raise ValueError(
            f"'{value}' is not a usable name: use lower-case letters, digits and _, "
            "starting with a letter"
        )
    return _reference(value)


def _date(value: object) -> dt.date:
    if isinstance(value, dt.date):
        return value
    if not _DATE.fullmatch(_single(value)):
        raise ValueError(f"'{value}' is not a date written as YYYY-MM-DD")
    try:
        return dt.date.fromisoformat(str(value))
    except ValueError:
        raise ValueError(f"there is no such date as {value}; the order is YYYY-MM-DD") from None


def scalar(value: object) -> Value:
    """A YAML scalar as a value of its own type."""
    return value if isinstance(value, bool | float | dt.date) else read_value(_single(value))


def _listed(value: object) -> object:
    return [value] if isinstance(value, str) else value


_NAME_SCHEMA = {"type": "string", "pattern": f"^{_NAME.pattern}$"}
Name = Annotated[str, PlainValidator(_name), WithJsonSchema(_NAME_SCHEMA)]
Names = Annotated[
    list[Name],
    BeforeValidator(_listed),
    WithJsonSchema({"anyOf": [_NAME_SCHEMA, {"type": "array", "items": _NAME_SCHEMA}]}),
]
Reference = Annotated[str, PlainValidator(_reference), WithJsonSchema({"type": "string"})]
References = Annotated[
    list[Reference],
    BeforeValidator(_listed, json_schema_input_type=Reference | list[Reference]),
]
Expression = Annotated[Formula, PlainValidator(_formula), _ANY_SCALAR]
Scalar = Annotated[Value, PlainValidator(scalar), _ANY_SCALAR]
Words = Annotated[str, WithJsonSchema({"type": ["string", "number"]})]
Date = Annotated[
    dt.date, PlainValidator(_date), WithJsonSchema({"type": "string", "format": "date"})
]
FormatOne = Annotated[Literal[1], BeforeValidator(lambda given: 1 if given == "1" else given)]


class Model(BaseModel):
    """A YAML mapping with fixed keys. Field descriptions become the schema and the reference."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, allow_inf_nan=False)

    @classmethod
    def yaml_keys(cls) -> list[str]:
        return [field.alias or name for name, field in cls.model_fields.items()]

    @model_validator(mode="wrap")
    @classmethod
    def _suggest_keys(cls, data: Any, handler: Any) -> Any:
        """Give each unknown key the nearest known one, while the model is still at hand."""
        try:
            return handler(data)
        except ValidationError as error:
            items = error.errors()
            missing = [str(item["loc"][-1]) for item in items if item["type"] == "missing"]
            details: list[Any] = [_with_remedy(item, cls.yaml_keys(), missing) for item in items]
            raise ValidationError.from_exception_data(cls.__name__, details) from None


class Filled(Model):
    """A model that refuses a key left blank, such as `when:`, so that it cannot pass as absent."""

    @field_validator("*", mode="before")
    @classmethod
    def _not_blank(cls, given: Any) -> Any:
        if given is None:
            raise refusal(
                "a value is missing here", "Write one after the colon, or remove the key."
            )
        return given


class Worded(Model):
    """A model with wording, which explains a rule and never changes a number."""

    says: Words = Field("", description="The rule in plain words.")
    clause: Words = Field("", description="Where the source document states it.")
    assumption: Words = Field("", description="Our reading where the source is silent.")


_Path = tuple[str | int, ...]
M = TypeVar("M", bound=BaseModel)


def validated(model: type[M], tree: object) -> M:
    """Build a model from a YAML tree, or raise every mistake in it with its line."""
    try:
        return model.model_validate(tree)
    except ValidationError as error:
        raise SpecError.of((problem for _, problem in problems_in(error, tree))) from None


def problems_in(error: ValidationError, tree: object) -> list[tuple[_Path, Problem]]:
    """Each of pydantic's errors as a path in the tree and a problem in the owner's words."""
    found, items = [], error.errors()
    meant = {(*item["loc"][:-1], item.get("ctx", {}).get("meant")) for item in items}
    for item in (item for item in items if item["loc"] not in meant):
        path, context = item["loc"], item.get("ctx", {})
        at_key = context.get("at_key", False) or "[key]" in path
        place = context.get("at") or locate(tree, path, key=at_key)
        cause = item["msg"].removeprefix("Value error, ")
        found.append((path, Problem(cause, place, context.get("remedy", ""))))
    for path, _ in list(found):
        if outdented := _outdented(tree, path):
            others = [pair for pair in found if pair[0][: len(outdented[0])] == outdented[0]]
            for other, _ in others:
                found = [(at, outdented[1] if at in (path, other) else told) for at, told in found]
    return found


def _outdented(tree: Any, path: _Path) -> tuple[_Path, Problem] | None:
    """Where a key stands, if it should be indented under the key before it to mend this path.

    The path then leads to a key that is missing, or that has nothing under it.
    """
    for depth, part in enumerate(path):
        if not isinstance(tree, dict) or part not in tree:
            return None
        keys = list(tree)
        following = next(iter(keys[keys.index(part) + 1 :]), None)
        is_blank = depth == len(path) - 1 and tree[part] is None
        if following and (is_blank or (depth < len(path) - 1 and following == path[-1])):
            cause, remedy = f"'{following}' is not indented under '{part}'", "Indent it further."
            return (*path[:depth], following), Problem(cause, place_of(following), remedy)
        tree = tree[part]
    return None


def refusal(
    cause: str,
    remedy: str,
    *,
    at_key: bool = False,
    at: Location | None = None,
    meant: str | None = None,
) -> PydanticCustomError:
    """A validator's error, with a remedy. `meant` is the missing key that a misspelt one is for."""
    context = {"remedy": remedy, "at_key": at_key, "at": at, "cause": cause, "meant": meant}
    return PydanticCustomError("spec", "{cause}", context)


_EXPECTED = {
    "dict_type": "'key: value' lines",
    "model_type": "'key: value' lines",
    "list_type": "a list, such as [a, b]",
    "string_type": "text",
    "int_parsing": "a whole number",
    "int_type": "a whole number",
    "float_parsing": "a number",
    "float_type": "a number",
    "bool_parsing": "true or false",
    "bool_type": "true or false",
}


def _with_remedy(item: ErrorDetails, keys: list[str], missing: list[str]) -> dict[str, Any]:
    """Reword one of pydantic's errors for an owner, and add a remedy."""
    kind, given, context = item["type"], item["input"], item.get("ctx", {})
    last = item["loc"][-1] if item["loc"] else ""
    cause, remedy = item["msg"].removeprefix("Value error, "), context.get("remedy", "")
    at_key = context.get("at_key", kind == "extra_forbidden")
    meant = context.get("meant")
    if kind == "extra_forbidden":
        cause, remedy = f"unknown key '{last}'", suggest(str(last), keys)
        meant = nearest(str(last), missing)
        if isinstance(given, dict) and not nearest(str(last), keys):
            remedy = f"If it belongs to the entry above, indent it further. {remedy}"
        if given is None:
            remedy = f"{QUOTE_COMMAS} A list of names needs [brackets]."
    elif kind == "missing":
        cause, remedy = f"'{last}' is missing", f"Add '{last}:' with its value."
    elif kind == "literal_error":
        cause, remedy = f"'{given}' is not allowed here", f"Choose {context['expected']}."
    elif kind in _EXPECTED:
        subject = f"'{last}'" if isinstance(last, str) and last else "this"
        cause = f"{subject} needs {_EXPECTED[kind]}"
        if isinstance(given, str) and (version := re.fullmatch(r"(\w+)@(\S+)", given)):
            remedy = f"Write it like {{{version[1]}: {version[2]}}}."
        elif isinstance(given, str) and re.search(r"\w:\S", given):
            remedy = "Put a space after each key's colon."
    error = refusal(cause, remedy, at_key=at_key, at=context.get("at"), meant=meant)
    return {"type": error, "loc": item["loc"], "input": given}
