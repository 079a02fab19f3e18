"""The request file. It is the same whenever it is written."""

from collections.abc import Iterator

from ...application.debit.requests import lines
from ...application.unit_of_work.reader import Reader
from ...application.unit_of_work.records import personal
from ...domain.debit.events import Debit
from ...projections.debit_register import Request
from .records import ACCOUNT_TYPES, DATA, DIRECT_DEBIT, END, HEADER, NEW_CODES, TRAILER, Values


def debit_day(request: Request) -> int:
    return int(f"{request.made.debit_on:%m%d}")


def data_values(debit: Debit, details: personal.Details) -> Values:
    return {
        **details,
        "account_type": ACCOUNT_TYPES[details["account_type"]],
        "amount": debit.amount,
        "new_code": NEW_CODES[debit.new_code],
    }


def request_records(reader: Reader, request: Request) -> Iterator[bytes]:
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
    for debit, details in lines(reader, request):
        yield DATA.write(data_values(debit, details))
    yield TRAILER.write({"count": request.made.count, "total": request.made.total})
    yield END.write({})
