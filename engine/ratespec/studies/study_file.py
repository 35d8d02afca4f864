"""`BENCHMARK/studies/NAME.yaml`: rules that are added to a benchmark's own, for one study."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

from pydantic import Field

from ratespec.errors import SpecError
from ratespec.files import shown_path
from ratespec.plan.schedule import Schedule
from ratespec.spec.library import Library
from ratespec.spec.load import LoadedSpec, load_tree
from ratespec.spec.resolve import Resolver
from ratespec.syntax.fields import Model, Name, Names, Words, validated
from ratespec.syntax.tree import Tree, copy_tree, read_tree


class ShownTable(Model):
    """Some columns of a table, as they stand on the last day."""

    source: Name = Field(alias="from", description="The table.")
    columns: Names = Field(description="Its columns, in order.")
    says: Words = Field(description="The heading.")


class StudyHeader(Model):
    """What a study file holds under `study`."""

    title: Words = Field("", description="What it shows, for the list of studies.")
    says: Words = Field("", description="Its method, with which the report ends.")
    role: dict[Name, Name] = Field({}, description="Roles, unless the user names others.")
    shows: dict[Name, ShownTable] = Field(
        {}, description="The result, by name, for a study that is not built in."
    )


@dataclass(frozen=True)
class StudyFile:
    path: Path
    header: StudyHeader
    rules: Tree  # written as in a revision

    def added_to(self, schedule: Schedule) -> Schedule:
        """The same versions, each with the study's rules laid over its own."""
        return replace(schedule, versions=list(map(self._laid_over, schedule.versions)))

    def _laid_over(self, loaded: LoadedSpec) -> LoadedSpec:
        resolver, tree = Resolver([]), copy_tree(loaded.checked().tree)
        resolver.lay_over(tree, copy_tree(self.rules), "a study")
        if resolver.problems:
            raise SpecError.of(resolver.problems)
        return load_tree(tree).checked()


def study_paths(library: Library) -> dict[tuple[str, str], Path]:
    """The study files by benchmark and name. Of two with one name, the first folder's counts."""
    found: dict[tuple[str, str], Path] = {}
    for path in library.yaml_files("*/studies"):
        found.setdefault((path.parents[1].name, path.stem), path)
    return found


def read_study_file(path: Path) -> StudyFile:
    rules = read_tree(path)
    if "study" not in rules:
        remedy = "Add it, with the study's 'title' and what it 'shows'."
        raise SpecError("a study's file needs the key 'study'", shown_path(path), remedy)
    return StudyFile(path, validated(StudyHeader, rules.pop("study")), rules)
