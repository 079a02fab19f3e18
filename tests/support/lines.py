"""A made-up company for testing charge lines. Expected yen are model-labelled.

Unless a test says otherwise it charges 1,000 yen a month and 200 a m³, tax included, and reads
meters on the 10th. Its gas gets no national subsidy.
"""

from datetime import date
from decimal import Decimal

from yakkan.application.tariffs.quotes import quote_on
from yakkan.application.tariffs.tariff_files import event_for, shipped_events
from yakkan.domain.refusal import checked
from yakkan.domain.tariff.company import Company
from yakkan.domain.tariff.plan import FullMonth, PlanVersion
from yakkan.domain.tariff.rulebook import Rulebook

from . import Desk

GENERAL, PLAN, MOVED_IN = "kaku/general", "kaku/plus", "2025-04-11"
ADDED = {"clause": "tax", "basis": "added"}
BLOCKS = [{"up_to": 10, "unit_price": 300}, {"unit_price": 200}]
_NATIONAL = [*shipped_events(False, [])]


def words(name):
    return {"en": name, "ja": name}


def company(**settings):
    return {"company": "kaku", "settings": {"name": "架空ガス", "gas": "lp"} | settings}


def table(name="A", **keys):
    price = {} if "blocks" in keys else {"unit_price": 200}
    return {"clause": f"table {name}", "name": name, "basic": 1000} | price | keys


def seasons(*tables, **keys):
    return [{"clause": "tables", "tables": tables} | keys]


def line(id, kind="discount", **keys):
    return {"id": id, "kind": kind, "name": words(id), "clause": f"clause {id}"} | keys


def option(name, **keys):
    return {"clause": f"option {name}", "name": words(name)} | keys


def formula(**keys):
    clauses = ("clause", "average_clause", "variation_clause", "window_clause")
    return dict.fromkeys(clauses, "fuel") | keys


def contract(*numbers):
    return {
        "family": "plus",
        "facts": {name: {"kind": "number", "label": words(name)} for name in numbers},
        "conditions": [],
        "start": {"clause": "5"},
        "term": {"clause": "6", "kind": "reading_day", "months": 3},
        "renewal": {"clause": "7"},
    }


def version(*lines, plan=GENERAL, **keys):
    """Each option that a line names is offered."""
    offered = {one["option"]: option(one["option"]) for one in lines if "option" in one}
    return {
        "plan": plan,
        "name": words(plan),
        "effective": "2019-10-01",
        "source": "Made up",
        "charge_clause": "charge",
        "tax": {"clause": "tax", "basis": "included"},
        "seasons": seasons(table()),
        "contract": None if plan == GENERAL else contract(),
        "lines": lines,
        **keys,
        "options": offered | keys.get("options", {}),
    }


def quote(stated, usage, period_end="2025-06-10", **asked):
    contents = checked(Company, company(resolution="0.1")), checked(PlanVersion, stated)
    book = Rulebook().supposing(*_NATIONAL, *map(event_for, contents))
    return quote_on(book, stated["plan"], FullMonth(period_end=period_end, usage=usage, **asked))


def amounts(document):
    """Every line, as its id and yen. A part that stores none has only a basic and a usage charge."""
    bill = document["bill"]
    stored = [one for holder in (*bill["parts"], bill) for one in holder["lines"]]
    return [(one["id"], Decimal(one["amount"])) for one in stored]


class Shop(Desk):
    """A desk that remembers the meter, and every document that it has issued."""

    def __init__(self, ledger):
        super().__init__(ledger)
        self.dial, self.issued = 100, []

    def open(self, *versions, district=None, since=MOVED_IN, **settings):
        self.do("add_company", definition=company(**settings))
        for one in versions:
            self.do("add_tariff", version=one)
        self.register("kaku")
        if district:
            self.at("amend_supply_point", since, district=district)
        self.move_in(since)

    def at(self, command, on, **fields):
        return self.do(command, supply_point="P", on=on, **fields)

    def not_at(self, command, on, **fields):
        return self.refused(command, supply_point="P", on=on, **fields)

    def run(self, through):
        run = self.bill(through)
        assert not run["holds"], run["holds"]
        self.issued += run["documents"]
        return run["documents"]

    def totals(self, through):
        return [document["total"] for document in self.run(through)]

    def use(self, on, m3=10, command="record_reading", **fields):
        """Gives the invoice of the period that this closes, which must be all that is issued."""
        self.dial += m3
        self.at(command, on, reading=self.dial, **fields)
        (invoice,) = self.run(on)
        return invoice

    def months(self, *months):
        """The totals for 10 m³ in each of these months of 2025."""
        return [self.use(str(date(2025, month, 10)))["total"] for month in months]

    def event(self, topic):
        with self.ledger.runtime.reading() as reader:
            history = [*reader.site("P").history]
            found = [one.position for one in history if one.event.topic == topic]
            found += [at for at, one in reader.customer("C").entries if one.topic == topic]
        return found[-1]

    def reverse(self, topic):
        return self.attempt("reverse", event=self.event(topic), reason="A slip")

    def close(self, month):
        return self.ledger.monthly_close("kaku", month)

    def audit(self):
        """Each document is explained, line by line, and the ledger agrees with itself."""
        for document in self.issued:
            explained = self.ledger.explain(document["number"])
            assert explained.agrees
            cited = {(step.line.en, step.clause) for step in explained.steps if step.line}
            for one in explained.document.bill.charge_lines() if document["bill"] else ():
                assert not one.name or (one.name.en, one.clause) in cited
        replayed = self.ledger.replay(company="kaku")
        assert (replayed.differences, replayed.corrections_waiting) == (0, 0)
        assert self.ledger.verify().faults == ()
        for month in {document["issued_on"][:7] for document in self.issued}:
            sold = sum(one["total"] for one in self.issued if one["issued_on"][:7] == month)
            close = self.close(month)
            assert close.balanced
            assert close.sales + close.credit_notes == sold
