"""One customer's accounts from hand-built events, with no database. Days are "MM-DD" in 2025.

The made-up companies `gas` and `town` never close. A bill includes 10% tax, is early for 20 days
and due in 50, and costs 3% more when late: 11,000 yen to 10 May is 11,330 after 30 May.
"""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

from yakkan.domain.account import decisions
from yakkan.domain.account import events as ev
from yakkan.domain.account.customer import Customer
from yakkan.domain.account.deadlines import due_date
from yakkan.domain.billing.bill import Bill
from yakkan.domain.billing.events import CorrectionIssued, InvoiceIssued
from yakkan.domain.events import Reversed
from yakkan.domain.metering.events import SupplyPointRegistered
from yakkan.domain.site import Entry, Site
from yakkan.domain.tariff.company import Company, Settings
from yakkan.domain.tariff.events import CompanyAdded
from yakkan.domain.tariff.rulebook import Rulebook

RATE, LONG_AGO = Decimal("0.1"), date(2020, 1, 1)


def day(text):
    return date.fromisoformat(f"2025-{text}") if text else date.max


def rulebook(*events, **settings):
    terms = Settings(name="made up", **{"closed_weekdays": (), "closed_yearly": ()} | settings)
    companies = [Company(company=name, settings=terms) for name in ("gas", "town")]
    added = [CompanyAdded(on=LONG_AGO, definition=one) for one in companies]
    return Rulebook(enumerate([*added, *events], 1))


