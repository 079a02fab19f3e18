"""The demo's direct debits: one whose result never comes, and one that fails. No bank is real."""

from ..application.debit.requests import request_debit
from ..application.debit.results import Answer, Source, apply_answers
from ..domain.progress import no_progress
from ..words import say
from .demo_homes import BILLING, CLERK, SUPERVISOR, Home
from .demo_office import MONTHS, Office

_BANK = {"bank_code": "0000", "branch_code": "000", "account_type": "ordinary"}


def plan_debits(o: Office, home: Home) -> None:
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
