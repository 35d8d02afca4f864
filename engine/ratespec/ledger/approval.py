"""A value that was not computed is stored only with a second person's approval."""

from __future__ import annotations

import unicodedata

from ratespec.errors import Argument, UsageError
from ratespec.ledger.publish_checks import Accept
from ratespec.ledger.records import Record
from ratespec.ledger.view import View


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
