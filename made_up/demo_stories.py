"""What happens to each of the demo's customers, beyond the routine."""

from collections.abc import Callable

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
    text = "K01 renews for another year, since nobody objected."
    o.tell(o.day(12, home.reading_day + 1), home.company, text, "contract history K01")

    home.misread_by[8] = 6
    wrong = {"on": o.day(8, home.reading_day), "reading": home.dial(o, 8), "reason": "misread"}
    o.enter(o.day(9, 3), CLERK, "correct_reading", supply_point=home.point, **wrong)
    text = "P01 was misread by 6 m³. The next invoice deducts what was overpaid."
    o.tell(o.day(9, 3), home.company, text, "invoice list --supply-point P01")

    home.new_meter_after, day = 15, o.day(15, home.reading_day + 2)
    dials = {"old_reading": home.dial(o, 15) + 1, "new_reading": 0}
    o.enter(day, READER, "exchange_meter", supply_point=home.point, **dials)
    o.tell(day, home.company, "The meter at P01 is exchanged.", "supply show P01")


def _changes_type(o: Office, home: Home) -> None:
    day = o.day(12, 5)
    o.enter(day, CLERK, "change_type", contract=home.contract, plan="tsuyama/summer-ac-2")
    text = "K02 changes from type 1 to type 2 as its term ends."
    o.tell(day, home.company, text, "contract history K02")


def _leaves_and_returns(o: Office, home: Home) -> None:
    o.enter(o.day(6, home.reading_day), CLERK, "cancel", contract=home.contract)
    again, day = f"{home.contract}-2", o.day(9, 4)
    o.enter(day, CLERK, "apply", **home.application(home.plan, again))

    def ask() -> None:
        why = o.refused("approve", contract=again, on=day)
        o.tell(day, home.company, f"C03 left early and applies again. Refused: {why}.")

    o.plan(day, CLERK, ask)
    reason = "left on our own wrong advice"
    o.enter(o.day(9, 6), SUPERVISOR, "approve", contract=again, override=reason)
    text = "A supervisor overrides that refusal, with a reason."
    o.tell(o.day(9, 6), home.company, text, "history --kind override")


def _removes_the_generator(o: Office, home: Home) -> None:
    o.enter(o.day(7, 9), READER, "record_inspection", contract=home.contract, result="confirmed")
    o.tell(o.day(7, 9), home.company, "An inspection confirms the generator of K04.")
    day, removed = o.day(19, 8), o.day(16, 25)
    o.enter(day, CLERK, "report_equipment_removal", contract=home.contract, removed_on=removed)
    text = f"The generator of K04 went on {removed}. Bills since are settled at the late price."
    o.tell(day, home.company, text, "account statement C04")


def _is_out_and_cancels_late(o: Office, home: Home) -> None:
    home.unread.add(10)
    day = o.day(10, home.reading_day)
    o.enter(day, READER, "estimate_reading", supply_point=home.point)
    text = "Nobody is home at P05: an estimate, trued up by the next reading."
    o.tell(day, home.company, text, "invoice list --supply-point P05")

    day, left = o.day(21, 7), o.day(19, home.reading_day)
    o.enter(day, CLERK, "cancel", contract=home.contract, on=left, note="the letter was mislaid")
    text = f"A cancellation of K05 dated {left} turns up. The bill since is corrected."
    o.tell(day, home.company, text, f"contract show K05 --known-at {o.day(21, 6)}")


def _falls_into_arrears(o: Office, home: Home) -> None:
    home.unpaid.update(range(21, EVER))
    plan_debits(o, home)
    o.enter(o.day(23, 25), BILLING, "record_reminder", customer=home.customer)
    day = o.day(24, 9)
    o.enter(day, CLERK, "apply", **home.application("ota/hot-plan"))

    def ask() -> None:
        why = o.refused("approve", contract=home.contract, on=day)
        text = f"C06 stopped paying, and applies for a plan. Refused: {why}."
        o.tell(day, home.company, text, "contract show K06")

    o.plan(day, CLERK, ask)


