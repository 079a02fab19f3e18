"""Snapshots: what stands in for a history, for work that does not reach behind it.

A site's is its checkpoint, with the readings since. A customer's is what is open on each account.
Both are rows of a view, written with the events that change them, and `verify` checks them against
the log. Either may be missing or too recent for the work at hand, and then the history is read.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from ...domain.account.resuming import ResumedCustomer
from ...domain.events import Logged
from ...domain.refusal import Refusal
from ...domain.tariff.rulebook import Rulebook
from ...projections import accounts, occupants, queue
from ...projections.billing.checkpoint import Checkpoint, ResumedSite
from .store import Transaction


class Snapshots:
    def __init__(self, tx: Transaction) -> None:
        self._tx = tx
        self._sites: dict[bytes, tuple[Checkpoint, Sequence[Logged]] | None] = {}
        self._rows: dict[str, tuple[list[accounts.Row], set[str]]] = {}
        self._customers: dict[str, tuple[ResumedCustomer, Sequence[Logged]]] = {}

    def load_sites(self, keys: Iterable[bytes]) -> None:
        wanted = sorted({key for key in keys if key not in self._sites})
        marked = {row.key: row for row in queue.VIEW.of(self._tx, wanted) if row.checkpoint}
        after = [(key, row.meter_version or 0) for key, row in marked.items()]
        tails = {tail.key: tail for tail in self._tx.log.meter_events(after)}
        self._sites |= dict.fromkeys(wanted)
        for key, row in marked.items():
            with suppress(Refusal, ValueError, TypeError):  # The history will say what is wrong.
                since = tails[key].history() if key in tails else ()
                self._sites[key] = Checkpoint.from_json(row.checkpoint or b""), since

    def site(self, key: bytes, pending: Sequence[Logged], book: Rulebook) -> ResumedSite | None:
        """With the events that are not yet stored."""
        if key not in self._sites:
            self.load_sites([key])
        if (held := self._sites[key]) is None:
            return None
        return held[0].site([*held[1], *pending], book)

    def load_customers(self, customers: Iterable[str]) -> None:
        wanted = sorted({customer for customer in customers if customer not in self._rows})
        self._rows |= {customer: ([], set()) for customer in wanted}
        for row in accounts.VIEW.of(self._tx, wanted):
            self._rows[row.customer][0].append(row)
        for customer, company in occupants.companies_of(self._tx, wanted):
            self._rows[customer][1].add(company)

    def customer(
        self, name: str, pending: Sequence[Logged], book: Rulebook
    ) -> ResumedCustomer | None:
        """With the events that are not yet stored. Each is taken once, however often this is asked."""
        if name not in self._rows:
            self.load_customers([name])
        rows, at_sites = self._rows[name]
        customer, taken = self._customers.pop(name, (None, ()))
        if (
            customer is None
            or len(taken) > len(pending)
            or (taken and taken[-1] is not pending[len(taken) - 1])
        ):
            resumed = (row.resumed(book) for row in rows)
            customer, taken = ResumedCustomer(name, resumed, at_sites, book), ()
        if not rows or any(row.has_passed for row in rows):
            return None
        if not all(customer.take(e.event, e.position) for e in pending[len(taken) :]):
            return None
        self._customers[name] = customer, tuple(pending)
        return customer
