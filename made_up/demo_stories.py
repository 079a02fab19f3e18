"""What happens to each of the demo's customers, beyond the routine."""

from collections.abc import Callable

from ..words import say
from .demo_debits import plan_debits
from .demo_homes import (
    APPLICANT,
    BILLING,
    CLERK,
    PAY_DAY,
    READER,
    SUPERVISOR,
    Home,
    last_invoice,
    pay,
    register,
)
from .demo_office import MONTHS, RUN_DAY, Office

EVER = MONTHS + 2


def _misread_and_exchanged(o: Office, home: Home) -> None:
    text = say("demo.renews")
    o.tell(o.day(12, home.reading_day + 1), home.company, text, "contract history K01")

    home.misread_by[8] = 6
    wrong = {"on": o.day(8, home.reading_day), "reading": home.dial(o, 8), "reason": "misread"}
    o.enter(o.day(9, 3), CLERK, "correct_reading", supply_point=home.point, **wrong)
    text = say("demo.misread")
    o.tell(o.day(9, 3), home.company, text, "invoice list --supply-point P01")

    home.new_meter_after, day = 15, o.day(15, home.reading_day + 2)
    dials = {"old_reading": home.dial(o, 15) + 1, "new_reading": 0}
    o.enter(day, READER, "exchange_meter", supply_point=home.point, **dials)
    o.tell(day, home.company, say("demo.exchange"), "supply show P01")


def _changes_type(o: Office, home: Home) -> None:
    day = o.day(12, 5)
    o.enter(day, CLERK, "change_type", contract=home.contract, plan="tsuyama/summer-ac-2")
    text = say("demo.change_type")
    o.tell(day, home.company, text, "contract history K02")


def _leaves_and_returns(o: Office, home: Home) -> None:
    o.enter(o.day(6, home.reading_day), CLERK, "cancel", contract=home.contract)
    again, day = f"{home.contract}-2", o.day(9, 4)
    o.enter(day, CLERK, "apply", **home.application(home.plan, again))

    def ask() -> None:
        why = o.refused("approve", contract=again, on=day)
        o.tell(day, home.company, say("demo.reapplies", why=why))

    o.plan(day, CLERK, ask)
    reason = "left on our own wrong advice"
    o.enter(o.day(9, 6), SUPERVISOR, "approve", contract=again, override=reason)
    text = say("demo.override")
    o.tell(o.day(9, 6), home.company, text, "history --kind override")


def _removes_the_generator(o: Office, home: Home) -> None:
    o.enter(o.day(7, 9), READER, "record_inspection", contract=home.contract, result="confirmed")
    o.tell(o.day(7, 9), home.company, say("demo.inspection"))
    day, removed = o.day(19, 8), o.day(16, 25)
    o.enter(day, CLERK, "report_equipment_removal", contract=home.contract, removed_on=removed)
    text = say("demo.removal", removed=removed)
    o.tell(day, home.company, text, "account statement C04")


def _is_out_and_cancels_late(o: Office, home: Home) -> None:
    home.unread.add(10)
    day = o.day(10, home.reading_day)
    o.enter(day, READER, "estimate_reading", supply_point=home.point)
    text = say("demo.estimate")
    o.tell(day, home.company, text, "invoice list --supply-point P05")

    day, left = o.day(21, 7), o.day(19, home.reading_day)
    o.enter(day, CLERK, "cancel", contract=home.contract, on=left, note="the letter was mislaid")
    text = say("demo.late_cancellation", on=left)
    o.tell(day, home.company, text, f"contract show K05 --known-at {o.day(21, 6)}")


def _falls_into_arrears(o: Office, home: Home) -> None:
    home.unpaid.update(range(21, EVER))
    plan_debits(o, home)
    o.enter(o.day(23, 25), BILLING, "record_reminder", customer=home.customer)
    day = o.day(24, 9)
    o.enter(day, CLERK, "apply", **home.application("ota/hot-plan"))

    def ask() -> None:
        why = o.refused("approve", contract=home.contract, on=day)
        text = say("demo.arrears", why=why)
        o.tell(day, home.company, text, "contract show K06")

    o.plan(day, CLERK, ask)


def _pays_unevenly(o: Office, home: Home) -> None:
    home.unpaid.update({4, 11, 13, 17})
    text = say("demo.pays_late")
    o.tell(o.day(5, PAY_DAY), home.company, text, "account statement C07")
    o.plan(o.day(11, PAY_DAY), BILLING, lambda: pay(o, home, 50))
    o.tell(o.day(11, PAY_DAY), home.company, say("demo.pays_half"))

    paid: list[int] = []
    o.plan(o.day(13, PAY_DAY), BILLING, lambda: paid.extend(pay(o, home)))
    o.plan(o.day(14, 2), BILLING, lambda: o.do("reverse", event=paid[0], reason="not C07's money"))
    text = say("demo.reversal")
    o.tell(o.day(14, 2), home.company, text, "history --kind reversed")

    def refund() -> None:
        credit = o.ledger.account(home.customer).credit
        o.do("refund", customer=home.customer, on=o.day(18, 4), amount=credit, reason="paid twice")
        o.tell(o.day(18, 4), home.company, say("demo.refund", credit=credit))

    o.plan(o.day(17, PAY_DAY), BILLING, lambda: pay(o, home, 200))
    o.plan(o.day(18, 4), SUPERVISOR, refund)


