"""The columns of a collection agent's results, and of a bank's list of transfers."""

import re

from ...domain.account.slips import Barcode, check_digit
from ...domain.deposits.events import Word
from ...words import say
from . import cells
from .cells import read_choice, read_date, read_text, read_whole, unreadable
from .table import Column, Layout

_NO_LAST_DAY = "999999"
_SAYS: dict[Word, str] = {
    "paid": "01|1|81|速報|リアル速報",
    "cancelled": "03|3|速報取消",
    "confirmed": "02|2|12|確報|郵便振替",
    "corrected": "22",
}


def _read_barcode(text: str) -> Barcode:
    """The post office's rows replace the last day, so their check digit proves nothing."""
    digits = re.sub(r"^EAN|[\s()'-]", "", cells.fold(read_text(text)).upper())
    try:
        found = Barcode.read(digits)
    except ValueError:
        raise unreadable(say("slip.not_a_barcode")) from None
    if found.last_day != _NO_LAST_DAY and check_digit(digits[:-1]) != int(digits[-1]):
        raise unreadable(say("slip.wrong_check_digit"))
    return found


def _read_mark(text: str) -> str:
    """A time or a store's code, which Excel strips of its zeros."""
    return cells.fold(read_text(text)).replace(":", "").lstrip("0")


STORE_PAYMENTS = Layout(
    (
        Column("kind", "種別|データ種別", read_choice(_SAYS)),
        Column("date", "収納日|収納年月日", read_date),
        Column("time", "収納時刻|収納時分", _read_mark),
        Column("barcode", "バーコード情報|バーコード", _read_barcode),
        Column("amount", "金額|収納金額", read_whole),
        Column("store", "コンビニ店舗コード|店舗コード", _read_mark),
        Column("made_on", "データ作成日", read_date),
    ),
    needs=[("kind", "date", "barcode", "amount", "made_on")],
    for_people=(
        *("ユーザー使用欄１", "ユーザー使用欄２", "印紙フラグ"),
        *("コンビニ本部コード", "コンビニ名", "振込日"),
    ),
)

_DIRECTION = read_choice({"in": "入金|預入|1", "out": "出金|支払|払出|2", "other": "その他"})


def _is_money_out(text: str) -> bool:
    """Each bank has its own words for the kinds of transaction."""
    return bool(re.search("出金|支払|引出|引落|払出", text))


def transfers(company: Column) -> Layout:
    """Banks put the payer under one of three headings, and may have all three."""
    return Layout(
        (
            Column(
                "date", "取引日|お取引日|日付|年月日|取引年月日|勘定日|入金日|振込日", read_date
            ),
            Column("value_on", "起算日|（起算日）", read_date),
            Column(
                "amount",
                "入金額|入金金額|入金|お預り金額|お預かり金額|預かり金額|お預入れ|お預入金額|預入金額|"
                "受入金額|振込金額|入出金|取引金額|金額",
                cells.read_amount,
            ),
            Column(
                "paid_out",
                "出金額|出金金額|出金|お支払金額|お支払い金額|支払い金額|支払金額|お引出し|お引出金額|払出金額",
                cells.read_amount,
            ),
            Column("direction", "入出金区分|入払区分", _DIRECTION),
            Column("transaction", "取引区分|区分", _is_money_out),
            Column("payer", "振込依頼人名|振込依頼人|依頼人名|振込人名|振込人|振込名義"),
            Column(
                "detail", "摘要内容|入出金先内容|お取り扱い内容|お取引内容|取引内容|内容", read_text
            ),
            Column("description", "摘要", read_text),
            Column("reference", "振込依頼人コード|依頼人コード|EDI情報", read_text),
            Column("balance", "残高|差引残高|取引後残高|現在高", cells.read_amount),
            Column("account", "口座番号", cells.read_count),
            Column("advice", "振込照会番号", cells.read_count),
            Column("entry", "明細照会番号", cells.read_count),
            Column("cancelled", "取消区分", cells.read_flag),
            company,
        ),
        needs=[("date", "amount", name) for name in ("payer", "detail", "description")],
        has_full_rows=True,
        for_people=("メモ", "ラベル", "未資金化区分", "明細通番"),
    )
