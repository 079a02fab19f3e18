"""The files for a bank: a debit request, and refunds. Each is the same whenever it is written."""

from collections.abc import Iterator, Mapping
from datetime import date

from ...application import Ledger
from ...application.arguments import checking
from ...application.debit import Lines, Request, Transfers, write_refunds, write_request
from ...domain.debit.bank_account import BankAccount, customer_number_for, names_in_file
from ...domain.debit.events import Debit
from ...domain.debit.refunding import RefundFile
from . import records
from .records import ACCOUNT_TYPES, DATA, END, HEADER, NEW_CODES, TRAILER, TRANSFER, Values


def month_and_day(day: date) -> int:
    return int(f"{day:%m%d}")


def data_values(request: Request, debit: Debit, details: Mapping[str, str]) -> Values:
    values = _account(details) | {"amount": debit.amount, "new_code": NEW_CODES[debit.new_code]}
    if request.consignor.post_branch == "symbol" and "symbol" in details:
        values["branch_code"] = details["symbol"][1:4]
    return values


@checking
def request_file(ledger: Ledger, request_id: str) -> bytes:
    return write_request(ledger, request_id, lambda one, lines: b"".join(_debits(one, lines)))


@checking
def refund_file(ledger: Ledger, file_id: str) -> bytes:
    return write_refunds(ledger, file_id, lambda one, lines: b"".join(_transfers(one, lines)))


def _account(details: Mapping[str, str]) -> dict[str, str | int]:
    kind = ACCOUNT_TYPES[details["account_type"]]
    return {**details, **names_in_file(details), "account_type": kind}


def _header(kind: int, code: str, account: BankAccount, day: date) -> bytes:
    own = _account(account.model_dump(exclude_none=True))
    return HEADER.write(own | {"kind": kind, "consignor": code, "day": month_and_day(day)})


def _debits(request: Request, lines: Lines) -> Iterator[bytes]:
    own, made = request.consignor, request.made
    yield _header(records.DIRECT_DEBIT, own.code, own.account, made.debit_on)
    for debit, details in lines:
        yield DATA.write(data_values(request, debit, details))
    yield TRAILER.write({"count": made.count, "total": made.total})
    yield END.write({})


def _transfers(file: RefundFile, transfers: Transfers) -> Iterator[bytes]:
    yield _header(records.TRANSFERS, file.remitter.code, file.remitter.account, file.made.pay_on)
    for order, payee in transfers:
        about = {"amount": order.amount, "customer_number": customer_number_for(order.customer)}
        yield TRANSFER.write(_account(payee) | about | {"route": records.BY_WIRE})
    yield records.TRANSFER_TRAILER.write({"count": len(file.orders), "total": file.made.total})
    yield END.write({})
