"""Why a document says what it says: the pricing code's own steps, on what was known then."""

from contextlib import suppress

from ...domain.account.deadlines import as_issued, note_deadlines
from ...domain.billing.working import Step, Working
from ...domain.refusal import Refusal
from ...domain.values import Model
from ...projections.billing.assessment import assess
from ..billing.documents import documents_at, find_document
from ..results import DocumentView
from ..unit_of_work.keys import SITE, site_key
from ..unit_of_work.reader import Reader
from .history import HistoryEntry, entry_of, reversals


class Explanation(Model):
    """`agrees` is false if the steps do not lead to the stored figures: run `replay`.

    `earlier` are the period's documents before this one, which a correction deducts, and `later`
    those after it. `events` are the ones that the steps and the correction's cause cite.
    """

    document: DocumentView
    steps: tuple[Step, ...]
    agrees: bool
    earlier: tuple[DocumentView, ...]
    later: tuple[DocumentView, ...]
    events: tuple[HistoryEntry, ...]


def explain(reader: Reader, number: str) -> Explanation:
    site, document = find_document(reader, number)
    position = document.event or 0
    then = site.up_to(position - 1)
    found = [
        one
        for one in assess(then)
        if (one.period.customer, one.period.start) == (document.customer, document.period_start)
    ]
    working, right = Working(), found[0].bill if found else None
    if found and document.bill:
        with suppress(Refusal):
            working = found[0].working(then.book)
    if right and document.kind == "invoice":
        right = as_issued(then.book, document.company, right, document.issued_on)
        note_deadlines(working, then.book, document.company, right, document.issued_on)
    steps = working.steps

    invoice = document.corrects or document.number
    family = [one for one in documents_at(site) if invoice in (one.number, one.corrects)]
    earlier = [one for one in family if (one.event or 0) < position]
    net = sum(one.total for one in (*earlier, document)) + document.late_charge_kept
    cited = {event for step in steps for event in step.events} | set(document.caused_by)
    place = site.point.company, site.point.id
    undone = reversals(reader.history(site_key(site.point.id)))
    return Explanation(
        document=document,
        steps=tuple(steps),
        agrees=right == document.bill and net == (right.total if right else 0),
        earlier=tuple(earlier),
        later=tuple(one for one in family if (one.event or 0) > position),
        events=tuple(
            entry_of(one, undone.get(one.position), *(place if one.key[:1] == SITE else ()))
            for one in reader.tx.log.at(cited)
        ),
    )
