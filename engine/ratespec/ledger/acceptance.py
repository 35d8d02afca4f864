"""The findings that a publisher may accept, and the second person who approves a given value."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Sequence
from enum import StrEnum

from ratespec.errors import Argument, Problem, PublishRefusedError, UsageError, suggest
from ratespec.ledger.records import Record
from ratespec.ledger.view import View
from ratespec.notices import Notice, condensed

_SHOWN = 20


class Accept(StrEnum):
    """The kinds of finding that stop a day from being stored, unless they are accepted."""

    unavailable = "unavailable"
    moves = "moves"
    no_deals = "no-deals"
    bad_rows = "bad-rows"
    no_upstream = "no-upstream"
    other_upstream = "other-upstream"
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
    Accept.other_upstream: (
        "an upstream benchmark was published under another version",
        "Name the published version under 'upstream', in a version of your own.",
    ),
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
    """Parse the findings that a user names, apart or joined by commas."""
    names = [name for item in given for name in item.replace(",", " ").split()]
    for name in names:
        if name not in known:
            remedy = suggest(name, map(str, known))
            raise UsageError(f"'{name}' cannot be accepted", Argument("accept"), remedy)
    return list(map(Accept, names))


class PublishChecks:
    """Gathers a command's findings, so that a range of days reports all of them at once."""

    def __init__(self, accepted: Iterable[Accept], notices: list[Notice]) -> None:
        self.accepted, self.notices = set(accepted), notices
        self._standing: set[str] = set()
        self._used: set[str] = set()
        self._refused: dict[Accept, list[str]] = {}
        self._remedies: dict[Accept, str] = {}
        self._reasons: dict[Accept, list[Notice]] = {}

    def begin_day(self, standing: Iterable[str] = ()) -> None:
        """Start a day. `standing` is what was accepted for the revision that it replaces."""
        self._standing = set(standing) - {Accept.moves, Accept.edited_spec}

    def end_day(self) -> list[str]:
        """End a day, and list the kinds of finding that were accepted for it."""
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
        """Record the cases of one kind of finding, as accepted or as refused.

        `reasons` are shown with a refusal. With `anew`, an earlier revision's acceptance does not
        count.
        """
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
        """Raise `PublishRefusedError` if any finding was not accepted."""
        problems = []
        for kind, cases in self._refused.items():
            more = [f"and {len(cases) - _SHOWN:,} more"] if len(cases) > _SHOWN else []
            lines = [f"nothing is stored, since {_WORDS[kind][0]}:", *cases[:_SHOWN], *more]
            if reasons := condensed(self._reasons[kind])[:_SHOWN]:
                quoted = "\n".join(reasons).splitlines()
                lines += ["The run says:", *(f"  {line}" for line in quoted)]
            arguments = str(Argument("accept", kind))
            if kind is Accept.given:
                arguments += f" {Argument('approver', 'NAME')}"
            remedy = f"{self._remedies[kind]}\n  To go ahead all the same, add {arguments}."
            problems.append(Problem("\n    ".join(lines), remedy=remedy))
        if problems:
            error = PublishRefusedError.of(problems)
            error.findings = tuple(map(str, self._refused))
            raise error


def check_approver(by: str, approver: str, what: str) -> None:
    """Refuse unless two different people are named. `what` is the thing to be approved."""
    if not _plain(approver):
        cause = f"a second person must approve the {what}"
        raise UsageError(
            cause, Argument("approver"), f"Name them with {Argument('approver', 'NAME')}."
        )
    if not _plain(by):
        raise UsageError(
            f"nobody is named as the author of the {what}",
            Argument("by"),
            f"Give {Argument('by', 'NAME')}.",
        )
    if _plain(approver) == _plain(by):
        raise UsageError(
            f"{by} cannot approve their own {what}", Argument("approver"), "Name a second person."
        )


def approver_of_typed_values(view: View, record: Record) -> str:
    """Who approved a revision's typed values, if it has any. An override names its own approver."""
    if Accept.given not in record.accepted:
        return ""
    revisions = view.revisions(record.benchmark, record.date, record.date)
    return [r for r in revisions if r.kind != "override" and r.number <= record.number][-1].approver


def _plain(name: str) -> str:
    """A name without its case, spacing or punctuation."""
    letters = unicodedata.normalize("NFKC", name).casefold()
    return "".join(c for c in letters if unicodedata.category(c)[0] in "LMN")
