"""The accounts of customers who have passed bills to one another, worked out together.

A bill stays a document of the customer whom it names. For anything that happens to that customer,
the bills that it concerns come back, it happens, and they go to their holders again. So a change
of name, however late it is entered or reversed, makes no payment miss the bill that it was for.
"""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from functools import partial
from typing import NamedTuple

from . import events as ev
from . import matching, settling
from .account import Account
from .debts import Debt, Line, Money, OpenDebit, take

Bill = str | int | None  # An invoice with all that hangs on it, or the event of another debt.
_ON_A_BILL = (ev.PaymentRecorded, ev.DebitAsked, ev.WrittenOff, ev.LateChargeNoticed)


class Undone(NamedTuple):
    """A passing that was reversed, and the positions between which it stood."""

    passing: ev.DebtsPassed
    stood: range


def settle(
    accounts: Mapping[str, settling.Accounts],
    steps: Iterable[tuple[str, settling.Step]],
    undone: Sequence[Undone],
    as_of: date,
) -> None:
    """`accounts` and `steps` are by customer. Each customer has an account with every company."""
    lines = {
        name: _Succession(
            {customer: own[name] for customer, own in accounts.items()},
            [one for one in undone if one.passing.company == name],
        )
        for name in {company for own in accounts.values() for company in own}
    }
    for customer, step in sorted(steps, key=lambda one: one[1][:2]):
        if step.on > as_of:
            break
        own = [debt for company in step.companies for debt in accounts[customer][company].debts]
        visits = [_Visit(lines[company], customer, step, own) for company in step.companies]
        settling.settle(accounts[customer], [step._replace(happen=partial(_happen, step, visits))])
        for visit in visits:
            visit.end()
    for line in lines.values():
        line.finish()


def _happen(step: settling.Step, visits: Sequence["_Visit"]) -> None:
    step.happen()
    for visit in visits:
        visit.follow()


def _bill(debt: Debt) -> Bill:
    return debt.invoice or (debt.demand and debt.demand.event)


def _goes_with(passing: ev.DebtsPassed, debt: Debt) -> bool:
    return debt.supply_point == passing.supply_point or (passing.whole and not debt.supply_point)


class _Succession:
    """Who holds what, at one company."""

    def __init__(self, accounts: Mapping[str, Account], undone: Sequence[Undone]) -> None:
        self.accounts, self._undone = accounts, undone
        self.holders: dict[Bill, list[str]] = {}  # Of each bill that has passed, in turn.
        self.credit: dict[str, set[int]] = {}  # By customer, the payments whose credit has passed.
        self.askers: dict[tuple[str, int], str] = {}  # By request and document, whom it debits.
        self.lenders: dict[
            tuple[str, int], str
        ] = {}  # By borrower and payment, whose credit it is.
        self._passings: list[tuple[int, ev.DebtsPassed]] = []

    def holder(self, debt: Debt, default: str) -> str:
        return self.holders.get(_bill(debt), [default])[-1]

    def asker(self, debt: Debt, request: str | None) -> str | None:
        return self.askers.get((request, debt.demand.event)) if request and debt.demand else None

    def knew(self, customer: str, step: settling.Step) -> bool:
        """Whether the step was entered after all that the customer had passed on by its day."""
        return all(at < step.event for at, one in self._passings if one.customer == customer)

    def heir(self, customer: str, step: settling.Step) -> str | None:
        """Who gets the credit that is left after a step that was entered before they were known."""
        heir = customer
        for position, passing in self._passings:
            if passing.whole and passing.customer == heir and step.event <= position:
                heir = passing.successor
        return None if heir == customer else heir

    def mistaken(self, customer: str, step: settling.Step) -> list[ev.DebtsPassed]:
        """Passings to the customer that stood when the step was entered, and have been reversed."""
        stood = (passing for passing, positions in self._undone if step.event in positions)
        return [passing for passing in stood if passing.successor == customer]

    def seemed_theirs(self, customer: str, step: settling.Step, debt: Debt) -> bool:
        return (
            type(step.entry) in _ON_A_BILL
            and (debt.demand is None or debt.demand.event < step.event)
            and any(_goes_with(passing, debt) for passing in self.mistaken(customer, step))
        )

    def pass_on(self, position: int, passing: ev.DebtsPassed) -> None:
        former = passing.customer
        self._passings.append((position, passing))
        self.accounts[former].has_passed = True
        for debt in self.accounts[former].every_debt():
            if _goes_with(passing, debt) and self.holder(debt, former) == former:
                self.holders.setdefault(_bill(debt), [former]).append(passing.successor)

    def issued(self, customer: str, invoice: Debt) -> None:
        """It follows too if it is for earlier days, or was issued before the change was known."""
        assert invoice.demand and invoice.period_end
        holders = [customer]
        for position, passing in self._passings:
            is_earlier = invoice.period_end < passing.on or invoice.demand.event < position
            if is_earlier and passing.customer == holders[-1] and _goes_with(passing, invoice):
                holders.append(passing.successor)
        if len(holders) > 1:
            self.holders[_bill(invoice)] = holders

    def finish(self) -> None:
        unfunded = sum(account.unfunded for account in self.accounts.values())
        for name, account in self.accounts.items():
            account.unfunded = unfunded  # Credit that has passed is refunded to only one of them.
            for debt in account.every_debt():
                for former in set(self.holders.get(_bill(debt), ())) - {name}:
                    self.accounts[former].passed = [*self.accounts[former].passed, debt]
                asker = self.asker(debt, debt.debit and debt.debit.request)
                if asker and asker != name:  # The bank's answer to either needs both histories.
                    account.has_passed = self.accounts[asker].has_passed = True


