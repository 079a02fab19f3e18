"""Checks the log against its seals, and all else that a run reads against the log."""

import re
from itertools import islice

from ...domain.progress import Progress
from ...domain.refusal import Refusal, invalid_input
from ...domain.values import Model
from ...projections.table import DamagedView
from ...words import say
from ..unit_of_work.jobs import Jobs
from ..upkeep.views import view_faults
from .seal import ChainCheck, Fault

LISTED = 100


class VerifyResult(Model):
    """Events after `sealed` are vouched for by nothing yet. `faults` holds the first hundred."""

    ok: bool
    events: int
    sealed: int
    digest: str | None
    vouched_by_your_seal: int | None
    faults: tuple[Fault, ...]


def verify(jobs: Jobs, digest: str | None, views: bool, progress: Progress) -> VerifyResult:
    if digest is not None and not re.fullmatch("[0-9a-f]{64}", digest := digest.strip().lower()):
        raise invalid_input("seal", say("seal.bad_digest"))
    with jobs.store.read() as tx:
        check = ChainCheck(tx, progress)
        faults = [fault for count, fault in enumerate(check.faults()) if count < LISTED]
        if digest and digest not in check.digests:
            faults.append(Fault.of("seal", say("seal.not_reached", digest=digest)))
        try:
            faults += islice(view_faults(jobs, tx, not faults, progress), LISTED) if views else ()
        except Refusal as fault:  # The rulebook itself cannot be read.
            faults.append(Fault.of("unreadable", fault))
        except DamagedView as view:
            faults.append(
                Fault.of("view", say("view.wrong", fault=say("view.unreadable", view=view)))
            )
        except (ValueError, TypeError, LookupError, AssertionError, ArithmeticError):
            # An altered log can be senseless in any way, and that must not hide where it is.
            if not faults:
                raise
            faults.append(Fault.of("unreadable", say("view.cannot_check")))
    return VerifyResult(
        ok=not faults,
        events=check.events,
        sealed=check.sealed,
        digest=next((d for d, last in check.digests.items() if last == check.sealed), None),
        vouched_by_your_seal=check.digests.get(digest or ""),
        faults=tuple(faults[:LISTED]),
    )
