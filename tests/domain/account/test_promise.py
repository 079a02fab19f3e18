"""The promise itself, on random histories through a real ledger.

A story is drawn as facts with their days, and then entered in some order. Its expected yen come
from the documents that the ledger issued and from the money that the story moved.
"""

import random
import shutil
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, timedelta

import pytest
from hypothesis import Phase, given, note, settings
from hypothesis import strategies as st

from yakkan.adapters import bank
from yakkan.application import Ledger
from yakkan.domain.refusal import Refusal

from support import Clock, Desk
from support.bank import ACCOUNT, CONSIGNOR, answer
from support.faults import LONG
from support.money import APR11, CHUEN, COGEN, HOT, correct

PLANS = [COGEN, COGEN, CHUEN, HOT, "tomakomai/general"]
MONTHS = range(5, 10)
END = date(2026, 3, 31)


def stories(count):
    """A seed shrinks to nothing simpler, so a failure is reported as it was found."""
    examples = settings(max_examples=count * (12 if LONG else 1), phases=[Phase.generate])
    return lambda test: examples(given(seed=st.integers(0, 2**32))(test))


def chance_of(seed):
    note(f"seed {seed}")
    return random.Random(seed)


def days(count):
    return timedelta(count)


def first_deadline(document):
    return document.early_until or document.due_on


@pytest.fixture
def fresh(sqlite_template, tmp_path):
    @contextmanager
    def opened():
        path = shutil.copy(sqlite_template, tmp_path / "story.db")
        with Ledger.open(path, actor="tester", clock=Clock()) as ledger:
            yield Desk(ledger)

    return opened


@dataclass
class Meter:
    name: str
    company: str
    reading: int = 100


class Office:
    """Reads meters and runs bills for customer C, as untidily as a real one."""

    def __init__(self, desk, chance, plans=PLANS):
        self.desk, self.ledger, self.chance = desk, desk.ledger, chance
        self.meters, self.documents, self.waiting = [], [], []
        for name in "PQR"[: chance.randint(1, 3)]:
            plan = chance.choice(plans)
            desk.new_supply(plan, APR11, point=name, contract=name)
            self.meters.append(Meter(name, plan.partition("/")[0]))
        self.companies = sorted({meter.company for meter in self.meters})

    def runs(self):
        """Gives the day and the new documents of each run."""
        for month in MONTHS:
            day = date(2025, month, 10)
            self._catch_up(0.5)
            for meter in self.meters:
                self._read(meter, day, last=month == MONTHS[-1])
            yield from self._bill(day + days(self.chance.choice([0, 1, 1, 5, 14, 19])))
        self._catch_up(1)
        yield from self._bill(date(2025, 10, 20))
        yield self._run(date(2025, 11, 20), None)

    def _read(self, meter, day, last):
        desk, chance, on = self.desk, self.chance, str(day)
        meter.reading += chance.choice([30, 30, 50, chance.randint(16, 90)])
        right, name = meter.reading, meter.name
        match "read" if last else chance.choice(["read", "late", "estimated", "misread", "held"]):
            case "late":
                self.waiting.append(lambda: desk.read(on, right, name))
            case "estimated" if day.month == 6:
                desk.do("estimate_reading", supply_point=name, on=on)
            case "misread":
                desk.read(on, right + chance.choice([-15, -1, 1, 15]), name)
                self.waiting.append(lambda: correct(desk, on, right, name))
            case "held" if day.month == MONTHS[-2]:
                meter.reading += 1200
                desk.read(on, meter.reading, name)
                release = {"supply_point": name, "period_end": on, "reason": "a leak"}
                self.waiting.append(lambda: desk.attempt("release_hold", **release))
            case _:
                desk.read(on, right, name)

    def _catch_up(self, share):
        self.chance.shuffle(self.waiting)
        for _ in range(sum(self.chance.random() < share for _ in self.waiting)):
            self.waiting.pop()()

    def _bill(self, day):
        if self.chance.random() < 0.4:
            yield self._run(day, None)
            return
        for meter in self.chance.sample(self.meters, len(self.meters)):
            if self.chance.random() < 0.85:
                yield self._run(day - days(self.chance.choice([0, 0, 0, 3, 12, 25])), meter.name)

    def _run(self, day, point):
        self.desk.do("run_bills", through=str(day), supply_point=point)
        known = {document.number for document in self.documents}
        new = [one for one in self.ledger.invoices(customer="C") if one.number not in known]
        self.documents += new
        return day, new


