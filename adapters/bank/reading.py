"""Reads a bank's result file, and refuses one that does not add up.

Errors name a record and a field, and never repeat their content, which is personal data.
"""

from contextlib import suppress
from typing import NamedTuple

from ...application.tariffs import encoding_of
from ...domain.account.events import FailureReason
from ...domain.refusal import Refusal, invalid_input
from ...words import Message, say
from .records import DATA, DIRECT_DEBIT, ENCODING, END, HEADER, SIZE, TRAILER, Layout

LARGEST_FILE = (10**6 + 2) * (SIZE + 2)  # The trailer counts to 999,999.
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
    records = _records(content)
    header = _figures(HEADER, records, 1)
    if header["kind"] != DIRECT_DEBIT:
        raise _fault(say("bank.wrong_kind", kind=header["kind"], wanted=DIRECT_DEBIT))
    if sum(record.startswith(HEADER.mark.encode()) for record in records) > 1:
        raise _fault(say("bank.several_headers"))
    if len(records) < 3 or not records[-1].startswith(END.mark.encode()):
        raise _fault(say("bank.cut_short"))
    lines = [_line(records, number) for number in range(2, len(records) - 1)]
    _check_trailer(_figures(TRAILER, records, len(records) - 1), lines)
    return ResultFile(header["consignor"], header["debit_day"], lines)


def _fault(why: Message) -> Refusal:
    return invalid_input("file", why)


def _records(content: bytes) -> list[bytes]:
    if len(content) > LARGEST_FILE:
        raise _fault(say("bank.too_large"))
    # An editor may have saved it as Unicode. Half-width kana then take more than a byte.
    with suppress(UnicodeError):
        recoded = content.decode(encoding_of(content)).encode(ENCODING)
        content = recoded if _faulty(_split(content)) else content
    records = _split(content)
    if not records:
        raise _fault(say("bank.empty"))
    if number := _faulty(records):
        size = len(records[number - 1])
        raise _fault(say("bank.record_size", number=number, size=size, wanted=SIZE))
    return records


def _split(content: bytes) -> list[bytes]:
    lines = [line for line in content.rstrip(b"\x1a\r\n").splitlines() if line.strip()]
    if len(lines) == 1:
        lines = [lines[0][at : at + SIZE] for at in range(0, len(lines[0]), SIZE)]
    # Blanks after the last field carry nothing, and editors and transfers drop or add them.
    return [_refilled(line) for line in lines]


def _refilled(line: bytes) -> bytes:
    kept = line.rstrip(b" \t")
    for layout in (HEADER, DATA, TRAILER, END):
        if kept.startswith(layout.mark.encode()) and len(kept) == layout.fields[-1][1].start:
            return kept.ljust(SIZE)
    return line


def _faulty(records: list[bytes]) -> int | None:
    return next((n for n, record in enumerate(records, 1) if len(record) != SIZE), None)


def _figures(layout: Layout, records: list[bytes], number: int) -> dict[str, int]:
    record = records[number - 1]
    if not record.startswith(layout.mark.encode()):
        raise _fault(say("bank.record_mark", number=number, mark=layout.mark))
    try:
        return layout.figures(record)
    except ValueError as error:
        raise _fault(say("bank.not_digits", number=number, field=error)) from None


def _line(records: list[bytes], number: int) -> Line:
    figures = _figures(DATA, records, number)
    if (result := figures["result"]) not in RESULTS:
        raise _fault(say("bank.result_code", number=number, result=result))
    return Line(number, Identity(*(figures[name] for name in Identity._fields)), RESULTS[result])


def _check_trailer(trailer: dict[str, int], lines: list[Line]) -> None:
    if lines and not trailer["collected"] and not trailer["failed"]:
        raise _fault(say("bank.not_a_result"))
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
            raise _fault(
                say("bank.trailer_differs", field=field, stated=trailer[name], found=found)
            )
