"""One customer's account with one company. Each verb is one thing that happens to it.

The promise: whoever pays what a document asks, by the day it says, never owes more because of it.
Late charges are never stored. They follow from the day each yen was paid, so a payment entered
late but made in time costs nothing.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date

from ..billing.bill import Amount
from ..billing.events import Carried, CorrectionIssued, amount_due
from ..rounding import ZERO
from ..tariff.rulebook import Rulebook
from . import asking, lateness, matching
from . import events as ev
from .asking import Ask, Charge
from .deadlines import due_date
from .debts import LATE, Debt, Demand, FailedDebit, Kind, Line, Money, OpenDebit, take, yen_of


class Account:
    """It can be resumed from `day`, `debts` and `credits` alone, for the verbs marked routine."""

    def __init__(
        self,
        company: str,
        book: Rulebook,
        day: date = date.min,
        debts: Iterable[Debt] = (),
        credits: Iterable[Money] = (),
    ) -> None:
        self.company, self._book = company, book
        self.day = day  # Of the latest thing that happened to it.
        self.debts = list(debts)  # Those unpaid, or written off and still recoverable.
        self.credits = list(credits)
        self.lines: list[Line] = []
        self.unfunded = 0  # What refunds have paid out that was not credit.
        self._every_debt = list(self.debts)

    @property
    def credit(self) -> int:
        return yen_of(self.credits)

    @property
    def balance(self) -> int:
        return sum([debt.unpaid for debt in self.debts]) - self.credit

    @property
    def unpaid(self) -> list[Debt]:
        return [debt for debt in self.debts if debt.unpaid]

    def overdue(self, day: date) -> int:
        return sum(debt.unpaid for debt in self.debts if debt.is_overdue(day))

    def late_charge(self, invoice: str) -> Amount:
        own = (debt.late_charge for debt in self._every_debt if debt.invoice == invoice)
        return next(own, None) or Amount()

    def pay_by(self, number: str) -> date | None:
        """The first deadline of a document, paid or not."""
        demands = (debt.demand for debt in self._every_debt if debt.demand)
        return min((one.pay_by for one in demands if one.number == number), default=None)

    def worth(self, invoice: str) -> Amount:
        """A bill with its corrections, less its credit notes."""
        kinds = ("invoice", "correction", "credit_note")
        lines = [line for line in self.lines if line.invoice == invoice and line.kind in kinds]
        return Amount(sum(line.amount for line in lines), sum(line.tax for line in lines))

    def ask(self, total: int) -> Ask:
        return asking.ask(self.debts, self.credit, total) if self.debts or self.credits else Ask()

    # Documents.

    def invoice(self, number: str, supply_point: str, charge: Charge, ask: Ask, event: int) -> None:
        """Routine."""
        period_end, total, tax, rate, pay_by, due_on, terms = charge
        asked = amount_due(total, ask.carried, ask.credit_used)
        demand = Demand(event, number, asked, pay_by, due_on)
        line = Line(self.day, "invoice", total, tax, rate, number, number, supply_point, event)
        debt = self._owe(line, demand)
        debt.period_end, debt.late_terms = period_end, terms
        self._deduct(debt, ask.credit_used, event)
        self._show(ask.carried, demand)

    def correct(self, correction: CorrectionIssued, event: int) -> None:
        invoice, total = self._invoice(correction.invoice), correction.total
        line = invoice.line(self.day, "correction", total, correction.tax, event)
        line.number = correction.number
        line.tax_rate = correction.bill.tax_rate if correction.bill else invoice.tax_rate
        if total > 0:
            due = correction.due_on
            demand = Demand(event, correction.number, correction.amount_due, due, due)
            self._deduct(self._owe(line, demand), correction.credit_used, event)
        else:
            self._give_back(invoice, line)
        invoice.late_charge_kept = correction.late_charge_kept
        if correction.late_charge_kept is None:
            invoice.late_terms = lateness.after_correction(invoice.late_terms, correction.bill)
        self._review(invoice)

    def credit_note(self, note: ev.InvoiceCredited, event: int) -> None:
        invoice, worth = self._invoice(note.invoice), self.worth(note.invoice).total
        self._give_back(
            invoice, invoice.line(self.day, "credit_note", -note.amount, -note.tax, event)
        )
        left = self.worth(note.invoice).total
        terms = lateness.after_credit_note(invoice.late_terms, left, worth) if left else None
        invoice.late_terms = terms
        self._review(invoice)

    def notice(self, notice: ev.LateChargeNoticed, event: int) -> None:
        """Routine."""
        due = notice.due_on
        self._show(notice.carried, Demand(event, notice.number, notice.amount_due, due, due))

    def extend(self, number: str, until: date) -> None:
        for debt in self._every_debt[:]:
            if (demand := debt.demand) and demand.number == number:
                pay_by, due_on = max(demand.pay_by, until), max(demand.due_on, until)
                debt.demand = demand._replace(pay_by=pay_by, due_on=due_on)
                self._review(debt)

    def open(self, opening: ev.BalanceOpened, event: int) -> None:
        """Routine."""
        line, due = Line(self.day, "opening", opening.amount, event=event), opening.due_on
        if opening.amount >= 0:
            self._owe(line, Demand(event, None, opening.amount, due, due))
        else:
            self.lines.append(line)
            self.credits.append(Money(-opening.amount, self.day, event))

    # Money.

    def meet(self, debt: Debt, money: Money) -> int:
        """Routine. Gives how much of the money the debt took."""
        if debt.unpaid:
            yen = min(money.yen, debt.unpaid)
            debt.unpaid -= yen
            excused = debt.debit and debt.debit.in_time and money.paid_on <= debt.debit.debit_on
        else:
            yen = min(money.yen, debt.recoverable)
            self._change_write_off(debt, "recovery", -yen, money.event)
            excused = True
        if excused and debt.demand:
            money = money._replace(paid_on=min(money.paid_on, debt.demand.pay_by))
        debt.paid += (money._replace(yen=yen),)
        self._review(debt)
        return yen

    def bounce(self, bounced: ev.PaymentBounced, event: int) -> None:
        """The debts that it met are open again, with the deadlines that they had."""
        payment = bounced.payment
        lost = [lot for lot in self.credits if lot.event == payment]
        self.credits = [lot for lot in self.credits if lot.event != payment]
        met = [debt for debt in self._every_debt if any(m.event == payment for m in debt.paid)]
        for debt in met:
            lots = [lot for lot in debt.paid if lot.event == payment]
            debt.paid = tuple(lot for lot in debt.paid if lot.event != payment)
            gone = yen_of([lot for lot in lots if lot.deducted or debt.kind == "refund"])
            debt.unpaid += yen_of(lots) - gone
            debt.debit = None
            if bounced.request:
                debt.failed = FailedDebit(bounced.request, self.day, "other")
            self._owe_again(debt, gone, event)
            lost += lots
        self.debts = list(self._every_debt)
        if lost:
            self.lines.append(Line(self.day, "bounce", yen_of(lost), event=event))
        for debt in met:
            self._review(debt)

    def refund(self, amount: int, event: int) -> None:
        """It takes credit, and then credit that a document not yet due has deducted."""
        lots = take(self.credits, amount)
        for debt in self._every_debt[::-1]:
            if debt.demand and debt.demand.due_on >= self.day:
                deducted = [lot for lot in debt.paid if lot.deducted]
                taken = take(deducted, amount - yen_of(lots))
                debt.paid = (*deducted, *(lot for lot in debt.paid if not lot.deducted))
                self._owe_again(debt, yen_of(taken), event)
                lots += [lot._replace(deducted=False) for lot in taken]
        short = amount - yen_of(lots)
        refund = self._owe(
            Line(self.day, "refund", amount, event=event), self._demand(short, event)
        )
        refund.unpaid, refund.paid = short, tuple(lots)
        self.unfunded += short

    def to_write_off(self, number: str | None) -> list[Debt]:
        """A document, then its late charge and its corrections; or every debt, oldest first."""
        owed = [debt for debt in self.unpaid if debt.kind != "adjustment"]
        if number is None:
            return owed
        own = [debt for debt in owed if number in (debt.number, debt.invoice)]
        return sorted(own, key=lambda debt: (debt.number != number, debt.kind not in LATE))

    def write_off(self, given_up: ev.WrittenOff, event: int) -> None:
        """Routine. It gives up only what is owed, so it never leaves credit."""
        left, documents = given_up.amount, given_up.documents
        for debt in self.to_write_off(given_up.invoice):
            meant = documents is None or debt.demand is None or debt.demand.event in documents
            if meant and (yen := min(left, debt.unpaid)):
                debt.unpaid, left = debt.unpaid - yen, left - yen
                self._change_write_off(debt, "write_off", yen, event)
                if not debt.unpaid:
                    debt.late_terms = None

    # Direct debit. All of it is routine.

    def to_debit(self, debit_on: date) -> list[Debt]:
        """What a document has asked for, and no open request has."""
        asked = (debt for debt in self.unpaid if debt.demand and debt.debit is None)
        return [debt for debt in asked if (debt.period_end or debt.on) <= debit_on]

    def ask_debit(self, asked: ev.DebitAsked) -> None:
        for debt in self.unpaid:
            if debt.demand and debt.demand.event in asked.documents:
                in_time = debt.debit_excuses(asked.in_time)
                debt.debit = OpenDebit(asked.request, asked.debit_on, in_time)

    def end_debit(self, request: str, failure: ev.FailureReason | None = None) -> None:
        for debt in self.debts:
            if debt.debit and debt.debit.request == request:
                debt.debit = None
                if failure:
                    debt.failed = FailedDebit(request, self.day, failure)

    # The upgrade from format 1.

    def charge_wrongly(self, charge: ev.Returned) -> None:
        """It stays on the books until it is returned, but asks for nothing and takes no money."""
        line = Line(self.day, charge.kind, charge.amount, charge.tax, charge.tax_rate)
        line.invoice = charge.invoice
        self._owe(line, None).kind = "adjustment"

    def return_wrong_charges(self, event: int) -> None:
        for debt in self.debts:
            if debt.kind == "adjustment":
                self.lines.append(debt.line(self.day, "adjustment", -debt.amount, -debt.tax, event))
                debt.unpaid = 0

    def settle(self) -> None:
        """Ends every verb: credit meets whatever is open, and settled debts are put away."""
        for debt in matching.in_order(self.debts) if self.credits else ():
            for lot in take(self.credits, debt.unpaid or debt.recoverable):
                self.meet(debt, lot)
        self.debts = [debt for debt in self.debts if debt.unpaid or debt.recoverable]

    def _owe(self, line: Line, demand: Demand | None) -> Debt:
        self.lines.append(line)
        debt = Debt(
            self.company,
            line.kind,
            line.on,
            line.amount,
            line.amount,
            line.tax,
            line.tax_rate,
            line.invoice,
            line.supply_point,
            demand,
        )
        return self._keep(debt)

    def _keep(self, debt: Debt) -> Debt:
        self.debts.append(debt)
        self._every_debt.append(debt)
        return debt

    def _invoice(self, number: str) -> Debt:
        return next(debt for debt in self._every_debt if debt.invoice == number)

    def _demand(self, yen: int, event: int, number: str | None = None) -> Demand:
        due = due_date(self._book.up_to(event), self.company, self.day)
        return Demand(event, number, yen, due, due)

    def _part_of(self, debt: Debt, yen: int, kind: Kind, demand: Demand) -> None:
        tax, where = debt.tax_in(yen), (debt.invoice, debt.supply_point)
        self._keep(Debt(self.company, kind, self.day, yen, yen, tax, debt.tax_rate, *where, demand))

    def _owe_again(self, debt: Debt, yen: int, event: int) -> None:
        """Credit that was deducted and has gone is a new debt, so its bill is not late."""
        if yen:
            self._part_of(debt, yen, "credit_taken_back", self._demand(yen, event, debt.number))

    def _deduct(self, debt: Debt, credit_used: int, event: int) -> None:
        if credit_used:
            lots = take(self.credits, credit_used)
            debt.paid = tuple(lot._replace(deducted=True) for lot in lots)
            debt.unpaid -= credit_used
            self._owe_again(debt, credit_used - yen_of(lots), event)

    def _show(self, carried: Sequence[Carried], demand: Demand) -> None:
        """A late charge becomes part of the document that carries it, as far as it is owed."""
        for shown in carried:
            left = shown.amount
            for debt in self.unpaid:
                if left and debt.is_unshown and debt.invoice == shown.invoice:
                    yen = min(left, debt.unpaid)
                    debt.unpaid, left = debt.unpaid - yen, left - yen
                    self._part_of(debt, yen, debt.kind, demand)

    def _give_back(self, invoice: Debt, line: Line) -> None:
        """Lowers a bill. One that is already worth less takes back that much of its credit notes."""
        assert invoice.invoice
        self.lines.append(line)
        left = self.worth(invoice.invoice)
        excess = max(0, -left.total)
        if excess:
            self.lines.append(invoice.line(self.day, "credit_note", excess, -left.tax, line.event))
        self._lower(invoice, -line.amount - excess, late=False)

    def _lower(self, invoice: Debt, yen: int, *, late: bool) -> None:
        """Takes off what is unpaid, then what was written off, and frees the latest money last."""
        own = [
            debt
            for debt in self._every_debt[::-1]
            if debt.invoice == invoice.invoice
            and debt.kind != "adjustment"
            and (debt.kind in LATE) == late
        ]
        for debt in own:
            taken = min(yen, debt.unpaid)
            debt.unpaid, yen = debt.unpaid - taken, yen - taken
        for debt in own:
            if restored := min(yen, debt.written_off):
                self._change_write_off(debt, "write_off", -restored, None)
                yen -= restored
        for debt in own:
            lots = sorted(debt.paid, key=lambda lot: lot.paid_on, reverse=True)
            freed = take(lots, yen)
            debt.paid, yen = tuple(reversed(lots)), yen - yen_of(freed)
            self.credits += [lot._replace(deducted=False) for lot in freed]

    def _change_write_off(self, debt: Debt, kind: Kind, yen: int, event: int | None) -> None:
        tax = debt.tax_in(debt.written_off + yen) - debt.tax_in(debt.written_off)
        debt.written_off += yen
        self.lines.append(debt.line(self.day, kind, -yen, -tax, event))

    def _review(self, debt: Debt) -> None:
        """Brings a bill's late charge into line: it is late if its last yen was paid late."""
        right = debt.late_charge_kept or Amount()
        if debt.late_charge_kept is None and debt.demand and debt.paid and not debt.unpaid:
            settled_on = max(lot.paid_on for lot in debt.paid)
            right = lateness.late_charge(debt.late_terms, debt.demand.pay_by, settled_on)
        change = right - (debt.late_charge or Amount())
        if not change.total:
            return
        debt.late_charge = right
        line = debt.line(self.day, self._late_kind(debt), change.total, change.tax)
        if line.kind == "interest":
            line = replace(line, tax_rate=ZERO)
        if change.total > 0:
            self._owe(line, None)
        else:
            self.lines.append(line)
            self._lower(debt, -change.total, late=True)

    def _late_kind(self, invoice: Debt) -> Kind:
        for debt in self._every_debt:
            if debt.invoice == invoice.invoice and debt.kind in LATE:
                return debt.kind
        return lateness.kind_of(invoice.late_terms)
