"""The wording of how to pay: by debit, with a slip, or to the company's bank account."""

from dataclasses import replace

from ...application.printing import Paying
from ...domain.account.slips import MOST_YEN
from ...domain.tariff.paying import WaysToPay
from .sheet import Pair, Sheet, day, yen
from .slip import with_slip

_ACCOUNTS = {"ordinary": "普通", "current": "当座"}


def how_to_pay(paying: Paying) -> list[Pair]:
    """For a paper that asks for something."""
    if paying.way == "debit":
        when = [("振替予定日", day(paying.debit_on))] if paying.debit_on else []
        return [("お支払方法", "口座振替"), *when]
    if paying.way == "card":
        return [("お支払方法", "クレジットカード")]
    transfer = by_transfer(paying.settings, paying.number)
    offered = {
        "slip": paying.barcode and "コンビニ（払込票）",
        "transfer": transfer and "銀行振込",
        "counter": paying.way == "counter" and "当社の窓口",
    }
    ways = [offered[way] for way in sorted(offered, key=lambda way: way != paying.way)]
    named = "、".join(way for way in ways if isinstance(way, str))
    return [("お支払方法", named), *transfer] if named else []


def by_transfer(ways: WaysToPay, number: str | None) -> list[Pair]:
    """Nothing, unless the account is stated fully enough to send money to."""
    if not (ways.bank_name and ways.bank_branch and ways.bank_account_number):
        return []
    account = f"{_ACCOUNTS[ways.bank_account_type]} {ways.bank_account_number.zfill(7)}"
    return [
        ("お振込先", f"{ways.bank_name} {ways.bank_branch} {account}"),
        *([("口座名義", ways.bank_holder)] if ways.bank_holder else []),
        *([("ご依頼人名", f"お名前の前に {number} を入力")] if number else []),
    ]


def asking_by(sheet: Sheet, paying: Paying, amount: int) -> Sheet:
    """With its slip, or with the reason why it has none."""
    if paying.settings.slip_issuer and paying.way == "slip" and amount > MOST_YEN:
        note = f"{yen(MOST_YEN)}を超えるため、コンビニエンスストアではお支払いいただけません。"
        return replace(sheet, notes=[*sheet.notes, note])
    return with_slip(sheet, paying.barcode, paying.number, paying.tax)
