"""Reads a bank's result file, and refuses one that does not add up.

Errors name a record and a field, and never repeat their content, which is personal data.
"""

from typing import NamedTuple

from ...domain.account.events import FailureReason
from ...words import say
from .records import DATA, DIRECT_DEBIT, END, HEADER, TRAILER
from .splitting import MOST_RECORDS, fault, figures_at, split_records

LARGEST_FILE = MOST_RECORDS * (DATA.size + 2)
RESULTS: dict[int, FailureReason | None] = {
    0: None,
    1: "no_funds",
    2: "no_account",
    3: "stopped_by_depositor",
    4: "no_mandate",
    8: "stopped_by_biller",
    9: "other",
}


class Identity(NamedTuple):
    """What a result must have in common with the debit that it answers."""

    customer_number: int
    bank_code: int
    branch_code: int
    account_type: int
    account_number: int
    amount: int


class Line(NamedTuple):
    record: int
    identity: Identity
    failed: FailureReason | None


class ResultFile(NamedTuple):
    """`debit_day` is MMDD: the format has no year."""

    consignor: int
    debit_day: int
    lines: list[Line]


def read_result(content: bytes) -> ResultFile:
    records = split_records(content, (HEADER, DATA, TRAILER, END))
    header = figures_at(HEADER, records, 1)
    if header["kind"] != DIRECT_DEBIT:
        raise fault(say("bank.wrong_kind", kind=header["kind"], wanted=DIRECT_DEBIT))
    if sum(HEADER.marks(record) for record in records) > 1:
        raise fault(say("bank.several_headers"))
    if len(records) < 3 or not END.marks(records[-1]):
        raise fault(say("bank.cut_short"))
    lines = [_line(records, number) for number in range(2, len(records) - 1)]
    _check_trailer(figures_at(TRAILER, records, len(records) - 1), lines)
    return ResultFile(header["consignor"], header["debit_day"], lines)


def _line(records: list[bytes], number: int) -> Line:
    figures = figures_at(DATA, records, number)
    if (result := figures["result"]) not in RESULTS:
        raise fault(say("bank.result_code", number=number, result=result))
    return Line(number, Identity(*(figures[name] for name in Identity._fields)), RESULTS[result])


def _check_trailer(trailer: dict[str, int], lines: list[Line]) -> None:
    if lines and not trailer["collected"] and not trailer["failed"]:
        raise fault(say("bank.not_a_result"))
    collected = [line.identity.amount for line in lines if not line.failed]
    failed = [line.identity.amount for line in lines if line.failed]
    for name, found in (
        ("count", len(lines)),
        ("total", sum(collected) + sum(failed)),
        ("collected", len(collected)),
        ("collected_total", sum(collected)),
        ("failed", len(failed)),
        ("failed_total", sum(failed)),
    ):
        if trailer[name] != found:
            field = say(f"bank.trailer.{name}")
            raise fault(say("bank.trailer_differs", field=field, stated=trailer[name], found=found))