def lines_of(ledger):
    return [line for statement in ledger.statements("C") for line in statement.lines]


def assert_kept(office, paid, since=date.min):
    """No late charge, no arrears on any day, and nothing paid beyond the documents but credit."""
    ledger, documents = office.ledger, office.documents
    assert {line.kind for line in lines_of(ledger)} <= {"invoice", "correction", "payment"}
    for day in {END, *(document.due_on + days(1) for document in documents)}:
        assert day < since or ledger.account("C", as_of=day).overdue == 0, day
    account = ledger.account("C")
    assert account.balance == -account.credit
    assert paid - account.credit == sum(document.total for document in documents)
    assert ledger.verify().faults == ()


def punctual_payments(chance, documents, ways):
    asking = [document for document in documents if document.amount_due]
    way = chance.choice(ways)
    if way == "sum" and asking:
        asking, amounts = [min(asking, key=first_deadline)], [sum(d.amount_due for d in asking)]
    else:
        amounts = [document.amount_due for document in asking]
    for document, amount in zip(asking, amounts, strict=True):
        room = (first_deadline(document) - document.issued_on).days
        on = document.issued_on + days(chance.choice([0, room, chance.randint(0, room)]))
        names = {"invoice": {"invoice": document.number}, "company": {"company": document.company}}
        yield {"on": str(on), "amount": amount, **names.get(way, {})}


# Unnamed sums are not mixed with named payments. A sum that matches nothing goes to the earliest
# deadline of any company, and a later payment that names that company is then only credit there.
@pytest.mark.parametrize(
    "ways", [["invoice", "company"], ["nothing", "sum"], ["invoice", "company", "nothing"]]
)
@stories(5)
def test_a_punctual_payer_never_owes_more_or_falls_into_arrears(fresh, ways, seed):
    chance = chance_of(seed)
    with fresh() as desk:
        office, unentered, paid = Office(desk, chance), [], 0
        for _, documents in office.runs():
            unentered += punctual_payments(chance, documents, ways)
            chance.shuffle(unentered)
            for _ in range(chance.randint(0, len(unentered))):
                paid += unentered[-1]["amount"]
                desk.pay(**unentered.pop())
        for payment in unentered:
            paid += payment["amount"]
            desk.pay(**payment)
        assert_kept(office, paid)


def collect(ledger, company, day):
    """Debits on the first day from `day` that the bank allows. Gives it, and the yen collected."""
    for later in range(8):
        try:
            request = bank.request_debit(ledger, company, day + days(later))
        except Refusal:
            continue
        sent = bank.request_file(ledger, request.id)
        result = bank.apply_result(ledger, answer(sent), "result.txt")
        return request.debit_on, result.request.collected_total
    return day, 0


@stories(4)
def test_whoever_pays_by_debit_is_in_time_whatever_day_the_company_chose(fresh, seed):
    chance = chance_of(seed)
    with fresh() as desk:
        office, paid, last = Office(desk, chance), 0, date.min
        for code, company in enumerate(office.companies):
            desk.do("set_consignor", company=company, **CONSIGNOR | {"code": str(code + 1)})
            desk.do("set_mandate", customer="C", company=company, on=APR11, **ACCOUNT)
        for day, documents in office.runs():
            for company in sorted({document.company for document in documents}):
                earliest = max(last, day + days(chance.randint(0, 22)))
                last, yen = collect(desk.ledger, company, earliest)
                paid += yen
        # A request that is entered after its day was not open before it.
        assert_kept(office, paid, since=END)


def careless_payments(chance, documents):
    """Early, late, short, double or at the late price, each on a day of its own."""
    taken = set()
    for document in documents:
        late_price = document.amount_due + (document.late_total or document.total) - document.total
        for _ in range(chance.choice([0, 1, 1, 1, 2]) if document.amount_due else 0):
            on = document.issued_on + days(chance.randint(1, 70))
            amount = chance.choice([document.amount_due, late_price, chance.randint(1, 12_000)])
            names = chance.choice([{}, {"invoice": document.number}, {"company": document.company}])
            if on not in taken:
                taken.add(on)
                yield {"on": str(on), "amount": amount, **names}


