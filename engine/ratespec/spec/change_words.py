"""Changes in plain sentences. Numbers are shown in full, since the last digit may be the change."""

from __future__ import annotations

import datetime as dt
from typing import Any

from ratespec.spec.canonical import ORDER, content_hash
from ratespec.spec.load import Address
from ratespec.spec.model import Parameter
from ratespec.steps.phrases import listing
from ratespec.steps.scope import Step
from ratespec.steps.waterfall import Level
from ratespec.syntax.fields import Worded
from ratespec.tables.cells import show
from ratespec.words import capitalised

_NOUNS = {"levels": "fallback level"}


def same(old: Any, new: Any) -> bool:
    """Whether two values hash alike. Python's own `==` takes true for 1."""
    return content_hash(old) == content_hash(new)


def plain(logic: Any) -> Any:
    """Canonical data without its notes on order, which its mappings keep anyway."""
    if isinstance(logic, dict):
        return {key: plain(item) for key, item in logic.items() if key != ORDER}
    return logic


def written(value: Any) -> str:
    """A value as it would be written in YAML, on one line."""
    if isinstance(value, dict):
        return ", ".join(f"{key}: {written(item)}" for key, item in plain(value).items())
    if isinstance(value, list):
        items = (f"{{{written(v)}}}" if isinstance(v, dict) else written(v) for v in value)
        return f"[{', '.join(items)}]"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return show(value) if isinstance(value, bool | dt.time) else str(value)


def subject(address: Address) -> str:
    """Name a place in a spec, such as "the step `size` of `deals`"."""
    if not address:
        return "the spec"
    section = address[-2]
    noun = _NOUNS.get(section, section.removesuffix("s"))
    return f"the {noun} `{address[-1]}`" + (f" of `{address[1]}`" if len(address) > 2 else "")


def says_in_brackets(model: Worded | None) -> str:
    return f" ({' '.join(model.says.split()).rstrip('.')})" if model and model.says else ""


def added(address: Address, model: Worded | None, logic: Any, after: str | None) -> str:
    """The sentence for something added. `after` is what it follows, where order matters."""
    place = "" if after is None else f" after `{after}`" if after else " first"
    named = capitalised(subject(address)) + says_in_brackets(model)
    return f"{named} is added{place}{_content(model, logic)}"


def removed(address: Address, model: Worded | None, logic: Any) -> str:
    content = _content(model, logic)
    return f"{capitalised(subject(address))}{says_in_brackets(model)} is removed" + (
        content if content == "." else f". It was{content}"
    )


def _content(model: Worded | None, logic: Any) -> str:
    if isinstance(model, Step | Level):
        return f": {' '.join(model.sentence().split())}"
    if isinstance(model, Parameter):
        return f": `{written(model.value)}`."
    for nested in ("steps", "columns"):
        if isinstance(logic.get(nested), dict):
            start = {key: item for key, item in logic.items() if key not in (nested, "checks")}
            lead = f"`{written(start)}`, with " if start else ""
            return f": {lead}{nested} {listing(plain(logic[nested]))}."
    return f": `{written(logic)}`." if logic else "."


def detail(model: Worded | None, indent: str = "") -> str:
    """The steps or levels inside something, one a line."""
    inner = getattr(model, "steps", None) or getattr(model, "levels", {})
    return "".join(
        f"{indent}{name}: {' '.join(part.sentence().replace('`', '').split())}\n"
        + detail(part, indent + "  ")
        for name, part in inner.items()
    )


def differences(old: Any, new: Any, keys: Address = ()) -> list[str]:
    """A phrase for each innermost value that differs."""
    if same(old, new):
        return []
    if isinstance(old, dict) and isinstance(new, dict):
        return [
            phrase
            for key in old | new
            if key != ORDER or same(plain(old), plain(new))
            for phrase in differences(old.get(key), new.get(key), (*keys, key))
        ]
    name = "the order of its columns" if keys[-1] == ORDER else f"`{'.'.join(keys)}`"
    if old is None:
        return [f"{name} is now `{written(new)}`"]
    if new is None:
        return [f"{name} is no longer `{written(old)}`"]
    return [f"{name} changes from `{written(old)}` to `{written(new)}`"]


def reworded(address: Address, key: str, old: Any, new: Any) -> str:
    name = f"`{key}` of {subject(address)}"
    if old is None:
        return f"{name} is added: “{written(new)}”"
    if new is None:
        return f"{name} is removed. It was “{written(old)}”"
    return f"{name} changes from “{written(old)}” to “{written(new)}”"
