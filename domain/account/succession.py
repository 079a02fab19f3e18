"""The accounts of customers who have passed bills to one another, worked out together.

A bill stays a document of the customer whom it names. For anything that happens to that customer,
the bills come back, it happens as if they had never left, and they go to their holders again. So a
change of name, however late it is entered, makes no payment miss the bill that it was for.
"""

from collections.abc import Iterable, Mapping
from datetime import date
from functools import partial

from . import events as ev
from . import settling
from .account import Account
from .debts import Debt, Line, Money, take

Bill = str | int | None  # An invoice with all that hangs on it, or the event of another debt.


def settle(
    accounts: Mapping[str, settling.Accounts],
    steps: Iterable[tuple[str, settling.Step]],
    as_of: date,
) -> None:
    """`accounts` and `steps` are by customer. Each customer has an account with every company."""
    names = {company for own in accounts.values() for company in own}
    lines = {name: _Succession({who: own[name] for who, own in accounts.items()}) for name in names}
    for customer, step in sorted(steps, key=lambda one: one[1][:2]):
        if step.on > as_of:
            break
        concerned = [lines[company] for company in step.companies]
        for line in concerned:
            line.gather(customer, step)
        happen = partial(_happen, customer, step, concerned)
        settling.settle(accounts[customer], [step._replace(happen=happen)])
        for line in concerned:
            line.hand_out(customer, step)


def _happen(customer: str, step: settling.Step, concerned: list["_Succession"]) -> None:
    before = [line.stand(customer) for line in concerned]
    step.happen()
    for line, (credit, movements) in zip(concerned, before, strict=True):
        line.follow(customer, step, credit, movements)


def _bill(debt: Debt) -> Bill:
    return debt.invoice or (debt.demand and debt.demand.event)


class _Succession:
    """At one company."""

    def __init__(self, accounts: Mapping[str, Account]) -> None:
        self._accounts = accounts
        self._passings: list[tuple[int, ev.DebtsPassed]] = []
        self._holders: dict[Bill, list[str]] = {}  # Of each bill that has passed, in turn.
        self._credit: dict[str, set[int]] = {}  # By customer, the payments whose credit has passed.
        self._touched: set[str] = set()

    def stand(self, customer: str) -> tuple[int, int]:
        account = self._accounts[customer]
        return account.credit, len(account.lines)

    def gather(self, customer: str, step: settling.Step) -> None:
        own, self._touched = self._accounts[customer], {customer}
        if not own.has_passed:
            return
        # An entry made before the change of name was known counted on the credit too.
        lent = self._credit.get(customer, ()) if self._heir(customer, step) else ()
        for name, other in self._accounts.items():
            if other is own:
                continue
            debts = other.release(lambda debt: customer in self._holders.get(_bill(debt), ()))
            lots = [lot for lot in other.credits if lot.event in lent]
            if debts or lots:
                own.adopt(debts)
                own.credits += lots
                other.credits = [lot for lot in other.credits if lot.event not in lent]
                self._touched.add(name)

    def follow(self, customer: str, step: settling.Step, credit: int, movements: int) -> None:
        """What the step means for the others, before any credit is used."""
        own, entry = self._accounts[customer], step.entry
        if type(entry) is ev.DebtsPassed:
            self._pass(step.event, entry)
        elif type(entry) is ev.PaymentBounced:  # Its money may have gone on as credit.
            for name, other in self._accounts.items():
                if other is not own and other.has_money_of(entry.payment):
                    other.day = step.on
                    other.bounce(entry, step.event)
                    self._touched.add(name)
        for line in own.lines[movements:]:
            if line.kind == "invoice":
                self._issued(
                    customer, next(d for d in own.every_debt() if _bill(d) == line.invoice)
                )
            elif line.kind in ("correction", "credit_note") and line.invoice in self._holders:
                freed = own.credits[::-1]
                lots = take(freed, max(0, own.credit - credit))
                own.credits = freed[::-1]
                self._give(customer, self._holders[line.invoice][-1], lots[::-1])

    def hand_out(self, customer: str, step: settling.Step) -> None:
        own = self._accounts[customer]
        if heir := self._heir(customer, step):
            lots, own.credits = own.credits, []
            self._give(customer, heir, lots)
        gone = own.release(lambda debt: self._holder(debt, customer) != customer)
        for name in dict.fromkeys(self._holder(debt, customer) for debt in gone):
            self._accounts[name].adopt(d for d in gone if self._holder(d, customer) == name)
            self._touched.add(name)
        own.passed = gone
        for name in sorted(self._touched) if len(self._touched) > 1 else ():
            account = self._accounts[name]
            account.day = account.settled_to = step.on
            account.settle()
            if moved := account.balance - sum(line.amount for line in account.lines):
                account.lines.append(Line(step.on, "passed", moved, event=step.event))

    def _pass(self, position: int, passing: ev.DebtsPassed) -> None:
        former = passing.customer
        self._passings.append((position, passing))
        self._accounts[former].has_passed = True
        self._touched.add(passing.successor)
        points = (passing.supply_point, None) if passing.whole else (passing.supply_point,)
        for debt in self._accounts[former].every_debt():
            if debt.supply_point in points and self._holder(debt, former) == former:
                self._holders.setdefault(_bill(debt), [former]).append(passing.successor)

    def _issued(self, customer: str, invoice: Debt) -> None:
        """It follows too if it is for earlier days, or was issued before the change was known."""
        assert invoice.demand and invoice.period_end
        holders = [customer]
        for position, passing in self._passings:
            is_earlier = invoice.period_end < passing.on or invoice.demand.event < position
            if is_earlier and (passing.customer, passing.supply_point) == (
                holders[-1],
                invoice.supply_point,
            ):
                holders.append(passing.successor)
        if len(holders) > 1:
            self._holders[_bill(invoice)] = holders

    def _holder(self, debt: Debt, default: str) -> str:
        return self._holders.get(_bill(debt), [default])[-1]

    def _heir(self, customer: str, step: settling.Step) -> str | None:
        """Who gets the credit that is left after a step that was entered before they were known."""
        heir = customer
        for position, passing in self._passings:
            if passing.whole and passing.customer == heir and step.event <= position:
                heir = passing.successor
        return None if heir == customer else heir

    def _give(self, customer: str, heir: str, lots: list[Money]) -> None:
        self._accounts[heir].credits += lots
        self._credit.setdefault(customer, set()).update(lot.event for lot in lots)
        self._touched.add(heir)
