"""The accounts (勘定科目) that a company's journal uses. `売掛金/ガス` names a sub-account."""

from typing import Annotated

from pydantic import AfterValidator

from ...words import say
from ..values import Model, Words

LONGEST = 24  # In bytes of CP932, as 弥生 counts.


def _fits(name: str) -> str:
    parts = name.split("/")
    try:
        sizes = [len(part.strip().encode("cp932")) for part in parts]
    except UnicodeEncodeError:
        sizes = [0]
    is_plain = name.replace("\u3000", " ").isprintable()
    if len(parts) > 2 or not is_plain or not all(0 < size <= LONGEST for size in sizes):
        raise ValueError(say("value.account_name", most=LONGEST // 2))
    return name


Name = Annotated[Words, AfterValidator(_fits)]


class AccountNames(Model):
    account_receivable: Name = "売掛金"
    account_sales: Name = "売上高"
    account_other_sales: Name = "売上高"
    account_credit_notes: Name = "売上値引高"
    account_late_charges: Name = "雑収入"
    account_subsidy_due: Name = "未収入金"
    account_subsidy_income: Name = "雑収入"
    account_cash: Name = "現金"
    account_transfer: Name = "普通預金"
    account_debit: Name = "普通預金"
    account_store: Name = "未収入金"  # Until the agent hands it over.
    account_card: Name = "未収入金"
    account_other_money: Name = "現金"
    account_unidentified: Name = "仮受金"
    account_bad_debts: Name = "貸倒損失"
    account_recoveries: Name = "償却債権取立益"
    account_brought_forward: Name = "開始残高"