@stories(2)
def test_the_order_in_which_payments_are_entered_changes_nothing(fresh, seed):
    def accounts(order):
        chance = chance_of(seed)
        with fresh() as desk:
            office = Office(desk, chance)
            list(office.runs())
            payments = list(careless_payments(chance, office.documents))
            random.Random(order).shuffle(payments)
            for payment in payments:
                desk.pay(**payment)
            months = [date(2025, month, 28) for month in range(5, 13)]
            return [desk.ledger.account("C", as_of=day) for day in (*months, END)]

    assert accounts(order=1) == accounts(order=2)


class Till:
    """Tries anything on the account, and counts the cash of what was accepted."""

    def __init__(self, office):
        self.office, self.payments = office, {}
        self.cash = {"payment": 0, "bounce": 0, "refund": 0}

    def pay(self, payment):
        (event,) = self.office.desk.pay(**payment)["events"]
        self.payments[event] = payment["amount"]
        self.cash["payment"] -= payment["amount"]

    def meddle(self, day):
        desk, chance = self.office.desk, self.office.chance
        document, on = chance.choice(self.office.documents), day + days(chance.randint(-20, 40))
        amount = chance.choice([100, 251, 3000, abs(document.total) or 1])
        about = {"on": str(on), "reason": "test"}
        own = about | {"customer": "C", "company": document.company}
        match chance.choice(["refund", "write_off", "credit", "extend", "bounce", "reverse"]):
            case "refund":
                self.cash["refund"] += amount * desk.attempt("refund", amount=amount, **own)["ok"]
            case "write_off":
                invoice = chance.choice([None, document.number])
                desk.attempt("write_off", amount=amount, invoice=invoice, **own)
            case "credit":
                desk.attempt("credit_invoice", invoice=document.number, amount=amount, **about)
            case "extend":
                until = str(on + days(30))
                desk.attempt("extend_deadline", invoice=document.number, until=until, **about)
            case "bounce" if self.payments:
                event = chance.choice(list(self.payments))
                if desk.attempt("bounce_payment", customer="C", payment=event, **about)["ok"]:
                    self.cash["bounce"] += self.payments.pop(event)
            case "reverse" if self.payments:
                event = chance.choice(list(self.payments))
                desk.do("reverse", event=event, reason="test")
                self.cash["payment"] += self.payments.pop(event)


@stories(4)
def test_no_yen_appears_or_vanishes(fresh, seed):
    chance = chance_of(seed)
    with fresh() as desk:
        ledger, office = desk.ledger, Office(desk, chance)
        till = Till(office)
        for day, documents in office.runs():
            for payment in careless_payments(chance, documents):
                till.pay(payment)
            for _ in range(chance.randint(0, 4) if office.documents else 0):
                till.meddle(day)
            assert ledger.verify().faults == ()

        lines = lines_of(ledger)

        def total(*kinds):
            return sum(line.amount for line in lines if line.kind in kinds)

        assert {kind: total(kind) for kind in till.cash} == till.cash
        assert total("invoice", "correction") == sum(one.total for one in office.documents)
        assert total("write_off", "recovery") <= 0 and total("credit_note") <= 0
        assert ledger.account("C").balance == sum(line.amount for line in lines)
        for document in office.documents:
            own = [line for line in lines if line.invoice == document.number]
            most = (document.late_total or document.total) - document.total
            assert 0 <= sum(line.amount for line in own if line.kind == "late_charge") <= most
        for statement in ledger.statements("C"):
            assert statement.closing == sum(line.amount for line in statement.lines)
            assert statement.closing >= 0 or not statement.unpaid
            for month in chance.sample(range(6, 13), 3):
                close = ledger.monthly_close(statement.company, f"2025-{month:02}")
                last = date(2025 + month // 12, month % 12 + 1, 1) - days(1)
                assert close.balanced
                assert close.closing == ledger.account("C", as_of=last).by_company[close.company]
