"""What a publisher is asked about, and may accept. Each acceptance is kept with its day."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from enum import StrEnum

from ratespec.errors import Argument, Problem, PublishRefusedError, UsageError, suggest
from ratespec.notices import Notice, condensed

_SHOWN = 20


class Accept(StrEnum):
    unavailable = "unavailable"
    moves = "moves"
    no_deals = "no-deals"
    bad_rows = "bad-rows"
    no_upstream = "no-upstream"
    no_history = "no-history"
    out_of_force = "out-of-force"
    edited_spec = "edited-spec"
    future = "future"
    given = "given"


_WORDS = {  # what was found, and what to do if it is not to be accepted
    Accept.unavailable: ("values are unavailable", "Supply what they lack."),
    Accept.moves: ("values move by more than the spec's limit", "Check the day's inputs."),
    Accept.no_deals: ("the day's data is missing", "Check that these are the day's files."),
    Accept.bad_rows: ("rows of the day's files were set aside", "Correct or remove the rows."),
    Accept.no_upstream: ("an upstream benchmark is missing", ""),
    Accept.no_history: ("earlier days would be passed over", ""),
    Accept.out_of_force: ("the version is not in force", "Name the benchmark with no version."),
    Accept.edited_spec: ("the version's rules have changed", "Make the change in a new version."),
    Accept.future: ("the day has not come yet", "Check the dates."),
    Accept.given: (
        "values are typed and not computed",
        "To compute the day, take its rows out of that table.",
    ),
}


def accepted(given: Iterable[str], known: Sequence[Accept] = tuple(Accept)) -> list[Accept]:
    """The findings that a user names, apart or joined by commas."""
    names = [name for item in given for name in item.replace(",", " ").split()]
    for name in names:
        if name not in known:
            remedy = suggest(name, map(str, known))
            raise UsageError(f"'{name}' cannot be accepted", Argument("accept"), remedy)
    return list(map(Accept, names))


class PublishChecks:
    """Gathers a command's objections, so that a range of days reports all of them at once."""

    def __init__(self, accepted: Iterable[Accept], notices: list[Notice]) -> None:
        self.accepted, self.notices = set(accepted), notices
        self._standing: set[str] = set()
        self._used: set[str] = set()
        self._refused: dict[Accept, list[str]] = {}
        self._remedies: dict[Accept, str] = {}
        self._reasons: dict[Accept, list[Notice]] = {}

    def begin_day(self, standing: Iterable[str] = ()) -> None:
        """`standing` is what was accepted for the revision that this one replaces."""
        self._standing = set(standing) - {Accept.moves, Accept.edited_spec}

    def end_day(self) -> list[str]:
        used, self._used = self._used, set()
        return sorted(used)

    def note(
        self,
        kind: Accept,
        cases: list[str],
        remedy: str = "",
        *,
        reasons: Iterable[Notice] = (),
        anew: bool = False,
    ) -> None:
        """`reasons` go with a refusal. A finding made `anew` is not met by an old acceptance."""
        if not cases:
            return
        if kind in self.accepted or (kind in self._standing and not anew):
            self._used.add(kind.value)
            if kind is not Accept.unavailable:  # the run itself warns of those
                topic = f"accepted, although {_WORDS[kind][0]}"
                self.notices += [Notice(case, topic=topic) for case in cases]
        else:
            self._refused.setdefault(kind, []).extend(cases)
            self._remedies.setdefault(kind, remedy or _WORDS[kind][1])
            self._reasons.setdefault(kind, []).extend(reasons)

    def refuses(self, *kinds: Accept) -> bool:
        return any(kind in self._refused for kind in kinds)

    def refuse_any(self) -> None:
        problems = []
        for kind, cases in self._refused.items():
            more = [f"and {len(cases) - _SHOWN:,} more"] * (len(cases) > _SHOWN)
            lines = [f"nothing is stored, since {_WORDS[kind][0]}:", *cases[:_SHOWN], *more]
            if reasons := condensed(self._reasons[kind])[:_SHOWN]:
                said = "\n".join(reasons).splitlines()
                lines += ["The run says:", *(f"  {line}" for line in said)]
            arguments = str(Argument("accept", kind))
            if kind is Accept.given:
                arguments += f" {Argument('approver', 'NAME')}"
            remedy = f"{self._remedies[kind]}\n  To go ahead all the same, add {arguments}."
            problems.append(Problem("\n    ".join(lines), remedy=remedy))
        if problems:
            error = PublishRefusedError.of(problems)
            error.findings = tuple(map(str, self._refused))
            raise error


def told(notices: list[Notice]) -> tuple[list[str], list[str]]:
    """Warnings and notes."""
    return (
        condensed(notice for notice in notices if notice.is_warning),
        condensed(notice for notice in notices if not notice.is_warning),
    )
