import re

import pytest

from ratespec.plan.schedule import Planner
from ratespec.reports.doc import doc_report
from ratespec.spec.library import Library


def test_the_document_states_the_resolved_rules(desk, cli):
    move = "changes: [{move: rates.fallback.lowest, before: rates.fallback.repeat}]\n"
    desk.child("parameters: {min_amount: 12.5}\n" + move)
    text = cli("doc", "repo@v2").out

    assert text.startswith("# Repo rate\n")
    assert "A draft, not an approved methodology" in text
    assert Library().load("repo@v2").logic_hash in text
    assert "| min_amount | 12.5 | The smallest deal | at least 0 | Rule 2 |" in text
    assert "| short | 1 | 30 |" in text
    assert "| days | integer | required |" in text
    assert "Small deals do not count. Keep rows where `amount >= min_amount`. \\[Rule 2\\]" in text
    assert re.findall(r"`(\w+)`: Gives", text) == ["traded", "lowest", "repeat"]
    assert "- The parameter `floor`: The source sets no floor." in text


@pytest.mark.parametrize("benchmark", Library().benchmarks())
def test_no_shipped_step_or_assumption_is_left_out(benchmark):
    library = Library()
    loaded = library.load(library.versions(benchmark)[-1].path)
    text = doc_report(Planner(library).plan(loaded), []).text()

    assumptions = text.partition("\n## Assumptions\n")[2]
    assert assumptions.count("\n- ") == len(re.findall(r"(?m)^ *assumption:", loaded.to_yaml()))
    for rule in (loaded.spec.tables | loaded.spec.routines).values():
        for name in rule.steps:
            assert f". `{name}`: " in text


@pytest.mark.parametrize("name", ["m.md", "m.html"])
def test_a_what_if_is_marked_in_the_file(desk, cli, name):
    assert cli("doc", "repo", "--set", "floor=2", "--out", name).code == 0
    text = (desk.root / name).read_text()
    assert "What-if, not the approved methodology" in text
    assert "repo@v1+what-if" in text


def test_a_spec_with_a_mistake_gets_no_document(desk, cli):
    desk.edit("repo/v1.yaml", "days > 0", "dayz > 0")
    done = cli("doc", "repo", "--out", "m.md")
    assert (done.code, (desk.root / "m.md").exists()) == (2, False)
