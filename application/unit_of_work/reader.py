"""One consistent reading of the ledger: its rulebook, sites and customers."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime
from itertools import groupby

from sqlalchemy import Connection

from ...domain.account.customer import Customer
from ...domain.contract.contract import Contract
from ...domain.events import Logged
from ...domain.metering.events import SupplyPointRegistered
from ...domain.refusal import Refusal, not_found, refusal
from ...domain.site import Site
from ...domain.tariff.rulebook import Rulebook
from ...projections import log, sql
from ...projections.log import KEY_SIZE, Recorded, Row
from . import personal
from .store import Transaction


class RulebookCache:
    """Keeps the decoded rulebook between transactions. It only ever sees committed events."""

    def __init__(self) -> None:
        self._held: tuple[list[Row], Rulebook] | None = None

    def load(self, tx: Transaction) -> Rulebook:
        if self._held:
            last, book = self._held
            # The last event is read again: this snapshot may be older, or of another ledger.
            if tx.tails([(last[0].stream, last[0].version - 1)]) == last:
                return book
        rows = tx.histories([log.RULEBOOK_KEY])
        book = Rulebook((entry.position, entry.event) for entry in log.decode_history(rows))
        self._held = (rows[-1:], book) if rows else None
        return book


def by_key(rows: Iterable[Row]) -> Iterator[tuple[bytes, list[Row]]]:
    for key, group in groupby(rows, key=lambda row: row.stream[:KEY_SIZE]):
        yield key, list(group)


def site_from(history: Sequence[Logged], book: Rulebook) -> Site:
    """A history that does not hang together is refused whole: nothing is billed from part of it."""
    if type(history[0].event) is not SupplyPointRegistered:
        raise log.unreadable_history(f"events are missing before event {history[0].position}")
    try:
        return Site(history, book)
    except KeyError as error:
        raise log.unreadable_history(f"the event that introduced {error} is missing") from error


def position_at(tx: Transaction, instant: datetime) -> int:
    """The last position recorded by `instant`; 0 if there is none."""
    head = tx.head()
    low, high = 0, head.position if head else 0
    while low < high:
        middle = (low + high + 1) // 2
        row = tx.page_back(middle + 1, 1)
        if row and log.instant_of(row[0]) > instant:
            high = middle - 1
        else:
            low = middle
    return low


class Reader:
    """`upto` hides what was recorded later, and `companies` hides what belongs to others."""

    def __init__(
        self,
        tx: Transaction,
        book: Rulebook,
        today: date,
        *,
        companies: frozenset[str] | None = None,
        upto: int | None = None,
    ) -> None:
        self.tx = tx
        self.book = book if upto is None else book.up_to(upto)
        self.today = today
        self.companies = companies
        self.upto = upto
        self._histories: dict[bytes, list[Recorded]] = {}
        self._sites: dict[bytes, Site] = {}
        self._contract_keys: dict[str, bytes] = {}
        self._site_keys: dict[str, set[bytes]] = {}

    @property
    def connection(self) -> Connection:
        return self.tx.connection

    def known_at(self, instant: datetime | None) -> "Reader":
        return self if instant is None else self.up_to(position_at(self.tx, instant))

    def up_to(self, position: int) -> "Reader":
        return Reader(self.tx, self.book, self.today, companies=self.companies, upto=position)

    def last_position(self) -> int:
        """Where the log ends, for this reader."""
        if self.upto is not None:
            return self.upto
        head = self.tx.head()
        return head.position if head else 0

    def forget(self) -> None:
        """Frees what has been loaded, between the batches of a long job."""
        self._histories, self._sites, self._contract_keys, self._site_keys = {}, {}, {}, {}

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
            raise not_found(f"company: there is no company {company!r}", f"{company} はありません")
        self.book.company(company)

    def require_every_company(self) -> None:
        if not all(map(self.may_see, self.book.companies)):
            raise refusal(
                "forbidden",
                "this concerns every company in the ledger, and you act for only some",
                "台帳のすべての事業者に関わる操作のため、権限がありません",
            )

    def load(self, keys: Iterable[bytes]) -> None:
        """Fetches many histories at once. One that is unreadable fails when it is asked for."""
        wanted = sorted({key for key in keys if key not in self._histories})
        found = dict(by_key(self.tx.histories(wanted))) if wanted else {}
        for key in wanted:
            with suppress(Refusal):
                self._histories[key] = self._decoded(found.get(key, ()))

    def _decoded(self, rows: Iterable[Row]) -> list[Recorded]:
        upto = self.upto
        return log.decode_history(rows if upto is None else (r for r in rows if r.position <= upto))

    def scan(self, streams: tuple[bytes, bytes]) -> Iterator[tuple[bytes, list[Row]]]:
        """The stored rows of each subject in a range of streams, in the order of their keys."""
        rows, upto = self.tx.between(*streams), self.upto
        return by_key(rows if upto is None else (row for row in rows if row.position <= upto))

    def history(self, key: bytes) -> list[Recorded]:
        if key not in self._histories:
            self._histories[key] = self._decoded(self.tx.histories([key]))
        return self._histories[key]

    def site_at(self, key: bytes) -> Site | None:
        """Whichever company's it is."""
        if key not in self._sites:
            if not (history := self.history(key)):
                return None
            self._sites[key] = site_from(list(history), self.book)
        return self._sites[key]

    def site(self, supply_point: str) -> Site:
        site = self.site_at(log.site_key(supply_point))
        if site is None or not self.may_see(site.point.company):
            raise not_found(
                f"supply_point: there is no supply point {supply_point!r}",
                f"供給地点 {supply_point} は登録されていません",
            )
        return site

    def find_contract(self, contract: str) -> Site | None:
        """Whichever company's it is."""
        if contract not in self._contract_keys:
            query = "select key from contracts where contract = ?"
            for (key,) in sql.fetch(self.connection, query, contract):
                self._contract_keys[contract] = key
        key = self._contract_keys.get(contract)
        site = self.site_at(key) if key else None
        return site if site and contract in site.contracts else None

    def contract(self, contract: str) -> tuple[Site, Contract]:
        site = self.find_contract(contract)
        if site is None or not self.may_see(site.point.company):
            raise not_found(
                f"contract: there is no contract {contract!r}", f"契約 {contract} はありません"
            )
        return site, site.contracts[contract]

    def load_customers(self, customers: Iterable[str]) -> None:
        wanted = [customer for customer in customers if customer not in self._site_keys]
        found: dict[str, set[bytes]] = defaultdict(set)
        query = "select customer, key from occupants where customer in"
        for customer, key in sql.fetch_in(self.connection, query, wanted):
            found[customer].add(key)
        self.place({customer: found[customer] for customer in wanted})

    def place(self, site_keys: dict[str, set[bytes]]) -> None:
        """Says where customers have been, and fetches their histories."""
        self._site_keys |= site_keys
        sites = [key for keys in site_keys.values() for key in keys]
        self.load([*map(log.customer_key, site_keys), *sites])

    def whole_customer(self, customer: str) -> Customer | None:
        """With every company's accounts."""
        if customer not in self._site_keys:
            self.load_customers([customer])
        if not (history := self.history(log.customer_key(customer))):
            return None
        sites = map(self.site_at, sorted(self._site_keys[customer]))
        return Customer(list(history), (site for site in sites if site), self.book)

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
            raise not_found(
                f"customer: there is no customer {customer!r}",
                f"お客さま {customer} は登録されていません",
            )
        return found if self.companies is None else found.within(self.companies)

    def details(self, kind: personal.Kind, subject: str) -> personal.Details:
        """Empty once erased."""
        return personal.read(self.connection, kind, [subject], self.upto).get(subject, {})
