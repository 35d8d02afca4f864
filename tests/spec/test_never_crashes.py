"""Whatever is done to a spec, the answer is a plan or a list of mistakes."""

from random import Random

import pytest

from random_expressions import seeds
from ratespec.errors import RatespecError
from ratespec.plan.schedule import Planner
from ratespec.spec.library import Library
from ratespec.spec.load import load_text, load_tree
from ratespec.syntax.tree import copy_tree, text

SCRAPS = [*":-[]{},'\"#&*!|>%@`\t\n ?\\\x00é", ": ", "\n- ", "null", "---\n", "<<: *a", "&a "]
VALUES = ["0", "-1", "1e999", "1.5", "null", "true", "date", "rate", "rates", "tenor", "tenors"]
VALUES += ["previous", "2024-02-30", "25:00", "A b", "a.b", "a.b.c", "sum(", "_row", "'x'", "*"]


def places(node):
    """Every (holder, key) in a tree."""
    keys = node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ()
    return [pair for key in keys for pair in [(node, key), *places(node[key])]]


def mutated_tree(tree, random):
    tree = copy_tree(tree)
    for _ in range(random.choice([1, 1, 2, 4])):
        found = places(tree)
        near_top = [(h, k) for h, k in found if isinstance(h[k], dict | list)]
        holder, key = random.choice(random.choice([found, found, near_top]))
        other, other_key = random.choice(found)
        word = text(random.choice(VALUES))
        match random.randrange(5):
            case 0:
                del holder[key]
            case 1:
                holder[key] = copy_tree(other[other_key])
            case 2 if isinstance(holder, dict):
                holder[random.choice([word, text(str(other_key))])] = holder.pop(key)
            case 3:
                holder[key] = random.choice([None, [], {}, [word], [[word]], {word: word}])
            case _:
                holder[key] = word
    return tree


def mutated_text(source, random):
    for _ in range(random.randint(1, 3)):
        start = random.randrange(len(source))
        source = source[:start] + random.choice(SCRAPS) + source[start + random.randrange(4) :]
    return source


def is_sound(planner, load, *arguments):
    try:
        loaded = load(*arguments)
        planner.plan(loaded)
    except RatespecError as error:
        assert error.problems and str(error)
        return False
    assert load_text(loaded.to_yaml(), "again.yaml").logic_hash == loaded.logic_hash
    return True


@pytest.fixture(scope="module")
def planner():
    return Planner(Library())


@pytest.mark.parametrize("reference", ["tbcurve@v1", "cdcurve@v2"])
def test_mutated_trees(planner, reference):
    tree = planner.library.load(reference).tree
    found = {is_sound(planner, load_tree, mutated_tree(tree, Random(n))) for n in seeds(25)}
    assert found == {True, False}


def test_mutated_revision(planner, tmp_path):
    source = planner.library.path_of("cdcurve@v2").read_text(encoding="utf-8")
    found = set()
    for seed in seeds(30):
        path = tmp_path / f"{seed}.yaml"
        path.write_text(mutated_text(source, Random(seed)), encoding="utf-8")
        found.add(is_sound(planner, planner.library.load, path))
    assert found == {True, False}
