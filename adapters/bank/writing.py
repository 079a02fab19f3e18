"""The request file. It is the same whenever it is written."""

from collections.abc import Iterator, Mapping

from ...application import Ledger
from ...application.arguments import checking
from ...application.debit import Lines, Request, write_request
from ...domain.debit.events import Debit
from .records import ACCOUNT_TYPES, DATA, DIRECT_DEBIT, END, HEADER, NEW_CODES, TRAILER, Values


def debit_day(request: Request) -> int:
    return int(f"{request.made.debit_on:%m%d}")


def data_values(debit: Debit, details: Mapping[str, str]) -> Values:
    return {
        **details,
        "account_type": ACCOUNT_TYPES[details["account_type"]],
        "amount": debit.amount,
        "new_code": NEW_CODES[debit.new_code],
    }


@checking
def request_file(ledger: Ledger, request_id: str) -> bytes:
    return write_request(ledger, request_id, lambda one, lines: b"".join(_records(one, lines)))


def _records(request: Request, lines: Lines) -> Iterator[bytes]:
    account = request.consignor.account
    yield HEADER.write(
        account.model_dump(exclude_none=True)
        | {
            "kind": DIRECT_DEBIT,
            "consignor": request.consignor.code,
            "debit_day": debit_day(request),
            "account_type": ACCOUNT_TYPES[account.account_type],
        }
    )
    for debit, details in lines:
        yield DATA.write(data_values(debit, details))
    yield TRAILER.write({"count": request.made.count, "total": request.made.total})
    yield END.write({})