def _moves_away(o: Office, home: Home) -> None:
    home.unread.update(range(14, EVER))
    home.unpaid.update(range(14, EVER))
    here, dial = {"supply_point": home.point}, home.dial(o, 14)
    o.enter(o.day(14, home.reading_day - 2), CLERK, "end_supply", **here, reading=dial)
    found = {"old_reading": dial + 4, "new_reading": 0}  # Gas was used while it stood empty.
    o.enter(o.day(MONTHS, 25), READER, "exchange_meter", **here, **found)

    def write_off() -> None:
        day, owed = o.day(20, 10), o.ledger.account(home.customer).balance
        o.do("write_off", customer=home.customer, on=day, amount=owed, reason="cannot be traced")
        text = say("demo.write_off", owed=owed)
        o.tell(day, home.company, text, "account statement C08")

    o.plan(o.day(20, 10), SUPERVISOR, write_off)

    # Somebody who thinks of moving in, and does not: a customer whose data can be erased.
    application = home.application("tsuyama/summer-ac-2", "K12") | {"customer": "C12"}
    o.plan(o.day(16, 3), CLERK, lambda: register(o, APPLICANT, "吉田 翔", "ヨシダ ショウ"))
    o.enter(o.day(16, 3), CLERK, "apply", **application)
    o.enter(o.day(16, 9), CLERK, "withdraw", contract="K12", reason="found other premises")


def _is_held(o: Office, home: Home) -> None:
    home.first = 2  # So that its term ends next month.
    home.misread_by[MONTHS] = 900
    home.unread.add(MONTHS + 1)
    text = say("demo.hold")
    o.tell(o.day(MONTHS, home.reading_day), home.company, text, "hold list")

    home.unpaid.add(8)
    more = {"on": o.day(8, 28), "until": o.day(9, 30), "reason": "in hospital"}

    def extend() -> None:
        o.do("extend_deadline", invoice=last_invoice(o, home), **more)

    o.plan(o.day(8, 28), SUPERVISOR, extend)
    text = say("demo.extension", until=o.day(9, 30))
    o.tell(o.day(8, 28), home.company, text, "history --kind deadline_extended")


def _awaits_a_decision(o: Office, home: Home) -> None:
    home.unread.update({MONTHS, MONTHS + 1})
    removal = {"contract": home.contract, "removed_on": o.day(MONTHS, 3)}
    o.enter(o.day(MONTHS, 24), CLERK, "report_equipment_removal", **removal)
    text = say("demo.review")
    o.tell(o.day(MONTHS, 24), home.company, text, "work")

    note = {"on": o.day(6, 28), "amount": 1100, "reason": "an outage"}

    def credit() -> None:
        o.do("credit_invoice", invoice=last_invoice(o, home), **note)

    o.plan(o.day(6, 28), SUPERVISOR, credit)
    text = say("demo.credit_note")
    o.tell(o.day(6, 28), home.company, text, "account statement C10")


def _awaits_an_inspection(o: Office, home: Home) -> None:
    o.enter(o.day(MONTHS, 27), CLERK, "apply", **home.application("innoshima/gch"))

    home.unpaid.add(15)
    day, paid = o.day(16, 3), list[int]()
    o.plan(o.day(15, PAY_DAY), BILLING, lambda: paid.extend(pay(o, home)))
    back = {"customer": home.customer, "on": day, "reason": "no funds"}
    o.plan(day, BILLING, lambda: o.do("bounce_payment", payment=paid[0], **back))
    text = say("demo.bounce")
    o.tell(day, home.company, text, "account statement C11")


def _stays_briefly(o: Office, home: Home) -> None:
    home.first = 20
    home.unread.update(range(22, EVER))
    home.unpaid.update({22, MONTHS})
    left = {"supply_point": home.point, "reading": home.dial(o, 22)}
    o.enter(o.day(22, home.reading_day), CLERK, "end_supply", **left)
    o.enter(o.day(MONTHS, home.reading_day), READER, "record_reading", **left)  # It stands empty.
    text = say("demo.notice")
    o.tell(o.day(MONTHS, RUN_DAY), home.company, text, "account statement C13")
    o.plan(o.day(MONTHS, PAY_DAY), BILLING, lambda: pay(o, home, 200))
    text = say("demo.credit_left")
    o.tell(o.day(MONTHS, PAY_DAY), home.company, text, "work")


def _returns_too_soon(o: Office, home: Home) -> None:
    home.first = 22
    here = {"supply_point": home.point, "reading": home.dial(o, 23)}
    o.enter(o.day(23, home.reading_day), CLERK, "end_supply", **here)
    home.unread.add(23)
    again = home.application(home.plan, f"{home.contract}-2")
    o.enter(o.day(23, 23), CLERK, "apply", **again, desired_start=o.day(MONTHS + 12, 1))
    o.enter(o.day(23, 23), CLERK, "approve", contract=again["contract"])
    o.enter(o.day(23, 24), CLERK, "start_supply", **here, customer=home.customer)
    text = say("demo.barred")
    o.tell(o.day(23, 24), home.company, text, "work")

    annex = home.application(home.plan, f"{home.contract}-3") | {"supply_point": "P13"}
    o.enter(o.day(23, 1), CLERK, "apply", **annex)
    o.enter(o.day(23, 1), CLERK, "approve", contract=annex["contract"])
    text = say("demo.no_move_in")
    o.tell(o.day(23, 1), home.company, text, "work")


# In the order of `homes()`.
STORIES: tuple[Callable[[Office, Home], None], ...] = (
    _misread_and_exchanged,
    _changes_type,
    _leaves_and_returns,
    _removes_the_generator,
    _is_out_and_cancels_late,
    _falls_into_arrears,
    _pays_unevenly,
    _moves_away,
    _is_held,
    _awaits_a_decision,
    _awaits_an_inspection,
    _stays_briefly,
    _returns_too_soon,
)
