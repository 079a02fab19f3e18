"""Reads a bank's result file, and refuses one that does not add up.

Errors name a record and a field, and never repeat their content, which is personal data.
"""

from contextlib import suppress
from typing import NamedTuple

from ...application.tariffs.text import encoding_of
from ...domain.account.events import FailureReason
from ...domain.refusal import Refusal, invalid_input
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
        raise _fault(
            f"this is a Zengin file of kind {header['kind']}, and direct debit is {DIRECT_DEBIT}",
            f"種別コードが {header['kind']} です。口座振替（{DIRECT_DEBIT}）のファイルではありません",
        )
    if sum(record.startswith(HEADER.mark.encode()) for record in records) > 1:
        raise _fault(
            "it has several headers; download each request's result as a file of its own",
            "ヘッダーレコードが複数あります。振替依頼ごとに別のファイルで取得してください",
        )
    if len(records) < 3 or not records[-1].startswith(END.mark.encode()):
        raise _fault(
            "it has no trailer and end record, so it was cut short; download it again",
            "トレーラーレコードとエンドレコードがありません。もう一度取得してください",
        )
    lines = [_line(records, number) for number in range(2, len(records) - 1)]
    _check_trailer(_figures(TRAILER, records, len(records) - 1), lines)
    return ResultFile(header["consignor"], header["debit_day"], lines)


def _fault(en: str, ja: str) -> Refusal:
    return invalid_input("file", en, ja)


def _records(content: bytes) -> list[bytes]:
    if len(content) > LARGEST_FILE:
        raise _fault("it is larger than any Zengin file", "全銀ファイルの上限を超える大きさです")
    # An editor may have saved it as Unicode. Half-width kana then take more than a byte.
    with suppress(UnicodeError):
        recoded = content.decode(encoding_of(content)).encode(ENCODING)
        content = recoded if _faulty(_split(content)) else content
    records = _split(content)
    if not records:
        raise _fault("it is empty", "ファイルが空です")
    if number := _faulty(records):
        size = len(records[number - 1])
        raise _fault(
            f"record {number} has {size} bytes, not {SIZE}; use the file as the bank gave it",
            f"{number} 件目のレコードが {size} バイトです。銀行の全銀形式のファイルをそのまま使ってください",
        )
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
        raise _fault(
            f"record {number} should begin with {layout.mark}",
            f"{number} 件目のレコードのデータ区分が {layout.mark} ではありません",
        )
    try:
        return layout.figures(record)
    except ValueError as error:
        raise _fault(
            f"record {number}: {error} is not all digits",
            f"{number} 件目のレコードの {error} に数字以外があります",
        ) from None


def _line(records: list[bytes], number: int) -> Line:
    figures = _figures(DATA, records, number)
    if (result := figures["result"]) not in RESULTS:
        raise _fault(
            f"record {number}: {result} is not a result code",
            f"{number} 件目のレコードの振替結果コード {result} は定義されていません",
        )
    return Line(number, Identity(*(figures[name] for name in Identity._fields)), RESULTS[result])


def _check_trailer(trailer: dict[str, int], lines: list[Line]) -> None:
    if lines and not trailer["collected"] and not trailer["failed"]:
        raise _fault(
            "its trailer counts nothing as collected or failed, so it is a request, not a result",
            "振替済み・振替不能の件数がありません。結果ではなく依頼のファイルです",
        )
    collected = [line.identity.amount for line in lines if not line.failed]
    failed = [line.identity.amount for line in lines if line.failed]
    for name, ja, found in (
        ("count", "合計件数", len(lines)),
        ("total", "合計金額", sum(collected) + sum(failed)),
        ("collected", "振替済み件数", len(collected)),
        ("collected_total", "振替済み金額", sum(collected)),
        ("failed", "振替不能件数", len(failed)),
        ("failed_total", "振替不能金額", sum(failed)),
    ):
        if trailer[name] != found:
            raise _fault(
                f"the trailer's {name} is {trailer[name]:,}, but the records give {found:,}",
                f"トレーラーの{ja} {trailer[name]:,} が明細の合計 {found:,} と一致しません",
            )
