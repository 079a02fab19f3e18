"""What a request would ask for, with nothing stored."""

from collections.abc import Iterable
from contextlib import closing
from datetime import date

from ...domain.batches import batches
from ...domain.progress import Progress, no_progress
from ...domain.refusal import checked
from ...domain.values import Model, Said
from ...projections import accounts
from ...words import say
from ..arguments import checking
from ..ledger import Ledger
from ..unit_of_work.batches import Batches
from ..unit_of_work.reader import Reader
from .asking import PAGE, Asked, Line, ask, check_day, left_out, warnings
from .directory import unlisted
from .mandates import mandates


class PreviewedDebit(Model):
    """`doubt` is about the bank or branch. A late bill is one that would bear a late charge."""

    customer: str
    amount: int
    late_bills: int
    doubt: Said | None


class RequestPreview(Model):
    company: str
    debit_on: date
    count: int
    total: int
    debits: tuple[PreviewedDebit, ...]
    left_out: dict[str, int]
    warnings: tuple[Said, ...]


@checking
def preview_request(
    ledger: Ledger,
    company: str,
    debit_on: date,
    *,
    leave_out: Iterable[str] = (),
    progress: Progress = no_progress,
) -> RequestPreview:
    """It takes no lock, and holds no bank details."""
    ledger.runtime.require("supervisor")
    asked = checked(Asked, {"company": company, "debit_on": debit_on, "leave_out": leave_out})
    with ledger.runtime.reading() as reader:
        register = reader.register(company)
        check_day(reader, register, asked.debit_on)
        left = list(left_out(reader, asked, register.next_id()))
        pages = asked.pages(register.next_id(), accounts.owing(reader.tx, company))
    lines: list[Line] = []
    with closing(Batches(ledger.runtime, ask, "request_debit")) as asking:
        for done, found in enumerate(asking.preview(pages), 1):
            lines += found
            progress(done, len(pages))
    with ledger.runtime.reading() as reader:
        debits = [one for some in batches(lines, PAGE) for one in _checked(reader, company, some)]
    late_bills = sum(line.late_bills for line in lines)
    doubts = warnings(register, reader.today, asked.debit_on, late_bills, left)
    if count := sum(one.doubt is not None for one in debits):
        doubts += (Said.of(say("debit.some_unlisted", count=count)),)
    return RequestPreview(
        company=company,
        debit_on=asked.debit_on,
        count=len(debits),
        total=sum(one.amount for one in debits),
        debits=tuple(debits),
        left_out={event.customer: yen for event, yen in left},
        warnings=doubts,
    )


def _checked(reader: Reader, company: str, lines: list[Line]) -> list[PreviewedDebit]:
    held = mandates(reader, company, (line.customer for line in lines))
    doubts = {customer: Said.of(why) for customer, one in held.items() if (why := unlisted(one))}
    return [
        PreviewedDebit(
            customer=line.customer,
            amount=line.amount,
            late_bills=line.late_bills,
            doubt=doubts.get(line.customer),
        )
        for line in lines
    ]