class _Visit:
    """One step of one customer, at one company. Making it fetches what the step concerns."""

    def __init__(
        self, line: _Succession, customer: str, step: settling.Step, owed: Sequence[Debt]
    ) -> None:
        self._line, self._customer, self._step = line, customer, step
        self._own, self._touched = line.accounts[customer], {customer}
        self._knew = line.knew(customer, step)
        self._request: str | None = getattr(step.entry, "request", None)
        self._excess_to: str | None = None
        self._fetch_bills(owed)
        if line.heir(customer, step):
            self._fetch_credit()
        for passing in line.mistaken(customer, step) if step.entry is None else ():
            self._borrow_credit(passing.customer)
        self._hidden = self._hide_debits()
        self._credit, self._movements = self._own.credit, len(self._own.lines)

    def _others(self) -> list[tuple[str, Account]]:
        return [one for one in self._line.accounts.items() if one[0] != self._customer]

    def _fetch_bills(self, owed: Sequence[Debt]) -> None:
        line, customer = self._line, self._customer
        passed, wanted = list[Debt](), set[Bill]()
        for name, other in self._others():
            for debt in other.every_debt():
                is_asked = line.asker(debt, self._request) == customer
                if is_asked or line.seemed_theirs(customer, self._step, debt):
                    line.holders.setdefault(_bill(debt), [name])
                    wanted.add(_bill(debt))
                    self._excess_to = name if is_asked else self._excess_to
                    self._touched.add(name)
                elif customer in line.holders.get(_bill(debt), ()):
                    passed.append(debt)
                    self._touched.add(name)
        wanted.update(map(_bill, self._concerned(passed, owed) if self._knew else passed))
        for _, other in self._others() if wanted else ():
            self._own.adopt(other.release(lambda debt: _bill(debt) in wanted))

    def _concerned(self, passed: list[Debt], owed: Sequence[Debt]) -> list[Debt]:
        """Whoever has passed bills on is not made late with their own by paying for those."""
        entry = self._step.entry
        if type(entry) is not ev.PaymentRecorded:
            own = (ev.Refunded, ev.RefundReturned, ev.WrittenOff)
            is_own = self._step.is_invoice or type(entry) in own
            return [] if is_own else passed
        if self._excess_to:
            return []
        if own := matching.match(owed, entry).debts:
            # An invoice carries the late charges of other supply points, so it can have two holders.
            documents = {debt.demand.event for debt in own if debt.demand}
            return [debt for debt in passed if debt.demand and debt.demand.event in documents]
        if entry.invoice:
            meant = [debt for debt in passed if debt.number == entry.invoice]
        else:
            matched = set(map(id, matching.match([*owed, *passed], entry).debts))
            meant = [debt for debt in passed if id(debt) in matched]
            if not meant and any(debt.unpaid for debt in owed):
                return []
            meant = meant or [d for d in passed if d.demand and d.demand.asked == entry.amount]
        if meant:
            self._excess_to = self._line.holder(meant[-1], self._customer)
        return meant if meant or entry.invoice else passed

    def _fetch_credit(self) -> None:
        """An entry made before the change of name was known counted on the credit too."""
        lent = self._line.credit.get(self._customer, ())
        for name, other in self._others():
            if lots := [lot for lot in other.credits if lot.event in lent]:
                self._own.credits += lots
                other.credits = [lot for lot in other.credits if lot.event not in lent]
                self._touched.add(name)

    def _borrow_credit(self, former: str) -> None:
        """A document keeps the credit that it deducted, until a correction frees it."""
        passed = self._line.credit.get(former, ())
        for name, other in self._others():
            if lots := [lot for lot in other.credits if name == former or lot.event in passed]:
                self._own.credits += lots
                other.credits = [lot for lot in other.credits if lot not in lots]
                self._line.lenders |= {(self._customer, lot.event): name for lot in lots}
                self._touched.add(name)

    def _repay_credit(self) -> None:
        lots, self._own.credits = self._own.credits, []
        for lot in lots:
            lender = self._line.lenders.get((self._customer, lot.event), self._customer)
            self._line.accounts[lender].credits.append(lot)
            self._touched.add(lender)

    def _hide_debits(self) -> list[tuple[Debt, OpenDebit]]:
        """One request can debit both customers. Each one's result is only for their own part."""
        hidden: list[tuple[Debt, OpenDebit]] = []
        for debt in self._own.every_debt():
            if debt.debit and self._line.asker(debt, self._request) not in (None, self._customer):
                hidden.append((debt, debt.debit))
                debt.debit = None
        return hidden

    def follow(self) -> None:
        """What the step means for the others, before any credit is used."""
        line, own, (on, event, *_), entry = self._line, self._own, self._step, self._step.entry
        for debt, debit in self._hidden:
            debt.debit = debit
        if type(entry) is ev.DebtsPassed:
            line.pass_on(event, entry)
            self._touched.add(entry.successor)
        elif type(entry) is ev.DebitAsked:
            line.askers |= {(entry.request, one): self._customer for one in entry.documents}
        elif type(entry) is ev.PaymentRecorded and self._excess_to and self._knew:
            self._give_new_credit(self._excess_to)
        elif type(entry) is ev.PaymentBounced:  # Its money may have gone on as credit.
            for name, other in self._others():
                if other.has_money_of(entry.payment):
                    other.day = on
                    other.bounce(entry, event)
                    self._touched.add(name)
        for moved in own.lines[self._movements :]:
            if moved.kind == "invoice":
                invoice = next(debt for debt in own.every_debt() if debt.invoice == moved.invoice)
                line.issued(self._customer, invoice)
            elif moved.kind in ("correction", "credit_note") and moved.invoice in line.holders:
                self._give_new_credit(line.holders[moved.invoice][-1])
        if entry is None:
            self._repay_credit()
        if self._knew:  # Credit that is the customer's own does not meet what has gone.
            self._return_bills()

    def end(self) -> None:
        on, event, *_ = self._step
        if heir := self._line.heir(self._customer, self._step):
            lots, self._own.credits = self._own.credits, []
            self._give(heir, lots)
        self._return_bills()
        for name in sorted(self._touched) if len(self._touched) > 1 else ():
            account = self._line.accounts[name]
            account.day = account.settled_to = on
            account.settle()
            if moved := account.balance - sum(line.amount for line in account.lines):
                account.lines.append(Line(on, "passed", moved, event=event))

    def _return_bills(self) -> None:
        holder = partial(self._line.holder, default=self._customer)
        gone = self._own.release(lambda debt: holder(debt) != self._customer)
        for name in dict.fromkeys(map(holder, gone)):
            self._line.accounts[name].adopt(debt for debt in gone if holder(debt) == name)
            self._touched.add(name)

    def _give_new_credit(self, heir: str) -> None:
        latest = self._own.credits[::-1]
        lots = take(latest, max(0, self._own.credit - self._credit))
        self._own.credits = latest[::-1]
        self._give(heir, lots[::-1])

    def _give(self, heir: str, lots: list[Money]) -> None:
        self._line.accounts[heir].credits += lots
        self._line.credit.setdefault(self._customer, set()).update(lot.event for lot in lots)
        self._touched.add(heir)
