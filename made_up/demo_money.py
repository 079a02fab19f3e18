"""Transfers in the demo that match nobody. The payers are made up."""

from datetime import date
from functools import partial

from ..application.importing import Entry
from ..application.importing.deposits import Transfers
from ..words import say
from .demo_homes import BILLING, SUPERVISOR
from .demo_office import MONTHS, Office


def plan_money(office: Office) -> None:
    earlier, lately = office.day(MONTHS - 1, 12), office.day(MONTHS, 26)
    office.plan(earlier, BILLING, partial(_transfer, office, earlier, 4400, "ｶｸｳｼﾖｳﾃﾝ"))
    sent_back = {"deposit": "ota-T4400-1", "reason": "meant for another company"}
    office.enter(office.day(MONTHS, 3), SUPERVISOR, "return_deposit", **sent_back)
    office.plan(lately, BILLING, partial(_transfer, office, lately, 7000, "ｶｸｳ ｶｿﾞｸ"))
    office.tell(lately, "ota", say("demo.unidentified"), "deposit list")


def _transfer(office: Office, day: date, amount: int, payer: str) -> None:
    row = Entry(1, {"date": day, "amount": amount, "payer": payer, "company": "ota"})
    with office.acting().runtime.working("import") as work:
        assert Transfers(work, "").run([row]).imported
