"""The customer aggregate, and what may be entered on its accounts."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date

from ..billing.record import Issued
from ..events import Logged, standing
from ..refusal import invalid_input, invalid_state
from ..site import Site
from . import events as ev
from .account import Account


class Customer:
    def __init__(self, history: Sequence[Logged], sites: Iterable[Site]) -> None:
        """`sites` are all those where the customer was ever supplied, or applied."""
        registration = history[0].event
        assert isinstance(registration, ev.CustomerRegistered)
        self.id = registration.customer
        self._registered_with = registration.company
        self.history = history
        self.sites = list(sites)
        self.entries = [
            (entry.position, entry.event)
            for entry in standing(history)
            if isinstance(entry.event, ev.AccountEvent)
        ]

    def companies(self) -> list[str]:
        """A reversed entry counts too: it is in that company's past books."""
        entered = {e.event.company for e in self.history if isinstance(e.event, ev.AccountEvent)}
        return sorted({*self._dealing_with(), *entered})

    def _dealing_with(self) -> list[str]:
        found = {site.point.company for site in self.sites}
        found |= {event.company for _, event in self.entries}
        return sorted(found | ({self._registered_with or ""} - {""}))

    def within(self, companies: Collection[str]) -> "Customer":
        """Without anything that belongs to another company."""
        hidden = {
            entry.position
            for entry in self.history[1:]
            if vars(entry.event).get("company") not in (None, *companies)
        }
        history = [
            entry
            for entry in self.history
            if entry.position not in hidden and vars(entry.event).get("position") not in hidden
        ]
        shown = Customer(history, (s for s in self.sites if s.point.company in companies))
        if shown._registered_with not in companies:
            shown._registered_with = None
        return shown

    def issued(self, company: str) -> list[tuple[str, Issued]]:
        return [
            (site.point.id, one)
            for site in self.sites
            if site.point.company == company
            for one in site.billing.issued.values()
            if one.invoice.bill.customer == self.id
        ]

    def account(self, company: str, as_of: date = date.max) -> Account:
        entries = [entry for entry in self.entries if entry[1].company == company]
        return Account(self.issued(company), entries, as_of)

    def share_payment(self, on: date, amount: int) -> dict[str, int]:
        """A payment that names no company settles the oldest debts, whichever they are with."""
        companies = self._dealing_with()
        if len(companies) == 1:
            return {companies[0]: amount}
        debts = [(c, debt) for c in companies for debt in self.account(c, on).debts]
        if not debts:
            raise invalid_input(
                "company",
                f"{self.id} owes nothing on {on}, so say which company was paid",
                "どの事業者への入金かを指定してください",
            )
        debts.sort(key=lambda entry: entry[1].line.on)
        shares: dict[str, int] = {}
        for company, debt in debts:
            share = amount if debt is debts[-1][1] else min(amount, debt.unpaid)
            if share:
                shares[company] = shares.get(company, 0) + share
                amount -= share
        return shares

    def only_company(self) -> str:
        companies = self._dealing_with()
        if len(companies) != 1:
            raise invalid_input(
                "company",
                f"{self.id} deals with {' and '.join(companies) or 'no company yet'}; name one",
                "事業者を指定してください",
            )
        return companies[0]

    def require_credit(self, company: str, on: date, amount: int) -> None:
        """Both then and now, so that a backdated refund cannot pay the same credit out twice."""
        credit = min(self.account(company, on).credit, self.account(company).credit)
        if amount > credit:
            raise invalid_state(
                f"amount: {self.id} has {credit:,} yen of credit to refund, not {amount:,}",
                f"返金できる過入金は {credit:,} 円です",
            )

    def require_debt(self, company: str, on: date, amount: int, invoice: str | None) -> None:
        owed = min(
            sum(d.unpaid for d in account.debts if invoice in (None, d.line.invoice))
            for account in (self.account(company, on), self.account(company))
        )
        if amount > owed:
            raise invalid_state(
                f"amount: {self.id} owes {owed:,} yen{f' on {invoice}' if invoice else ''}, "
                f"so {amount:,} cannot be written off",
                f"償却できる未収額は {owed:,} 円です",
            )

    def check_write_offs(self, before: "Customer") -> None:
        """A late fact, or a reversal, may not take away a debt that was then written off."""
        written_off = {at: event for at, event in self.entries if type(event) is ev.WrittenOff}
        for company in {event.company for event in written_off.values()}:
            known = before.account(company).needless
            for position, yen in self.account(company).needless.items():
                if yen > known.get(position, 0):
                    event = written_off[position]
                    raise invalid_state(
                        f"this contradicts the write-off of {event.amount:,} yen on {event.on} "
                        f"(event {position}); reverse that first",
                        f"{event.on} の償却（イベント {position}）と矛盾します。先に取り消してください",
                    )