def _pays_unevenly(o: Office, home: Home) -> None:
    home.unpaid.update({4, 11, 13, 17})
    text = "C07 pays a month late. The next invoice carries the 3% late charge."
    o.tell(o.day(5, PAY_DAY), home.company, text, "account statement C07")
    o.plan(o.day(11, PAY_DAY), BILLING, lambda: pay(o, home, 50))
    o.tell(o.day(11, PAY_DAY), home.company, "C07 pays half of a bill.")

    paid: list[int] = []
    o.plan(o.day(13, PAY_DAY), BILLING, lambda: paid.extend(pay(o, home)))
    o.plan(o.day(14, 2), BILLING, lambda: o.do("reverse", event=paid[0], reason="not C07's money"))
    text = "A payment was put on C07's account by mistake, and is reversed."
    o.tell(o.day(14, 2), home.company, text, "history --kind reversed")

    def refund() -> None:
        credit = o.ledger.account(home.customer).credit
        o.do("refund", customer=home.customer, on=o.day(18, 4), amount=credit, reason="paid twice")
        o.tell(o.day(18, 4), home.company, f"C07 paid twice, and {credit:,} yen is refunded.")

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
        text = f"C08 moved away owing {owed:,} yen, which is written off."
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
    text = "The reading at P09 is implausible. Its bill is held, and the rest go on."
    o.tell(o.day(MONTHS, home.reading_day), home.company, text, "hold list")

    home.unpaid.add(8)
    more = {"on": o.day(8, 28), "until": o.day(9, 30), "reason": "in hospital"}

    def extend() -> None:
        o.do("extend_deadline", invoice=last_invoice(o, home), **more)

    o.plan(o.day(8, 28), SUPERVISOR, extend)
    text = f"C09 is given until {o.day(9, 30)} to pay, and so owes no late charge."
    o.tell(o.day(8, 28), home.company, text, "history --kind deadline_extended")


def _awaits_a_decision(o: Office, home: Home) -> None:
    home.unread.update({MONTHS, MONTHS + 1})
    removal = {"contract": home.contract, "removed_on": o.day(MONTHS, 3)}
    o.enter(o.day(MONTHS, 24), CLERK, "report_equipment_removal", **removal)
    text = "The heating of K10 was removed. This tariff leaves the decision to staff."
    o.tell(o.day(MONTHS, 24), home.company, text, "work")

    note = {"on": o.day(6, 28), "amount": 1100, "reason": "an outage"}

    def credit() -> None:
        o.do("credit_invoice", invoice=last_invoice(o, home), **note)

    o.plan(o.day(6, 28), SUPERVISOR, credit)
    text = "C10 had no gas for a day, and gets a credit note for 1,100 yen."
    o.tell(o.day(6, 28), home.company, text, "account statement C10")


def _awaits_an_inspection(o: Office, home: Home) -> None:
    o.enter(o.day(MONTHS, 27), CLERK, "apply", **home.application("innoshima/gch"))

    home.unpaid.add(15)
    day, paid = o.day(16, 3), list[int]()
    o.plan(o.day(15, PAY_DAY), BILLING, lambda: paid.extend(pay(o, home)))
    back = {"customer": home.customer, "on": day, "reason": "no funds"}
    o.plan(day, BILLING, lambda: o.do("bounce_payment", payment=paid[0], **back))
    text = "A payment by C11 bounces. It stays in last month's books, and is taken back in these."
    o.tell(day, home.company, text, "account statement C11")


def _stays_briefly(o: Office, home: Home) -> None:
    home.first = 20
    home.unread.update(range(22, EVER))
    home.unpaid.update({22, MONTHS})
    left = {"supply_point": home.point, "reading": home.dial(o, 22)}
    o.enter(o.day(22, home.reading_day), CLERK, "end_supply", **left)
    o.enter(o.day(MONTHS, home.reading_day), READER, "record_reading", **left)  # It stands empty.
    text = "C13 has left, and paid the last bill late. The late charge gets a notice of its own."
    o.tell(o.day(MONTHS, RUN_DAY), home.company, text, "account statement C13")
    o.plan(o.day(MONTHS, PAY_DAY), BILLING, lambda: pay(o, home, 200))
    text = "C13 pays that notice twice over. No bill will use the credit."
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
    text = "C14 left, and is back inside the one-year bar. Its plan does not start."
    o.tell(o.day(23, 24), home.company, text, "work")

    annex = home.application(home.plan, f"{home.contract}-3") | {"supply_point": "P13"}
    o.enter(o.day(23, 1), CLERK, "apply", **annex)
    o.enter(o.day(23, 1), CLERK, "approve", contract=annex["contract"])
    text = "C14 is approved at P13 too, but its move-in there is never entered."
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
