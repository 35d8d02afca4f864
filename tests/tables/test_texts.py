import gc
import math
import uuid

import pytest

from ratespec import Workspace
from ratespec.tables.table import stack, table_from_columns
from ratespec.tables.texts import TextScope, current_scope, encode_texts, text_of
from ratespec.tables.types import TEXT
from workshop import lines, march, toy_spec, write


@pytest.fixture
def text():
    """A text that no other test holds."""
    return uuid.uuid4().hex


def is_known(code):
    TextScope()  # a new scope clears away the texts of those that have died
    try:
        text_of(code)
    except KeyError:
        return False
    return True


def table_in_its_own_scope(text):
    with TextScope().entered():
        return table_from_columns({"name": TEXT}, {"name": [text, None]})


def test_a_text_is_forgotten_once_its_scope_has_died(text):
    scope = TextScope()
    code = scope[text]
    assert is_known(code) and text_of(code) == text
    del scope
    assert not is_known(code)


def test_a_text_is_kept_until_the_last_of_its_scopes_has_died(text):
    first, second = TextScope(), TextScope()
    code = first[text]
    assert second[text] == code
    del first
    assert is_known(code)
    del second
    assert not is_known(code)


def test_a_table_keeps_its_texts(text):
    table = table_in_its_own_scope(text)
    code = table.frame["name"][0]
    assert is_known(code) and table.cells("name") == [text, None]
    del table
    assert not is_known(code)


@pytest.mark.parametrize(
    "derive",
    [
        lambda table: table.select(["name"]),
        lambda table: table.where(table.frame["name"] >= 0),
        lambda table: table.sorted_by(["name"]),
        lambda table: stack([table, table_in_its_own_scope("other")]),
    ],
    ids=["select", "where", "sorted_by", "stack"],
)
def test_a_table_keeps_the_texts_of_the_tables_that_it_was_made_from(text, derive):
    derived = derive(table_in_its_own_scope(text))
    code = derived.frame["name"][0]
    assert is_known(code) and derived.cells("name")[0] == text
    del derived
    assert not is_known(code)


def test_a_stale_number_raises_and_is_never_given_to_another_text(text):
    stale = TextScope()[text]
    scope = TextScope()
    assert stale not in [scope[f"{text} {number}"] for number in range(100)]
    assert scope[text] != stale
    with pytest.raises(KeyError):
        text_of(stale)


def test_texts_belong_to_the_scope_that_was_entered_last(text):
    outer, inner = TextScope(), TextScope()
    with outer.entered():
        with inner.entered():
            code, empty = encode_texts([text, None])
        assert current_scope() is outer
    assert math.isnan(empty) and is_known(code)
    del inner
    assert not is_known(code)


def test_a_text_met_outside_any_scope_is_kept(text):
    assert is_known(encode_texts([text])[0])


def test_a_kept_plan_holds_no_number_of_a_text_that_is_forgotten(tmp_path, text):
    good, bad = f"good{text}", f"bad{text}"
    steps = "{p: {pick: [lowest: k, highest: x], top: 1}, g: {group: x}}"
    spec = toy_spec(f"t: {{from: deals, steps: {steps}}}")
    spec = spec.replace("type: text,", f"type: text, one_of: [{good}, {bad}],")
    deals = march(f"date,k,x @3,{good},1 @3,{bad},5 @4,{good},1 @4,{bad},5")
    write(tmp_path, {"toy.yaml": spec, "data/deals.csv": deals})
    ws = Workspace()
    for end, expected in (("2025-03-03", "1"), ("2025-03-04", "1 1")):
        result = ws.run(tmp_path / "toy.yaml", tmp_path / "data", tables=["t"], end=end)
        assert lines(result.table(), "x") == expected
        del result
        gc.collect()
