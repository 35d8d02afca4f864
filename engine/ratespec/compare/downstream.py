"""What a change does to the benchmarks that read this one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ratespec.compare.outcome import Outcome, gaps_between
from ratespec.compare.target import Target, book_tables, reached_outputs
from ratespec.errors import RatespecError
from ratespec.execution.coverage import has_own_inputs, leading_inputs
from ratespec.measures.gaps import Gaps


@dataclass(frozen=True)
class Effect:
    """What a change does to another benchmark, in the versions of it that are in force."""

    benchmark: str
    tables: Sequence[Gaps] = ()  # each output that the change can reach
    why_not: str = ""  # when it could not be run
    given: Sequence[str] = ()  # where published values hide the change


def follow_downstream(outcomes: tuple[Outcome, Outcome]) -> list[Effect]:
    """Run each benchmark that reads the changed one, once on each scenario's values.

    The benchmark that is compared is left out, and so are books, which have their own report.
    """
    new, compared = outcomes[1].scenario, outcomes[1].compared
    changed, library = new.schedule.benchmark, new.runner.planner.library
    shown = (changed, compared.reader.schedule.benchmark if compared.reader else changed)
    effects = []
    for benchmark in library.benchmarks():
        try:
            if benchmark in shown or not library.timeline(benchmark):
                continue
            reader = new.reader(benchmark)
            if book_tables(reader) or not (tables := reached_outputs(reader, changed)):
                continue
            if not has_own_inputs(new.runner.dataset, reader.plans):
                needed = " or ".join(leading_inputs(reader.plans[-1].spec))
                effects.append(Effect(benchmark, why_not=f"the data has no {needed} table"))
                continue
            targets = [Target(reader.output(name), reader, along=tables) for name in tables]
            gaps = {target: gaps_between(outcomes, target) for target in targets}
            given = (note for t in targets for note in t.given_notes(new, gaps[t].dates))
            effects.append(Effect(benchmark, [*gaps.values()], given=[*dict.fromkeys(given)]))
        except RatespecError as error:
            effects.append(Effect(benchmark, why_not=str(error.problems[0]).splitlines()[0]))
    return effects
