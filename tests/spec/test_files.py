"""Reading spec files: scalars, encodings, parts, revisions and hashes."""

import codecs
import datetime as dt
from pathlib import Path

import pytest

import ratespec
from ratespec.spec.library import Library
from workshop import write

SOUND = (Path(__file__).parent / "sound.yaml").read_text()
CHILD = "format: 1\nversion: v2\nextends: sound.yaml\n"


@pytest.fixture
def load(tmp_path):
    def loaded(source, **others):
        files = {f"{name}.yaml": text for name, text in others.items()}
        write(tmp_path, {"sound.yaml": SOUND, "spec.yaml": source} | files)
        return Library().load(tmp_path / "spec.yaml").checked()

    return loaded


def edited(old, new):
    assert old in SOUND
    return SOUND.replace(old, new)


def test_scalars_are_not_guessed_as_yaml_would(load):
    written = "parameters:\n  a: 17:00\n  b: ON\n  c: NO\n  d: 010\n  e: 1e-6\n  f: '1.10'\n"
    spec = load(edited("parameters:\n", written).replace("version: v1", "version: 1.10")).spec
    values = [spec.parameters[name].value for name in "abcdef"]
    assert values == [dt.time(17), "ON", "NO", 10, 0.000001, "1.10"]
    assert spec.version == "1.10"


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "cp1252"),
    ],
)
def test_each_way_that_notepad_saves(load, tmp_path, mark, encoding):
    source = SOUND + "says: The owner’s rule, ± 5"
    (tmp_path / "saved.yaml").write_bytes(mark + source.replace("\n", "\r\n").encode(encoding))
    saved, plain = Library().load(tmp_path / "saved.yaml").checked(), load(source)
    assert (saved.logic_hash, saved.wording_hash) == (plain.logic_hash, plain.wording_hash)


@pytest.mark.parametrize("key", ["include", "extends"])
@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("private.txt", "code: swordfish"),
        ("private.yaml", "code: swordfish"),
        ("private.yaml", "swordfish: 1"),
        ("private.yaml", "code: [swordfish"),
    ],
)
def test_a_file_that_is_no_spec_is_not_disclosed(tmp_path, key, name, content):
    write(tmp_path, {"spec.yaml": f"{SOUND}{key}: {name}", name: content})
    (problem,) = ratespec.validate(tmp_path / "spec.yaml")
    assert name in problem
    assert "swordfish" not in problem


def test_yaml_tags_are_refused(tmp_path):
    write(tmp_path, {"spec.yaml": f"{SOUND}says: !!python/name:math.pi x"})
    assert "YAML tags such as" in ratespec.validate(tmp_path / "spec.yaml")[0]


@pytest.mark.parametrize(
    ("change", "steps"),
    [
        ("{add: {a: {keep: true}}, before: traded.size}", "a size tenor average"),
        ("{add: {a: {keep: true}, b: {keep: true}}, after: traded.size}", "size a b tenor average"),
        ("{remove: traded.size}", "tenor average"),
        ("{move: traded.size, after: traded.tenor}", "tenor size average"),
        ("{replace: tables.traded.steps, with: {a: {keep: true}}}", "a"),
    ],
)
def test_changes(load, change, steps):
    assert list(load(f"{CHILD}changes: [{change}]").spec.tables["traded"].steps) == steps.split()


def test_a_child_overrides_only_what_it_writes_and_inherits_no_status(load):
    parent = SOUND + "status: in_force\neffective_from: 2025-01-01"
    spec = load(CHILD + "parameters: {min_amount: 10}", sound=parent).spec
    assert (spec.parameters["min_amount"].value, spec.parameters["min_amount"].min) == (10, 0)
    assert (spec.label, spec.status, spec.effective_from) == ("toy@v2", "draft", None)


@pytest.mark.parametrize(
    ("old", "new", "logic", "wording"),
    [
        ("covers: deals", "covers: [deals]  # a comment\n\n", False, False),
        ("{bucket: days, into: tenors}", "{into: tenors, bucket: days, spacing: 1}", False, False),
        ("amount >= min_amount", "( AMOUNT>=min_amount )", False, False),
        ("{value: 5, min: 0}", "{min: 0.0, value: 5.00}", False, False),
        ("version: v1", "version: v7\nstatus: retired", False, False),
        ("min: 0}", "min: 0, says: The least}", False, True),
        ("{value: average}", "{value: average, clause: 3(a)}", False, True),
        ("value: 5", "value: 5.0000001", True, False),
        (">= min_amount", "> min_amount", True, False),
        ("to: 30}", "to: 29}", True, False),
        ("calendar: mumbai", "calendar: london", True, False),
        ("amount: {type: number}", "amount: {type: number, default: 5}", True, False),
        ("traded: {value: average}\n          repeat: {value: previous(rate)}",
         "repeat: {value: previous(rate)}\n          traded: {value: average}", True, False),
    ],
)  # fmt: skip
def test_which_hash_an_edit_changes(load, old, new, logic, wording):
    before, after = load(SOUND), load(edited(old, new))
    assert (before.logic_hash != after.logic_hash) == logic
    assert (before.wording_hash != after.wording_hash) == wording


def test_moving_rules_into_a_part_or_a_parent_changes_neither_hash(load):
    section = "parameters:\n  min_amount: {value: 5, min: 0, says: The least}\n"
    whole = edited("min: 0}", "min: 0, says: The least}")
    split = whole.replace(section, "include: part.yaml\n")
    assert split != whole
    ways = [load(whole), load(split, part=section), load(CHILD, sound=whole)]
    assert len({(way.logic_hash, way.wording_hash) for way in ways}) == 1


def test_the_order_of_derived_columns_is_logic_only_where_one_reads_another(load):
    def hashed(columns):
        return load(edited("{keep: amount >= min_amount}", f"{{derive: {{{columns}}}}}")).logic_hash

    assert hashed("a: 1, b: 2") == hashed("b: 2, a: 1")
    assert hashed("days: 1, b: days") != hashed("b: days, days: 1")
