"""What is to be refunded, and what each file pays. Only a file's bytes hold bank details."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from typing import Literal, TypeVar

from ...domain.account import decisions
from ...domain.debit.refunding import Order, RefundFile
from ...domain.refusal import Refusal, invalid_state
from ...domain.values import Model, Said
from ...words import say
from ..arguments import checking
from ..ledger import Ledger
from ..unit_of_work.reader import Reader
from ..unit_of_work.records.personal import Details
from .finding import find_refund_file
from .refund_files import RefundFileView, payee_of, refund_for
from .refund_orders import due

T = TypeVar("T")
Transfers = Iterable[tuple[Order, Details]]


class PendingRefund(Model):
    """`due` is credit left with someone who has gone. `obstacle` is why it would be passed over."""

    company: str
    customer: str
    status: Literal["ordered", "due"]
    since: date
    amount: int
    obstacle: Said | None


class Transfer(Model):
    customer: str
    amount: int
    returned_on: date | None


class RefundFileDetail(RefundFileView):
    transfers: tuple[Transfer, ...]


@checking
def pending_refunds(ledger: Ledger, company: str | None = None) -> list[PendingRefund]:
    """The orders that wait for a file, and then the credit that has no order."""
    with ledger.runtime.reading() as reader:
        return [one for name in reader.visible_companies(company) for one in _pending(reader, name)]


def _pending(reader: Reader, company: str) -> Iterator[PendingRefund]:
    refunds = reader.refunds(company)
    for customer, order in sorted(refunds.waiting.items()):
        obstacle = None
        try:
            refund_for(reader, company, order, refunds.next_id())
        except Refusal as found:
            obstacle = found.findings[0].cause
        yield PendingRefund(
            company=company,
            customer=customer,
            status="ordered",
            since=order.on,
            amount=order.amount,
            obstacle=obstacle,
        )
    for customer, account, why in due(reader, company):
        yield PendingRefund(
            company=company,
            customer=customer,
            status="due",
            since=account.day,
            amount=account.credit,
            obstacle=Said.of(why) if why else None,
        )


@checking
def list_refund_files(ledger: Ledger, company: str | None = None) -> list[RefundFileView]:
    """Newest first."""
    with ledger.runtime.reading() as reader:
        registers = [reader.refunds(name) for name in reader.visible_companies(company)]
    files = [RefundFileView.of(file) for one in registers for file in one.files.values()]
    return sorted(files, key=lambda one: (one.made_on, one.id), reverse=True)


@checking
def show_refund_file(ledger: Ledger, file_id: str) -> RefundFileDetail:
    with ledger.runtime.reading() as reader:
        file, transfers = find_refund_file(reader, file_id), list[Transfer]()
        reader.load_customers(order.customer for order in file.orders)
        for order in file.orders:
            back = decisions.return_of(reader.customer(order.customer), file.id)
            transfers.append(
                Transfer(
                    customer=order.customer,
                    amount=order.amount,
                    returned_on=back.on if back else None,
                )
            )
    return RefundFileDetail(**dict(RefundFileView.of(file)), transfers=tuple(transfers))


def write_refunds(ledger: Ledger, file_id: str, write: Callable[[RefundFile, Transfers], T]) -> T:
    ledger.runtime.require("supervisor")
    with ledger.runtime.reading() as reader:
        file = find_refund_file(reader, file_id)
        file.require_standing()
        return write(file, _transfers(reader, file))


def _transfers(reader: Reader, file: RefundFile) -> Iterator[tuple[Order, Details]]:
    for order in file.orders:
        if not (payee := payee_of(reader, file.made.company, order)):
            raise invalid_state(
                say("debit.details_erased", customer=order.customer, request=file.id)
            )
        yield order, payee