def bill(total, end="05-10", *, late_price=True, interest=None, due_days=50, rate=RATE):
    last, late = day(end), total * 103 // 100
    period = last - timedelta(29), last, Decimal(30), None, None, ()
    plain = Bill("C", *period, rate, total, total // 11, last + timedelta(due_days))
    if interest or not late_price:
        return replace(plain, interest=interest)
    return replace(plain, late_total=late, late_tax=late // 11, early_until=last + timedelta(20))


class Story:
    """Each method enters one thing, through the decision that the application would ask."""

    def __init__(self, book=None):
        self.book, self.position = book or rulebook(), 100
        self.history = [Entry(100, ev.CustomerRegistered(on=LONG_AGO, customer="C"))]
        self.sites, self.documents, self.requests = {}, {}, {}

    @property
    def customer(self):
        return Customer(self.history, [Site(s, self.book) for s in self.sites.values()], self.book)

    def enter(self, event, stream=None):
        self.position += 1
        (stream or self.history).append(Entry(self.position, event))
        return self.position

    def site(self, company):
        if company not in self.sites:
            about = {"supply_point": f"{company}-P", "company": company, "reading_day": 10}
            self.sites[company] = [Entry(50, SupplyPointRegistered(on=LONG_AGO, **about))]
        return self.sites[company]

    def invoice(self, number, total=11_000, end="05-10", on=None, company="gas", **terms):
        stream, issued = self.site(company), day(on or end)
        ask = self.customer.ask(company, issued, total)._asdict()
        event = InvoiceIssued(on=issued, number=number, bill=bill(total, end, **terms), **ask)
        self.documents[number] = company, event, terms
        self.enter(event, stream)
        return event

    def correct(self, invoice, on, right, *, kept=None, **changes):
        """To a total of `right`, or None for a period that is void. Its number is "A1", "A2"…"""
        company, first, terms = self.documents[invoice]
        issued = dict(Site(self.sites[company], self.book).billing.issued)[invoice]
        end = f"{first.bill.period_end:%m-%d}"
        now = None if right is None else bill(right, end, **terms | changes)
        total = (now.total if now else 0) - issued.net()[1] - (kept.total if kept else 0)
        event = CorrectionIssued(
            on=day(on),
            number=f"{invoice}{len(issued.corrections) + 1}",
            invoice=invoice,
            customer="C",
            period_start=first.bill.period_start,
            period_end=first.bill.period_end,
            due_on=due_date(self.book, company, day(on)),
            usage=Decimal(0),
            total=total,
            tax=(now.tax if now else 0) - issued.net()[2] - (kept.tax if kept else 0),
            bill=now,
            late_charge_kept=kept,
            causes=("usage",),
            credit_used=self.customer.ask(company, day(on), total).credit_used,
        )
        self.enter(event, self.sites[company])
        return event

    def pay(self, on, amount, invoice=None, company=None, **fields):
        first, *others = decisions.payees(self.customer, day(on), company, invoice)
        fields |= {"amount": amount, "invoice": invoice, "shared_with": tuple(others)}
        return self.enter(ev.PaymentRecorded(**about(on, first), **fields))

    def reverse(self, position):
        self.enter(Reversed(on=LONG_AGO, position=position, reason="mistake"))

    def bounce(self, payment, on):
        return self.enter(decisions.bounce(self.customer, payment, day(on), "returned"))

    def refund(self, on, amount):
        return self.enter(decisions.refund(self.customer, "gas", day(on), amount, None))

    def write_off(self, on, amount, invoice=None):
        return self.enter(decisions.write_off(self.customer, "gas", day(on), amount, invoice, "x"))

    def credit_note(self, number, on, amount):
        given = number, day(on), amount, "outage"
        return self.enter(decisions.credit_invoice(self.customer, "gas", *given))

    def extend(self, number, on, until):
        given = number, day(on), day(until), "illness"
        return self.enter(decisions.extend_deadline(self.customer, "gas", *given))

    def notice(self, on):
        if notice := decisions.late_charge_notice(self.customer, "gas", day(on)):
            self.enter(notice)
        return notice

    def open(self, on, amount, due, company="gas"):
        return self.enter(ev.BalanceOpened(**about(on, company), amount=amount, due_on=day(due)))

    def request(self, name, on, debit_on, **fields):
        """Gives the yen that it asks for."""
        debts = self.account().to_debit(day(debit_on))
        amount, documents = sum(d.unpaid for d in debts), tuple(d.demand.event for d in debts)
        self.requests[name] = debit_on, amount
        fields |= {"amount": amount, "documents": documents, "debit_on": day(debit_on)}
        self.enter(ev.DebitAsked(**about(on), request=name, **fields))
        return amount

    def collect(self, name):
        return self.pay(*self.requests[name], company="gas", method="debit", reference=name)

    def fail(self, name):
        on, amount = self.requests[name]
        self.enter(ev.DebitFailed(**about(on), request=name, amount=amount, reason="no_funds"))

    def cancel(self, name, on):
        self.enter(ev.DebitWithdrawn(**about(on), request=name))

    def account(self, as_of=None, company="gas"):
        account = self.customer.account(company, day(as_of))
        assert account.balance == sum(line.amount for line in account.lines)
        return account

    def balance(self, as_of=None, company="gas"):
        return self.account(as_of, company).balance

    def overdue(self, on):
        return self.account(on).overdue(day(on))

    def unpaid(self, as_of=None):
        """By document, at both companies. A late charge that none has shown is "late on A"."""
        found = {}
        for company in ("gas", "town"):
            for debt in self.account(as_of, company).unpaid:
                name = f"late on {debt.invoice}" if debt.is_unshown else debt.number or debt.kind
                found[name] = found.get(name, 0) + debt.unpaid
        return found

    def lines(self, *kinds):
        """The day, yen and tax of each movement of these kinds."""
        lines = (line for line in self.account().lines if line.kind in kinds)
        return [(f"{line.on:%m-%d}", line.amount, line.tax) for line in lines]


def about(on, company="gas"):
    return {"on": day(on), "customer": "C", "company": company}


def billed(**terms):
    """Invoice A: 11,000 yen, issued on 10 May, early until 30 May and due on 29 June."""
    story = Story()
    story.invoice("A", **terms)
    return story


def billed_twice():
    """And B: 22,000 yen, issued on 10 June, early until 30 June and due on 30 July."""
    story = billed()
    story.invoice("B", 22_000, "06-10")
    return story


def paid_late():
    """A was paid on 5 June, so 330 yen is owed that no document has shown."""
    story = billed()
    story.pay("06-05", 11_000)
    return story
