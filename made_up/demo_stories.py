"""What happens to each of the demo's customers, beyond the routine."""

from collections.abc import Callable

from ..application.debit.requests import request_debit
from ..application.debit.results import Answer, Source, apply_answers
from ..domain.progress import no_progress
from ..words import say
from .demo_homes import (
    APPLICANT,
    BILLING,
    CLERK,
    EVER,
    PAY_DAY,
    READER,
    SUPERVISOR,
    Home,
    last_invoice,
    pay,
    register,
)
from .demo_office import MONTHS, RUN_DAY, Office

_BANK = {"bank_code": "0000", "branch_code": "000", "account_type": "ordinary"}


def _misread_and_exchanged(o: Office, home: Home) -> None:
    text = say("demo.renews")
    o.tell(o.day(12, home.reading_day + 1), home.company, text, "contract history K01")

    home.misread_by[8] = 6
    wrong = {"on": o.day(8, home.reading_day), "reading": home.dial(o, 8), "reason": "misread"}
    o.enter(o.day(9, 3), CLERK, "correct_reading", supply_point=home.point, **wrong)
    o.tell(o.day(9, 3), home.company, say("demo.misread"), "invoice list --supply-point P01")

    home.new_meter_after, day = 15, o.day(15, home.reading_day + 2)
    dials = {"old_reading": home.dial(o, 15) + 1, "new_reading": 0}
    o.enter(day, READER, "exchange_meter", supply_point=home.point, **dials)
    o.tell(day, home.company, say("demo.exchange"), "supply show P01")


def _changes_type(o: Office, home: Home) -> None:
    day = o.day(12, 5)
    o.enter(day, CLERK, "change_type", contract=home.contract, plan="tsuyama/summer-ac-2")
    o.tell(day, home.company, say("demo.change_type"), "contract history K02")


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
    o.tell(o.day(9, 6), home.company, say("demo.override"), "history --kind override")


def _removes_the_generator(o: Office, home: Home) -> None:
    o.enter(o.day(7, 9), READER, "record_inspection", contract=home.contract, result="confirmed")
    o.tell(o.day(7, 9), home.company, say("demo.inspection"))
    day, removed = o.day(19, 8), o.day(16, 25)
    o.enter(day, CLERK, "report_equipment_removal", contract=home.contract, removed_on=removed)
    o.tell(day, home.company, say("demo.removal", removed=removed), "account statement C04")


def _is_out_and_cancels_late(o: Office, home: Home) -> None:
    home.unread.add(10)
    day = o.day(10, home.reading_day)
    o.enter(day, READER, "estimate_reading", supply_point=home.point)
    o.tell(day, home.company, say("demo.estimate"), "invoice list --supply-point P05")

    day, left = o.day(21, 7), o.day(19, home.reading_day)
    o.enter(day, CLERK, "cancel", contract=home.contract, on=left, note="the letter was mislaid")
    text = say("demo.late_cancellation", on=left)
    o.tell(day, home.company, text, f"contract show K05 --known-at {o.day(21, 6)}")


def _falls_into_arrears(o: Office, home: Home) -> None:
    home.unpaid.update(range(21, EVER))
    _is_debited(o, home)
    o.enter(o.day(23, 25), BILLING, "record_reminder", customer=home.customer)
    day = o.day(24, 9)
    o.enter(day, CLERK, "apply", **home.application("ota/hot-plan"))

    def ask() -> None:
        why = o.refused("approve", contract=home.contract, on=day)
        o.tell(day, home.company, say("demo.arrears", why=why), "contract show K06")

    o.plan(day, CLERK, ask)


def _is_debited(o: Office, home: Home) -> None:
    """One debit whose result never comes, and one that fails. No bank is real."""
    day, company = o.day(MONTHS - 2, 12), home.company
    ours = _BANK | {"account_number": "1", "holder": "カクウガス", "company": company}
    theirs = ours | {"account_number": "2", "holder": home.kana, "customer": home.customer}
    o.plan(day, SUPERVISOR, lambda: o.do("set_consignor", code="1", **ours))
    o.enter(day, CLERK, "set_mandate", **theirs)
    requests: list[str] = []

    def request() -> None:
        with o.ledger.runtime.reading() as reader:
            banking_day = reader.book.deadline(company, reader.today, 5)
        requests.append(request_debit(o.acting(), company, banking_day).id)

    def fail() -> None:
        with o.ledger.runtime.reading() as reader:
            debits = reader.debits(requests[-1])
            answers = [Answer(debit, "no_funds") for debit in debits]
        apply_answers(o.acting(), requests[-1], answers, Source("made up", ""), no_progress)

    # A bill is not in arrears while its first debit is open, so this one asks for only the oldest.
    o.plan(o.day(MONTHS - 2, 13), BILLING, request)
    o.plan(o.day(MONTHS, 10), BILLING, request)
    o.plan(o.day(MONTHS, 25), BILLING, fail)
    o.tell(o.day(MONTHS, 25), company, say("demo.debit_fails", customer=home.customer), "work")


