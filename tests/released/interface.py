"""The names that programs and specs rely on, as data."""

import csv
import inspect
import io
import json
import re

import ratespec
from released.product import CHECKOUT, run_command

_FLAG = re.compile(r"^│ ([* ]*)(--[\w-]+)(?: +(\S+))?", re.MULTILINE)
_ARGUMENT = re.compile(r"^│ ([* ]*)\[?([A-Z]+)\]?(\.\.\.)?\]? +<", re.MULTILINE)


def interface():
    """Everything that is recorded. It needs help that is wide enough not to wrap."""
    return {
        "commands": commands(),
        "python": python_names(),
        "spec_keys": spec_keys(),
        "functions": functions(),
        "logic_hashes": logic_hashes(),
    }


def commands():
    """Read from a release's help. Later code is tried with each name, and its help is not read."""
    names = re.findall(r"^│ ([a-z]+) ", run_command(["--help"]).out, re.MULTILINE)
    return {name: _command(run_command([name, "--help"]).out) for name in sorted(names)}


def _command(page):
    found = {"arguments": [], "flags": {}, "required_flags": []}
    for star, name, many in _ARGUMENT.findall(page):
        found["arguments"].append({"name": name, "required": "*" in star, "many": bool(many)})
    for star, flag, value in _FLAG.findall(page):
        choices = re.fullmatch(r"<(.+\|.+)>", value)
        plain = "switch" if value == "<bool>" else "value"
        found["flags"][flag] = choices[1].split("|") if choices else plain
        found["required_flags"] += [flag] * ("*" in star)
    return found


def python_names():
    """Each public name, with a function's parameters."""
    found = {name: getattr(ratespec, name) for name in ratespec.__all__}
    return {name: _parameters(it) if inspect.isfunction(it) else {} for name, it in found.items()}


def _parameters(function):
    return {
        name: {
            "place": None if parameter.kind is parameter.KEYWORD_ONLY else place,
            "required": parameter.default is parameter.empty,
        }
        for place, (name, parameter) in enumerate(inspect.signature(function).parameters.items())
    }


def spec_keys():
    """Every key and listed value of the schemas by its path, and the keys that are required."""
    found = {"allowed": set(), "required": set()}
    for path in (CHECKOUT / "schemas").glob("*.schema.json"):
        schema = json.loads(path.read_text(encoding="utf-8"))
        _walk(schema, path.name.partition(".")[0], schema, found, ())
    return {name: sorted(paths) for name, paths in found.items()}


def _walk(node, path, schema, found, within):
    if not isinstance(node, dict):
        return
    if reference := node.get("$ref"):
        if reference not in within:
            target = schema["$defs"][reference.rpartition("/")[2]]
            _walk(target, path, schema, found, (*within, reference))
        return
    if path.endswith("steps.*") and "properties" in node:  # a step is known by its first key
        path += f"({next(key for key in node['properties'] if key in node['required'])})"
    values = node.get("enum", [node["const"]] if "const" in node else [])
    found["allowed"] |= {f"{path}={value}" for value in values}
    found["allowed"] |= {f"{path}.{key}" for key in node.get("properties", {})}
    found["required"] |= {f"{path}.{key}" for key in node.get("required", ())}
    inner = [(f"{path}.{key}", child) for key, child in node.get("properties", {}).items()]
    inner += [(f"{path}.*", child) for child in node.get("patternProperties", {}).values()]
    inner += [(f"{path}.*", node.get("additionalProperties")), (f"{path}[]", node.get("items"))]
    inner += [(path, child) for key in ("anyOf", "oneOf", "allOf") for child in node.get(key, ())]
    for place, child in inner:
        _walk(child, place, schema, found, within)


def functions():
    reference = (CHECKOUT / "docs/spec-reference.md").read_text(encoding="utf-8")
    return sorted(set(re.findall(r"^\| `(\w+)\(", reference, re.MULTILINE)))


def logic_hashes(benchmarks=None):
    if benchmarks is None:
        benchmarks = {line.split()[0] for line in run_command(["list"]).out.splitlines()[2:]}
    return {
        f"{benchmark}@{row['version']}": row["logic_hash"]
        for benchmark in sorted(benchmarks)
        for row in csv.DictReader(
            io.StringIO(run_command(["history", benchmark, "--format", "csv"]).out)
        )
    }
