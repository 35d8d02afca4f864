import pytest

from ratespec.errors import SpecError
from ratespec.syntax.tree import parse_tree


def test_editing_a_tree_does_not_change_the_next_reading():
    parse_tree("a: {b: [x]}", "f.yaml")["a"]["b"].append("y")
    assert parse_tree("a: {b: [x]}", "f.yaml") == {"a": {"b": ["x"]}}


def test_a_repeated_key_is_reported_each_time():
    problems = []
    parse_tree("a: 1\na: 2", "f.yaml", problems)
    assert len(problems) == 1
    with pytest.raises(SpecError):
        parse_tree("a: 1\na: 2", "f.yaml")