def _pays_unevenly(o: Office, home: Home) -> None:
    home.unpaid.update({4, 11, 13, 17})
    o.tell(o.day(5, PAY_DAY), home.company, say("demo.pays_late"), "account statement C07")
    o.plan(o.day(11, PAY_DAY), BILLING, lambda: pay(o, home, 50))
    o.tell(o.day(11, PAY_DAY), home.company, say("demo.pays_half"))

    paid: list[int] = []
    o.plan(o.day(13, PAY_DAY), BILLING, lambda: paid.extend(pay(o, home)))
    o.plan(o.day(14, 2), BILLING, lambda: o.do("reverse", event=paid[0], reason="not C07's money"))
    o.tell(o.day(14, 2), home.company, say("demo.reversal"), "history --kind reversed")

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
        o.tell(day, home.company, say("demo.write_off", owed=owed), "account statement C08")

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
    o.tell(o.day(MONTHS, home.reading_day), home.company, say("demo.hold"), "hold list")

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
    o.tell(o.day(MONTHS, 24), home.company, say("demo.review"), "work")

    note = {"on": o.day(6, 28), "amount": 1100, "reason": "an outage"}

    def credit() -> None:
        o.do("credit_invoice", invoice=last_invoice(o, home), **note)

    o.plan(o.day(6, 28), SUPERVISOR, credit)
    o.tell(o.day(6, 28), home.company, say("demo.credit_note"), "account statement C10")


def _awaits_an_inspection(o: Office, home: Home) -> None:
    o.enter(o.day(MONTHS, 27), CLERK, "apply", **home.application("innoshima/gch"))

    home.unpaid.add(15)
    day, paid = o.day(16, 3), list[int]()
    o.plan(o.day(15, PAY_DAY), BILLING, lambda: paid.extend(pay(o, home)))
    back = {"customer": home.customer, "on": day, "reason": "no funds"}
    o.plan(day, BILLING, lambda: o.do("bounce_payment", payment=paid[0], **back))
    o.tell(day, home.company, say("demo.bounce"), "account statement C11")


def _stays_briefly(o: Office, home: Home) -> None:
    home.first = 20
    home.unread.update(range(22, EVER))
    home.unpaid.update({22, MONTHS})
    left = {"supply_point": home.point, "reading": home.dial(o, 22)}
    o.enter(o.day(22, home.reading_day), CLERK, "end_supply", **left)
    o.enter(o.day(MONTHS, home.reading_day), READER, "record_reading", **left)  # It stands empty.
    o.tell(o.day(MONTHS, RUN_DAY), home.company, say("demo.notice"), "account statement C13")
    o.plan(o.day(MONTHS, PAY_DAY), BILLING, lambda: pay(o, home, 200))
    o.tell(o.day(MONTHS, PAY_DAY), home.company, say("demo.credit_left"), "work")


def _returns_too_soon(o: Office, home: Home) -> None:
    home.first = 22
    here = {"supply_point": home.point, "reading": home.dial(o, 23)}
    o.enter(o.day(23, home.reading_day), CLERK, "end_supply", **here)
    home.unread.add(23)
    again = home.application(home.plan, f"{home.contract}-2")
    o.enter(o.day(23, 23), CLERK, "apply", **again, desired_start=o.day(MONTHS + 12, 1))
    o.enter(o.day(23, 23), CLERK, "approve", contract=again["contract"])
    o.enter(o.day(23, 24), CLERK, "start_supply", **here, customer=home.customer)
    o.tell(o.day(23, 24), home.company, say("demo.barred"), "work")

    annex = home.application(home.plan, f"{home.contract}-3") | {"supply_point": "P13"}
    o.enter(o.day(23, 1), CLERK, "apply", **annex)
    o.enter(o.day(23, 1), CLERK, "approve", contract=annex["contract"])
    o.tell(o.day(23, 1), home.company, say("demo.no_move_in"), "work")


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
