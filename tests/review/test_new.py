import json
import re
import shutil

import jsonschema
import pytest
import yaml

from ratespec.plan.schedule import Planner
from ratespec.review.validate import problems_with
from ratespec.spec.library import Library


@pytest.mark.parametrize("benchmark", Library().benchmarks())
def test_a_draft_of_a_shipped_benchmark_is_its_parent_until_edited(benchmark, cli, tmp_path):
    ours = tmp_path / "ours"
    assert cli("new", benchmark, "--methodologies", ours).code == 0
    (path,) = (ours / benchmark).glob("*.yaml")
    library = Library([ours])
    draft = library.load(path)
    assert draft.spec.status == "draft"
    assert draft.logic_hash == library.load(draft.files[1]).logic_hash

    # Every commented value, and every commented change, works as it stands.
    text = re.sub(r"(?m)^# (?=  |parameters:|changes:)", "", path.read_text())
    values, _, changes = text.partition("changes:\n")
    path.write_text(values)
    assert Library([ours]).load(path).logic_hash == draft.logic_hash
    path.write_text(f"{values}changes:\n{changes}")
    assert Library([ours]).load(path).logic_hash != draft.logic_hash
    assert problems_with(path, Planner(Library([ours]))) == []


def test_a_draft_fits_the_schema_that_it_names(desk, cli):
    cli("new", "repo")
    path = desk.specs / "repo/v2.yaml"
    named = re.match(r"# yaml-language-server: \$schema=(.+)", path.read_text())[1]
    schema = json.loads((path.parent / named).read_text())
    jsonschema.validate(yaml.safe_load(path.read_text()), schema)


def test_drafts_are_numbered_and_never_overwritten(desk, cli):
    assert "is a draft too" not in cli("new", "repo").err
    done = cli("new", "repo")
    assert "specs/repo/v3.yaml, a draft that extends repo@v1" in done.out
    assert "repo@v2 is a draft too" in done.err

    for name, said in [("v1", "already exists"), ("../x", "cannot name"), ("a.examples", "cannot")]:
        done = cli("new", "repo", "--name", name)
        assert (done.code, said in done.err) == (2, True)
    assert cli("new", "repo@v2", "--name", "2027.1").code == 0
    assert cli("validate", "repo@2027.1").code == 0


def test_with_no_folder_named_the_shipped_one_is_left_alone(desk, shipped, cli, monkeypatch):
    shutil.copytree(desk.specs, shipped, dirs_exist_ok=True)
    monkeypatch.delenv("RATESPEC_METHODOLOGIES")

    assert "validate repo@v2 --methodologies methodologies" in cli("new", "repo").out
    assert (desk.root / "methodologies/repo/v2.yaml").exists()
    assert not (shipped / "repo/v2.yaml").exists()


def test_an_unknown_benchmark_writes_nothing(desk, cli):
    done = cli("new", "rep", "--methodologies", "ours")
    assert (done.code, "Did you mean 'repo'?" in done.err) == (2, True)
    assert not (desk.root / "ours").exists()
