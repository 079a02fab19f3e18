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
    account_number: int
    amount: int


class Line(NamedTuple):
    record: int
    identity: Identity
    failed: FailureReason | None


class Sum(NamedTuple):
    debits: int = 0
    yen: int = 0


class ResultFile(NamedTuple):
    """`debit_day` is MMDD: the format has no year.

    `unlisted` is what the trailer counts as collected, in a file that lists only the failures.
    """

    consignor: int
    debit_day: int
    lines: list[Line]
    unlisted: Sum


def read_result(content: bytes) -> ResultFile:
    records = split_records(content, (HEADER, DATA, TRAILER, END))
    header = figures_at(HEADER, records, 1, ("kind", "consignor", "day"))
    if header["kind"] != DIRECT_DEBIT:
        raise fault(say("bank.wrong_kind", kind=header["kind"], wanted=DIRECT_DEBIT))
    if sum(HEADER.marks(record) for record in records) > 1:
        raise fault(say("bank.several_headers"))
    if len(records) < 3 or not END.marks(records[-1]):
        raise fault(say("bank.cut_short"))
    lines = [_line(records, number) for number in range(2, len(records) - 1)]
    unlisted = _check_trailer(figures_at(TRAILER, records, len(records) - 1), lines)
    return ResultFile(header["consignor"], header["day"], lines, unlisted)


def _line(records: list[bytes], number: int) -> Line:
    figures = figures_at(DATA, records, number, (*Identity._fields, "result"))
    if (result := figures["result"]) not in RESULTS:
        raise fault(say("bank.result_code", number=number, result=result))
    return Line(number, Identity(*(figures[name] for name in Identity._fields)), RESULTS[result])


def _check_trailer(trailer: dict[str, int], lines: list[Line]) -> Sum:
    """Gives what was collected and has no record."""
    if lines and not trailer["collected"] and not trailer["failed"]:
        raise fault(say("bank.not_a_result"))
    failed = _sum([line for line in lines if line.failed])
    collected, unlisted = _sum([line for line in lines if not line.failed]), Sum()
    if not collected.debits and trailer["collected"]:
        collected = unlisted = Sum(trailer["collected"], trailer["collected_total"])
    whole = Sum(collected.debits + failed.debits, collected.yen + failed.yen)
    if unlisted.debits and trailer["count"] == failed.debits:
        whole = failed  # Its count and total are of its own records, and not of the request.
    for name, found in (
        ("count", whole.debits),
        ("total", whole.yen),
        ("collected", collected.debits),
        ("collected_total", collected.yen),
        ("failed", failed.debits),
        ("failed_total", failed.yen),
    ):
        if trailer[name] != found:
            field = say(f"bank.trailer.{name}")
            raise fault(say("bank.trailer_differs", field=field, stated=trailer[name], found=found))
    return unlisted


def _sum(lines: list[Line]) -> Sum:
    return Sum(len(lines), sum(line.identity.amount for line in lines))
