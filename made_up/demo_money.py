"""Transfers in the demo that match nobody, and a refund to send. The payers are made up."""

from datetime import date
from functools import partial

from ..application.importing import Entry
from ..application.importing.deposits import Transfers
from ..domain.days import DAY
from ..words import say
from .demo_homes import BILLING, SUPERVISOR, register
from .demo_office import MONTHS, Office


def plan_money(office: Office) -> None:
    earlier, lately = office.day(MONTHS - 1, 12), office.day(MONTHS, 26)
    office.plan(earlier, BILLING, partial(_transfer, office, earlier, 4400, "ｶｸｳｼﾖｳﾃﾝ"))
    sent_back = {"deposit": "ota-T4400-1", "reason": "meant for another company"}
    office.enter(office.day(MONTHS, 3), SUPERVISOR, "return_deposit", **sent_back)
    office.plan(lately, BILLING, partial(_transfer, office, lately, 7000, "ｶｸｳ ｶｿﾞｸ"))
    office.tell(lately, "ota", say("demo.unidentified"), "deposit list")
    office.plan(office.today - DAY, SUPERVISOR, partial(_order_refund, office))


def _order_refund(office: Office) -> None:
    register(office, 43, "村上 凛", "ムラカミ リン")
    whose = {"customer": "C43", "company": "chuen"}
    office.do("open_balance", on=office.today - DAY, amount=-2500, **whose)
    account = {"bank_code": "9999", "branch_code": "001", "account_type": "ordinary"}
    office.do("order_refund", account_number="43", holder="ムラカミ リン", **whose, **account)


def _transfer(office: Office, day: date, amount: int, payer: str) -> None:
    row = Entry(1, {"date": day, "amount": amount, "payer": payer, "company": "ota"})
    with office.acting().runtime.working("import") as work:
        assert Transfers(work, "").run([row]).imported
