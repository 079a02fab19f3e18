"""A bank account, in the digits and half-width letters that Zengin files allow."""

import re
import unicodedata
from functools import partial
from hashlib import sha256
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from ...words import say
from ..values import Model

HOLDER_LETTERS = 30

_HALF_WIDTH = {unicodedata.normalize("NFKC", chr(c)): chr(c) for c in range(ord("ｱ"), ord("ﾟ") + 1)}
_SPELLING = str.maketrans(
    _HALF_WIDTH
    | {
        odd: _HALF_WIDTH[plain]
        for odd, plain in zip(
            "ァィゥェォッャュョヮヵヶヲヰヱ", "アイウエオツヤユヨワカケオイエ", strict=True
        )
    }
    | dict.fromkeys("ー‐−–—―", "-")
    | {"・": "."}
)
_KATAKANA = {code: code + 0x60 for code in range(ord("ぁ"), ord("ゖ") + 1)}
_LOOSE_MARKS = {ord("゛"): "ﾞ", ord("゜"): "ﾟ"}  # These would decompose with a space.


def bank_spelling(name: str) -> str:
    """きゃりー becomes ｷﾔﾘ-. The error repeats nothing, since a name is personal data."""
    letters = unicodedata.normalize("NFKD", name.translate(_LOOSE_MARKS)).upper()
    spelt = " ".join(letters.translate(_KATAKANA).translate(_SPELLING).split())
    if not re.fullmatch(r"[ｱ-ﾟA-Z0-9 ().\-/,]+", spelt):
        raise ValueError(say("value.bank_spelling"))
    return spelt


def _digits(least: int, most: int, text: str) -> str:
    digits = unicodedata.normalize("NFKC", text).strip()
    if not re.fullmatch(f"[0-9]{{{least},{most}}}", digits):
        raise ValueError(say("value.digits" if least == most else "value.digits_up_to", most=most))
    return digits.zfill(most)


BankName = Annotated[str, Field(max_length=200), AfterValidator(bank_spelling)]
BankCode = Annotated[str, AfterValidator(partial(_digits, 4, 4))]
BranchCode = Annotated[str, AfterValidator(partial(_digits, 3, 3))]
AccountNumber = Annotated[str, AfterValidator(partial(_digits, 1, 7))]
ConsignorCode = Annotated[str, AfterValidator(partial(_digits, 1, 10))]
CustomerNumber = Annotated[str, AfterValidator(partial(_digits, 1, 20))]


class BankAccount(Model):
    bank_code: BankCode
    branch_code: BranchCode
    account_type: Literal["ordinary", "current"]
    account_number: AccountNumber
    holder: Annotated[BankName, Field(description="In kana, as the bank has it.")]
    bank_name: BankName | None = None
    branch_name: BankName | None = None


def customer_number_for(customer: str) -> str:
    """The bank's field holds 20 digits, so an id that is not a number gives a lasting one."""
    if re.fullmatch("[0-9]{1,20}", customer):
        return customer.zfill(20)
    return f"{int.from_bytes(sha256(customer.encode()).digest()[:8]):020}"
