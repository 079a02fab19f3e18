"""One consistent reading of the ledger: its rulebook, sites and customers."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime
from functools import partial
from typing import TypeVar

from ...domain.account.customer import Customer, parties
from ...domain.batches import batches
from ...domain.contract.contract import Contract
from ...domain.debit.events import Debit, DebitsListed
from ...domain.debit.refunding import Refunds
from ...domain.events import Event
from ...domain.refusal import Refusal, not_found, refusal
from ...domain.site import Site, site_from
from ...domain.tariff.rulebook import Rulebook
from ...projections import contracts, occupants, outline
from ...projections.debit_register import Register
from ...words import say
from .keys import (
    KeyRange,
    contract_key,
    customer_key,
    debits_key,
    refunds_key,
    register_key,
    site_key,
)
from .records import personal
from .store import Recorded, Subject, Transaction

E = TypeVar("E", bound=Event)
BATCH = 500  # How many histories a long job holds at once.
Places = Callable[[Collection[str]], dict[str, set[bytes]]]  # The sites where customers have been.


class Reader:
    """`upto` hides what was recorded later, and `companies` hides what belongs to others."""

    def __init__(
        self,
        tx: Transaction,
        today: date,
        *,
        companies: frozenset[str] | None = None,
        upto: int | None = None,
        book: Rulebook | None = None,
    ) -> None:
        self.tx, book = tx, book or tx.log.rulebook()
        self.book = book if upto is None else book.up_to(upto)
        self.today = today
        self.companies = companies
        self.upto = upto
        self._histories: dict[bytes, list[Recorded]] = {}
        self._sites: dict[bytes, Site] = {}
        self.subjects_read: set[bytes] = set()  # Since it last forgot.
        self._contract_keys: dict[str, bytes] = {}
        self._site_keys: dict[str, set[bytes]] = {}
        self.places: Places = partial(occupants.sites_of, tx)

    def known_at(self, instant: datetime | None) -> "Reader":
        return self if instant is None else self.up_to(self.tx.log.position_at(instant))

    def up_to(self, position: int) -> "Reader":
        return Reader(self.tx, self.today, companies=self.companies, upto=position, book=self.book)

    def last_position(self) -> int:
        """Where the log ends, for this reader."""
        return self.tx.log.end() if self.upto is None else self.upto

    def forget(self) -> None:
        """Frees what has been loaded, between the batches of a long job."""
        self._histories, self._sites, self._contract_keys, self._site_keys = {}, {}, {}, {}
        self.subjects_read = set()

    def may_see(self, company: str) -> bool:
        return self.companies is None or company in self.companies

    def visible_companies(self, company: str | None = None) -> list[str]:
        if company:
            self.require_company(company)
        return [company] if company else sorted(filter(self.may_see, self.book.companies))

    def holding_companies(self, company: str | None = None) -> list[str]:
        """With "", the company of a site so damaged that its own is unknown."""
        unknown = [""] if company is None and self.companies is None else []
        return self.visible_companies(company) + unknown

    def require_company(self, company: str) -> None:
        if not self.may_see(company):
            raise not_found(say("company.not_visible", company=company), field="company")
        self.book.company(company)

    def require_every_company(self) -> None:
        if not all(map(self.may_see, self.book.companies)):
            raise refusal("forbidden", say("company.needs_all"))

    def load(self, keys: Iterable[bytes]) -> None:
        """Fetches many histories at once. One that is unreadable fails when it is asked for."""
        wanted = sorted({key for key in keys if key not in self._histories})
        self._histories |= {key: [] for key in wanted}
        self.subjects_read.update(wanted)
        for subject in self.tx.log.subjects(wanted, self.upto):
            del self._histories[subject.key]
            with suppress(Refusal):
                self._histories[subject.key] = subject.history()

    def scan(self, keys: KeyRange) -> Iterator[Subject]:
        return self.tx.log.scan(keys, self.upto)

    def history(self, key: bytes) -> list[Recorded]:
        if key not in self._histories:
            found = self.tx.log.subjects([key], self.upto)
            self.subjects_read.add(key)
            self._histories[key] = [entry for subject in found for entry in subject.history()]
        return self._histories[key]

    def events_of(self, kind: type[E], after: int = 0) -> Iterator[tuple[int, E]]:
        """Every one in the log after a position, with its own."""
        last = self.last_position()
        for rows in outline.blocks(self.tx, outline.matching([kind.topic]), after + 1, last):
            positions = (at for at, _ in self.tx.log.outlined(rows) if after < at <= last)
            for entry in self.tx.log.at(positions):
                if isinstance(entry.event, kind):
                    yield entry.position, entry.event

    def each_site(self, keys: Iterable[bytes]) -> Iterator[Site]:
        """A batch at a time, and without those that cannot be read."""
        for some in batches(keys, BATCH):
            self.load(some)
            for key in some:
                with suppress(Refusal):
                    yield from filter(None, [self.site_at(key)])
            self.forget()

    def each_contract(self, rows: Iterable[contracts.Row]) -> Iterator[tuple[Site, Contract]]:
        for some in batches(rows, BATCH):
            self.load(row.key for row in some)
            for row in some:
                if (site := self.site_at(row.key)) and row.contract in site.contracts:
                    yield site, site.contracts[row.contract]
            self.forget()

    def site_at(self, key: bytes) -> Site | None:
        """Whichever company's it is."""
        if key not in self._sites:
            if not (history := self.history(key)):
                return None
            self._sites[key] = site_from(list(history), self.book)
        return self._sites[key]

    def site(self, supply_point: str, field: str = "supply_point") -> Site:
        site = self.site_at(site_key(supply_point))
        if site is None or not self.may_see(site.point.company):
            raise not_found(say("supply.unknown_point", supply_point=supply_point), field=field)
        return site

    def find_contract(self, contract: str) -> Site | None:
        """Whichever company's it is."""
        self.subjects_read.add(contract_key(contract))
        if contract not in self._contract_keys and (row := contracts.find(self.tx, contract)):
            self._contract_keys[contract] = row.key
        key = self._contract_keys.get(contract)
        site = self.site_at(key) if key else None
        return site if site and contract in site.contracts else None

    def contract(self, contract: str) -> tuple[Site, Contract]:
        site = self.find_contract(contract)
        if site is None or not self.may_see(site.point.company):
            raise not_found(say("contract.unknown", contract=contract), field="contract")
        return site, site.contracts[contract]

    def load_customers(self, customers: Iterable[str]) -> None:
        wanted = [customer for customer in customers if customer not in self._site_keys]
        found = self.places(wanted)
        self._site_keys |= found
        self.load([*map(customer_key, found), *(key for keys in found.values() for key in keys)])

    def _sites_of(self, customer: str) -> set[bytes]:
        if customer not in self._site_keys:
            self.load_customers([customer])
        return self._site_keys[customer]

    def whole_customer(self, customer: str) -> Customer | None:
        """With every company's accounts."""
        self._sites_of(customer)
        kin = [one for name in self.kin_of(customer) if (one := self._customer(name))]
        return self._customer(customer, kin)

    def _customer(self, customer: str, kin: Sequence[Customer] = ()) -> Customer | None:
        keys = self._sites_of(customer)
        if not (history := self.history(customer_key(customer))):
            return None
        sites = map(self.site_at, sorted(keys))
        return Customer(list(history), (site for site in sites if site), self.book, kin)

    def kin_of(self, customer: str) -> list[str]:
        """The others whom changes of name have ever linked to this one, at any remove."""
        found = [customer]
        for name in found:
            events = (entry.event for entry in self.history(customer_key(name)))
            found += set(parties(events)).difference(found)
        return sorted(found[1:])

    def with_kin(self, customers: Collection[str]) -> set[str]:
        self.load(map(customer_key, customers))
        found = set(customers)
        for name in customers:
            with suppress(Refusal):  # It is reported when the customer is read.
                found.update(self.kin_of(name))
        return found

    def customer_in_full(self, customer: str) -> Customer:
        """One that is known to exist."""
        found = self.whole_customer(customer)
        assert found
        return found

    def readable_customers(self, ids: Sequence[str]) -> tuple[list[Customer], dict[str, Refusal]]:
        """Those that can be read whole, and what is wrong with the others."""
        found: list[Customer] = []
        faults: dict[str, Refusal] = {}
        self.load_customers(ids)
        for name in ids:
            try:
                found += filter(None, [self.whole_customer(name)])
            except Refusal as fault:
                faults[name] = fault
        return found, faults

    def customer(self, customer: str) -> Customer:
        found = self.whole_customer(customer)
        companies = found.companies() if found else []
        if found is None or (companies and not any(map(self.may_see, companies))):
            raise not_found(say("customer.unknown", customer=customer), field="customer")
        self.tx.seen.note("customer", customer)
        return found if self.companies is None else found.within(self.companies)

    def register(self, company: str) -> Register:
        self.require_company(company)
        return Register(company, self.history(register_key(company)))

    def refunds(self, company: str) -> Refunds:
        self.require_company(company)
        return Refunds(company, self.history(refunds_key(company)))

    def debits(self, request: str) -> list[Debit]:
        events = (entry.event for entry in self.history(debits_key(request)))
        return [debit for page in events if isinstance(page, DebitsListed) for debit in page.debits]

    def details(self, kind: personal.Kind, subject: str) -> personal.Details:
        """Empty once erased."""
        return personal.read(self.tx, kind, [subject], self.upto).get(subject, {})
