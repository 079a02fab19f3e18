"""A bank account, in the digits and half-width letters that Zengin files allow."""

import re
import unicodedata
from collections.abc import Mapping
from functools import partial
from hashlib import sha256
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, ValidationInfo

from ...words import say
from ..kana import KATAKANA
from ..values import Model

HOLDER_LETTERS, OWN_LETTERS = 30, 40  # The room for a customer's name, and for the company's.
JAPAN_POST = "9900"  # ゆうちょ銀行

# 預金種目. Each field of a file allows only some: 納税準備 can be debited, and 貯蓄 paid into.
AccountType = Literal["ordinary", "current", "tax_reserve", "savings", "other"]
PayerType = Literal["ordinary", "current", "tax_reserve", "other"]
PayeeType = Literal["ordinary", "current", "savings", "other"]
OwnType = Literal["ordinary", "current", "other"]
# A ゆうちょ account's branch in a debit: as for a transfer, or the middle three digits of its 記号.
PostBranch = Literal["transfer", "symbol"]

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
_LOOSE_MARKS = {ord("゛"): "ﾞ", ord("゜"): "ﾟ"}  # These would decompose with a space.


def bank_spelling(name: str) -> str:
    """きゃりー becomes ｷﾔﾘ-. The error repeats nothing, since a name is personal data."""
    letters = unicodedata.normalize("NFKD", name.translate(_LOOSE_MARKS)).upper()
    spelt = " ".join(letters.translate(KATAKANA).translate(_SPELLING).split())
    if not re.fullmatch(r"[ｱ-ﾟA-Z0-9 ().\-/,]+", spelt):
        raise ValueError(say("value.bank_spelling"))
    return spelt


_STRAY_VOICING = re.compile("(?<![ｳｶ-ﾄﾊ-ﾎ])ﾞ|(?<![ﾊ-ﾎ])ﾟ")
_BARRED_MARKS = {"holder": "[/,]", "bank_name": "[()./,]", "branch_name": "[()./,]"}


def names_in_file(account: Mapping[str, str]) -> dict[str, str]:
    """Each name without the marks that its field bars. One such mark can fail a whole file."""
    return {
        field: " ".join(re.sub(barred, " ", _STRAY_VOICING.sub("", account[field])).split())
        for field, barred in _BARRED_MARKS.items()
        if field in account
    }


def _digits(least: int, most: int, text: str) -> str:
    digits = unicodedata.normalize("NFKC", text).strip()
    if not re.fullmatch(f"[0-9]{{{least},{most}}}", digits):
        raise ValueError(say("value.digits" if least == most else "value.digits_up_to", most=most))
    return digits.zfill(most)


def _branch_or_symbol(text: str, given: ValidationInfo) -> str:
    if given.data.get("bank_code") != JAPAN_POST:
        return _digits(3, 3, text)
    digits = unicodedata.normalize("NFKC", text).strip()
    if not re.fullmatch("[0-9]{3}|[01][0-9]{4}", digits):
        raise ValueError(say("value.passbook_symbol"))
    return digits


def _account_or_passbook_number(text: str, given: ValidationInfo) -> str:
    """Gives 7 digits, or 8 for a passbook's 番号 that is the account number and then a 1."""
    if given.data.get("bank_code") != JAPAN_POST:
        return _digits(1, 7, text)
    number, branch = _digits(1, 8, text), given.data.get("branch_code", "")
    if is_symbol(branch):
        has_last_1 = branch.startswith("1")
    else:
        has_last_1 = len(text.strip()) == 8 and branch.endswith("8")
    if not has_last_1:
        return _digits(1, 7, text)
    if not number.endswith("1"):
        raise ValueError(say("value.passbook_number"))
    return number


def is_symbol(branch: str) -> bool:
    """Whether it is the 記号 of a ゆうちょ passbook."""
    return len(branch) == 5


BankName = Annotated[str, Field(max_length=200), AfterValidator(bank_spelling)]
BankCode = Annotated[str, AfterValidator(partial(_digits, 4, 4))]
BranchCode = Annotated[str, AfterValidator(partial(_digits, 3, 3))]
AccountNumber = Annotated[str, AfterValidator(partial(_digits, 1, 7))]
ConsignorCode = Annotated[str, AfterValidator(partial(_digits, 1, 10))]
CustomerNumber = Annotated[str, AfterValidator(partial(_digits, 1, 20))]


class BankAccount(Model):
    """As it is stored."""

    bank_code: BankCode
    branch_code: BranchCode
    account_type: AccountType
    account_number: AccountNumber
    holder: BankName
    bank_name: BankName | None = None
    branch_name: BankName | None = None


class GivenAccount(Model):
    """As a person gives it. Each use adds the `account_type` that its file allows."""

    bank_code: BankCode
    branch_code: Annotated[str, AfterValidator(_branch_or_symbol)]
    account_number: Annotated[str, AfterValidator(_account_or_passbook_number)]
    holder: Annotated[BankName, Field(description="In kana, as the bank has it.")]
    bank_name: BankName | None = None
    branch_name: BankName | None = None

    def details(self) -> dict[str, str]:
        """The fields of a `BankAccount`, and the `symbol` (記号) if that gave the branch."""
        given = self.model_dump(exclude_none=True)
        found = {name: given[name] for name in BankAccount.model_fields if name in given}
        found["account_number"] = self.account_number[:7]
        if is_symbol(symbol := self.branch_code):
            is_giro = symbol.startswith("0")  # 振替口座
            found |= {"symbol": symbol, "branch_code": symbol[1:3] + ("9" if is_giro else "8")}
            found |= {"account_type": "current"} if is_giro else {}
        return found

    def may_be_unconverted(self) -> bool:
        """A short 番号 beside a converted branch cannot be told from an account number."""
        is_converted = len(self.branch_code) == 3 and self.branch_code.endswith("8")
        ends_in_1 = len(self.account_number) == 7 and self.account_number.endswith("1")
        return self.bank_code == JAPAN_POST and is_converted and ends_in_1


def customer_number_for(customer: str) -> str:
    """The bank's field holds 20 digits, so an id that is not a number gives a lasting one."""
    if re.fullmatch("[0-9]{1,20}", customer):
        return customer.zfill(20)
    return f"{int.from_bytes(sha256(customer.encode()).digest()[:8]):020}"
