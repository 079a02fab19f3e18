"""The columns of a day's list of booked work, which comes back as the file of its results."""

import re
from decimal import Decimal

from ...words import say
from . import cells
from .cells import read_choice, read_date, read_id, read_number
from .table import Column

_KIND = read_choice(
    {
        "move_in": "開栓|入居|使用開始",
        "move_out": "閉栓|退去|使用終了",
        "stop": "供給停止|停止|休止",
        "restart": "供給再開|再開",
        "exchange": "メーター交換|メーター取替|交換|meter exchange",
        "check": "設置確認|installation check",
    }
)
_RESULT = read_choice(
    {
        "confirmed": "設置を確認|確認|設置あり",
        "not_installed": "未設置|機器の未設置|設置なし",
        "entry_refused": "立入り拒否|立入拒否",
        "no_access": "不在|不在など",
    }
)


def _read_others(text: str) -> dict[str, Decimal]:
    """NAME=READING for each meter, with a semicolon or a line break between them."""
    found: dict[str, Decimal] = {}
    for pair in filter(str.strip, re.split("[;；、\r\n]", cells.bare(text))):
        name, _, reading = pair.replace("＝", "=").rpartition("=")
        if not (name.strip() and reading.strip()) or "=" in name or read_id(name) in found:
            raise cells.unreadable(say("files.cell.other_meters"))
        found[read_id(name)] = read_number(reading)
    return found


# After the supply point's. Those read with `str` are for the field staff, and are not imported.
COLUMNS = (
    Column("kind", "作業|作業内容|作業種別", _KIND),
    Column("date", "作業日|実施日", read_date),
    Column("meter", "対象メーター", read_id),
    Column("time", "時間帯", str),
    Column("address", "住所", str),
    Column("name", "氏名", str),
    Column("contact", "連絡先", str),
    Column("last_readings", "前回指示数", str),
    Column("reading", "指示数|今回指示数|指針|旧メーター指示数", read_number),
    Column("other_meters", "他のメーターの指示数", _read_others),
    Column("new_reading", "新メーター指示数", read_number),
    Column("meter_number", "新メーター番号", read_id),
    Column("meter_size", "号数", cells.read_size),
    Column("meter_digits", "メーター桁数", cells.read_count),
    Column("meter_expires", "検定満期", cells.read_expiry),
    Column("result", "確認結果|結果", _RESULT),
    Column("override", "特例の理由"),
)
